"""What anybody may see of a log. It is an allow-list: whatever is not named here stays with the entrant and the judges."""

from typing import Any, Literal

import polars as pl

from qsojudge_domain.entries import Entry
from qsojudge_domain.judging.mends import as_written
from qsojudge_domain.judging.qso_keys import keys_of, ruled_rows
from qsojudge_domain.lines import Contest, readable
from qsojudge_domain.log_texts import with_text
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.consistency import sections
from qsojudge_domain.rules.entrants import Selector
from qsojudge_domain.rulings import Ruling
from qsojudge_domain.text import LANGUAGES, Text

Audience = Literal["judges", "entrant", "public"]
"""An entrant sees all of their own log, and of their partners' what the public does."""

_ENTRY = {
    "call", "alias", "kind", "category", "declared_checklog", "late", "mode", "band", "power", "watts", "yl", "overlays",
    "sends", "subject", "district", "country", "foreign", "club", "facts", "assisted", "transmitters", "local_district",
    "entity", "continent", "cq_zone", "locator", "part",
}  # fmt: skip
_RULING = {
    "id", "author", "made_at", "action", "call", "reason", "line", "lines", "first_line", "last_line", "part", "points",
    "percent", "mend", "counts", "to", "was", "lapsed", "qso", "qsos", "protest",
}  # fmt: skip
_CORRECTION = {"category", "subject", "club", "yl", "watts", "locator"}

ENTRY_FIELDS: dict[str, Any] = {**dict.fromkeys(_ENTRY, True), "band_entries": {"__all__": _ENTRY}}
RULING_FIELDS: dict[str, bool | set[str]] = {**dict.fromkeys(_RULING, True), "correction": _CORRECTION}

_UNREADABLE = Text("The line could not be read.", "Строка не прочитана.")


def public_text(rules: Rules) -> pl.Expr:
    """Every word of a readable Cabrillo line was read as a part of the QSO, so it stands as written. Other formats' records
    have fields to spare, so they are written out as they were read. An unreadable line may be anything, and is left out.
    """
    time = pl.from_epoch(pl.col("minute").cast(pl.Int64) * 60).dt.strftime("%Y-%m-%d %H%M")
    frequency = pl.coalesce(pl.col("khz").cast(pl.String).str.strip_suffix(".0"), pl.col("band").cast(pl.String))
    sent, received = ([getattr(field, side) for field in rules.exchange] for side in ("sent", "received"))
    as_read = pl.concat_str(
        pl.lit("QSO:"),
        frequency,
        "mode",
        time,
        "own",
        *sent,
        "logged_call",
        *received,
        separator=" ",
        ignore_nulls=True,
    )
    is_cabrillo = pl.col("text").str.starts_with("QSO:") | pl.col("text").str.starts_with("X-QSO:")
    needed = (each for field in rules.compared if not field.optional for each in (field.sent, field.received))
    all_read = pl.all_horizontal(pl.lit(True), *(pl.col(each) != "" for each in needed))
    return (
        pl.when(~readable).then(pl.lit("")).when(is_cabrillo & all_read).then("text").otherwise(as_read).alias("text")
    )


def public_lines(lines: pl.DataFrame, rules: Rules) -> pl.DataFrame:
    """Any lines of a checked contest. The cause of an unreadable line quotes it."""
    faults = {f"fault_{language}": pl.when(~readable).then(pl.lit(_UNREADABLE(language))) for language in LANGUAGES}
    return lines.with_columns(as_written(lines, rules).select(public_text(rules)).to_series(), **faults)


def public_entries(contest: Contest) -> list[Entry]:
    """Of the overlays, which are free words, only those that the rules know."""
    known = {"YL", *(overlay for _, each in sections(contest.rules, Selector) for overlay in each.overlays or ())}
    known |= {each.overlay for each in contest.rules.categories if each.overlay}

    def public(entry: Entry) -> Entry:
        overlays = [each for each in entry.overlays if each in known]
        return entry.model_copy(update={"overlays": overlays, "band_entries": list(map(public, entry.band_entries))})

    return list(map(public, contest.entries))


def as_archived(lines: pl.DataFrame, contest: Contest) -> pl.DataFrame:
    """Public, and as they were read."""
    public = public_lines(with_text(lines, contest), contest.rules)
    return as_written(public, contest.rules).with_columns(call="logged_call")


def public_rulings(contest: Contest) -> list[Ruling]:
    """A ruling finds an unreadable line by its text, so it is tied anew to its entry's public lines."""
    logs = contest.lines.filter(pl.col("entry").is_in([each.call for each in contest.rulings]))
    places = ruled_rows(as_written(logs, contest.rules).with_columns(call="logged_call"), contest.rulings)

    def tied(ruling: Ruling) -> Ruling:
        if not ruling.qso or ruling.qso.text is None:
            return ruling
        if not places.get(ruling.id):
            return ruling.model_copy(update={"qso": None})
        log = as_archived(logs.head(places[ruling.id][0] + 1).filter(entry=ruling.call), contest)
        return ruling.model_copy(update={"qso": keys_of(log)[-1]})

    return list(map(tied, contest.rulings))
