"""Finds and chooses pairs of lines, in time that grows linearly with any input."""

from collections.abc import Callable, Iterable

import polars as pl

from qsojudge_domain.lines import is_repeated

_CROWD = 32
_PAIR = ("row", "other")


def candidates(left: pl.DataFrame, right: pl.DataFrame, keys: list[str], window: int | None) -> pl.DataFrame:
    """Pairs of `row` on the left and `other` on the right that agree in the keys.

    A plain join would square a group in which both sides have thousands of lines. Such a group is
    joined minute by minute, where only lines within `window` minutes matter; what is still crowded
    then is joined in order, first with first. `thinned` marks those pairs: the lines that they
    leave over deserve another round.
    """
    # One hash is far quicker to count and join than many keys. What it wrongly brings together is dropped again.
    left, right = (side.drop_nulls(keys) for side in (left, right))
    left, right = (side.with_columns(hash=side.select(keys).hash_rows()) for side in (left, right))
    crowded = _crowded(left, keys)
    if not crowded.is_empty():
        crowded = crowded.join(_crowded(right, keys), on=keys)
    calm = left if crowded.is_empty() else left.join(crowded, on=keys, how="anti")
    found = (
        calm.lazy()
        .select("row", "hash", *keys)
        .join(right.lazy().select("other", "hash", *keys), on="hash")
        .filter(pl.all_horizontal(pl.col(key) == pl.col(f"{key}_right") for key in keys).fill_null(False))
        .select(*_PAIR, thinned=False)
        .collect()
    )
    if crowded.is_empty():
        return found
    left, right = (side.join(crowded, on=keys, how="semi") for side in (left, right))
    if window is not None:
        right = pl.concat(right.with_columns(pl.col("minute") + shift) for shift in range(-window, window + 1))
        return pl.concat([found, candidates(left, right, [*keys, "minute"], None)])
    left, right = (
        side.sort("minute", number).with_columns(nth=pl.int_range(pl.len()).over(keys))
        for side, number in zip((left, right), _PAIR, strict=True)
    )
    return pl.concat([found, left.join(right, on=[*keys, "nth"]).select(*_PAIR, thinned=True)])


def _crowded(side: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    return side.select(keys).filter(is_repeated(side["hash"], _CROWD + 1)).unique()


def best_pairs(found: pl.DataFrame, preference: Callable[[pl.DataFrame], Iterable[pl.Series]]) -> pl.DataFrame:
    """Take pairs best first, lowest preference value first, so that no line is in two."""
    lines = pl.concat([found["row"], found["other"]])
    disputed = lines.filter(is_repeated(lines)).implode()
    has_rival = pl.col("row").is_in(disputed) | pl.col("other").is_in(disputed)
    rivals = found.filter(has_rival)
    rivals = rivals.sort(*map(pl.lit, preference(rivals)), pl.min_horizontal(_PAIR), pl.max_horizontal(_PAIR))
    taken: set[int] = set()
    wins = []
    for pair in rivals.select(_PAIR).iter_rows():
        wins.append(taken.isdisjoint(pair))
        if wins[-1]:
            taken.update(pair)
    return pl.concat([found.filter(~has_rival), rivals.filter(pl.Series(wins, dtype=pl.Boolean))])
