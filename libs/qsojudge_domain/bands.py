"""Bands and modes, and the ways logs write them."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple, get_args

from qsojudge_domain.text import Language

Band = Literal[
    "160m", "80m", "60m", "40m", "30m", "20m", "17m", "15m", "12m", "10m", "6m", "4m", "2m", "1.25m",
    "70cm", "33cm", "23cm", "13cm", "9cm", "6cm", "3cm", "1.2cm", "6mm", "4mm",
]  # fmt: skip
Mode = Literal["CW", "PH", "FM", "RY", "DG", "XM"]
"""Cabrillo's modes, and XM for EDI's cross-mode QSO."""

BANDS: tuple[Band, ...] = get_args(Band)
MODES: tuple[Mode, ...] = get_args(Mode)


class Span(NamedTuple):
    low: int
    high: int
    designator: str
    """What Cabrillo writes for the band when the frequency is not known."""


SPANS: dict[Band, Span] = {
    "160m": Span(1800, 2000, "1800"),
    "80m": Span(3500, 4000, "3500"),
    "60m": Span(5250, 5450, "5250"),
    "40m": Span(7000, 7300, "7000"),
    "30m": Span(10100, 10150, "10100"),
    "20m": Span(14000, 14350, "14000"),
    "17m": Span(18068, 18168, "18068"),
    "15m": Span(21000, 21450, "21000"),
    "12m": Span(24890, 24990, "24890"),
    "10m": Span(28000, 29700, "28000"),
    "6m": Span(50_000, 54_000, "50"),
    "4m": Span(70_000, 71_000, "70"),
    "2m": Span(144_000, 148_000, "144"),
    "1.25m": Span(222_000, 225_000, "222"),
    "70cm": Span(420_000, 450_000, "432"),
    "33cm": Span(902_000, 928_000, "902"),
    "23cm": Span(1_200_000, 1_300_000, "1.2G"),
    "13cm": Span(2_300_000, 2_450_000, "2.3G"),
    "9cm": Span(3_300_000, 3_500_000, "3.4G"),
    "6cm": Span(5_650_000, 5_925_000, "5.7G"),
    "3cm": Span(10_000_000, 10_500_000, "10G"),
    "1.2cm": Span(24_000_000, 24_250_000, "24G"),
    "6mm": Span(47_000_000, 47_200_000, "47G"),
    "4mm": Span(75_000_000, 81_000_000, "75G"),
}

_MODE_NAMES: dict[Mode, str] = {
    "CW": "CW A1A ТЛГ",
    "PH": "PH SSB LSB USB PHONE FONE J3E AM ТЛФ",
    "FM": "FM NFM F3E ЧМ",
    "RY": "RY RTTY",
    "DG": "DG DIGI DATA FT8 FT4 MFSK PSK PSK31 PSK63",
    "XM": "XM",
}
_MODE_BY_NAME = {name: mode for mode, names in _MODE_NAMES.items() for name in names.split()}
_BAND_BY_NAME = {band.upper(): band for band in BANDS}
_NUMBER = re.compile(r"([0-9]{1,11}(?:[.,][0-9]{1,6})?)(KHZ|КГЦ|MHZ|МГЦ|GHZ|ГГЦ|G)?")
_KHZ_IN = {"K": 1.0, "К": 1.0, "M": 1e3, "М": 1e3, "G": 1e6, "Г": 1e6}


class Frequency(NamedTuple):
    band: Band | None
    """None outside every amateur band."""
    khz: float | None
    """None where only the band was named."""


def band_of(khz: float) -> Band | None:
    return next((band for band, span in SPANS.items() if span.low <= khz <= span.high), None)


def parse_mode(text: str) -> Mode | None:
    return _MODE_BY_NAME.get(text.upper())


@lru_cache(maxsize=16384)
def parse_frequency(text: str) -> Frequency | None:
    """Read kHz, MHz, Hz, or the name of a band: `3510`, `3.510`, `3500`, `80M`, `144`, `1,3 GHz`."""
    text = text.upper().replace(" ", "")
    if named := _BAND_BY_NAME.get(text.replace("СМ", "CM").replace("М", "M")):
        return Frequency(named, None)
    match = _NUMBER.fullmatch(text)
    if not match:
        return None
    number = float(match[1].replace(",", "."))
    # No amateur band in one unit falls on an HF or VHF band in another, so the first that fits is the one meant.
    for scale in [_KHZ_IN[match[2][0]]] if match[2] else [1.0, 1e3, 1e-3]:
        khz = round(number * scale, 3)
        if band := band_of(khz):
            whole_mhz = scale > 1 and match[1].isdigit()
            return Frequency(band, None if khz == SPANS[band].low or whole_mhz or scale == 1e6 else khz)
    return Frequency(None, number)


def parse_band(text: str) -> Band | None:
    """A band as a header names it, where a bare `80` means metres."""
    frequency = parse_frequency(text)
    return (frequency and frequency.band) or _BAND_BY_NAME.get(f"{text.strip()}M")


def band_name(band: str, language: Language) -> str:
    return (
        band.replace("cm", " см").replace("mm", " мм").replace("m", " м").replace(".", ",")
        if language == "ru"
        else band
    )
