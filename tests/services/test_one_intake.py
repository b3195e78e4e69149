"""The service and the command line choose the same files."""

from datetime import timedelta
from random import Random

import pytest

from bundles import zipped
from qsojudge.judging import judge
from qsojudge_ingest.formats.log import LogFile
from trials import A, B, C


@pytest.mark.parametrize("seed", range(6))
def test_the_same_letters_give_the_same_entry(new_trial, seed):
    trial, chance, letters = new_trial(days_ago=20), Random(seed), []
    for number in range(6):
        mark = f"SOAPBOX={number}"
        data = chance.choice(
            [
                trial.worked(A, {10: B}, f"SOAPBOX: {number}"),
                trial.worked(A, {500: B}, f"SOAPBOX: {number}"),
                *(trial.edi(A, band, before=mark) for band in ("3.5 MHz", "7 MHz")),
            ]
        )
        letters.append(LogFile(str(number), data, trial.rules.end + timedelta(days=1.5 * number + chance.random())))
    for each in letters:
        trial.load(each.data, name=each.name, received_at=each.received_at.isoformat())
    chance.shuffle(letters)
    [entry] = judge(trial.rules, letters).outcome.contest.entries
    assert {each.name for each in entry.files} == {
        each["file"] for each in trial.get("submissions", state="current")["items"]
    }


def test_the_command_says_why_a_late_or_a_broken_file_does_not_count(trial):
    def causes(other, days):
        files = (
            LogFile("a", trial.worked(A, {10: B}), trial.rules.end),
            LogFile("b", other, trial.rules.end + timedelta(days=days)),
        )
        return [(each.file, each.code, each.text.en.split(",")[0]) for each in judge(trial.rules, files).refused]

    assert causes(trial.worked(A, {11: B}), 7) == [("b", "superseded", "It came late")]
    assert causes(trial.worked(A, {500: B}), 1) == [
        ("b", "superseded", "Most of its lines are unreadable or outside the contest")
    ]


@pytest.mark.parametrize("names", ["ab", "ba"])
def test_of_two_files_in_one_zip_the_fuller_counts(trial, names):
    files = dict(sorted(zip(names, (trial.worked(A, {10: B, 20: C}), trial.worked(A, {10: B})), strict=True)))
    trial.load(zipped({f"{name}.log": data for name, data in files.items()}), "logs/batch")
    assert trial.entry(A)["claimed_qsos"] == 2
