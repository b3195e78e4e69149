"""What start.cmd runs first: installs the project into an environment beside it, unless that is up to date."""

import hashlib
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
HOME = ROOT / ".venv-windows"
PYTHON = HOME / "Scripts" / "python.exe"
SOURCES = ("pyproject.toml", "constraints.txt", "qsojudge/**/*", "gateway/**/*", "libs/**/*", "services/**/*")

INSTALLING = """Installing. This needs the internet, and takes a few minutes.
Идёт установка. Нужен интернет; это займёт несколько минут."""
FAILED = """The installation failed; the cause is above. Check the connection, turn any VPN off, and start again.
Установка не удалась, причина указана выше. Проверьте соединение, выключите VPN и запустите программу ещё раз."""


def install(extra: str) -> None:
    """Once for each extra, and again when the project's files have changed."""
    files = [path for each in SOURCES for path in sorted(ROOT.glob(each)) if path.is_file() and path.suffix != ".pyc"]
    wanted, mark = hashlib.sha256(b"".join(map(Path.read_bytes, files))).hexdigest(), HOME / f"installed-{extra}"
    if mark.exists() and mark.read_text() == wanted:
        return
    print(INSTALLING, flush=True)
    pip = [str(PYTHON), "-m", "pip", "install", "-q", "--disable-pip-version-check", "--only-binary", ":all:"]
    # Not as editable: Python reads the path of such a project in the code page, and would not start from a Russian folder.
    subprocess.run([*pip, "-c", "constraints.txt", f".[{extra}]" if extra else "."], cwd=ROOT, check=True)
    if not extra and not runs("-W", "error:Missing required CPU features", "-c", "import polars"):
        install("old-cpu")
    mark.write_text(wanted)


def runs(*arguments: str) -> bool:
    return PYTHON.exists() and subprocess.run([str(PYTHON), *arguments], capture_output=True).returncode == 0


def main() -> int:
    sys.stdout.reconfigure(encoding="utf-8")  # type: ignore[union-attr]
    try:
        if not runs("-c", "import pip"):  # also after the Python that made it was removed
            venv.create(HOME, clear=True, with_pip=True)
        for extra in ("", "speech") if sys.argv[1:] == ["speech"] else ("",):
            install(extra)
    except (OSError, subprocess.CalledProcessError) as error:
        print(error if isinstance(error, OSError) else "", FAILED, sep="\n")
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
