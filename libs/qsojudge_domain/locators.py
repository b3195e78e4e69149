"""Maidenhead locators and the distance between them."""

import re
from functools import lru_cache

import polars as pl

KM_PER_DEGREE = 111.2
_LOCATOR = re.compile(r"[A-R]{2}[0-9]{2}(?:[A-X]{2})?")
_EXTENDED = re.compile(r"([A-R]{2}[0-9]{2}[A-X]{2})[0-9]{2}(?:[A-X]{2})?")


def shortened(text: str) -> str:
    """A locator of eight or ten characters, cut to six. Any other text stays."""
    return match[1] if (match := _EXTENDED.fullmatch(text)) else text


def with_o_and_zero_in_place(text: str) -> str:
    """`MO06` of `M006` or `MOO6`: each place in a locator takes only letters or only digits."""
    mended = text[:2].replace("0", "O") + text[2:4].replace("O", "0") + text[4:6].replace("0", "O") + text[6:]
    return mended if is_locator(shortened(mended)) and not (text[:2].isdigit() or text.isalpha()) else text


def is_locator(text: str) -> bool:
    return _LOCATOR.fullmatch(text) is not None


@lru_cache(maxsize=65536)
def centre(locator: str) -> tuple[float, float] | None:
    """Latitude and longitude of the middle of a square."""
    if not is_locator(locator):
        return None

    def along(field: str, square: str, subsquare: str) -> float:
        within = (ord(subsquare) - ord("A") + 0.5) / 24 if subsquare else 0.5
        return (ord(field) - ord("A")) * 10 + int(square) + within

    return along(locator[1], locator[3], locator[5:6]) - 90, 2 * along(locator[0], locator[2], locator[4:5]) - 180


def great_circle_km(here: tuple[pl.Expr, pl.Expr], there: tuple[pl.Expr, pl.Expr]) -> pl.Expr:
    """The haversine distance between two (latitude, longitude) pairs, to the millimetre.

    Rounding keeps a distance that lies on a scoring boundary from falling either way by floating-point noise.
    """
    (lat1, lon1), (lat2, lon2) = ([angle.radians() for angle in point] for point in (here, there))
    haversine = ((lat2 - lat1) / 2).sin() ** 2 + lat1.cos() * lat2.cos() * ((lon2 - lon1) / 2).sin() ** 2
    return ((2 * haversine.clip(0, 1).sqrt().arcsin()).degrees() * KM_PER_DEGREE).round(6)


@lru_cache(maxsize=65536)
def big_square(locator: str) -> tuple[int, int] | None:
    """Its row and column among the world's 180 by 180."""
    at = centre(locator[:4])
    return at and (int(at[0] + 90), int((at[1] + 180) / 2))


def rings(here: tuple[pl.Expr, pl.Expr], there: tuple[pl.Expr, pl.Expr]) -> pl.Expr:
    """The greater of the steps north and east between two big squares."""
    north, east = ((one - other).abs() for one, other in zip(here, there, strict=True))
    return pl.max_horizontal(north, pl.min_horizontal(east, 180 - east))


def bearing(here: tuple[pl.Expr, pl.Expr], there: tuple[pl.Expr, pl.Expr]) -> pl.Expr:
    """In degrees east of north."""
    (lat1, lon1), (lat2, lon2) = ([angle.radians() for angle in point] for point in (here, there))
    north = lat1.cos() * lat2.sin() - lat1.sin() * lat2.cos() * (lon2 - lon1).cos()
    return pl.arctan2((lon2 - lon1).sin() * lat2.cos(), north).degrees() % 360
