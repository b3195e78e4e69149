"""A ruling on a QSO, after its log has been sent again."""

import pytest

from contests import rules_with
from qsojudge.examples import example_file
from qsojudge.judging import judge
from qsojudge_domain.events import now
from qsojudge_domain.rulings import Ruling
from qsojudge_ingest.core.following import EntryQsos

RULES = rules_with()
STRUCK, NEIGHBOUR = "+10 3520 CW 1 UA9BBB 7", "+12 7020 CW 2 UA9BBB 8"


def ruling(**given):
    return Ruling(**{"call": "UA9AAA", "reason": "x", "id": 1, "author": "x", "made_at": now()} | given)


def judged(qsos, *rulings):
    return judge(RULES, [example_file(RULES, "UA9AAA", [], qsos)], rulings).outcome


@pytest.mark.parametrize(
    ("resent", "struck", "flag"),
    [
        ([NEIGHBOUR, STRUCK], 1, None),
        (["+11 3520 CW 1 UA9BBB 7", NEIGHBOUR], 0, "ruling_followed"),
        (["+70 3520 CW 1 UA9BBB 7", NEIGHBOUR], 0, "ruling_followed"),
        (["+10 3520 CW 1 UA9BBD 7", NEIGHBOUR], 0, "ruling_followed"),
        (["+11 3520 PH 1 UA9BBB/P 7", NEIGHBOUR], None, "ruling_lapsed"),
        (["+11 3520 PH 1 UA9BBB 7", NEIGHBOUR], 0, "ruling_followed"),
        (["+10 3520 CW 1 UA9BBB 9", NEIGHBOUR], 0, "ruling_followed"),
        ([NEIGHBOUR], None, "ruling_lapsed"),
        (["+10 3520 CW 1 RK3XYZ 7", NEIGHBOUR], None, "ruling_lapsed"),
        (["+10 3520 CW 5 UA9BBB 5", STRUCK, NEIGHBOUR], 1, "ruling_lapsed"),
        (["+10 3520 CW 5 UA9BBB 5", "+11 3520 CW 1 UA9BBB 7", NEIGHBOUR], 0, "ruling_lapsed"),
    ],
)
def test_a_strike_follows_a_small_edit_and_never_lapses_in_silence(resent, struck, flag):
    strike = EntryQsos(judged([STRUCK, NEIGHBOUR]).contest.lines, RULES).pinned(ruling(action="strike", line=3), 0)
    outcome = judged(resent, strike)
    verdicts = outcome.contest.lines["verdict"].to_list()
    assert [at for at, each in enumerate(verdicts) if each == "ruled_out"] == [struck] * (struck is not None)
    assert [(each.kind, each.blocks) for each in outcome.flags] == [
        (flag, ["final"] * (flag == "ruling_lapsed"))
    ] * bool(flag)


def test_a_strike_never_passes_to_a_line_that_stood_beside_its_qso():
    beside = "+12 3520 CW 2 UA9BBB 8"
    strike = EntryQsos(judged([STRUCK, beside]).contest.lines, RULES).pinned(ruling(action="strike", line=3), 0)
    outcome = judged([beside], strike)
    assert (outcome.contest.lines["verdict"].to_list(), outcome.flags[0].kind) == (["no_log"], "ruling_lapsed")


@pytest.mark.parametrize(
    "given",
    [
        {"action": "remove", "call": "UA9ZZZ"},
        {"action": "correct", "correction": {"category": "SO-YL"}},
        {"action": "correct", "correction": {"subject": "QQ"}},
    ],
)
def test_a_ruling_whose_entry_category_or_subject_is_gone_is_flagged(given):
    assert [(each.kind, each.blocks) for each in judged([STRUCK], ruling(**given)).flags] == [
        ("ruling_lapsed", ["final"])
    ]
