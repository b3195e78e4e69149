"""An entry as a clean Ermak, Cabrillo or JSON log."""

from collections.abc import Iterator
from typing import Any, Literal

import polars as pl

from qsojudge_api.json_log import JsonLog, JsonQso
from qsojudge_domain.bands import SPANS
from qsojudge_domain.entries import RANK_NAMES, Entry, Person
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.contest import moment_of
from qsojudge_ingest.formats.cabrillo import UNDERSTOOD_TAGS
from qsojudge_ingest.formats.log import Log

Dialect = Literal["ermak", "cabrillo"]
_MODE_NAMES = {"PH": "SSB", "RY": "RTTY", "DG": "DIGI"}


def as_text(entry: Entry, log: Log, lines: pl.DataFrame, rules: Rules, dialect: Dialect) -> str:
    """`log` is the entry's first file. Cabrillo is plain ASCII, and names operators by their calls alone."""
    tags = [
        ("START-OF-LOG", "3.0"),
        ("CREATED-BY", "QSO Judge"),
        ("CONTEST", rules.log_names[0] if rules.log_names else log.header.contest or rules.id.upper()),
        ("CALLSIGN", entry.call),
        *_category_tags(entry).items(),
        ("X-POWER", entry.watts and f"{entry.watts:g} W"),
        ("LOCATION", "DX" if entry.foreign else entry.subject),
        ("GRID-LOCATOR", log.header.locator),
        ("CLUB", entry.club),
        ("EMAIL", entry.personal.email),
    ]
    if dialect == "ermak":
        tags += [("OPERATORS", _person(each)) for each in entry.personal.operators]
        tags += [("OPERATORS", f"{_person(each)}, тренер") for each in entry.personal.coaches]
    else:
        tags += [("OPERATORS", " ".join(each.call for each in entry.personal.operators if each.call))]
    if log.format == "cabrillo":
        tags += [(tag, value) for tag, value in log.header.tags if tag not in UNDERSTOOD_TAGS]
    written = [f"{tag}: {value}" for tag, value in tags if value and (dialect == "ermak" or f"{tag}{value}".isascii())]
    for line in lines.iter_rows(named=True):
        if line["fault_en"]:
            written.append(f"X-UNREADABLE: {line['text']}")
            continue
        qso = _qso(line, entry, rules)
        own = "" if entry.kind == "listener" else f"{line['own'] or entry.call:13} "
        clock = f"{moment_of(line['minute']):%Y-%m-%d %H%M}"
        written.append(
            f"{'X-' * qso.excluded}QSO: {qso.frequency:>5} {qso.mode} {clock} {own}{qso.sent:10} {qso.call:13} {qso.received}"
            + ("" if qso.transmitter is None else f" {qso.transmitter}")
        )
    text = "\r\n".join([*written, "END-OF-LOG:", ""])
    return text if dialect == "ermak" else text.encode("ascii", "replace").decode()


def as_json(entry: Entry, log: Log, lines: pl.DataFrame, rules: Rules) -> JsonLog:
    """Unreadable lines have no place in it, and are left out."""
    return JsonLog(
        call=entry.call,
        contest=log.header.contest,
        category=" ".join(filter(None, _category_tags(entry).values()))[:200],
        watts=entry.watts if entry.watts and entry.watts < 1e6 else None,
        location=entry.subject,
        locator=log.header.locator,
        club=entry.club,
        email=entry.personal.email,
        operators=entry.personal.operators,
        coaches=entry.personal.coaches,
        qsos=[_qso(line, entry, rules) for line in lines.iter_rows(named=True) if not line["fault_en"]],
    )


def _category_tags(entry: Entry) -> dict[str, str | None]:
    operators = "MULTI-OP" if entry.kind == "multi" else "SINGLE-OP"
    return {
        "CATEGORY-OPERATOR": "CHECKLOG" if entry.declared_checklog else operators,
        "CATEGORY-BAND": (entry.band or "ALL").upper(),
        "CATEGORY-MODE": _MODE_NAMES.get(entry.mode or "", entry.mode or "MIXED"),
        "CATEGORY-POWER": entry.power,
        "CATEGORY-TRANSMITTER": "SWL"
        if entry.kind == "listener"
        else entry.transmitters and entry.transmitters.upper(),
        "CATEGORY-ASSISTED": "ASSISTED" if entry.assisted else None,
        "CATEGORY-OVERLAY": " ".join(dict.fromkeys([*entry.overlays, *["YL"] * entry.yl])),
    }


def _person(person: Person) -> str:
    born = f"{person.birth_date:%d.%m.%Y}" if person.birth_date else person.birth_year
    rank = RANK_NAMES[person.rank].ru if person.rank else None
    fields = (person.surname, person.given_name, person.patronymic, born, rank, person.call, person.licence)
    return ", ".join(str(each or "?") for each in fields)


def _qso(line: dict[str, Any], entry: Entry, rules: Rules) -> JsonQso:
    sent, received = ("".join(_exchange(line, side, rules)).strip() for side in ("sent", "received"))
    return JsonQso(
        frequency=SPANS[line["band"]].designator if line["khz"] is None else f"{line['khz']:.14g}",
        mode=line["mode"],
        time=f"{moment_of(line['minute']):%Y-%m-%dT%H:%MZ}",
        sent=f"{line['own']} {sent}" if entry.kind == "listener" else sent,
        call=line["call"],
        received=received,
        transmitter=line.get("transmitter"),
        excluded=line["excluded"],
    )


def _exchange(line: dict[str, Any], side: str, rules: Rules) -> Iterator[str]:
    values = [line[f"{side}_{field.key}"] for field in rules.exchange]
    if all(value is None for value in values):
        yield "-"  # a number that a listener did not hear
        return
    for field, value in zip(rules.exchange, values, strict=True):
        if field.joined:
            yield value or ""
        elif value or field.compared:
            yield " " + (value.zfill(2) if value and field.type == "age" else "".join((value or "?").split()))
