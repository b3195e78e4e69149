"""Slips of a whole log that its own file shows. The sender can mend them before anybody else pays for them."""

from collections.abc import Iterator

import polars as pl

from qsojudge_domain import bands
from qsojudge_domain.entries import Entry
from qsojudge_domain.lines import is_listening, readable
from qsojudge_domain.rules import Rules
from qsojudge_domain.text import Text
from qsojudge_ingest.formats.log import Log
from qsojudge_ingest.formats.notes import Note
from qsojudge_ingest.formats.tokens import MINUTES_A_DAY

_TIME_ZONES = range(-14, 15)
_SHARE_THAT_MUST_FIT = 0.8
_LATER, _EARLIER = Text("later", "позже"), Text("earlier", "раньше")


def slips(logs: dict[str, Log], entries: list[Entry], lines: pl.DataFrame, rules: Rules) -> Iterator[tuple[str, Note]]:
    """Each note with its log's call. `lines` has `tour`."""
    lines, field = lines.filter(readable), rules.field_of_type("locator")
    mostly_outside = lines.select("entry", "minute").filter(
        lines.select((2 * pl.col("tour").count() < pl.len()).over("entry")).to_series()
    )
    for (call,), log in mostly_outside.partition_by("entry", as_dict=True).items():
        yield from ((call, note) for note in _of_the_clock(log["minute"], rules))
    band, mode, locator = (
        _on_most_lines(lines, each) if each else {} for each in ("band", "mode", field and field.sent)
    )
    for entry in entries:
        call = entry.call
        yield from ((call, note) for note in _of_the_category(logs[call], entry, band.get(call), mode.get(call)))
        if entry.kind != "listener":
            yield from ((call, note) for note in _of_the_locator(logs[call], locator.get(call)))
    yield from _of_the_reports(lines.filter(~is_listening(entries)), rules)


def _of_the_clock(minutes: pl.Series, rules: Rules) -> Iterator[Note]:
    def inside(error: int) -> int:
        within = (pl.col("minute").is_between(each.first + error, each.last + error) for each in rules.periods)
        return int(minutes.to_frame().select(pl.any_horizontal(within).sum()).item())

    days = (minutes.sort()[len(minutes) // 2] - rules.periods[0].first) // MINUTES_A_DAY
    for code, unit, counts in (("hours_off", 60, _TIME_ZONES), ("days_off", MINUTES_A_DAY, range(days - 2, days + 2))):
        fitting = {count: inside(count * unit) for count in counts}
        if (most := max(fitting.values())) >= _SHARE_THAT_MUST_FIT * len(minutes):
            # A short log fits a long contest in more than one way.
            best = sorted((count for count in counts if fitting[count] == most), key=abs)
            amount = "–".join(dict.fromkeys(str(abs(count)) for count in (best[0], best[-1])))
            yield Note(code, None, {"amount": amount, "direction": _LATER if best[0] > 0 else _EARLIER})
            return


def _on_most_lines(lines: pl.DataFrame, column: str) -> dict[str, str]:
    counts, count = lines.group_by("entry", column).len(), pl.col("len")
    return dict(counts.filter(2 * count > count.sum().over("entry")).drop("len").iter_rows())


def _of_the_category(log: Log, entry: Entry, band: str | None, mode: str | None) -> Iterator[Note]:
    def named(band: str) -> Text:
        return Text(bands.band_name(band, "en"), bands.band_name(band, "ru"))

    line = log.header.line_of.get("category")
    if entry.band and band and band != entry.band:
        yield Note("band_differs", line, {"header": named(entry.band), "lines": named(band)})
    if entry.mode and mode and mode != entry.mode and {mode, entry.mode} != {"PH", "FM"}:
        yield Note("mode_differs", line, {"header": entry.mode, "lines": mode})


def _of_the_locator(log: Log, sent: str | None) -> Iterator[Note]:
    stated = log.header.locator
    if stated and sent and not (stated.startswith(sent) or sent.startswith(stated)):
        yield Note("locator_differs", log.header.line_of.get("grid"), {"header": stated, "lines": sent})


def _of_the_reports(lines: pl.DataFrame, rules: Rules) -> Iterator[tuple[str, Note]]:
    if not (field := rules.field_of_type("rst")):
        return
    for code, modes, digits in (("cw_report_on_phone", ["PH", "FM"], 3), ("phone_report_on_cw", ["CW"], 2)):
        odd = pl.col(field.sent).cast(pl.String).str.contains(f"^[1-9]{{{digits}}}$")
        found = lines.filter(pl.col("mode").is_in(modes)).filter(odd, (2 * odd.sum() > pl.len()).over("entry"))
        for call, line, value in found.select("entry", "line", field.sent).iter_rows():
            yield call, Note(code, line, {"value": value})
