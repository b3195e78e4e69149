"""Bands and modes, and the ways logs write them."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple, get_args

from qsojudge_domain.callsigns import latin
from qsojudge_domain.text import Language, Text

Band = Literal[
    "2190m", "630m", "560m", "160m", "80m", "60m", "40m", "30m", "20m", "17m", "15m", "12m", "10m", "8m", "6m", "5m", "4m",
    "2m", "1.25m", "70cm", "33cm", "23cm", "13cm", "9cm", "6cm", "3cm", "1.2cm", "6mm", "4mm", "2.5mm", "2mm", "1mm", "submm",
]  # fmt: skip
"""ADIF 3.1.6's bands. Its 1.25cm is 1.2cm here, and Cabrillo's LIGHT is submm."""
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
    "2190m": Span(135, 138, "135"),
    "630m": Span(472, 479, "472"),
    "560m": Span(501, 504, "501"),
    "160m": Span(1800, 2000, "1800"),
    "80m": Span(3500, 4000, "3500"),
    "60m": Span(5060, 5450, "5060"),
    "40m": Span(7000, 7300, "7000"),
    "30m": Span(10100, 10150, "10100"),
    "20m": Span(14000, 14350, "14000"),
    "17m": Span(18068, 18168, "18068"),
    "15m": Span(21000, 21450, "21000"),
    "12m": Span(24890, 24990, "24890"),
    "10m": Span(28000, 29700, "28000"),
    "8m": Span(40_000, 45_000, "40000"),
    "6m": Span(50_000, 54_000, "50"),
    "5m": Span(54_001, 69_900, "54001"),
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
    "2.5mm": Span(119_000_000, 123_000_000, "122G"),
    "2mm": Span(134_000_000, 149_000_000, "134G"),
    "1mm": Span(241_000_000, 250_000_000, "241G"),
    "submm": Span(300_000_000, 7_500_000_000, "LIGHT"),
}
_RARE: tuple[Band, ...] = ("2190m", "630m", "560m", "8m", "5m", "submm")
"""A bare number is one of these only as kHz in a QSO line: `40`, `60` and `5` mean other things far more often."""

_MODE_NAMES: dict[Mode, str] = {
    "CW": "CW PCW A1A ТЛГ ТЕЛЕГРАФ",
    "PH": "PH SSB LSB USB PHONE FONE VOICE J3E A3J A3E AM ТЛФ ТЕЛЕФОН ОБП DIGITALVOICE DV C4FM DMR DSTAR FREEDV M17",
    "FM": "FM NFM WFM NBFM F3E ЧМ",
    "RY": "RY RTTY ASCI FSK F1B",
    "DG": "DG DIGI DATA MGM USB-D LSB-D AMTORFEC ARDOP ATV CLO CONTESTI DYNAMIC FAX FSK31 FSK441 FSQCALL FT4 FT8 GTOR HFSK JS8 "
    "JTMS MSK144 MT63 MTONE NAVTEX PKT Q15 RTTYM SIM31 SITORB SSTV T10 TOR V4 VOI WINMOR WSPR",
    "XM": "XM",
}
_MODE_BY_NAME = {latin(name): mode for mode, names in _MODE_NAMES.items() for name in names.split()}
# A radio adds the sideband, the filter or "reverse" to a mode's name.
_RADIO_MODE = re.compile(r"[UL]?(CW|SSB|USB|LSB|AM|FM|RTTY|FSK|PSK|DATA|PKT)[-_/ (]?(?:[RULNW]|REV|NAR|[UL]SB)?\)?")
# ADIF's modes that have submodes, each of which adds a speed or a letter to its family's name.
_DIGITAL_FAMILY = re.compile(
    r"(?:[8BQ]?PSK|CHIP|DOM|FST4|FSKH|(?:FM|SLOW)?HELL|ISCAT|JT[469]|MFSK|OLIVIA|OPERA|PA[CX]|Q65|QRA64|ROS|SCAMP|THOR|THRO?B|VARA)"
    r"[A-Z0-9 /_-]{0,11}"
)
_BAND_BY_NAME: dict[str, Band] = {band.upper(): band for band in BANDS}
_BAND_BY_NAME |= {"1.25CM": "1.2cm", "LIGHT": "submm"}
_UNITS = {
    latin(name): unit
    for unit, names in {
        "KHZ": "KHZ КГЦ", "MHZ": "MHZ МГЦ MC", "GHZ": "GHZ ГГЦ G", "MM": "MM", "CM": "CM",
        "M": "M MTR MTRS METER METERS METRE METRES МЕТР МЕТРА МЕТРОВ",
    }.items()
    for name in names.split()
}  # fmt: skip
_NUMBER = re.compile(r"([0-9]{1,11}(?:[.,][0-9]{1,6})?) ?([^\W\d_]{0,6})")
_KHZ_IN = {"KHZ": 1.0, "MHZ": 1e3, "GHZ": 1e6}


class Frequency(NamedTuple):
    band: Band | None
    """None outside every amateur band."""
    khz: float | None
    """None where only the band was named."""


def band_of(khz: float) -> Band | None:
    return next((band for band, span in SPANS.items() if span.low <= khz <= span.high), None)


def parse_mode(text: str) -> Mode | None:
    name = latin(text)
    if name not in _MODE_BY_NAME and (match := _RADIO_MODE.fullmatch(name)):
        name = match[1]
    return "DG" if _DIGITAL_FAMILY.fullmatch(name) else _MODE_BY_NAME.get(name)


@lru_cache(maxsize=16384)
def parse_frequency(text: str) -> Frequency | None:
    """Read kHz, MHz, Hz, or the name of a band: `3510`, `3.510`, `3500`, `80M`, `144`, `1,3 GHz`."""
    if named := _BAND_BY_NAME.get(written := latin(text).replace(" ", "")):
        return Frequency(named, None)
    match = _NUMBER.fullmatch(written)
    if not match or (match[2] and match[2] not in _UNITS):
        return None
    if (unit := _UNITS.get(match[2])) and unit not in _KHZ_IN:
        named = _BAND_BY_NAME.get(match[1].replace(",", ".") + unit)
        return Frequency(named, None) if named else None
    number = float(match[1].replace(",", "."))
    # No amateur band in one unit falls on an HF or VHF band in another, so the first that fits is the one meant.
    for scale in [_KHZ_IN[unit]] if unit else [1.0, 1e3, 1e-3]:
        khz = round(number * scale, 3)
        if (band := band_of(khz)) and (unit or scale == 1 or band not in _RARE):
            whole_mhz = scale > 1 and match[1].isdigit()
            return Frequency(band, None if khz == SPANS[band].low or whole_mhz or scale == 1e6 else khz)
    return Frequency(None, number)


def parse_band(text: str) -> Band | None:
    """The one band that a header names."""
    named = bands_named(text)
    return named[0] if len(named) == 1 else None


def bands_named(text: str, likely: tuple[Band, ...] = ()) -> list[Band]:
    """Every band in a header's words: `80`, `160M 80M`, `144-146 MHz`, `2 m (145 MHz)`."""
    found: list[Band | None] = [_BAND_BY_NAME.get(latin(text[:200]).strip())]
    for number, word in _NUMBER.findall(latin(text[:200])):
        unit = word if word in _UNITS else ""
        whole = _band_named(number + unit, likely)
        found += [whole] if whole else [_band_named(part + unit, likely) for part in number.split(",")]
    return list(dict.fromkeys(filter(None, found)))


def _band_named(word: str, likely: tuple[Band, ...]) -> Band | None:
    frequency = parse_frequency(word)
    band = by_wavelength(word, likely) or (frequency.band if frequency else None)
    return None if band in _RARE and band not in likely and word.isdigit() else band


def by_wavelength(word: str, likely: tuple[Band, ...]) -> Band | None:
    """The band whose length a bare number is. `2` and `70` are frequencies too, and the `likely` bands decide."""
    frequency = parse_frequency(word)
    by_frequency = frequency and frequency.band
    named = [band for unit in ("M", "CM") if (band := _BAND_BY_NAME.get(word + unit))]
    named = [band for band in named if band in likely or band not in _RARE]
    if not named or by_frequency in likely:
        return None
    return next((band for band in named if band in likely), None if by_frequency else named[0])


def band_name(band: str, language: Language) -> str:
    if language == "en":
        return band
    return (
        "выше 300 ГГц"
        if band == "submm"
        else band.replace("cm", " см").replace("mm", " мм").replace("m", " м").replace(".", ",")
    )


_MODE_WORDS = {
    "CW": Text("CW", "телеграф"),
    "PH": Text("phone", "телефон"),
    "FM": Text("FM", "ЧМ"),
    "RY": Text("RTTY", "радиотелетайп"),
    "DG": Text("digital", "цифровые виды"),
    "XM": Text("cross-mode", "разные виды"),
}


def mode_name(mode: str) -> Text:
    return _MODE_WORDS.get(mode) or Text(mode, mode)
