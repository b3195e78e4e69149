"""Makes a contest of logs and rulings: its entries, and its table of lines."""

from collections import defaultdict
from collections.abc import Hashable
from functools import partial

import polars as pl

from qsojudge_domain.columns import WORD
from qsojudge_domain.entries import Entry, SourceFile
from qsojudge_domain.judging.mends import mends_in_force, with_mends
from qsojudge_domain.lines import Contest, words_in
from qsojudge_domain.rules import Rules
from qsojudge_domain.rulings import Correction, Ruling
from qsojudge_ingest.core.copies import copies
from qsojudge_ingest.core.describing import EntryBuilder
from qsojudge_ingest.core.following import Followed, follow
from qsojudge_ingest.core.parts import named_parts
from qsojudge_ingest.core.renaming import Renaming
from qsojudge_ingest.formats.log import Log
from qsojudge_ingest.formats.reading import Reading

_UNCORRECTED = Correction()
Described = dict[Hashable, Entry]
"""The entries that were last made under the same rules, by all that each was made of."""


def enter(reading: Reading, rules: Rules, rulings: list[Ruling], known: Described | None = None) -> Contest:
    """Every log of the reading counts. Which files should, `intake` decides."""
    return enter_and_follow(reading, rules, rulings, known=known)[0]


def enter_and_follow(
    reading: Reading, rules: Rules, rulings: list[Ruling], *, apart: bool = False, known: Described | None = None
) -> tuple[Contest, list[Followed]]:
    """Of logs that are taken `apart`, none is set aside as another's copy."""
    filed: dict[str, list[int]] = defaultdict(list)
    for number, log in reading.logs.items():
        filed[log.call].append(number)
    renaming = Renaming(filed, rulings)
    rulings = [
        each.model_copy(update={"call": renaming.judged(each.call), "was": renaming.was.get(each.id)})
        for each in rulings
    ]
    files_of = {call: [n for each in calls for n in filed[each]] for call, calls in sorted(renaming.entries.items())}
    parts = named_parts(files_of, reading)
    lines = _without_stray_words(_table(parts, reading), rules)
    corrections: dict[str, list[Ruling]] = defaultdict(list)
    for ruling in rulings:
        corrections[ruling.call] += [ruling] * bool(ruling.correction)

    def described(call: str, builder: EntryBuilder) -> Entry:
        logs = sorted(
            map(reading.logs.__getitem__, parts[call]), key=lambda log: renaming.entries[call].index(log.call)
        )
        entry = builder.entry(call, logs, partial(_correction, corrections.get(call, [])))
        entry.alias = next(
            (each for each in (renaming.aliases.get(call), logs[0].alias) if each and each != call), None
        )
        entry.files = [_source(reading.logs[number], part) for number, part in parts[call].items()]
        return entry

    def made_of(call: str) -> Hashable:
        files = ((reading.logs[number], part) for number, part in parts[call].items())
        return (
            (call, renaming.aliases.get(call), *renaming.entries[call]),
            tuple((log.sha256, log.name, log.received_at, log.call, log.alias, part) for log, part in files),
            tuple(each.model_dump_json() for each in corrections.get(call, [])),
        )

    builder, known = EntryBuilder(rules, lines), {} if known is None else known
    made = {(key := made_of(call)): known.get(key) or described(call, builder) for call in parts}
    known.clear()
    known |= made
    entries = list(made.values())
    reinstated = {each.call for each in rulings if each.action == "reinstate"}
    left_out = {
        each.call: each for each in ([] if apart else copies(lines, entries, rules)) if each.call not in reinstated
    }
    if left_out:
        entries, lines = (
            [each for each in entries if each.call not in left_out],
            lines.filter(~pl.col("entry").is_in(list(left_out))),
        )
    followed = follow(rulings, {entry.call for entry in entries}, lines, rules)
    notices = [*left_out.values(), *(notice for each in followed if (notice := each.notice))]
    rulings = [each.ruling for each in followed]
    if mended := {each.call for each in mends_in_force(rulings)}:  # a category may go by the band, or by what was sent
        builder = EntryBuilder(rules, with_mends(lines.filter(pl.col("entry").is_in(mended)), rulings, rules))
        entries = [described(each.call, builder) if each.call in mended else each for each in entries]
    return Contest(rules, entries, lines, rulings, notices), followed


def _correction(rulings: list[Ruling], band: str | None) -> Correction:
    """All of them in one. Where a call has an entry for each band, one that names a band is for that alone."""
    said: dict[str, object] = {}
    for each in rulings:
        if each.correction and not (band and each.part and each.part != band):
            said |= each.correction.model_dump(exclude_none=True)
    return Correction.model_validate(said) if said else _UNCORRECTED


def _table(parts: dict[str, dict[int, str]], reading: Reading) -> pl.DataFrame:
    owners = pl.DataFrame(
        [(number, call, part) for call, own in parts.items() for number, part in own.items()],
        schema={"file": pl.UInt32(), "entry": WORD, "part": WORD},
        orient="row",
    ).with_row_index("position")
    files = reading.lines["file"].rle().struct.unnest()
    runs = files.join(owners, left_on="value", right_on="file", how="left", maintain_order="left")
    lines = runs.select("position", "entry", "part")[reading.lines["file"].rle_id()].hstack(reading.lines.drop("file"))
    lines = lines.drop_nulls("position") if runs["position"].has_nulls() else lines
    order = lines["position"].cast(pl.Int64) * 2**32 + lines["line"]
    return lines.drop("position") if order.is_sorted() else lines.drop("position")[order.arg_sort()]


def _source(log: Log, part: str) -> SourceFile:
    return SourceFile(name=log.name, part=part, sha256=log.sha256, received_at=log.received_at)


def _without_stray_words(lines: pl.DataFrame, rules: Rules) -> pl.DataFrame:
    """Exchanges become public, and a long word that stands in place of one may be a name. It counts as nothing written."""
    for field in rules.exchange:
        letters = r"\p{L}{7}" if field.type in ("region", "code") else r"\p{L}{5}"
        for column in (field.sent, field.received):
            words = words_in(lines[column]).cast(pl.String)
            if stray := set(words.filter(words.str.contains(letters))) - set(field.values):
                blank = pl.when(pl.col(column).is_in(stray)).then(pl.lit("", WORD)).otherwise(column)
                lines = lines.with_columns(blank.alias(column))
    return lines
