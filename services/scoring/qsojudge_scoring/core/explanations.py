"""A sentence for each verdict that a contestant understands."""

from collections.abc import Callable, Mapping
from datetime import datetime
from string import Formatter
from typing import Any

import polars as pl

from qsojudge_domain.bands import band_name, mode_name
from qsojudge_domain.columns import WORD
from qsojudge_domain.entries import refused_calls
from qsojudge_domain.lines import Contest, for_each_word, has_verdict, looked_up
from qsojudge_domain.log_texts import with_text
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.contest import moment_of
from qsojudge_domain.rules.limits import BandChanges, BandStay, Limit
from qsojudge_domain.rules.words import per_in_words, qsos_in_words
from qsojudge_domain.ruling_words import band_words, duration
from qsojudge_domain.text import Language, Text, commas
from qsojudge_domain.times import Detail, moment_in_words
from qsojudge_domain.verdicts import OF_LIMITS, VERDICT_NAMES, Verdict
from qsojudge_scoring.core.public import Audience, public_lines
from qsojudge_scoring.core.sentences import SENTENCES


def explained(lines: pl.DataFrame, contest: Contest, language: Language, audience: Audience = "judges") -> pl.DataFrame:
    """Some of the contest's lines, in the shape of `Qso`."""
    rules = contest.rules
    shared = ["row", "entry", "line", "text", "call", "band", "mode", "minute"]
    shared += [column for field in rules.compared for column in (field.sent, field.received)]
    if audience == "judges":
        partners = with_text(contest.lines.select(shared)[lines["partner"]], contest)
    else:
        partners = public_lines(with_text(contest.lines[lines["partner"]], contest), rules).select(shared)
    lines = with_text(lines, contest)
    lines = public_lines(lines, rules) if audience == "public" else lines
    lines = lines.hstack(partners.select(pl.all().name.prefix("partner_")))
    shown = contest.lines.select(earlier="line", earlier_minute="minute", earlier_band="band")[lines["earlier"]]
    lines = lines.with_columns(*shown, limit=pl.when(has_verdict(*OF_LIMITS)).then("limit")).with_columns(
        case=_case(contest)
    )
    values = _values(lines, contest, language)
    sentences = pl.Series(dtype=pl.String).extend_constant(None, lines.height)
    for (case,), group in lines.with_row_index("at").partition_by("case", as_dict=True).items():
        sentence = group.with_columns(sentence=_filled(SENTENCES[str(case)](language), values))["sentence"]
        sentences.scatter(group["at"], sentence)
    clauses = {each.value: rules.clause(each) for each in Verdict}
    clause = pl.col("verdict").replace_strict(clauses, return_dtype=pl.String)
    clause = pl.coalesce(_of_limit(rules, lambda each: each.clause or None), clause)
    if rules.listeners:
        clause = (
            pl.when(pl.col("first_scores").is_null()).then(clause).otherwise(pl.lit(rules.listeners.clause or None))
        )
    return lines.select(
        "line",
        pl.when(pl.col("part") != "").then("part").alias("part"),
        "verdict",
        "points",
        pl.when(pl.col("ruling").is_null()).then(clause).alias("clause"),
        sentences.alias("explanation"),
        _times(lines, "minute", lambda moment: f"{moment:%Y-%m-%dT%H:%M:00Z}").alias("time"),
        "band",
        "mode",
        "call",
        pl.lit(pl.Series([period.label for period in rules.periods]).gather(lines["tour"])).alias("tour"),
        "text",
        pl.when(pl.col("partner").is_not_null())
        .then(pl.struct(call="partner_entry", line="partner_line", text="partner_text"))
        .alias("partner"),
        "ruling",
    )


def _case(contest: Contest) -> pl.Expr:
    name, first, second = pl.col("verdict"), pl.col("first_scores"), pl.col("second_scores")
    checking = contest.rules.checking
    cases = {
        "ok/ruling": (name == "ok") & pl.col("ruling").is_not_null(),
        "ok/both": (name == "ok") & first & second,
        "ok/first": (name == "ok") & first,
        "ok/second": (name == "ok") & second,
        "ok/alone": (name == "ok") & (not checking.cross_check),
        "ok/any_call": (name == "ok")
        & pl.col("without_log")
        & bool(checking.no_log_credit and checking.no_log_credit.least_logs == 1),
        "ok/no_log": (name == "ok") & pl.col("without_log"),
        "band_stay_limit/no_multiplier": (name == "band_stay_limit") & pl.col("earlier").is_null(),
        "band_stay_limit/same_band": (name == "band_stay_limit") & (pl.col("band") == pl.col("earlier_band")),
        "outside_category/only": (name == "outside_category") & pl.col("entry").is_in(list(_narrowed(contest))),
        **{f"{each}/heard": (name == each) & first.is_not_null() for each in ("dupe", "no_log", "not_in_log")},
        "no_log/band": (name == "no_log")
        & pl.col("call").is_in([entry.call for entry in contest.entries if entry.kind != "listener"]),
        "no_log/refused": (name == "no_log") & pl.col("call").is_in(refused_calls(contest.notices)),
        "out_of_period/other_day": (name == "out_of_period") & pl.col("other_day"),
        "ruled_out/mend": pl.col("ruling").is_in([each.id for each in contest.rulings if each.mend]),
        "not_in_log/own_call": (name == "not_in_log") & (pl.col("call") == pl.col("entry")),
    }
    return pl.coalesce(*(pl.when(holds).then(pl.lit(case, WORD)) for case, holds in cases.items()), name.cast(WORD))


def _narrowed(contest: Contest) -> dict[str, Text]:
    """The calls whose category has conditions on QSOs, and all that it counts in words."""
    words = {
        each.id: commas(
            [
                *map(mode_name, filter(None, [each.mode])),
                *map(band_words, filter(None, [each.band])),
                *qsos_in_words(each.qsos, contest.rules),
            ]
        )
        for each in contest.rules.categories
        if not each.qsos.is_any
    }
    return {entry.call: words[entry.category] for entry in contest.entries if entry.category in words} if words else {}


def _of_limit(rules: Rules, say: Callable[[Limit], str | None]) -> pl.Expr:
    said = pl.Series([*map(say, rules.all_limits), None], dtype=pl.String)
    return pl.lit(said).gather(pl.col("limit"))


def _limit_values(lines: pl.DataFrame, rules: Rules, language: Language) -> dict[str, pl.Expr]:
    def most(rule: Limit) -> str:
        return (
            str(rule.most)
            if isinstance(rule, BandChanges)
            else duration(rule.least if isinstance(rule, BandStay) else rule.most)(language)
        )

    def per(rule: Limit) -> str:
        return f" {per_in_words(rule.per, rules)(language)}" if isinstance(rule, BandChanges) and rule.per else ""

    spent = {each: duration(each)(language) for each in lines["spent"].drop_nulls().unique()} or {0: ""}
    with_the_day = rules.start.date() != rules.end.date()

    def when(moment: datetime) -> str:
        return moment_in_words(moment, "day" if with_the_day else "time")(language)

    limited = lines.filter(pl.col("limit").is_not_null())
    return {
        "most": _of_limit(rules, most),
        "per": _of_limit(rules, per),
        "least_break": _of_limit(rules, lambda rule: duration(getattr(rule, "least_break", 0))(language)),
        "spent": pl.col("spent").replace_strict(spent, default=None, return_dtype=pl.String),
        "earlier_time": _times(limited, "earlier_minute", when),
        "time": _times(limited, "minute", when),
    }


def _filled(template: str, values: Mapping[str, pl.Expr]) -> pl.Expr:
    pieces = []
    for literal, name, _, _ in Formatter().parse(template):
        pieces += [pl.lit(literal), *([values[name].cast(pl.String).fill_null("?")] if name else [])]
    return pl.concat_str(pieces)


def _times(lines: pl.DataFrame, column: str, form: Callable[[datetime], str]) -> pl.Expr:
    minutes = lines[column].drop_nulls().unique()
    written = pl.Series([form(moment_of(minute)) for minute in minutes], dtype=pl.String)
    return pl.col(column).replace_strict(minutes, written, default=None, return_dtype=pl.String)


def _times_in_words(lines: pl.DataFrame, column: str, language: Language) -> pl.Expr:
    """The date is said only where it is the trouble. Words are slow to make, so only the lines that need them get them."""
    day = pl.col("minute") // 1440
    same_day = ((day == pl.col("partner_minute") // 1440) & (pl.col("verdict") != "out_of_period")).fill_null(False)
    timed = lines.filter(pl.col("case").is_in([case for case, words in SENTENCES.items() if "{time}" in words.en]))

    def said(which: pl.Expr, detail: Detail) -> pl.Expr:
        return _times(timed.filter(which), column, lambda moment: moment_in_words(moment, detail)(language))

    return pl.when(same_day).then(said(same_day, "time")).otherwise(said(~same_day, "year"))


def _values(lines: pl.DataFrame, contest: Contest, language: Language) -> dict[str, pl.Expr]:
    rules = contest.rules
    khz = pl.col("khz").cast(pl.String).str.strip_suffix(".0")
    numbers: dict[str, Any] = {
        "tolerance": rules.checking.tolerance,
        "interval": rules.repeats.least_interval,
        "idle_limit": rules.listeners and rules.listeners.idle_limit,
    }
    reasons = {ruling.id: ruling.reason for ruling in contest.rulings} or {0: ""}
    names = {each.value: name(language) for each, name in VERDICT_NAMES.items()}
    values = {name: pl.col(name) for name in ("own", "call", "earlier", "partner_call")}
    values |= {name: pl.lit(number) for name, number in numbers.items()}
    for prefix in ("", "partner_"):
        bands = {band: band_name(band, language) for band in lines[f"{prefix}band"].drop_nulls().unique()}
        values[f"{prefix}band"] = looked_up(f"{prefix}band", bands, pl.String())
        modes = {mode: mode_name(mode)(language) for mode in lines[f"{prefix}mode"].drop_nulls().unique()}
        values[f"{prefix}mode"] = looked_up(f"{prefix}mode", modes, pl.String())
        values[f"{prefix}time"] = _times_in_words(lines, f"{prefix}minute", language)
    of_limits = _limit_values(lines, rules, language)
    return (
        values
        | of_limits
        | {
            "time": pl.when(pl.col("limit").is_not_null()).then(of_limits["time"]).otherwise(values["time"]),
            "earlier_band": for_each_word(lines, "earlier_band", lambda band: band_name(band, language), pl.String()),
            "category_qsos": looked_up(
                "entry", {call: words(language) for call, words in _narrowed(contest).items()}, pl.String()
            ),
            "band": pl.coalesce(values["band"], khz + Text(" kHz", " кГц")(language)),
            "khz": khz,
            "partner": pl.col("partner_entry"),
            "fault": pl.col(f"fault_{language}"),
            "reason": pl.col("ruling").replace_strict(reasons, default=None, return_dtype=pl.String),
            "overruled": pl.col("overruled").replace_strict(names, default=None, return_dtype=pl.String),
            **_differing(rules, "received", "partner_sent"),
            **_differing(rules, "partner_received", "sent"),
        }
    )


def _differing(rules: Rules, copy: str, original: str) -> dict[str, pl.Expr]:
    """Only the fields that were miscopied, as each side has them."""

    def side(prefix: str) -> pl.Expr:
        fields = []
        for field in rules.compared:
            copied, value = pl.col(f"{copy}_{field.key}"), pl.col(f"{prefix}_{field.key}").cast(pl.String)
            wrong = (copied != pl.col(f"{original}_{field.key}")) | ((copied == "") & (not field.optional))
            fields.append(pl.when(wrong).then(value.replace("", "—")))
        return pl.concat_str(fields, separator=" ", ignore_nulls=True)

    return {copy: side(copy), original: side(original)}
