"""Flags for the slips that the cross-check has diagnosed, with what each costs."""

import polars as pl

from qsojudge_api.results import Cost, Flag, Results
from qsojudge_domain.diagnoses import Diagnosis
from qsojudge_domain.judging.mends import named_by
from qsojudge_domain.judging.points import credited
from qsojudge_domain.lines import Contest
from qsojudge_domain.ruling_words import particulars
from qsojudge_domain.text import Text, joined
from qsojudge_scoring.core.differences import differences

_COSTS = Text(
    "Other stations lose QSOs by it: {qsos}, in {logs} log(s).",
    "Другие станции теряют из-за этого связи: {qsos}; отчётов: {logs}.",
)
_COSTS_NOTHING = Text("No other station loses a QSO by it.", "Другие станции связей из-за этого не теряют.")
_MOVES = Text("Mending it would move places.", "Исправление изменит места.")
_PROPOSED = Text("Proposed: {change}.", "Предлагается исправить: {change}.")


def slip_flags(diagnoses: list[Diagnosis], now: tuple[Contest, Results], mended: tuple[Contest, Results]) -> list[Flag]:
    """`mended` is the contest with all of them mended at once, which takes one more judging and not one for each.

    A move is laid to every slip that changes a line of the entry that moves, or of a member of the team.
    """
    moves = differences(now[1], mended[1])
    moved = {
        each.name for each in moves.rows if (each.before and each.before.place) != (each.after and each.after.place)
    }
    restored = {
        each.call
        for each in moves.entries
        if each.before and each.after and each.before.status == "removed" != each.after.status
    }
    moved |= restored | {
        each.call
        for _, results in (now, mended)
        for table in results.teams
        for row in table.rows
        if row.subject in moved
        for each in row.members
    }
    before = now[0].lines
    lines = mended[0].lines.select(
        "row",
        "entry",
        "part",
        "line",
        "partner",
        changed=_changed(before),
        gained=credited & ~before.select(credited).to_series(),
    )
    culprits = lines.filter(pl.col("entry").is_in([each.ruling.call for each in diagnoses]))

    def flag(diagnosis: Diagnosis) -> Flag:
        call = diagnosis.ruling.call
        partners = lines[culprits.filter(named_by(diagnosis.ruling))["partner"].drop_nulls()].filter("changed")
        lost = partners.filter("gained").group_by("entry").len().sort("len", "entry", descending=[True, False])
        costs = [Cost(call=other, qsos=count, removed=other in restored) for other, count in lost.iter_rows()]
        moves_a_place = not moved.isdisjoint({call, *partners["entry"]})
        sentences = [
            diagnosis.evidence,
            _COSTS.fill(qsos=lost["len"].sum(), logs=len(costs)) if costs else _COSTS_NOTHING,
            _PROPOSED.fill(change=particulars(diagnosis.ruling)),
            *[_MOVES] * moves_a_place,
        ]
        return Flag(
            **dict(diagnosis),
            call=call,
            clause=None,
            text=joined(" ", sentences),
            costs=costs,
            blocks=["final"] if moves_a_place else [],
        )

    return list(map(flag, diagnoses))


def _changed(before: pl.DataFrame) -> pl.Expr:
    return (pl.col("verdict") != before["verdict"]) | (pl.col("points") != before["points"])
