"""An installation with some of everything in it, and all that it answers.

`python tests/stored.py NAME` keeps its data folder, a backup and an archive in tests/fixtures, for every later version to open.
"""

import hashlib
import json
import sys
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

from installations import eventually, organiser_of
from qsojudge.backups import back_up
from qsojudge.launcher import SELF_CONTAINED, Stack
from qsojudge.simulator import simulate
from served import Served
from sounds import encoded, noise

FIXTURES = Path(__file__).parent / "fixtures"
ROUTES = """rules logs submissions rulings protests editions results?edition=1 entries/{call}?edition=1 recordings
    entries/{call}/marks screenshots tokens flags?state=closed&wait=60"""
FILES = "submissions/1/file screenshots/1 recordings/1/file editions/1/archive"


def fill(organiser):
    """Gives what `answers` needs to ask, and an entrant's token."""
    contest = Served(organiser, "vogel-2025")
    for file in simulate(contest.rules, logs=6, qsos=10, fault_rate=0.2).files:
        receipt = contest.send(file.data).json()
    call = receipt["call"]
    organiser.patch(contest.path, json={"panel": [{"position": "Главный судья", "name": "Образцов П. П."}]})
    organiser.post(f"{contest.path}/entries/{call}/screenshots", content=b"\xff\xd8\xff")
    organiser.post(f"{contest.path}/entries/{call}/recordings", content=encoded(noise(2, 1), "mp3", "mp3"))
    line = contest.get("recordings/1", wait=60)["analysis"]["qsos"][0]["line"]
    contest.post(f"entries/{call}/marks", line=line, mark="absent")
    contest.post("rulings", action="penalty", call=call, points=1, reason="Широкая полоса.")
    contest.post("rulings", action="mend", call=call, mend={"minutes": 1}, reason="Часы отставали.")
    flag = eventually(lambda: contest.get("flags", kind="recording_short", wait=60)["items"])[0]
    contest.post(f"flags/{flag['id']}/close", reason="Seen.")
    eventually(lambda: organiser.post(f"{contest.path}/editions?wait=60", json={"kind": "preliminary"}).is_success)
    contest.post("protests", call=call, by=call, text="Не согласен.")
    return {"path": contest.path, "call": call, "token": receipt["entry_token"]}


def answers(organiser, about):
    def get(route, **options):
        return organiser.get(f"{about['path']}/{route.format(**about)}", **options).raise_for_status()

    found = {route: get(route).json() for route in ROUTES.split()}
    found["results?edition=1"].pop("current")
    found["me"] = get("me", headers={"Authorization": f"Bearer {about['token']}"}).json()
    found["scores"] = {each["call"]: each["score"] for each in get("results?wait=60").json()["entries"]}
    return found | {route: hashlib.sha256(get(route).content).hexdigest() for route in FILES.split()}


def keep_fixture(name):
    with TemporaryDirectory() as scratch:
        data, folder = Path(scratch) / "data", FIXTURES / name
        folder.mkdir()
        with (
            Stack(data, settings=SELF_CONTAINED | {"admin_token": "fixture", "speech_model": "none"}) as stack,
            organiser_of(stack) as organiser,
        ):
            about = fill(organiser)
            kept = {"about": about, "answers": answers(organiser, about)}
            back_up(stack.settings, folder / "backup.zip")
            (folder / "archive.zip").write_bytes(organiser.get(f"{about['path']}/editions/1/archive").content)
        (folder / "answers.json").write_text(json.dumps(kept, ensure_ascii=False))
        with zipfile.ZipFile(folder / "data.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for path in (*data.glob("*.db*"), *data.glob("recordings/*"), *data.glob("broker/**/*")):
                archive.write(path, path.relative_to(data))


if __name__ == "__main__":
    keep_fixture(sys.argv[1])
