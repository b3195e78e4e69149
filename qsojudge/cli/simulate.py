"""`qsojudge simulate`"""

import gc
from pathlib import Path
from typing import Annotated

import typer

from qsojudge.cli.common import ContestArgument, fail, load_rules
from qsojudge.cli.progress import progress_bar


def simulate(
    contest: ContestArgument,
    out: Annotated[Path, typer.Option(file_okay=False, help="The folder for logs/ and planted.json.")] = Path(
        "simulated"
    ),
    logs: Annotated[
        int | None,
        typer.Option(min=2, max=20_000, help="How many stations send a log.", show_default="by the rules, or 40"),
    ] = None,
    qsos: Annotated[
        int | None,
        typer.Option(
            min=1,
            max=2_000,
            help="QSOs a log, on average, as far as the rules allow.",
            show_default="by the rules, or 60",
        ),
    ] = None,
    faults: Annotated[float, typer.Option(min=0, max=1, help="The share of QSOs that get a fault.")] = 0.06,
    seed: Annotated[int, typer.Option(help="The same seed gives the same files.")] = 1,
    slip: Annotated[
        list[str] | None,
        typer.Option(
            help="Plant a whole-log slip, named like its flag, such as clock_offset; or `all`. May be repeated."
        ),
    ] = None,
) -> None:
    """Make up a contest with planted faults, and a record of the verdict that each should get."""
    from qsojudge import simulator
    from qsojudge.simulator.slips import slip_kinds

    gc.disable()  # millions of lines, all kept to the end
    rules = load_rules(contest)
    if any((out / "logs").glob("*")):
        fail(f"{out / 'logs'} is not empty; choose another --out")
    with progress_bar("Simulating") as advance:
        slips = [kind for each in slip or () for kind in (slip_kinds(rules) if each == "all" else [each])]
        try:
            simulation = simulator.simulate(
                rules, logs=logs, qsos=qsos, fault_rate=faults, seed=seed, advance=advance, slips=slips
            )
        except ValueError as error:
            fail(error)
        simulation.write(out)
    typer.echo(f"{len(simulation.files)} synthetic logs with {simulation.lines} lines are in {out / 'logs'}")
    typer.echo(f"{len(simulation.planted)} lines with planted faults are listed in {out / 'planted.json'}")
    for each in simulation.slips:
        typer.echo(f"The log of {each.call} has a slip: {each.kind}")
