"""The five passes, from strict to loose, each on what the earlier ones left.

Two lines are *together* when band and mode are the same and the times are within the tolerance.
Within a pass, more agreeing exchanges win, then the closer time.
"""

from dataclasses import dataclass

import polars as pl

from qsojudge_crosscheck.core.matching import best_pairs, candidates
from qsojudge_domain.columns import ROW
from qsojudge_domain.judging.miscopies import similar
from qsojudge_domain.lines import code
from qsojudge_domain.rules import Rules

_WIDEST_GAP_WITHOUT_SERIAL = 30


@dataclass(frozen=True)
class Pass:
    together: bool
    agreeing: int
    """How many of the two exchanges must agree."""
    both_calls_right: bool = True


PASSES = (
    Pass(together=True, agreeing=2),
    Pass(together=False, agreeing=2),
    Pass(together=True, agreeing=0),
    Pass(together=True, agreeing=1, both_calls_right=False),
    Pass(together=False, agreeing=1),
)


def pair(lines: pl.DataFrame, takes_part: pl.Expr, rules: Rules, trusts_others: bool = True) -> pl.Series:
    """For each row, the row of the line that it pairs with, or null.

    With `trusts_others` and no serial, a call that another log has with the same exchange is taken for a real station's.
    """
    return _Pairing(lines, rules, trusts_others).run(takes_part)


def _this(column: str) -> pl.Expr:
    return pl.col(column)


def _that(column: str) -> pl.Expr:
    return pl.col(f"other_{column}")


class _Pairing:
    def __init__(self, lines: pl.DataFrame, rules: Rules, trusts_others: bool) -> None:
        self.tolerance = rules.checking.tolerance
        self.sent = [field.sent for field in rules.compared]
        self.received = [field.received for field in rules.compared]
        self.has_serial = any(field.type == "serial" for field in rules.compared)
        self.lines, self.trusts_others = lines, trusts_others and not self.has_serial
        # Words are joined by their codes. No outcome depends on which code a word happens to have.
        words = ("entry", "call", "band", "mode", *self.sent, *self.received)
        self.codes = lines.select(
            pl.int_range(pl.len(), dtype=ROW).alias("row"), code("minute"), "excluded", pl.col(words).to_physical()
        )
        if not rules.checking.compare_modes:
            self.codes = self.codes.with_columns(mode=0)

    def run(self, takes_part: pl.Expr) -> pl.Series:
        partner = pl.Series("partner", dtype=ROW).extend_constant(None, self.lines.height)
        free = self.codes.filter(self.lines.select(takes_part & (pl.col("call") != pl.col("entry"))).to_series())
        # With no serial to lean on, one agreeing exchange far apart in time or band shows nothing.
        for each in PASSES if self.has_serial else PASSES[:-1]:
            another_round = True
            while another_round:
                pairs = best_pairs(self._fitting(free, each), self._preference)
                partner.scatter(pairs["row"], pairs["other"]).scatter(pairs["other"], pairs["row"])
                free = free.filter(partner.gather(free["row"]).is_null())
                another_round = pairs["thinned"].any()
        return partner

    def _fitting(self, free: pl.DataFrame, rule: Pass) -> pl.DataFrame:
        swapped = dict(zip(("entry", *self.sent), ("call", *self.received), strict=True))
        mirror = {"row": "other"} | swapped | {theirs: ours for ours, theirs in swapped.items()}
        left, right = free, free
        if rule.both_calls_right:
            left, right = free.filter(pl.col("entry") < pl.col("call")), free.filter(pl.col("entry") > pl.col("call"))
        keys = ["entry", *(["call"] if rule.both_calls_right else []), *(["band", "mode"] if rule.together else [])]
        one_agrees = [self.sent, self.received]
        both_agree = [self.sent + self.received]
        exchange_keys = {2: both_agree, 1: both_agree + one_agrees, 0: [*both_agree, *one_agrees, []]}[rule.agreeing]
        window = self.tolerance if rule.together else None if self.has_serial else _WIDEST_GAP_WITHOUT_SERIAL
        found = pl.concat(candidates(left, right.rename(mirror), keys + each, window) for each in exchange_keys)
        if len(exchange_keys) > 1:
            found = found.group_by("row", "other").agg(pl.col("thinned").any())
        if window is not None:
            minutes = self.codes["minute"]
            found = found.filter((minutes.gather(found["row"]) - minutes.gather(found["other"])).abs() <= window)
        if not rule.together and not self.has_serial:
            found = found.filter(self._compared(found)["differences"] <= 1)
        return found if rule.both_calls_right else self._with_a_miscopied_call(found)

    def _preference(self, found: pl.DataFrame) -> pl.DataFrame:
        return self._compared(found).select(-pl.col("agreeing"), "gap", "unclaimed")

    def _compared(self, found: pl.DataFrame) -> pl.DataFrame:
        these = self.codes.drop("row")[found["row"]]
        those = self.codes[found["other"]].select(pl.all().name.prefix("other_"))
        fields = list(zip(self.sent, self.received, strict=True))
        gap = (_this("minute") - _that("minute")).abs()
        return these.hstack(those).select(
            agreeing=pl.sum_horizontal(
                pl.all_horizontal(_this(received) == _that(sent) for sent, received in fields),
                pl.all_horizontal(_that(received) == _this(sent) for sent, received in fields),
            ).cast(pl.Int8),
            gap=gap,
            differences=pl.sum_horizontal(
                gap > self.tolerance, *(_this(each).ne_missing(_that(each)) for each in ("band", "mode"))
            ),
            unclaimed=pl.sum_horizontal(_this("excluded"), _that("excluded")),
        )

    def _with_a_miscopied_call(self, found: pl.DataFrame) -> pl.DataFrame:
        """The left line has the wrong call. Two agreeing serials vouch for any call; otherwise it must be similar."""
        logged, true = self.lines["call"].gather(found["row"]), self.lines["entry"].gather(found["other"])
        alike = pl.Series(map(similar, logged.to_list(), true.to_list()), dtype=pl.Boolean)
        vouched_for = (self._compared(found)["agreeing"] == 2) & self.has_serial
        found = found.filter((logged != true) & (vouched_for | alike))
        return found.filter(~self._of_another_station(found)) if self.trusts_others else found

    def _of_another_station(self, found: pl.DataFrame) -> pl.Series:
        """The left line has not the exchange that the right one sent, but what another log has for the call as logged."""
        copy = ["call", *self.received]
        these, those = self.codes[found["row"]], self.codes[found["other"]]
        known = self.codes.join(these, copy, "semi").group_by(copy).agg(logs=pl.n_unique("entry"))
        differs = pl.any_horizontal(
            pl.col(ours) != those[theirs] for ours, theirs in zip(self.received, self.sent, strict=True)
        )
        return these.join(known, copy, "left", maintain_order="left").select(differs & (pl.col("logs") > 1)).to_series()
