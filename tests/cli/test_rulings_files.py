"""`qsojudge judge --rulings`, and the rulings that `--out` proposes."""

import json

import pytest

from commands import run, run_json

CONTEST = "ural-2026"


@pytest.fixture(scope="module")
def logs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("slips")
    run("simulate", CONTEST, "--out", folder, "--logs", 30, "--qsos", 25, "--faults", 0, "--slip", "clock_offset")
    return folder / "logs"


def test_the_proposed_rulings_are_taken_as_they_are_and_never_written_over(logs, tmp_path):
    printed = run("judge", CONTEST, logs, "--out", tmp_path, "--final", "--lang", "ru")
    assert 0 < printed.stdout.index("У корреспондентов") < printed.stdout.index("Место ")
    assert "остались замечания" in printed.stderr
    proposed = tmp_path / "proposed-rulings.toml"
    proposed.write_text(kept := proposed.read_text("utf-8").split("[[rulings]]")[0], "utf-8")
    run("judge", CONTEST, logs, "--out", tmp_path, "--rulings", proposed)
    assert proposed.read_text("utf-8") == kept
    mended = run_json("judge", CONTEST, logs, "--rulings", tmp_path / "proposed-rulings-2.toml")
    assert {qso["verdict"] for entry in mended["entries"] for qso in entry["qsos"]} == {"ok"}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_a_file_is_read_as_notepad_saves_it(logs, tmp_path, encoding):
    decisions = [{"action": "remove", "call": min(logs.iterdir()).stem.lower(), "reason": "Решение коллегии"}]
    (file := tmp_path / "rulings.txt").write_bytes(
        json.dumps(decisions, ensure_ascii=False, indent=1).replace("\n", "\r\n").encode(encoding)
    )
    assert run_json("judge", CONTEST, logs, "--rulings", file)["entries"][0]["reasons"][0]["text"]["ru"].endswith(
        "Решение коллегии"
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            '\n[[rulings]]\naction = "void"\ncall = "UA1ZZZ"\nreason = "x"',
            ", line 2, ruling 1: There is no entry UA1ZZZ.",
        ),
        ('[{"action": "void", "call": "UA1ZZZ"}]', ", line 1, ruling 1: reason: this key is required"),
        ('[{"action": "void",}]', ": not valid JSON"),
        ('action = "void"', ": should hold a list"),
    ],
)
def test_a_bad_file_is_refused_with_its_place_and_cause(logs, tmp_path, text, cause):
    (file := tmp_path / "rulings").write_text(text)
    refused = run("judge", CONTEST, logs, "--rulings", file)
    assert (refused.exit_code, f"{file}{cause}" in refused.stderr) == (2, True)
