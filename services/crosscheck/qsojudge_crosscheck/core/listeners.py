"""Checks listeners' lines against the logs of the stations they heard. Listeners confirm nobody."""

from collections import Counter

import polars as pl

from qsojudge_crosscheck.core.matching import candidates
from qsojudge_domain.columns import ROW, VERDICT
from qsojudge_domain.lines import readable, time_order
from qsojudge_domain.rules import Rules
from qsojudge_domain.verdicts import Verdict

_SCHEMA = {"row": ROW, "heard": VERDICT, "first_scores": pl.Boolean(), "second_scores": pl.Boolean()}


def judge_listeners(lines: pl.DataFrame, listening: pl.Expr, stations: set[str], rules: Rules) -> pl.DataFrame:
    """For each listener's line that its own log does not void: the verdict `heard`, and which stations score."""
    heard = lines.filter(listening, pl.col("own_verdict").is_null()).sort(time_order)
    if heard.is_empty() or not rules.listeners:
        return pl.DataFrame(schema=_SCHEMA)
    sent = [field.sent for field in rules.compared]
    logged = lines.filter(~listening, readable).select(
        pl.col("row").alias("other"), "minute", "entry", "call", "band", *sent
    )
    first = heard.select("row", "minute", pl.col("own").alias("entry"), "call", "band", *sent)
    second = heard.select(
        "row", "minute", "band", entry="call", call="own", **{field.sent: field.received for field in rules.compared}
    )
    confirmed = [_confirmed(side, logged, lines["minute"], sent, rules) for side in (first, second)]

    scored: set[object] = set()
    idle: Counter[object] = Counter()
    judged = []
    for row, listener, tour, band, *calls in heard.select("row", "entry", "tour", "band", "own", "call").iter_rows():
        shown = [row in side or not rules.checking.cross_check for side in confirmed]
        scores = [ok and (listener, tour, band, call) not in scored for ok, call in zip(shown, calls, strict=True)]
        verdict = Verdict.OK
        if not any(scores):
            unconfirmed = Verdict.NOT_IN_LOG if stations.intersection(calls) else Verdict.NO_LOG
            verdict = Verdict.DUPE if any(shown) else unconfirmed
        elif not all(scores):
            idle[key := (listener, tour, calls[scores.index(False)])] += 1
            if rules.listeners.idle_limit and idle[key] > rules.listeners.idle_limit:
                verdict, scores = Verdict.IDLE_CALL_LIMIT, [False, False]
        scored.update((listener, tour, band, call) for ok, call in zip(scores, calls, strict=True) if ok)
        judged.append((row, verdict.value, *scores))
    return pl.DataFrame(judged, schema=_SCHEMA, orient="row")


def _confirmed(
    heard: pl.DataFrame, logged: pl.DataFrame, minutes: pl.Series, sent: list[str], rules: Rules
) -> set[int]:
    """The lines for which the station's own log shows that number, sent to that station, on that band, at that time."""
    keys = ["entry", "call", "band", *sent]
    found = candidates(heard, logged.unique([*keys, "minute"]), keys, rules.checking.tolerance)
    gap = (minutes.gather(found["row"]) - minutes.gather(found["other"])).abs()
    return set(found["row"].filter(gap <= rules.checking.tolerance))
