"""Judges the worked examples inside a rules file."""

import re
from collections.abc import Iterable
from datetime import timedelta

from qsojudge.judging import judge
from qsojudge_domain.callsigns import file_stem
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.examples import Example
from qsojudge_domain.text import Language, Text
from qsojudge_ingest.formats.log import LogFile

_QSO = re.compile(r"(X )?([+-][0-9]{1,6}) +(\S+ +\S+) +(.*)")
_REFUSED = Text("{file} is refused: {why}", "{file} не принят: {why}")
_NO_ENTRY = Text("{call}: there is no such entry", "{call}: такого участника нет")
_DIFFERS = Text(
    "{call}: {key} is {actual}, expected {expected}", "{call}: в {key} указано {expected}, а выходит {actual}"
)
_EXPECTS_NOTHING = Text(
    "expects nothing: give verdicts, points, score or status",
    "ничего не проверяет: укажите verdicts, points, score или status",
)


def example_file(rules: Rules, call: str, header: Iterable[str], qsos: Iterable[str]) -> LogFile:
    """An Ermak log from lines written `+minutes frequency mode sent call received`. A leading `X` makes an X-QSO."""
    lines = ["START-OF-LOG: 3.0", f"CALLSIGN: {call}", *header]
    for qso in qsos:
        if match := _QSO.fullmatch(qso.strip()):
            moment = rules.start + timedelta(minutes=int(match[2]))
            lines.append(f"{'X-' if match[1] else ''}QSO: {match[3]} {moment:%Y-%m-%d %H%M} {call} {match[4]}")
        else:
            lines.append(f"QSO: {qso}")
    return LogFile(f"{file_stem(call)}.log", "\n".join([*lines, "END-OF-LOG:"]).encode())


def differences(rules: Rules, example: Example, language: Language = "en") -> list[str]:
    """Where judging does not give what the example expects."""
    judged = judge(rules, [example_file(rules, log.call, log.header, log.qsos) for log in example.logs])
    found = [_REFUSED(language, file=each.file, why=each.text) for each in judged.refused]
    expectations = 0
    for log in example.logs:
        if log.call not in judged.outcome.entries or (log.part and (log.call, log.part) not in judged.outcome.scored):
            found.append(_NO_ENTRY(language, call=log.call))
            continue
        entry = judged.outcome.detail(log.call, "en", personal=False, part=log.part)
        actual = {
            "verdicts": [qso.verdict.value for qso in entry.qsos],
            "points": [qso.points for qso in entry.qsos],
            "score": entry.score,
            "raw_score": entry.raw_score,
            "status": entry.status,
        }
        expected = log.model_dump(mode="json", include=set(actual), exclude_none=True)
        expectations += len(expected)
        found += [
            _DIFFERS(language, call=log.call, key=key, actual=actual[key], expected=value)
            for key, value in expected.items()
            if actual[key] != value
        ]
    return found if found or expectations else [_EXPECTS_NOTHING(language)]
