"""What one sender can cost everybody."""

import asyncio
import io
import pkgutil
import subprocess
import sys
import zipfile
from contextlib import closing
from importlib import import_module

import pytest
from sqlmodel import func, select

from commands import run
from installations import eventually
from qsojudge_chassis.database import Database
from qsojudge_chassis.jobs import Jobs
from qsojudge_chassis.logs import MAX_FILE_BYTES
from qsojudge_chassis.settings import SERVICES, Settings
from qsojudge_crosscheck.store.runs import MOST_RUNS
from qsojudge_domain.events import Event
from qsojudge_ingest.store import files
from qsojudge_ingest.store.tables import ReadingRow, StoredFile, Submission
from qsojudge_scoring.store import runs
from qsojudge_scoring.store.tables import PreviewRun, Run
from trials import A, B


def count(stack, service, table, *where):
    with closing(Database(stack.settings, service)) as database, database.read() as session:
        return session.exec(select(func.count()).select_from(table).where(*where)).one()


def versions(trial, number):
    return [trial.worked(A, {10: B}, f"SOAPBOX: {trial.id} {each}") for each in range(number)]


def test_strangers_files_under_one_call_are_capped_and_leave_the_owner_room(trial, stack):
    token = trial.enter_three()
    before = count(stack, "ingest", StoredFile)
    answers = [trial.upload(data) for data in versions(trial, 8)]
    assert [each.get("code") for each in answers] == [None] * files.MOST_ASIDE_FOR_A_CALL + ["too_many_files_aside"] * 3
    assert count(stack, "ingest", StoredFile) == before + files.MOST_ASIDE_FOR_A_CALL
    assert trial.upload(trial.log(A, "+1 3520 CW 1 UA9BBB 1", "bad", "worse"), token)["aside_because"] == "broken"


@pytest.mark.parametrize(("limit", "value"), [("MOST_ASIDE_FOR_A_CONTEST", 1), ("MOST_BYTES_ASIDE", 200)])
def test_the_files_kept_aside_in_a_contest_are_capped(trial, stack, monkeypatch, limit, value):
    trial.enter_three()
    trial.upload(versions(trial, 1)[0])
    new = Submission(contest=trial.id, call=B, size=100, owner=None)
    with closing(Database(stack.settings, "ingest")) as database, database.read() as session:
        assert files.has_room_aside(session, new)
        monkeypatch.setattr(files, limit, value)
        assert not files.has_room_aside(session, new)


def test_an_entry_keeps_its_latest_versions_only(trial, stack):
    token = trial.enter_three(f"SOAPBOX: {trial.id}")
    before = count(stack, "ingest", StoredFile)
    for number, data in enumerate(versions(trial, files.MOST_OLD_VERSIONS + 5)):
        trial.upload(data, token, key=str(number))
    assert trial.get("submissions", call=A)["total"] == files.MOST_OLD_VERSIONS + 1
    assert count(stack, "ingest", StoredFile) == before + files.MOST_OLD_VERSIONS
    assert count(stack, "ingest", ReadingRow, ReadingRow.contest == trial.id) == 3


def test_runs_that_no_edition_uses_are_pruned(trial, stack):
    trial.enter_three()
    trial.publish()
    published = trial.get("results", edition=1)
    for _ in range(MOST_RUNS + 1):
        trial.post("rejudge")
        trial.scores()
    trial.post("preview", rules=trial.rules.source)
    listed = [each["revision"] for each in trial.get("runs")["items"]]
    assert (len(listed), listed[-1], trial.get("results", edition=1)) == (
        MOST_RUNS + 1,
        published["revision"],
        published,
    )
    assert [count(stack, "scoring", table, table.contest == trial.id) for table in (Run, PreviewRun)] == [
        runs.MOST_RUNS,
        0,
    ]


def test_a_file_is_parsed_once_for_each_version_of_the_rules(trial, stack):
    """With the stored bytes spoilt, only a new reading can notice."""
    trial.enter_three(f"SOAPBOX: {trial.id}")
    with closing(Database(stack.settings, "ingest")) as database, database.write() as session:
        session.get(StoredFile, trial.get("submissions", call=A)["items"][0]["sha256"]).data = b"spoilt"
    trial.strike_first_qso(A)
    assert (trial.scores()[A], trial.get("rulings")["items"][0]["state"]) == (1, "in_force")
    assert trial.add_to_rules("# Another version.").json()["code"] == "logs_unreadable"


async def test_contests_are_judged_in_turn_and_a_long_run_holds_up_no_other(tmp_path):
    database, done, held = Database(Settings(data=tmp_path), "crosscheck"), [], asyncio.Event()
    database.migrate("qsojudge_crosscheck")

    async def work(event):
        if event.contest == "long":
            await held.wait()
        return lambda session: done.append(event.contest)

    jobs = Jobs(database, None, work)  # there is no parcel, and so nothing to ask of a broker
    with database.write() as session:
        for number, contest in enumerate(["long", "long", "busy", "busy", "busy", "small"]):
            jobs.want(session, Event(type="logs.collected", contest=contest, revision=1, data={"preview": str(number)}))
    lanes = [asyncio.create_task(jobs.run()) for _ in range(2)]
    await asyncio.to_thread(eventually, lambda: len(done) == 4)
    held.set()
    await asyncio.to_thread(eventually, lambda: len(done) == 6)
    for lane in lanes:
        lane.cancel()
    assert done == ["busy", "small", "busy", "busy", "long", "long"]


def test_no_module_keeps_an_exception_to_raise_again():
    """It would keep every traceback, and so every refused request."""
    packages = [import_module(f"qsojudge_{name}") for name in ("gateway", "chassis", *SERVICES)]
    names = [
        each.name for package in packages for each in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
    ]
    modules = [import_module(name) for name in names if ".migrations" not in name]
    assert len(modules) > 100
    assert [
        (module.__name__, name)
        for module in modules
        for name, value in vars(module).items()
        if isinstance(value, Exception)
    ] == []


def test_a_process_s_log_is_rotated(tmp_path):
    code = f"""
import logging, pathlib
from qsojudge_chassis.logs import configure_logging
configure_logging("gateway", "INFO", pathlib.Path("gateway.log"))
for _ in range(40):
    logging.info("x" * {MAX_FILE_BYTES // 10})"""
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
    assert MAX_FILE_BYTES < sum(each.stat().st_size for each in tmp_path.iterdir()) <= 2 * MAX_FILE_BYTES


@pytest.mark.parametrize(
    ("member", "padding", "megabytes", "cause"),
    [
        ("results.json", b" ", 20, "results.json unpacks to more than 10 MB"),
        (f"logs/{A}.jsonl", b" ", 101, "unpacks to more than 100 MB"),
        (f"logs/{A}.jsonl", b"{}\n", 1, "more lines than a log can"),
    ],
)
def test_verify_refuses_a_swollen_archive(trial, tmp_path, member, padding, megabytes, cause):
    trial.enter_three()
    with (
        zipfile.ZipFile(io.BytesIO(trial.archive(trial.publish()))) as true,
        zipfile.ZipFile(tmp_path / "edition.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as swollen,
    ):
        for name in true.namelist():
            swollen.writestr(name, true.read(name) + (padding * megabytes * 10**6 if name == member else b""))
    refused = run("verify", tmp_path / "edition.zip")
    assert (refused.exit_code, cause in refused.stderr) == (1, True)


def test_the_site_explains_a_log_with_no_readable_qso(trial):
    page = f"/contests/{trial.id}/send"
    trial.public.get(page)
    text = trial.worked(A, {10: B}).decode().replace(" 1610 ", " 9910 ")
    answer = trial.public.post(page, data={"text": text, "guard": trial.public.cookies["qj_guard"]})
    assert (answer.status_code, "“9910” is not a time." in answer.text) == (422, True)
