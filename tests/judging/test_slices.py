"""A large contest is judged a few logs at a time. Where it is cut changes nothing."""

import pytest

from contests import bundled
from qsojudge.judging import judge
from qsojudge.simulator import simulate
from qsojudge_domain import lines
from qsojudge_ingest.formats.log import LogFile


@pytest.mark.parametrize("contest", ["ural-2026", "vogel-2025", "north-caucasus-2017", "cq-ww-cw-2024"])
def test_results_do_not_depend_on_the_slices(contest, monkeypatch):
    rules = bundled(contest)
    files = [LogFile(each.name, each.data) for each in simulate(rules, logs=12, qsos=30, fault_rate=0.3).files]
    whole = b"".join(judge(rules, files).json_chunks())
    monkeypatch.setattr(lines, "_LINES_AT_A_TIME", 70)
    judged = judge(rules, files)
    assert len(lines.in_slices(judged.outcome.contest.lines)) > 3
    assert b"".join(judged.json_chunks()) == whole
