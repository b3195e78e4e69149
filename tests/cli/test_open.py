import re
import shlex
import sys

import httpx

from commands import run_apart, serving
from installations import eventually


def test_open_signs_the_browser_in_once_and_finds_what_is_running(tmp_path):
    opened = tmp_path / "opened"
    browser = shlex.join(
        [sys.executable, "-c", f"import sys; print(sys.argv[1], file=open({str(opened)!r}, 'a'))", "%s"]
    )
    user = {"HOME": str(tmp_path), "XDG_DATA_HOME": "", "BROWSER": browser}
    with serving("open", "--port", 0, **user) as first:
        eventually(lambda: opened.exists() and opened.read_text())
        assert run_apart("open", **user).returncode == 0
        links = opened.read_text().split()
        assert len(set(links)) == 2
        (token,) = tmp_path.glob("**/qsojudge/admin-token")
        assert token.read_text().strip() not in first.said + "".join(links)
        for link in links:
            assert link.startswith(first.url)
            with httpx.Client(follow_redirects=True, trust_env=False) as one:
                assert [bool(re.search('href="/new"', one.get(link).text)) for _ in range(2)] == [True, True]
                assert one.get(f"{first.url}/new").status_code == 200
            later = httpx.get(link, trust_env=False)
            assert (later.status_code, "qj_organiser" in later.cookies) == (401, False)
        assert f"It runs at {first.url}" in run_apart("doctor", QSOJUDGE_SPEECH_MODEL="none", **user).text
        assert run_apart("backup", tmp_path / "copy.zip", **user).returncode == 0
