import json
import re
import tomllib
from pathlib import Path

import jsonschema_rs
import pytest

from commands import run, run_json
from contests import rules_text
from qsojudge_domain.rules import bundled_ids, rules_source

DOCS = Path(__file__).parents[2] / "docs"


def test_contests_lists_the_bundled_ones():
    assert [each["id"] for each in run_json("contests")] == bundled_ids()
    assert "Vogel Memorial" in run("contests").stdout


def test_a_new_file_moves_to_its_start_keeps_its_examples_and_is_never_overwritten(tmp_path):
    path = tmp_path / "next.toml"
    assert (
        run("contests", "new", "ural-2026", "ural-2027", "--start", "2027-04-24T19:00+03:00", "--out", path).exit_code
        == 0
    )
    checked = run("rules", "check", path)
    assert (checked.exit_code, checked.stdout.count("holds")) == (0, 2)
    assert "2027-04-24 16:00 to 2027-04-24 19:59 UTC" in checked.stdout
    with pytest.raises(FileExistsError):
        run("contests", "new", "vogel-2025", "other", "--out", path)


def test_rules_check_tells_which_example_no_longer_holds(tmp_path):
    (tmp_path / "rules.toml").write_text(rules_source("ural-2026").replace("value = 4", "value = 5"), encoding="utf-8")
    checked = run("rules", "check", tmp_path / "rules.toml")
    assert checked.exit_code == 1
    assert "UA9AAA: points is [7, 4, 7], expected [6, 4, 6]" in checked.stdout


@pytest.mark.parametrize("contest", bundled_ids())
def test_the_json_schema_takes_each_bundled_file_and_not_a_misspelt_one(contest):
    validator = jsonschema_rs.validator_for(json.loads(run("rules", "schema").stdout_bytes))
    rules = json.loads(json.dumps(tomllib.loads(rules_source(contest)), default=lambda moment: moment.isoformat()))
    assert list(validator.iter_errors(rules)) == []
    assert not validator.is_valid(rules | {"checking": {"tolerance": 2}})
    assert not validator.is_valid(rules | {"tour": []})


def test_the_reference_page_is_current():
    assert (DOCS / "rules-reference.md").read_bytes() == run("rules", "schema", "--markdown").stdout_bytes


def test_the_guides_rules_file_holds(tmp_path):
    whole, conditions, norms = re.findall(
        r"```toml\n(.*?)```", (DOCS / "rules.md").read_text(encoding="utf-8"), re.DOTALL
    )
    (tmp_path / "sprint.toml").write_text(whole, encoding="utf-8")
    (tmp_path / "ranks.toml").write_text(rules_source("ural-2026") + norms, encoding="utf-8")
    (tmp_path / "conditions.toml").write_text(rules_text(conditions), encoding="utf-8")
    assert run("rules", "check", *tmp_path.glob("*.toml")).exit_code == 0
