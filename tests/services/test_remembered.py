"""Whatever the services remember between runs, they give what judging the stored files afresh gives."""

import json
from concurrent.futures import ThreadPoolExecutor
from random import Random

import pytest
from sqlmodel import delete

from qsojudge.judging import judge
from qsojudge.simulator import simulate
from qsojudge_chassis.database import Database
from qsojudge_domain.rules import parse_rules
from qsojudge_domain.rulings import Ruling
from qsojudge_ingest.formats.log import LogFile
from qsojudge_scoring.core.differences import differences
from qsojudge_scoring.store.publishing import noting_progress
from qsojudge_scoring.store.tables import LogText
from served import Served
from trials import A, B, C


def afresh(contest):
    files = [
        LogFile(each["file"], contest.http.get(f"{contest.path}/submissions/{each['id']}/file").content)
        for each in contest.get("submissions", state="current")["items"]
    ]
    filed = {each["call"]: each["was"] for each in contest.get("rulings")["items"] if each["was"]}
    rulings = [
        Ruling.model_validate(
            {name: each[name] for name in Ruling.model_fields} | {"call": filed.get(each["call"], each["call"])}
        )
        for each in contest.get("rulings")["items"]
        if not each["withdrawal"]
    ]
    return judge(parse_rules(contest.get("rules")["rules"]), files, sorted(rulings, key=lambda each: each.id))


def assert_as_afresh(contest):
    served, expected = contest.get("results", wait=60), json.loads(b"".join(afresh(contest).json_chunks()))
    assert [served[each] for each in ("standings", "teams", "awards")] == [
        expected[each] for each in ("standings", "teams", "awards")
    ]
    assert [contest.entry(each["call"]) for each in served["entries"]] == expected["entries"]
    flags = contest.get("flags", limit=1000)["items"]
    assert [(each["call"], each["text"]) for each in flags] == [
        (each["call"], each["text"]) for each in expected["flags"]
    ]


def another_version(data, chance):
    lines = data.splitlines(keepends=True)
    at = chance.choice([at for at, line in enumerate(lines) if line.startswith(b"QSO")])
    lines[at] = chance.choice([b"", b"QSO: 3520 smudged\n", lines[at].replace(b" ", b"  ", 3), lines[at] * 2])
    return b"".join(lines)


def a_decision(contest, chance):
    entry = contest.entry(chance.choice(contest.get("results", wait=60)["entries"])["call"])
    line = chance.choice([each["line"] for each in entry["qsos"] if each["call"]])
    kinds = [
        {"action": "strike", "line": line},
        {"action": "penalty", "points": 3},
        {"action": "checklog"},
        {"action": "mend", "mend": {"minutes": 5}},
        {"action": "correct", "correction": {"subject": "KN"}},
    ]
    return chance.choice(kinds) | {"call": entry["call"], "reason": "So decided."}


@pytest.mark.parametrize("seed", [0, *(pytest.param(each, marks=pytest.mark.long) for each in range(1, 6))])
def test_after_any_changes_the_results_are_those_of_the_stored_files(organiser, seed):
    contest, chance = Served(organiser), Random(seed)
    files = [each.data for each in simulate(contest.rules, logs=6, qsos=12, fault_rate=0.2, seed=seed).files]
    for data in files[:3]:
        contest.send(data).raise_for_status()

    def upload():
        contest.send(another_version(chance.choice(files), chance)).raise_for_status()

    def rule():
        decision = a_decision(contest, chance)
        before, preview = afresh(contest), contest.post("preview", ruling=decision)
        contest.post("rulings", **decision)
        moved = differences(before.outcome.results, afresh(contest).outcome.results).model_dump(mode="json")
        assert (preview["entries"], len(preview["rows"])) == (moved["entries"], len(moved["rows"]))

    def withdraw():
        for each in [each for each in contest.get("rulings")["items"] if not each["withdrawal"]][:1]:
            contest.post(f"rulings/{each['id']}/withdraw", reason="A mistake.")

    def edit_the_rules():
        rules = contest.get("rules")["rules"]
        edited = rules.replace('tolerance = "2m"', 'tolerance = "0m"')
        assert edited != rules
        organiser.put(f"{contest.path}/rules", json={"rules": edited}).raise_for_status()

    for step in chance.sample([upload] * 5 + [rule] * 2 + [withdraw, edit_the_rules], 9):
        step()
        if chance.random() < 0.5:
            assert_as_afresh(contest)
    assert_as_afresh(contest)


def test_one_ruling_after_another_on_the_same_logs(organiser):
    contest = Served(organiser)
    for file in simulate(contest.rules, logs=10, qsos=25, fault_rate=0.1, slips=["clock_offset"]).files:
        call = contest.send(file.data).json()["call"]
    [diagnosis] = [each["ruling"] for each in contest.get("flags", wait=60, limit=1000)["items"] if each["ruling"]]
    line = next(each["line"] for each in contest.entry(call)["qsos"] if each["verdict"] == "ok")
    for decision in (
        {"action": "strike", "line": line},
        {"action": "correct", "correction": {"subject": "KN"}},
        {"action": "mend", "mend": {"minutes": 5}, "first_line": line},
        diagnosis,
        {"action": "rename", "to": "UA9ZZZ"},
    ):
        contest.post("rulings", **{"call": call, "reason": "So decided."} | decision)
        assert_as_afresh(contest)
    contest.post("rulings/4/withdraw", reason="A mistake.")
    assert_as_afresh(contest)


def test_texts_that_scoring_has_lost_are_sent_again(stack, trial):
    trial.enter_three()
    trial.strike_first_qso(A)
    trial.scores()
    database = Database(stack.settings, "scoring")
    with database.write() as session:
        assert session.exec(delete(LogText).filter_by(contest=trial.id)).rowcount == 3
    database.close()
    trial.strike_first_qso(B)
    assert trial.entry(B)["qsos"][0]["verdict"] == "ruled_out"
    assert all(f" {C} " in each["partner"]["text"] for each in trial.entry(C)["qsos"])


def test_files_that_come_at_once_get_each_its_own_answer(trial):
    calls = [f"UA9A{letter}A" for letter in "ABCDEFGH"]
    files = [trial.worked(call, dict.fromkeys(range(10, 11 + at), B)) for at, call in enumerate(calls)]
    with ThreadPoolExecutor(12) as pool:
        *answers, rival, prose = pool.map(trial.upload, [*files, trial.worked(calls[0], {40: C}), b"Dear judges"])
    assert [(each["call"], each["claimed_qsos"]) for each in answers] == list(zip(calls, range(1, 9), strict=True))
    assert sorted([answers[0]["state"], rival["state"]]) == ["current", "kept_aside"]
    assert (prose["code"], sorted(trial.scores())) == ("not_a_log", calls)


def test_standings_and_logs_come_a_page_at_a_time(trial):
    trial.enter_three()
    whole = trial.get("results", wait=60)["standings"][0]
    [first] = trial.get("standings", table=whole["id"], limit=2)["tables"]
    [second] = trial.get("standings", table=whole["id"], limit=2, offset=first["next_offset"])["tables"]
    assert [row["call"] for row in first["rows"] + second["rows"]] == [row["call"] for row in whole["rows"]]
    assert (first["size"], second["next_offset"]) == (3, None)

    def found(search):
        return [row["call"] for table in trial.get("standings", search=search)["tables"] for row in table["rows"]]

    assert (found("9bb"), found("nowhere")) == ([B], [])
    assert B in found(next(row["where"] for row in first["rows"] + second["rows"] if row["call"] == B).upper())
    assert trial.seen_by(None, "standings").json()["code"] == "not_published"
    trial.post("rulings", action="rename", call=B, to="UA9ZZZ", reason="The true call.")
    logs = [
        trial.get("logs", **asked)["items"]
        for asked in ({"search": "zz"}, {"search": "bb"}, {"search": "%"}, {"order": "latest", "limit": 1})
    ]
    assert [[each["call"] for each in page] for page in logs] == [["UA9ZZZ"], [], [], [C]]


def test_judges_see_how_far_publishing_has_come(stack, trial):
    database = Database(stack.settings, "scoring")
    with noting_progress(database, trial.id) as reach:
        reach("archive", 0.25)
        assert trial.get("publishing") == {"step": "archive", "share": 0.25, "message": "Writing the archive…"}
    database.close()
    trial.enter_three()
    trial.publish()
    assert trial.get("publishing") is None
