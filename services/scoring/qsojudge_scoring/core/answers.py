"""Which rulings answer a protest."""

from collections.abc import Iterable

from qsojudge_api.protests import ProtestRecord
from qsojudge_domain.rulings import Ruling


def answering(protest: ProtestRecord, rulings: Iterable[Ruling]) -> list[int] | None:
    """Those that name it; and, as a judge may rule without naming it, later ones on what it is against."""
    if protest.state != "upheld":
        return None
    return [
        each.id
        for each in rulings
        if not each.lapsed and (each.protest == protest.id if each.protest else _is_on_its_object(each, protest))
    ]


def _is_on_its_object(ruling: Ruling, protest: ProtestRecord) -> bool:
    if protest.call not in (ruling.call, ruling.was) or ruling.made_at < protest.filed_at:
        return False
    if protest.line is None or ruling.on_the_whole_log:
        return True
    if ruling.part and protest.part and ruling.part != protest.part:
        return False
    if ruling.line or ruling.lines:
        return protest.line in (ruling.line, *(ruling.lines or ()))
    return (ruling.first_line or 1) <= protest.line <= (ruling.last_line or protest.line)
