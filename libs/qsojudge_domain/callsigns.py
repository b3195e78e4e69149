"""Callsigns: their shape, their affixes, and the letters people type in place of Latin ones."""

import re

_LOOK_ALIKES = str.maketrans("АВЕКМНОРСТУХІØ∅⌀\\", "ABEKMHOPCTYXI000/")
_HOME = r"(?:[A-Z]{1,2}|[2-9][A-Z]{1,2}|1[AS])[0-9]{1,5}[A-Z](?:[A-Z0-9]{0,8}[A-Z])?"
_HOME_CALL = re.compile(_HOME)
_CALL = re.compile(rf"(?:[A-Z0-9]{{1,4}}/)?{_HOME}(?:/[A-Z0-9]{{1,4}}){{0,2}}")
_CALL_LIKE = re.compile(r"(?=.*[A-Z])[A-Z0-9?][A-Z0-9/?*.-]{1,19}")
_STATION_NAME = re.compile(r"(?=.*[A-Z])[A-Z0-9]+(?:[/-][A-Z0-9]+)*")
_MARKS = {"QRP", "QRPP", "LH", "LGT", "YL", "JOTA", "YOTA", "AA", "AE", "AG", "KT", "AM", "MM"}
_PREFIXES_OF_ONE_LETTER = ("F", "G", "I", "K", "W")
_TO_THE_LAST_DIGIT = re.compile(r".+[0-9](?=[A-Z]+[0-9]*$)|.+[0-9]")
_BLOCK = re.compile(r"(?:R[A-Z]?|U[A-I])([0-9][A-Z])[A-Z]*")


def latin(text: str) -> str:
    """Upper case, with Cyrillic look-alikes and the slashed zero turned into what they stand for."""
    upper = text.upper()
    return upper.replace("\\", "/") if upper.isascii() else upper.translate(_LOOK_ALIKES)


def keyword(word: str) -> str:
    """A word in upper case, and in Latin letters if it is a Latin word typed with Cyrillic look-alikes."""
    return in_latin if (in_latin := latin(word)).isascii() else word.upper()


def is_callsign(text: str) -> bool:
    return _CALL.fullmatch(text) is not None


def could_be_callsign(text: str) -> bool:
    """True also of a call too badly copied to be one, such as `LZ0` or `UA9A?`."""
    return _CALL_LIKE.fullmatch(text) is not None


def can_name_entry(text: str) -> bool:
    """True of callsigns, listeners' numbers (`R3A-101`) and calls with a typing error."""
    return 3 <= len(text) <= 20 and _STATION_NAME.fullmatch(text) is not None


def home_call(call: str) -> str:
    """The call without its affixes: `UA9AAA` of `DL/UA9AAA/P`."""
    return max(call.split("/"), key=lambda part: (_HOME_CALL.fullmatch(part) is not None, len(part)))


def suffixes(call: str) -> list[str]:
    parts = call.split("/")
    return parts[parts.index(home_call(call)) + 1 :]


def without_suffixes(call: str, ignored: tuple[str, ...]) -> str:
    if "/" not in call:
        return call
    after = suffixes(call)
    parts = call.split("/")
    return "/".join(parts[: len(parts) - len(after)] + [suffix for suffix in after if suffix not in ignored])


def is_at_sea(call: str) -> bool:
    """Or in the air."""
    return "/" in call and not {"MM", "AM"}.isdisjoint(suffixes(call))


def place_parts(call: str) -> tuple[str, str | None, str | None]:
    """The home call; the part that names another place, as `FM` in `FM/VE3RSA`; and a lone digit, as in `K1TEO/8`.

    After the call, `/P`, `/QRP`, a licence class and the like name no place. Of two parts, the shorter does.
    """
    if "/" not in call:
        return call, None, None
    first, *rest = call.split("/")
    digit = next((each for each in rest if len(each) == 1 and each.isdigit()), None)
    named = [
        each
        for each in rest
        if each not in _MARKS and not each.isdigit() and (len(each) > 1 or each in _PREFIXES_OF_ONE_LETTER)
    ]
    parts = sorted(filter(None, [first, *named]), key=len) or [call]
    return parts[-1], parts[0] if len(parts) > 1 else None, digit


def with_digit(call: str, digit: str) -> str:
    match = _TO_THE_LAST_DIGIT.match(call)
    return match[0][:-1] + digit + call[match.end() :] if match else call


def prefix(call: str) -> str:
    """The call, or the part that names its place, up to its last digit. With no digit, two letters and a zero."""
    home, designator, digit = place_parts(call)
    found = match[0] if (match := _TO_THE_LAST_DIGIT.match(designator or home)) else f"{(designator or home)[:2]}0"
    return found[:-1] + digit if digit else found


def block(call: str) -> str | None:
    """A Russian call's digit and first suffix letter, which tell where it is registered."""
    match = _BLOCK.fullmatch(home_call(call).split("-")[0])
    return match[1] if match else None


def file_stem(call: str) -> str:
    """A call as part of a file name. No call holds an underscore, so two calls never share a stem."""
    return call.replace("/", "_")


def as_call(written: str) -> str:
    return "".join(filter(str.isprintable, latin(written))).replace("_", "/").strip()
