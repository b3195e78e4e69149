"""Schemathesis against an installation of its own, since it changes whatever it can."""

import subprocess
import sys

from contests import rules_with
from installations import installation, organiser_of
from served import Served
from sounds import encoded, noise

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
CONFIG = """
[parameters]
"path.id" = "{contest}"
"path.call" = "UA9AAA"
"query.wait" = 0
"query.follow" = false

# The gateway would look up, and post to, whatever host was made up.
[[operations]]
include-operation-id = "add_webhook"
enabled = false

[[operations]]
include-operation-id = "set_mail_account"
enabled = false

# Nothing would be left to try the other routes on.
[[operations]]
include-operation-id = "delete_contest"
enabled = false
"""


def test_no_request_brings_a_server_error_or_an_answer_outside_the_document(tmp_path):
    with (
        installation(tmp_path / "data") as stack,
        organiser_of(stack) as organiser,
    ):
        contest = Served(organiser, rules_with('awards = [{ kind = "diploma", places = 3 }]'))
        contest.send(contest.log("UA9AAA", "+0 3520 CW 1 UA9BBB 1", "+1 3520 CW 2 UA9CCC 1"))
        contest.send(contest.log("UA9BBB", "+0 3520 CW 1 UA9AAA 1"))
        organiser.post(f"{contest.path}/entries/UA9AAA/recordings", content=encoded(noise(5))).raise_for_status()
        contest.close()
        contest.entry("UA9AAA")
        contest.post("editions?wait=60", kind="preliminary", protest_days=1)
        (tmp_path / "schemathesis.toml").write_text(CONFIG.format(contest=contest.id))
        options = f"--seed 1 --max-examples 12 --phases examples,fuzzing --checks {CHECKS} --suppress-health-check all"
        command = [sys.executable, "-m", "schemathesis.cli", "run", f"{stack.url}/openapi.json", *options.split()]
        command += ["--header", f"Authorization: Bearer {stack.admin_token}", "--generation-database", "none"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-6000:] + done.stderr[-2000:]
    assert "Tested:" in done.stdout
