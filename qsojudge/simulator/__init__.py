"""A seeded, made-up contest for any rules, with planted faults and a record of them."""

from qsojudge.simulator.contest import Planted, Simulation, simulate

__all__ = ["Planted", "Simulation", "simulate"]
