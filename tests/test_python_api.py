"""What programs written against a release import."""

import subprocess
import sys
from importlib import import_module

import pytest

RELEASE_0_1 = {
    "qsojudge.client": "ApiProblem Change Client Decision NewProtest Receipt Report ContestResults EntryDetail",
    "qsojudge.judging": "Judged RefusedFile judge judge_contest",
    "qsojudge.launcher": "Stack Stack.restart_the_dead Stack.kill Stack.start",
    "qsojudge.simulator": "simulate",
    "qsojudge_crosscheck.core.summary": "Activity",
    "qsojudge_crosscheck.runs": "Statistics",
    "qsojudge_domain.entries": "Person",
    "qsojudge_domain.lines": "Contest",
    "qsojudge_domain.panel": "PanelMember",
    "qsojudge_domain.rules": "Rules parse_rules rules_source",
    "qsojudge_domain.rulings": "Correction Decision QsoKey Ruling",
    "qsojudge_ingest.contests": "ContestInfo",
    "qsojudge_ingest.formats.log": "LogFile",
    "qsojudge_ingest.formats.receipt": "LogProblem Report",
    "qsojudge_ingest.intake": "Receipt",
    "qsojudge_ingest.previews": "Change",
    "qsojudge_ingest.rulings": "RulingInfo Withdrawal",
    "qsojudge_ingest.submissions": "ReceivedLog",
    "qsojudge_scoring.core": "Outcome",
    "qsojudge_scoring.core.differences": "Differences EntryMove EntryState RowMove RowState",
    "qsojudge_scoring.core.results": "EntryDetail EntryResult Flag Qso Results StandingRow StandingTable TeamTable",
    "qsojudge_scoring.documents.content": "EditionKind ProtestRecord Stamp",
    "qsojudge_scoring.editions": "NewEdition",
    "qsojudge_scoring.flags": "Closed FlagInfo",
    "qsojudge_scoring.previews": "Preview",
    "qsojudge_scoring.protests": "NewProtest Protest",
    "qsojudge_scoring.published": "EditionInfo",
    "qsojudge_scoring.results": "ContestResults",
}


@pytest.mark.parametrize(("module", "names"), RELEASE_0_1.items(), ids=RELEASE_0_1)
def test_the_names_of_release_0_1_stay_where_they_were(module, names):
    for name in names.split():
        owner, _, attribute = name.rpartition(".")
        assert hasattr(getattr(import_module(module), owner) if owner else import_module(module), attribute), name


def test_the_client_loads_nothing_heavy():
    code = "import sys, qsojudge.client; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert {"polars", "fastapi", "sqlalchemy", "nats", "numpy"}.intersection(loaded) == set()
