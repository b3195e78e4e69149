"""The columns of the table of lines, by the stage that adds them. A stage changes no others, unless it says so here."""

import polars as pl

from qsojudge_domain.rules import Rules
from qsojudge_domain.verdicts import Verdict

WORD = pl.Categorical()
ROW = pl.UInt32()
"""A row's number, as it is stored. Polars' own index has 32 or 64 bits, by its build, and is cast to this."""


VERDICT = pl.Enum([verdict.value for verdict in Verdict])


def line_schema(rules: Rules | None) -> dict[str, pl.DataType]:
    """What reading gives for each line."""
    fields = rules.exchange if rules else ()
    return {
        "line": pl.Int32(),
        "text": pl.String(),
        "excluded": pl.Boolean(),
        "fault_en": WORD,  # why the line is unreadable; all columns below are then null
        "fault_ru": WORD,
        "khz": pl.Float64(),  # null where the line names only its band
        "band": WORD,  # null outside the amateur bands
        "mode": WORD,
        "minute": pl.Int32(),  # since 1970, UTC
        "own": WORD,  # the entrant's call as this line has it; in a listener's log, the first station heard
        **{field.sent: WORD for field in fields},
        "call": WORD,
        **{field.received: WORD for field in fields},
        **({"transmitter": pl.Int8()} if rules and rules.counts_transmitters else {}),  # null where the line names none
    }


ENTERING: dict[str, pl.DataType] = {
    "entry": WORD,  # the entry's call
    "part": WORD,  # the band of an EDI file; what tells one of several files from the others; or empty
}

# It also carries out mends, and turns an entry's alias, in `own` and `call`, into that entry's call.
CHECKING: dict[str, pl.DataType] = {
    "written": pl.String(),  # for a mended line: the columns that mends can change, as they were read, in JSON
    "row": ROW,  # the line's place in the table
    "tour": pl.Int16(),  # an index into `rules.periods`; null outside the period
    "scored_as": WORD,  # the band, where the call has an entry for each; else empty
    "claimable": pl.Boolean(),  # it would be credited if it were confirmed, and no limit applied
    "limit": pl.Int8(),  # the limit that it breaks, as an index into `rules.all_limits`
    "spent": pl.Int32(),  # the changes or minutes that it has by then used of that limit
    "logged_call": WORD,  # `call` as it was read
    "partner": ROW,  # the paired row
    "without_log": pl.Boolean(),  # the line is unpaired, and its station has no entry, or no file for the band
    "other_day": pl.Boolean(),  # the line is unpaired, and belongs to another day's operating
    "verdict": VERDICT,
    "partial": pl.Int32(),  # the points of partial credit
    "earlier": ROW,  # the row that a repeat repeats, or that shows a limit to be broken
    "first_scores": pl.Boolean(),  # in a listener's log: whether each station heard scores
    "second_scores": pl.Boolean(),
    "ruling": pl.Int32(),  # the id of the ruling that decided the line
    "overruled": VERDICT,  # the verdict that it replaced
}

SCORING: dict[str, pl.DataType] = {
    "km": pl.Float64(),  # null unless the rules give points for distance
    "worth": pl.Int32(),  # its points if it were credited
    "points": pl.Int32(),  # without bonuses and multipliers
}
