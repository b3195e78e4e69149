import json

import pytest

from commands import run, run_json
from logs import ERMAK


@pytest.fixture
def simulated(tmp_path):
    assert run("simulate", "ural-2026", "--logs", 8, "--qsos", 20, "--faults", 0.5, "--out", tmp_path).exit_code == 0
    return tmp_path


def test_judge_finds_what_simulate_planted(simulated):
    entries = run_json("judge", "ural-2026", simulated / "logs")["entries"]
    lost = {
        (entry["call"], qso["line"], qso["verdict"])
        for entry in entries
        for qso in entry["qsos"]
        if qso["verdict"] != "ok"
    }
    planted = json.loads((simulated / "planted.json").read_text())["planted"]
    assert (
        lost == {(each["call"], each["line"], each["verdict"]) for each in planted if each["verdict"] != "ok"} != set()
    )


def test_judge_prints_tables_and_writes_a_report_for_each_entrant(simulated):
    done = run("judge", "ural-2026", simulated / "logs", "--out", simulated / "out", "--lang", "ru")
    assert "Место  Позывной" in done.stdout
    results = json.loads((simulated / "out" / "results.json").read_bytes())
    assert len(results["entries"]) == 8
    for entry in results["entries"]:
        report = (simulated / "out" / "reports" / f"{entry['call']}.txt").read_text(encoding="utf-8")
        assert f"заявлено {entry['claimed_qsos']}, засчитано {entry['credited_qsos']}" in report
        assert all(qso["explanation"] in report for qso in entry["qsos"] if qso["verdict"] != "ok")


def test_judge_lists_the_files_it_did_not_take(tmp_path):
    for name, text in {"a.log": ERMAK, "b.log": ERMAK + "\n", "notes.txt": "hello"}.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    results = run_json("judge", "ural-2026", tmp_path)
    assert [(each["file"], each["code"]) for each in results["refused"]] == [
        ("a.log", "superseded"),
        ("notes.txt", "not_a_log"),
    ]
    assert [entry["call"] for entry in results["entries"]] == ["UA9AAA"]


def test_judge_fails_when_there_is_nothing_to_judge(tmp_path):
    done = run("judge", "ural-2026", tmp_path, "--json")
    assert (done.exit_code, json.loads(done.stdout)["entries"]) == (1, [])


def test_an_unknown_contest_is_answered_with_the_known_ones(tmp_path):
    done = run("judge", "ural-2025", tmp_path)
    assert done.exit_code == 2
    assert "ural-2026" in done.stderr


def test_validate_needs_no_contest_and_fails_on_an_unreadable_line(tmp_path):
    (tmp_path / "good.log").write_text(ERMAK, encoding="cp1251")
    (tmp_path / "bad.log").write_text(ERMAK.replace("1605", "2561"), encoding="utf-8")
    (report,) = run_json("validate", tmp_path / "good.log")
    assert [report[key] for key in ("file", "call", "claimed_qsos", "problems")] == ["good.log", "UA9AAA", 2, []]
    assert run("validate", tmp_path / "good.log").exit_code == 0
    done = run("validate", tmp_path / "bad.log", "--contest", "ural-2026")
    assert done.exit_code == 1
    assert "Line 9: “2561” is not a time." in done.stdout
