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

# By the verdict, or by a more exact case of it.
_SENTENCES = {
    "ok": Text("Confirmed by {partner}.", "Подтверждена отчётом {partner}."),
    "ok/no_log": Text(
        "{call} sent no log, but stands in enough other logs to be credited.",
        "Отчёта {call} нет, но позывной встречается в достаточном числе других отчётов.",
    ),
    "ok/alone": Text(
        "Credited; this contest's logs are not cross-checked.", "Засчитана; в этом соревновании отчёты не сверяются."
    ),
    "ok/any_call": Text("{call} sent no log, and such QSOs count.", "Отчёта {call} нет; такие связи засчитываются."),
    "no_log/refused": Text(
        "{call} sent a log, but it could not be read.", "Отчёт {call} получен, но прочитать его не удалось."
    ),
    "ok/ruling": Text(
        "Credited by the judges (it was: {overruled}). {reason}", "Засчитана судьями (было: {overruled}). {reason}"
    ),
    "ruled_out": Text("Struck by the judges. {reason}", "Снята судьями. {reason}"),
    "ruled_out/mend": Text(
        "The judges have mended this line. It confirms the other station, and does not count for you. {reason}",
        "Строка исправлена судьями. Она подтверждает связь корреспонденту, но вам не засчитывается. {reason}",
    ),
    "systematic_error": Text(
        "One of several QSOs running with a wrong time or band: you logged {time}, {band}; "
        "{partner} logged {partner_time}, {partner_band}.",
        "Одна из нескольких связей подряд с неверным временем или диапазоном: у вас {time}, {band}; "
        "у {partner} — {partner_time}, {partner_band}.",
    ),
    "unreadable": Text("{fault}", "{fault}"),
    "excluded": Text(
        "You marked this line X-QSO: it confirms the other station and is not claimed.",
        "Строка помечена X-QSO: она подтверждает связь корреспонденту и не заявлена в зачёт.",
    ),
    "out_of_period": Text("{time} is outside the contest's time.", "Время {time} не входит в зачётное."),
    "out_of_period/other_day": Text(
        "{time} is another day. The line gives nothing, and does not count against you.",
        "{time} — другой день. Строка не даёт очков и не считается ошибкой.",
    ),
    "wrong_band": Text("{band} is not a contest band at that time.", "{band} — не зачётный диапазон в это время."),
    "wrong_mode": Text(
        "The mode ({mode}) does not count at that time.", "Вид работы ({mode}) в это время не зачётный."
    ),
    "forbidden_frequency": Text("QSOs on {khz} kHz are not allowed.", "Связи на частоте {khz} кГц не разрешены."),
    "mobile_station": Text(
        "{call} is a mobile station, and QSOs with those do not count.",
        "{call} — подвижная станция; связи с такими станциями не засчитываются.",
    ),
    "outside_category": Text(
        "Your category leaves out {mode} on {band}.", "В вашу зачётную группу не входит вид работы «{mode}» на {band}."
    ),
    "outside_category/only": Text(
        "Your category counts only these QSOs: {category_qsos}.",
        "В вашей зачётной группе учитываются только такие связи: {category_qsos}.",
    ),
    "band_change_limit": Text(
        "Made after more band changes than the {most} allowed{per}. One too many was made at {earlier_time}, on line {earlier}.",
        "Проведена после того, как число переходов между диапазонами{per} превысило {most}. "
        "Лишний переход сделан в {earlier_time}, в строке {earlier}.",
    ),
    "band_stay_limit": Text(
        "Made on {band} at {time}. This signal came to {earlier_band} at {earlier_time}, on line {earlier}, "
        "and had to stay {most}.",
        "Проведена на {band} в {time}. Этот сигнал перешёл на {earlier_band} в {earlier_time} (строка {earlier}) "
        "и должен был оставаться там {most}.",
    ),
    "band_stay_limit/same_band": Text(
        "At {time} the second signal was on {band}, where the first had been since {earlier_time}, on line {earlier}.",
        "В {time} второй сигнал работал на {band}, где с {earlier_time} (строка {earlier}) находился первый.",
    ),
    "band_stay_limit/no_multiplier": Text(
        "Made at {time} by the second signal, which may work only new multipliers, and {call} on {band} is none.",
        "Проведена в {time} вторым сигналом, которому разрешены только новые множители, а {call} на {band} его не даёт.",
    ),
    "time_limit": Text(
        "By {time} you had operated for {spent}, and only the first {most} count. The last QSO within them is on line "
        "{earlier}, at {earlier_time}. A break is {least_break} or more.",
        "К {time} вы отработали {spent}, а в зачёт идут только первые {most}. Последняя связь в зачётное время — в строке "
        "{earlier}, в {earlier_time}. Перерывом считается пауза от {least_break}.",
    ),
    "dupe": Text(
        "Repeats your credited QSO with {call} on line {earlier}.",
        "Повторяет засчитанную связь с {call} в строке {earlier}.",
    ),
    "too_soon": Text(
        "Less than {interval} min after your credited QSO with {call} on line {earlier}.",
        "Прошло меньше {interval} мин после засчитанной связи с {call} в строке {earlier}.",
    ),
    "no_log": Text("{call} sent no log.", "Отчёт {call} не получен."),
    "no_log/band": Text("{call} sent no file for {band}.", "Файл {call} для диапазона {band} не получен."),
    "not_in_log": Text("The log of {call} has no such QSO.", "В отчёте {call} такой связи нет."),
    "not_in_log/own_call": Text(
        "You logged your own call as the other station's.", "Вместо позывного корреспондента записан ваш собственный."
    ),
    "busted_call": Text(
        "You logged {call}; the station was {partner}.", "У вас записан позывной {call}, а связь была с {partner}."
    ),
    "partner_busted_call": Text(
        "{partner} logged your call as {partner_call}.", "У {partner} ваш позывной записан как {partner_call}."
    ),
    "band_mismatch": Text(
        "You logged {band}; {partner} logged {partner_band}.", "У вас диапазон {band}, у {partner} — {partner_band}."
    ),
    "mode_mismatch": Text(
        "You logged {mode}; {partner} logged {partner_mode}.", "У вас вид работы {mode}, у {partner} — {partner_mode}."
    ),
    "time_mismatch": Text(
        "You logged {time}; {partner} logged {partner_time}. At most {tolerance} min may lie between them.",
        "У вас время {time}, у {partner} — {partner_time}. Допустимое расхождение — {tolerance} мин.",
    ),
    "busted_exchange": Text(
        "You logged {received}; {partner} sent {partner_sent}.",
        "У вас принято {received}, а у {partner} передано {partner_sent}.",
    ),
    "partner_busted_exchange": Text(
        "You sent {sent}; {partner} logged {partner_received}.",
        "У вас передано {sent}, а у {partner} принято {partner_received}.",
    ),
    "ok/both": Text("Both {own} and {call} score.", "Засчитаны обе станции: {own} и {call}."),
    "ok/first": Text("Only {own} scores.", "Засчитана только станция {own}."),
    "ok/second": Text("Only {call} scores.", "Засчитана только станция {call}."),
    "dupe/heard": Text(
        "What the logs confirm of {own} and {call} has already scored in this tour on this band.",
        "За подтверждённые радионаблюдения {own} и {call} очки в этом туре на этом диапазоне уже начислены.",
    ),
    "no_log/heard": Text("Neither {own} nor {call} sent a log.", "Не получены отчёты ни {own}, ни {call}."),
    "not_in_log/heard": Text(
        "The logs of {own} and {call} do not show these numbers at that time.",
        "Отчёты {own} и {call} не подтверждают эти номера в это время.",
    ),
    "idle_call_limit": Text(
        "The call that gives no points here has already stood in {idle_limit} one-sided lines of this tour.",
        "Позывной, не дающий здесь очков, уже встречался в этом туре в односторонних радионаблюдениях; "
        "предел — {idle_limit}.",
    ),
}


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
        sentence = group.with_columns(sentence=_filled(_SENTENCES[str(case)](language), values))["sentence"]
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
    timed = lines.filter(pl.col("case").is_in([case for case, words in _SENTENCES.items() if "{time}" in words.en]))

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
