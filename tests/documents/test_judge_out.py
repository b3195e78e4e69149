import json

import pytest

from commands import run
from contests import rules_text

PANEL = '[[panel]]\nposition = "Главный судья"\nname = "Судейкин П. П."\n'


@pytest.fixture
def logs(tmp_path):
    assert run("simulate", "ural-2026", "--logs", 5, "--qsos", 10, "--out", tmp_path).exit_code == 0
    return tmp_path / "logs"


def test_it_writes_the_documents_and_never_reads_them_as_logs(logs, printed):
    (logs / "panel.toml").write_text(PANEL, encoding="utf-8")
    draft = run("judge", "ural-2026", logs, "--out", logs / "out", "--panel", logs / "panel.toml", "--lang", "en")
    assert "hold personal data" in draft.output
    assert "Draft" in printed.pages((logs / "out/protocol.pdf").read_bytes())[0]
    final = run(
        "judge", "ural-2026", logs, "--out", logs / "out", "--panel", logs / "panel.toml", "--final", "--lang", "en"
    )
    assert "Files not taken" not in final.output
    assert "Final results, edition 1" in printed.pages((logs / "out/protocol.pdf").read_bytes())[0]
    assert "Судейкин" in printed.pages((logs / "out/diplomas.pdf").read_bytes())[0]
    signing, public = (
        " ".join(printed.pages((logs / "out" / name).read_bytes())) for name in ("protocol.pdf", "protocol-public.pdf")
    )
    surnames = {
        person["surname"]
        for entry in json.loads((logs / "out/results.json").read_bytes())["entries"]
        for person in entry["operators"]
    }
    assert {(each in signing, each in public) for each in surnames} == {(True, False)}
    assert (logs / "out/protocol.xlsx").read_bytes().startswith(b"PK")
    assert (logs / "out/standings.csv").read_text(encoding="utf-8-sig").startswith("Table;")


def test_with_no_awards_old_diplomas_are_removed(logs, tmp_path):
    (tmp_path / "rules.toml").write_text(
        rules_text('exchange = [{ type = "serial" }, { type = "locator", length = 4 }]')
    )
    (tmp_path / "diplomas.pdf").write_bytes(b"old")
    assert run("judge", tmp_path / "rules.toml", logs, "--out", tmp_path).exit_code == 0
    assert not (tmp_path / "diplomas.pdf").exists()


@pytest.mark.parametrize(
    ("written", "message"),
    [
        (b"[[panel", "not valid TOML"),
        (PANEL.encode("cp1251"), "save the file as UTF-8"),
        (b'[panel]\nname = "A"', "a [[panel]] table for each judge"),
        (PANEL.encode() + b'[[panel]]\nname = "A"', "panel[2].position: this key is required"),
        (PANEL.encode() + b"sign = false", "panel[1].sign: no such key"),
    ],
)
def test_a_wrong_panel_file(tmp_path, written, message):
    (tmp_path / "panel.toml").write_bytes(written)
    done = run("judge", "ural-2026", tmp_path, "--out", tmp_path / "out", "--panel", tmp_path / "panel.toml")
    assert done.exit_code == 2
    assert message in done.output


def test_final_needs_a_folder(tmp_path):
    assert "go with --out" in run("judge", "ural-2026", tmp_path, "--final").output
