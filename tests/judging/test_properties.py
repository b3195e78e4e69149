from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from contests import bundled, rules_with
from qsojudge.examples import example_file
from qsojudge.judging import judge
from qsojudge.simulator import simulate
from qsojudge_domain.rules import bundled_ids

CALLS = ["UA9AAA", "UA9AAB", "UA9ABB", "RA3XYZ"]
TANGLED = rules_with('[repeats]\nonce_per = ["tour", "band"]\nleast_interval = "3m"\n[checking]\nsystematic_run = 2')

# So few calls, times and serials that nearly every line has several possible partners.
tangled_line = st.builds(
    "+{} {} CW {} {} {}".format,
    st.sampled_from([0, 1, 2, 3, 59, 60]),
    st.sampled_from([3520, 7020]),
    st.integers(1, 2),
    st.sampled_from(CALLS),
    st.integers(1, 2),
)
tangled_logs = st.fixed_dictionaries({call: st.lists(tangled_line, min_size=1, max_size=12) for call in CALLS}).map(
    lambda logs: [example_file(TANGLED, call, [], lines) for call, lines in logs.items()]
)


@given(tangled_logs, st.permutations(range(len(CALLS))))
@settings(max_examples=25)
def test_the_order_of_the_logs_changes_nothing(files, order):
    shuffled = [files[index] for index in order]
    assert list(judge(TANGLED, shuffled).json_chunks()) == list(judge(TANGLED, files).json_chunks())


@given(tangled_logs)
def test_no_line_pairs_twice(files):
    lines = judge(TANGLED, files).outcome.contest.lines
    partners = {row: partner for row, partner in lines.select("row", "partner").iter_rows() if partner is not None}
    assert len(set(partners.values())) == len(partners)
    assert all(
        partners[partner] == row and lines["entry"][partner] != lines["entry"][row] for row, partner in partners.items()
    )


@pytest.mark.parametrize("contest", bundled_ids())
@given(seed=st.integers(0, 10_000))
@settings(max_examples=2)
def test_planted_faults_get_their_verdicts_and_all_other_lines_are_credited(contest, seed):
    rules = bundled(contest)
    simulation = simulate(rules, logs=30, qsos=40, fault_rate=0.3, seed=seed)
    lines = judge(rules, simulation.files).outcome.contest.lines
    found = {(call, line): verdict for call, line, verdict in lines.select("entry", "line", "verdict").iter_rows()}
    planted = {(each.call, each.line): each.verdict for each in simulation.planted}
    assert len(Counter(planted.values())) >= (5 if rules.checking.cross_check else 2)
    assert len(found) == simulation.lines
    assert found == dict.fromkeys(found, "ok") | planted


def test_the_same_seed_gives_the_same_contest():
    rules = bundled("ural-2026")
    assert simulate(rules, logs=5, seed=3) == simulate(rules, logs=5, seed=3) != simulate(rules, logs=5, seed=4)
