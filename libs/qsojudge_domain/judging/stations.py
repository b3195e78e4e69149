"""The stations of a table of lines, and the rules' conditions as expressions over it."""

from collections.abc import Callable
from functools import cached_property
from typing import Self

import polars as pl

from qsojudge_domain.atlas import Place, atlas_of
from qsojudge_domain.columns import WORD
from qsojudge_domain.entries import Entry
from qsojudge_domain.lines import Contest, looked_up, scored_entry_is, words_in
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.conditions import PLACE_KEYS, Qsos, place_of

Station = Entry | Place


class Stations:
    """A station is where its own log says, or else where its call does. It serves for any part of its table too."""

    def __init__(
        self, lines: pl.DataFrame, entries: list[Entry], rules: Rules, as_in_0_1: bool = False, apart: bool = False
    ) -> None:
        """Logs that are taken `apart` know of each other only the calls."""
        self._apart = apart
        self._lines, self.entries, self.rules, self._as_in_0_1 = lines, entries, rules, as_in_0_1
        self._lookups: dict[tuple[str, str], pl.Expr] = {}

    @classmethod
    def of(cls, contest: Contest) -> Self:
        return cls(contest.lines, contest.entries, contest.rules, "portable_calls" not in contest.corrections)

    @cached_property
    def _entered(self) -> dict[str, Station]:
        return {entry.call: entry for entry in self.entries}

    @cached_property
    def _worked(self) -> dict[str, Station]:
        atlas = atlas_of(self.rules.places)

        def place(call: str) -> Place:
            found = atlas.place_of(call)
            return found._replace(country=atlas.file.of_call_in_0_1(call)) if self._as_in_0_1 else found

        columns = ("call", *["own"] * bool(self.rules.listeners))
        entered = {} if self._apart else self._entered
        return {call: entered.get(call) or place(call) for each in columns for call in words_in(self._lines[each])}

    def of_each(self, column: str, function: Callable[[Station], object], dtype: pl.DataType) -> pl.Expr:
        """`column` is `entry` or `call`."""
        stations = self._entered if column == "entry" else self._worked
        return looked_up(column, {call: function(station) for call, station in stations.items()}, dtype)

    def place(self, column: str, key: str) -> pl.Expr:
        if (column, key) not in self._lookups:
            self._lookups[column, key] = self.of_each(column, lambda station: place_of(station, key), WORD)
        return self._lookups[column, key]

    def locators(self) -> tuple[pl.Expr, pl.Expr]:
        """A line's own, and the other station's."""
        if field := self.rules.field_of_type("locator"):
            return pl.col(field.sent), pl.col(field.received)
        return self.place("entry", "locator"), self.place("call", "locator")

    def fit(self, qsos: Qsos) -> pl.Expr:
        """Never null."""
        rules, holds = self.rules, [pl.lit(True)]
        listed = {"mode": qsos.modes, "band": qsos.bands}
        holds += [pl.col(column).is_in(values) for column, values in listed.items() if values is not None]
        for side, wanted in (("sent", qsos.sent), ("received", qsos.received)):
            for key, values in wanted.items():
                holds.append(pl.col(f"{side}_{key}") != "" if "*" in values else pl.col(f"{side}_{key}").is_in(values))
        if qsos.tours is not None:
            holds.append(pl.col("tour").is_in([at for at, each in enumerate(rules.periods) if each.tour in qsos.tours]))
        if qsos.entrant:
            holds.append(scored_entry_is(self.entries, qsos.entrant.fits))
        if qsos.worked:
            holds.append(self.of_each("call", qsos.worked.holds, pl.Boolean()))
        holds += [*map(self._agree, qsos.same), *(~self._agree(each) for each in qsos.different)]
        return pl.all_horizontal(*holds, *(~self.fit(each) for each in qsos.unless)).fill_null(False)

    def _agree(self, key: str) -> pl.Expr:
        if key in PLACE_KEYS and all(each.key != key for each in self.rules.exchange):
            own, other = self.place("entry", key), self.place("call", key)
            return (own.to_physical() == other.to_physical()).fill_null(False)
        own, other = pl.col(f"sent_{key}"), pl.col(f"received_{key}")
        return ((own == other) & (own != "")).fill_null(False)
