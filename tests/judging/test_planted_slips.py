"""Any slip that the simulator plants is diagnosed, and its ruling gives back the clean contest."""

import pytest

from contests import bundled
from qsojudge.judging import judge
from qsojudge.simulator import simulate
from qsojudge.simulator.slips import slip_kinds
from qsojudge_domain.rules import bundled_ids

CASES = [(contest, kind) for contest in bundled_ids() for kind in slip_kinds(bundled(contest))]


@pytest.mark.parametrize(("seed", "case"), list(enumerate(CASES)), ids=["-".join(each) for each in CASES])
def test_a_planted_slip_is_diagnosed_and_mended(seed, case):
    rules = bundled(case[0])
    clean, spoiled = (
        simulate(rules, logs=14, qsos=22, fault_rate=0, seed=seed, slips=each) for each in ([], [case[1]])
    )
    expected, outcome = (judge(rules, each.files).outcome for each in (clean, spoiled))
    [flag] = [each for each in outcome.flags if each.ruling]
    assert (flag.call, flag.kind, flag.suggests) == tuple(vars(spoiled.slips[0]).values())
    assert outcome.results != expected.results
    assert judge(rules, spoiled.files, decisions=[flag.ruling]).outcome.results == expected.results
