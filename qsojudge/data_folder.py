"""The folder in which `serve` keeps everything."""

import secrets
from contextlib import ExitStack
from pathlib import Path

from filelock import FileLock, Timeout

from qsojudge_domain.text import Text

ADMIN_TOKEN, ADDRESS = "admin-token", "address"
"""The names of two of its files. The address is there while the installation runs."""

_IN_USE = Text("{data} is in use by another qsojudge", "Папка {data} занята другой копией qsojudge")
UNUSABLE = Text(
    "Cannot use {data} as the data folder: {cause}. Give another with --data",
    "Не удаётся использовать папку данных {data}: {cause}. Укажите другую ключом --data",
)


class LaunchError(Exception):
    def __init__(self, text: Text | str) -> None:
        self.text = text if isinstance(text, Text) else Text(text, text)
        super().__init__(self.text.en)


class FolderInUse(LaunchError):
    pass


def hold_data_folder(data: Path) -> ExitStack:
    """Keeps a second installation out of the folder until it is closed."""
    with ExitStack() as held:
        try:
            data.mkdir(parents=True, exist_ok=True, mode=0o700)
            held.enter_context(FileLock(data / "lock", blocking=False, thread_local=False))
            (data / ADDRESS).unlink(missing_ok=True)
        except Timeout as error:
            raise FolderInUse(_IN_USE.fill(data=data)) from error
        except OSError as error:
            raise LaunchError(UNUSABLE.fill(data=data, cause=error.strerror)) from error
        return held.pop_all()


def read_line(path: Path) -> str:
    """Empty if there is no such file."""
    try:
        return path.read_text(encoding="utf-8", errors="replace").strip()
    except FileNotFoundError:
        return ""


def kept_secret(path: Path) -> str:
    if not read_line(path):
        write_private(path, f"qj_{secrets.token_urlsafe(30)}\n")
    return read_line(path)


def write_private(path: Path, text: str) -> None:
    path.touch(mode=0o600)
    path.write_text(text, encoding="utf-8")
