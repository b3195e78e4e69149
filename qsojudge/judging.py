"""Judging with no server: the functions that the services call, one after another."""

import io
import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import polars as pl
from pydantic import BaseModel, TypeAdapter

from qsojudge_crosscheck.core import check_and_diagnose
from qsojudge_domain.entries import Entry, Person
from qsojudge_domain.events import now
from qsojudge_domain.lines import Contest
from qsojudge_domain.rules import Rules
from qsojudge_domain.rulings import Decision, Ruling
from qsojudge_domain.text import Language, Text
from qsojudge_domain.threads import one_ahead
from qsojudge_domain.unfit import Unfit
from qsojudge_ingest.core.choosing import choose_files
from qsojudge_ingest.core.entering import enter
from qsojudge_ingest.core.fitting import demand_fitting_calls, fitted, with_calls_as_judged
from qsojudge_ingest.core.intake import too_late
from qsojudge_ingest.core.refusals import refusal_notices
from qsojudge_ingest.core.renaming import Renaming
from qsojudge_ingest.formats.log import LogFile
from qsojudge_ingest.formats.reading import Reading, read_logs
from qsojudge_scoring.core import Outcome, score
from qsojudge_scoring.core.explanations import explained

_PEOPLE = TypeAdapter(list[Person])


class UnfitDecision(ValueError):
    def __init__(self, index: int, cause: Unfit) -> None:
        super().__init__(f"decision {index + 1}: {cause}")
        self.index, self.text = index, cause.text


class RefusedFile(BaseModel):
    file: str
    code: str
    text: Text


@dataclass(frozen=True)
class Judged:
    outcome: Outcome
    refused: list[RefusedFile]

    def json_chunks(self, language: Language = "en") -> Iterator[bytes]:
        """The document of `qsojudge judge --json`, in pieces, as it can run to gigabytes."""
        results = self.outcome.results
        rest = results.model_dump(mode="json", exclude={"entries"}) | {
            "flags": [flag.in_language(language).model_dump(mode="json") for flag in self.outcome.flags],
            "refused": [each.model_dump(mode="json") for each in self.refused],
        }
        yield json.dumps(rest, ensure_ascii=False, separators=(",", ":")).encode()[:-1] + b',"entries":['
        for number, (key, qsos) in enumerate(self._qsos(language)):
            entry, result = self.outcome.scored[key]
            operators = _PEOPLE.dump_json(entry.personal.operators)
            head = result.model_dump_json().encode()[:-1]
            yield b'%s\n%s,"operators":%s,"qsos":%s}' % (b"," if number else b"", head, operators, qsos)
        yield b"]}\n"

    def _qsos(self, language: Language) -> Iterator[tuple[tuple[str, str], bytes]]:
        contest, spans = self.outcome.contest, self.outcome.spans

        def in_words(part: tuple[int, pl.DataFrame, list[Entry]]) -> tuple[int, pl.DataFrame, list[Entry]]:
            return part[0], explained(part[1], contest, language), part[2]

        for first, qsos, entries in one_ahead(in_words, self.outcome.in_parts()):
            for entry in entries:
                own = qsos.slice(spans[entry.call][0] - first, spans[entry.call][1])
                for each in entry.scored:
                    of_it = (
                        own.filter(self.outcome.lines_of(entry.call)["scored_as"] == each.part) if each.part else own
                    )
                    of_it.write_json(written := io.BytesIO())
                    yield each.key, written.getvalue()


def judge(
    rules: Rules,
    files: Iterable[LogFile],
    rulings: Iterable[Ruling] = (),
    on_step: Callable[[], None] = lambda: None,
    decisions: Iterable[Decision] = (),
) -> Judged:
    """`on_step` is called after reading, after checking and after scoring.

    `decisions` become rulings, after those given. One that does not fit the logs raises `UnfitDecision`.
    """
    reading = read_logs(
        (replace(file, refusal=file.refusal or too_late(file.received_at, rules)) for file in files), rules
    )
    choose_files(reading, rules)
    contest = enter(reading, rules, _with_decisions(list(rulings), list(decisions), reading, rules))
    causes = {each.call: each.note.text for _, each in reading.refused.values() if each.call}
    contest = replace(contest, notices=[*contest.notices, *refusal_notices(causes, contest.entries)])
    reading.lines = pl.DataFrame()  # the contest has its own copy
    on_step()
    refused = [RefusedFile(file=name, code=each.code, text=each.note.text) for name, each in reading.refused.values()]
    return Judged(judge_contest(contest, on_step), sorted(refused, key=lambda each: (each.file, each.code)))


def _with_decisions(rulings: list[Ruling], decisions: list[Decision], reading: Reading, rules: Rules) -> list[Ruling]:
    """Each is fitted to the entries as the earlier ones have left them, as on a server."""
    contest, first = None, max((each.id for each in rulings), default=0) + 1
    for number, decision in enumerate(decisions):
        contest = contest or enter(reading, rules, rulings)
        renaming = Renaming((log.call for log in reading.logs.values()), rulings)
        try:
            ruling = with_calls_as_judged(
                Ruling(**dict(decision), id=first + number, author="judge", made_at=now()), rules
            )
            ruling.call = ruling.call if ruling.call in renaming.entries else renaming.judged(ruling.call)
            demand_fitting_calls(ruling, renaming.entries)
            rulings.append(
                fitted(
                    ruling, contest, [each for each in rulings if renaming.judged(each.call) == ruling.call]
                ).model_copy(update={"call": renaming.filed(ruling.call)[0]})
            )
        except Unfit as error:
            raise UnfitDecision(number, error) from error
        if ruling.new_call or ruling.action in ("void", "reinstate"):
            contest = None
    return rulings


def judge_contest(contest: Contest, on_step: Callable[[], None] = lambda: None) -> Outcome:
    checked = check_and_diagnose(contest)
    on_step()
    outcome = score(checked)
    on_step()
    return outcome
