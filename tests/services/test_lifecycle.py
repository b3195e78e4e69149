"""One contest, from the first log to a verified archive."""

import io
import json
import zipfile

from commands import run
from contests import rules_with
from served import Served, bearer, pdf_text, start_of_a_contest

RULES = """
awards = [{ kind = "diploma", places = 3 }]
"""
PERSON = ["OPERATORS: Образцова, Анна, Петровна, 07.03.2013, б/р", "EMAIL: anna@example.org", "ADDRESS: Lenina 5"]
PRIVATE = ("Образцова", "2013", "anna@example.org", "Lenina")


def test_a_contest_goes_from_uploads_to_a_verified_archive(organiser, public, tmp_path):
    start = start_of_a_contest()
    contest = Served(organiser, rules_with(RULES), start)
    at, judge = contest.path, contest.token("judge", name="Судья")
    logs = {
        "UA9AAA": [*PERSON, "+0 3520 CW 1 UA9BBB 9", "+1 3520 CW 2 UA9CCC 1", "+2 7020 CW 3 UA9CCC 3"],
        "UA9BBB": ["+0 3520 CW 1 UA9AAA 1", "+5 3520 CW 2 UA9CCC 2"],
        "UA9CCC": ["+1 3520 CW 1 UA9AAA 2", "+5 3520 CW 2 UA9BBB 2", "+2 7020 CW 3 UA9AAA 3"],
    }
    receipts = {
        call: public.post(f"{at}/logs", content=contest.log(call, *lines)).json() for call, lines in logs.items()
    }
    anna = bearer(receipts["UA9AAA"]["entry_token"])
    forged = public.post(f"{at}/logs", content=contest.log("UA9CCC", "+1 3520 CW 1 UA9AAA 7"))
    assert (forged.status_code, forged.json()["aside_because"]) == (202, "no_token")

    # While logs are taken, only judges see a verdict.
    assert public.get(f"{at}/entries/UA9AAA", params={"wait": 60}, headers=judge).json()["score"] == 2
    for headers in (anna, contest.token("dashboard"), {}):
        for route in ("results", "entries", "entries/UA9AAA", "entries/UA9AAA/report", "protocol", "standings.csv"):
            assert public.get(f"{at}/{route}", headers=headers).json()["code"] == "not_published"
    preliminary = {"kind": "preliminary", "protest_days": 3}
    early = public.post(f"{at}/editions", json=preliminary, headers=judge)
    assert [each["code"] for each in early.json()["blockers"]] == ["taking_logs"]

    organiser.patch(at, json={"closed": True, "panel": [{"position": "Chief judge", "name": "Panelist"}]})
    assert public.post(f"{at}/logs", content=contest.log("UA9DDD", "+1 3520 CW 1 UA9AAA 7")).status_code == 409
    first = public.post(f"{at}/editions", json=preliminary, headers=judge).raise_for_status().json()
    assert (first["number"], first["changes"]) == (1, None)
    [lost] = public.get(f"{at}/entries/UA9AAA/report", params={"format": "json"}).json()["lost"]
    assert lost["verdict"] == "busted_exchange"

    protest = {"call": "UA9AAA", "line": lost["line"], "text": "He did send 9."}
    number = public.post(f"{at}/protests", json=protest, headers=anna).raise_for_status().json()["id"]
    ruling = {"action": "credit", "call": "UA9AAA", "line": lost["line"], "reason": "The recording bears it out."}
    preview = public.post(f"{at}/preview", json={"ruling": ruling}, headers=judge).raise_for_status().json()
    assert [(each["call"], each["before"]["score"], each["after"]["score"]) for each in preview["entries"]] == [
        ("UA9AAA", 2, 3)
    ]
    assert contest.entry("UA9AAA")["score"] == 2

    assert public.post(f"{at}/rulings", json=ruling, headers=judge).json()["author"] == "Судья"
    assert contest.entry("UA9AAA")["score"] == 3
    assert public.get(f"{at}/entries/UA9AAA").json()["score"] == 2, "an edition is frozen"
    blocked = public.post(f"{at}/editions", json={"kind": "final"}, headers=judge).json()
    assert [each["code"] for each in blocked["blockers"]] == ["open_protests", "unsettled_files"]

    contest.post(f"protests/{number}/decide", state="upheld", decision="Heard as logged.")
    contest.post(f"submissions/{forged.json()['submission']}/settle", decision="dismiss", reason="Not theirs.")
    final = public.post(f"{at}/editions", json={"kind": "final"}, params={"wait": 60}, headers=judge).json()
    assert (final["number"], final["changes"]["entries"]) == (2, preview["entries"])
    assert public.post(f"{at}/protests", json=protest, headers=anna).json()["code"] == "protests_closed"

    protocol = pdf_text(public.get(f"{at}/protocol"))
    assert all(each in protocol for each in ("UA9AAA", "Heard as logged.", "Panelist"))
    assert "Образцова" in pdf_text(public.get(f"{at}/entries/UA9AAA/diploma", headers=anna))
    archive = public.get(f"{at}/editions/2/archive").content
    with zipfile.ZipFile(io.BytesIO(archive)) as packed:
        files = {name: packed.read(name) for name in packed.namelist()}
    routes = ("results", "entries", "entries/UA9AAA", "entries/UA9AAA/report", "standings.csv", "logs")
    seen = [public.get(f"{at}/{route}").raise_for_status().text for route in routes]
    seen += [protocol, pdf_text(public.get(f"{at}/entries/UA9AAA/diploma"))]
    seen += [content.decode() for name, content in files.items() if name != "manifest.json"]
    assert [
        each for each in PRIVATE if each in " ".join(seen).replace(contest.id, "").replace(f"{start:%H%M}", "")
    ] == []

    (tmp_path / "edition.zip").write_bytes(archive)
    assert run("verify", tmp_path / "edition.zip", "--fingerprint", final["fingerprint"]).exit_code == 0
    files["logs/UA9BBB.jsonl"] = files["logs/UA9BBB.jsonl"].replace(b'"UA9CCC"', b'"UA9XYZ"')
    with zipfile.ZipFile(tmp_path / "changed.zip", "w") as changed:
        for name, content in files.items():
            changed.writestr(name, content)
    failed = run("verify", tmp_path / "changed.zip", "--json")
    found = json.loads(failed.stdout_bytes)
    assert (failed.exit_code, found["altered_files"], found["results_agree"]) == (1, ["logs/UA9BBB.jsonl"], False)


def test_what_is_no_archive_is_refused_with_the_cause(tmp_path):
    (tmp_path / "edition.zip").write_text("no")
    refused = run("verify", tmp_path / "edition.zip")
    assert refused.exit_code == 1
    assert "not a zip file" in refused.stderr
