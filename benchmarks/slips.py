"""How many planted slips are diagnosed, and how many honest logs are."""

from collections import Counter
from contextlib import suppress
from itertools import cycle, islice

from benchmarks.measure import Figure
from qsojudge.judging import judge
from qsojudge.simulator import simulate
from qsojudge.simulator.contest import TooManySlips
from qsojudge.simulator.slips import slip_kinds
from qsojudge_domain.rules import bundled_ids, parse_rules, rules_source

SEEDS = range(1, 13)
SIZES = ((25, 20), (50, 40), (100, 60))
"""Logs, and QSOs a log."""


def _simulated(rules, logs, qsos, seed):
    """With four slips, or fewer where too few logs can bear one."""
    kinds = list(islice(cycle(slip_kinds(rules)), seed, seed + 4))
    for count in (4, 3, 2, 1):
        with suppress(TooManySlips):
            return simulate(rules, logs=logs, qsos=qsos, seed=seed, slips=kinds[:count])
    return simulate(rules, logs=logs, qsos=qsos, seed=seed)


def slips(_scratch):
    counts = Counter()
    for contest in bundled_ids():
        rules = parse_rules(rules_source(contest))
        for seed, (logs, qsos) in zip(SEEDS, cycle(SIZES)):
            simulation = _simulated(rules, logs, qsos, seed)
            found = [flag for flag in judge(rules, simulation.files).outcome.flags if flag.ruling]
            said = [(flag.call, flag.kind, flag.suggests) for flag in found]
            counts["planted"] += len(simulation.slips)
            counts["diagnosed"] += sum((each.call, each.kind, each.suggests) in said for each in simulation.slips)
            counts["honest"] += len(simulation.files) - len(simulation.slips)
            counts["accused"] += len({flag.call for flag in found} - {each.call for each in simulation.slips})
    planted, diagnosed, honest, accused = (counts[each] for each in ("planted", "diagnosed", "honest", "accused"))
    yield Figure(
        "planted slips diagnosed, with the right change",
        f"{diagnosed} of {planted}",
        "95%",
        diagnosed >= 0.95 * planted,
    )
    yield Figure("honest logs diagnosed", f"{accused} of {honest}", "1 in 1,000", accused * 1000 <= honest)
