"""Splits what follows a line's time into the two calls and the two exchanges.

Columns mean nothing; the contest's exchange does. Every way in which the words could fill the
line's slots has a cost: nothing for the contest's usual form, a little for each repair, and
much for a word that is not what its slot should hold. The cheapest way wins, and two equally
cheap ones make the line unreadable. Only a line that does not fit well is tried with the
exchange's parts in another order.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import permutations
from typing import Literal, NamedTuple

from qsojudge_domain import callsigns, locators
from qsojudge_domain.rules.exchange import ExchangeField
from qsojudge_ingest.formats import tokens
from qsojudge_ingest.formats.notes import Unreadable

MAX_WORDS = 24
MAX_WORD_LENGTH = 32
_MALFORMED = 10
_TOO_COSTLY = 3 * _MALFORMED
_LEFT_OVER = 4
"""For words after the exchange, and one more for each: dearer than a report on one side, cheaper than a miscopy."""
_MOST_FIELDS_REORDERED = 4
_ANOTHER_QSO = re.compile(r"(?:X-)?QSO|[0-9]{4}-[0-9]{2}-[0-9]{2}")
_SEPARATORS = "/-,;"


@dataclass(frozen=True)
class Slot:
    role: Literal["call", "report", "field", "transmitter"]
    column: str | None = None
    field: ExchangeField | None = None

    @property
    def optional(self) -> bool:
        if self.field and self.field.optional:
            return True
        return self.role in ("report", "transmitter") or (self.is_report and not (self.field and self.field.compared))

    @property
    def is_report(self) -> bool:
        return self.role == "report" or (self.field is not None and self.field.type == "rst")

    @property
    def joined(self) -> bool:
        return self.field is not None and self.field.joined


class Split(NamedTuple):
    """Words placed in slots, up to but not including slot number `end`."""

    end: int
    values: tuple[tuple[str, str], ...] = ()
    cost: int = 0
    repairs: frozenset[str] = frozenset()
    reports: int = 0
    """How many signal reports that the contest does not ask for were passed over, or zeros in their place."""
    left_over: int = 0
    """How many words after the exchange were passed over."""
    order: tuple[ExchangeField, ...] = ()
    """The exchange's fields as the line has them, if that is not the contest's order."""
    transmitter: str | None = None

    def then(self, other: "Split") -> "Split":
        return Split(
            other.end,
            self.values + other.values,
            self.cost + other.cost,
            self.repairs | other.repairs,
            self.reports + other.reports,
            transmitter=other.transmitter,
        )


class Grammar:
    def __init__(self, exchange: tuple[ExchangeField, ...], listener: bool) -> None:
        unasked = [] if any(field.type == "rst" for field in exchange) else [Slot("report")]
        self.slots = [
            Slot("call", "own"), *unasked, *(Slot("field", field.sent, field) for field in exchange),
            Slot("call", "call"), *unasked, *(Slot("field", field.received, field) for field in exchange),
            Slot("transmitter"),
        ]  # fmt: skip
        self._needed = 1 + max(
            at for at, slot in enumerate(self.slots) if slot.column and not (slot.field and slot.field.optional)
        )
        self._optional = {slot.column for slot in self.slots if slot.field and slot.field.optional}
        self._exchange_slots = len(unasked) + len(exchange)
        self._exchange, self._listener = exchange, listener
        self._usual = " ".join(slot.field.key if slot.field else "call" for slot in self.slots if slot.column)
        self.placings = lru_cache(maxsize=65536)(self._placings)

    def split(self, words: list[str], cw: bool, *, remarks: bool = False) -> Split:
        """With `remarks`, the words after the exchange may be anything."""
        whole = self._ways(words, cw, remarks)
        # Both exchanges must be in the other order, so that a miscopy is not mended by turning it round.
        if all(way.cost >= _MALFORMED for way in whole):
            least = min((way.cost for way in whole), default=_TOO_COSTLY)
            whole = [
                way._replace(repairs=way.repairs | {"exchange_order"}, order=grammar._exchange)
                for grammar in self._reordered
                for way in grammar._ways(words, cw, remarks)
                if way.cost < least and "malformed_sent" not in way.repairs
            ] or whole
        if not whole:
            raise Unreadable("exchange_does_not_fit", value=" ".join(words), expected=self._usual)
        if self._optional:  # a last digit is an optional field's, before it is a transmitter's
            whole = [way._replace(cost=way.cost + bool(way.transmitter)) for way in whole]
        least = min(way.cost for way in whole)
        whole = [way for way in whole if way.cost == least]
        # `599 5` is the contest's own form, before it is the number 599 and a transmitter.
        whole = [
            way for way in whole if len(way.values) == 2 + 2 * len(self._exchange) and not way.transmitter
        ] or whole
        best, *others = {frozenset(way.values): way for way in whole}.values()
        if others:
            one, other = (" ".join(value for _, value in way.values) for way in (best, others[0]))
            raise Unreadable("ambiguous_exchange", one=one, other=other)
        return best

    def _ways(self, words: list[str], cw: bool, remarks: bool) -> list[Split]:
        ways, whole = [Split(0)], []
        for count, word in enumerate(words, 1):
            if len(word) > MAX_WORD_LENGTH:  # or the cache would hold it
                break
            if word != "/":
                ways = _cheapest([way.then(step) for way in ways for step in self.placings(word, way.end, cw)])
            complete, left = [way for way in ways if way.end >= self._needed], len(words) - count
            if not left:
                # A report on one side only is likelier to be something else, or to hide a missing column.
                whole += [
                    way._replace(cost=way.cost + 3 * (way.reports % 2))
                    for way in complete
                    if not (way.reports % 2 and "malformed_sent" in way.repairs)
                ]
            elif complete and remarks and not any(map(_ANOTHER_QSO.fullmatch, words[count:])):
                whole += [_with_words_left(way, left) for way in complete if _is_even(way, self._optional)]
        return whole

    @cached_property
    def _reordered(self) -> list["Grammar"]:
        """Nothing tells two fields of one type apart, so those keep their order."""
        fields = [field.model_copy(update={"joined": False}) for field in self._exchange]
        orders: dict[tuple[str, ...], tuple[ExchangeField, ...]] = {}
        for order in permutations(fields) if len(fields) <= _MOST_FIELDS_REORDERED else ():
            orders.setdefault(tuple(field.type for field in order), order)
        return [Grammar(order, self._listener) for order in list(orders.values())[1:]]

    def exchange(self, words: list[str], cw: bool, repairs: set[str | None], *, sent: bool) -> dict[str, str] | None:
        """One exchange by itself, by the fields' keys; None unless it is well formed."""
        split, side = self.split(["A1A", *words, "A1A", *words], cw), "sent" if sent else "received"
        if f"malformed_{side}" in split.repairs:
            return None
        repairs |= split.repairs & {"exchange_order", "zero_for_letter_o" if sent else None}
        return {
            column.removeprefix(f"{side}_"): value for column, value in split.values if column.startswith(f"{side}_")
        }

    def _placings(self, word: str, start: int, cw: bool) -> list[Split]:
        """Every way in which one word can fill one or more slots, from slot number `start` on."""
        if len(word) > MAX_WORD_LENGTH or start >= len(self.slots):
            return []
        opens_exchange = start > 0 and self.slots[start - 1].role == "call"
        if self._listener and opens_exchange and not word.strip("-–—?"):
            return [Split(start + self._exchange_slots)]
        ways = [way for way in self._well_formed(word, start, "", cw) if not _cuts_a_call(word, way)]
        return [*ways, *self._malformed(word, start), *self._passed_over(word, start, opens_exchange)]

    def _passed_over(self, word: str, start: int, opens_exchange: bool) -> Iterator[Split]:
        """A logger writes zeros for a report or a serial that the contest does not use."""
        if start and not word.strip("0"):
            yield Split(start, (), 2 if opens_exchange else 3, frozenset({"zeros_passed_over"}), 1)
        elif not any(map(str.isalnum, word)):
            yield Split(start, (), _MALFORMED + 1, frozenset({"stray_signs"}))

    def _well_formed(self, rest: str, index: int, before: str, cw: bool) -> Iterator[Split]:
        if index >= len(self.slots):
            return
        slot = self.slots[index]
        if slot.optional:
            yield from self._well_formed(rest, index + 1, before, cw)
        if before and before[-1].isdigit() and rest[0].isalpha() and slot.field and slot.field.type == "locator":
            yield from self._malformed(rest, index, up_to=6)
        for length in range(1, len(rest) + 1):
            piece, after = rest[:length], rest[length:]
            step = _fill(slot, index, before, piece, after, cw, not self._listener)
            if step is None:
                continue
            following = after.lstrip(_SEPARATORS)
            if not following:
                yield step._replace(cost=step.cost + bool(after))
                continue
            for further in self._well_formed(following, index + 1, rest[: len(rest) - len(following)], cw):
                yield step.then(further)

    def _malformed(self, word: str, index: int, up_to: int = 12) -> Iterator[Split]:
        """The word as it stands: a miscopied value stays miscopied."""
        slot = self.slots[index]
        # Where the contest has a report, a word that is one does not stand in for the field after it.
        if slot.optional and index + 1 < len(self.slots) and not (slot.field and tokens.report(word)):
            yield from self._malformed(word, index + 1, up_to)
        if slot.column is None:
            return
        if slot.field is None:
            if callsigns.could_be_callsign(word) and not callsigns.is_callsign(word):
                repairs = frozenset({"malformed_call"} if slot.column == "call" else ())
                yield Split(index + 1, ((slot.column, word),), _MALFORMED, repairs)
        elif len(word) <= up_to and (slot.field.type == "locator" or not callsigns.is_callsign(word)):
            repairs = frozenset({"malformed_sent" if slot.column == slot.field.sent else "malformed_received"})
            values = [(slot.column, word)]
            yield Split(index + 1, tuple(values), _MALFORMED, repairs)
            while (joined := self.slots[index + len(values)]).joined and joined.column:
                values.append((joined.column, ""))
                yield Split(index + len(values), tuple(values), _MALFORMED, repairs)


def _is_even(way: Split, optional: set[str | None]) -> bool:
    """Whether both exchanges have the same parts. If not, what follows may be the rest of the second."""
    slid = "malformed_call" in way.repairs or way.repairs >= {"malformed_sent", "malformed_received"}
    return not (way.reports % 2 or sum(column not in optional for column, _ in way.values) % 2 or slid)


def _with_words_left(way: Split, count: int) -> Split:
    doubt = _MALFORMED if "malformed_received" in way.repairs else 0
    return way._replace(
        cost=way.cost + _LEFT_OVER + count + doubt, repairs=way.repairs | {"extra_column"}, left_over=count
    )


def _cuts_a_call(word: str, way: Split) -> bool:
    """`NM5M` is a call, and not the region N and M5M. Only a locator or a serial is surely no part of one."""
    calls = [value for column, value in way.values if column in ("own", "call")]
    if not calls or word in calls or not callsigns.is_callsign(word):
        return False
    cut_off = word.replace(calls[0], "", 1).strip(_SEPARATORS)
    return not (locators.is_locator(cut_off) or (cut_off.isdigit() and len(cut_off) >= 3))


def _fill(slot: Slot, index: int, before: str, piece: str, after: str, cw: bool, own_log: bool) -> Split | None:
    """One piece of a word in one slot. `before` and `after` are the rest of that word."""
    if slot.role == "transmitter":
        return (
            None if before or after or len(piece) > 1 or not piece.isdecimal() else Split(index + 1, transmitter=piece)
        )
    if slot.role == "call":
        read = tokens.Read(piece) if callsigns.is_callsign(piece) else None
    elif own_log and slot.field and slot.column == slot.field.sent and not after:
        read = tokens.sent_value(piece, slot.field)
    else:
        read = tokens.field_value(piece, slot.field) if slot.field else tokens.report(piece)
    if (
        slot.field
        and slot.field.type in ("code", "call")
        and read
        and (before or after)
        and not slot.joined
        and not piece.isdigit()
    ):
        return None  # nothing shows where such a word would end
    if read is None or (read.repair == "cut_numbers" and (before or after) and not slot.is_report):
        return None
    if slot.is_report and (before or after[:1].isalpha()) and not read.value.isdigit():  # `59AB` is 59 and AB
        return None
    runs_on = before[-1:].isdigit() or after[:1].isdigit()
    cost = _width_cost(slot, read.value, piece, cw) if runs_on else 0
    if cost is None:
        return None
    repairs = {read.repair} if read.repair else set()
    if bool(before) != slot.joined:
        cost += 1
        repairs.add("exchange_spacing")
    if looks_like_a_report(slot, piece):
        cost += 3
    if slot.column is None:
        return Split(index + 1, (), cost + 1, frozenset({"report_not_asked_for"}), 1)
    return Split(index + 1, ((slot.column, read.value),), cost, frozenset(repairs))


def looks_like_a_report(slot: Slot, piece: str) -> bool:
    """59 is far more often a signal report than an age."""
    return piece == "59" and slot.field is not None and slot.field.type == "age"


def _width_cost(slot: Slot, value: str, piece: str, cw: bool) -> int | None:
    """Where digits run into digits, only the usual widths tell where a field ends. None: not there."""
    if slot.is_report:
        if len(value) == (3 if cw else 2):
            return 0
        return 1 if value.endswith("9") else None
    if slot.field and slot.field.type == "serial":
        return None if len(piece) < 3 else int(len(piece) > 3)
    return int(slot.field is not None and slot.field.type == "age" and len(piece) < 2)


def _cheapest(ways: list[Split]) -> list[Split]:
    """Of the ways that reach the same slot, the two cheapest: enough to find the best, and to see a tie."""
    if len(ways) < 2:
        return [way for way in ways if way.cost < _TOO_COSTLY]
    kept: dict[tuple[int, int], list[Split]] = {}
    for way in sorted(ways, key=lambda way: way.cost):
        rivals = kept.setdefault((way.end, way.reports), [])
        if way.cost < _TOO_COSTLY and (not rivals or (len(rivals) == 1 and rivals[0].cost == way.cost)):
            rivals.append(way)
    return [way for rivals in kept.values() for way in rivals]


@lru_cache(maxsize=16)
def grammar_of(exchange: tuple[ExchangeField, ...], listener: bool) -> Grammar:
    return Grammar(exchange, listener)


def calls_only(words: list[str]) -> Split:
    """With no contest, and so no exchange, to go by: the worked call is the call nearest the middle."""

    def likelihood(index: int) -> tuple[bool, bool, float]:
        word = words[index]
        return callsigns.is_callsign(word), not locators.is_locator(word), -abs(index - len(words) / 2)

    found = [
        index for index in range(1, len(words)) if len(words[index]) > 2 and callsigns.could_be_callsign(words[index])
    ]
    if not found:
        raise Unreadable("no_call_on_line")
    return Split(0, (("own", words[0][:MAX_WORD_LENGTH]), ("call", words[max(found, key=likelihood)])))
