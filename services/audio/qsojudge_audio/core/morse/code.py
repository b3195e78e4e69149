"""The Morse code. In a keyed text, one space parts letters and two part words."""

from collections.abc import Sequence
from itertools import product

_CODE = """A.- B-... C-.-. D-.. E. F..-. G--. H.... I.. J.--- K-.- L.-.. M-- N-. O--- P.--. Q--.- R.-. S... T- U..- V...- W.--
X-..- Y-.-- Z--.. 0----- 1.---- 2..--- 3...-- 4....- 5..... 6-.... 7--... 8---.. 9----. /-..-. ?..--.. =-...-"""
SIGNS = {each[0]: each[1:] for each in _CODE.split()}
_LETTERS = {sign: letter for letter, sign in SIGNS.items()}

Style = tuple[int, tuple[str, str]]
"""How numbers are sent: the width that zeros fill, and the letters for which digits are cut."""
STYLES: list[Style] = list(
    product((1, 2, 3), (("", ""), ("0", "T"), ("09", "TN"), ("091", "TNA"), ("09", "ON"), ("091", "ONA")))
)


def keyed(text: str) -> str:
    return " ".join(SIGNS[each] for each in text if each in SIGNS)


def plain(signs: str) -> str:
    return " ".join("".join(_LETTERS.get(each, "*") for each in word.split()) for word in signs.split("  "))


def as_sent(fields: Sequence[str], style: Style) -> str:
    width, cuts = style
    cut = str.maketrans(*cuts)
    return keyed("".join(each.lstrip("0").zfill(width).translate(cut) if each.isdigit() else each for each in fields))
