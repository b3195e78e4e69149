import pytest
from polars.testing import assert_frame_equal

from contests import bundled
from qsojudge.simulator import simulate
from qsojudge_crosscheck.core import check
from qsojudge_domain import columns
from qsojudge_domain.lines import Contest
from qsojudge_domain.rules import bundled_ids
from qsojudge_ingest.core.entering import enter
from qsojudge_ingest.formats.reading import read_logs
from qsojudge_scoring.core import score


@pytest.mark.parametrize("contest", bundled_ids())
def test_each_stage_adds_the_columns_that_it_declares_and_changes_no_others(contest):
    rules = bundled(contest)
    entered = enter(read_logs(simulate(rules, logs=5, qsos=8).files, rules), rules, [])
    assert dict(entered.lines.schema) == columns.line_schema(rules) | columns.ENTERING

    checked = check(entered)
    assert dict(checked.schema) == dict(entered.lines.schema) | columns.CHECKING
    assert_frame_equal(checked.select(entered.lines.columns), entered.lines)

    scored = score(Contest(rules, entered.entries, checked, [])).contest.lines
    assert dict(scored.schema) == dict(checked.schema) | columns.SCORING
    assert_frame_equal(scored.select(checked.columns), checked)
