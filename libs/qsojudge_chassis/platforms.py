"""All that differs between Windows, macOS and Linux."""

import locale
import os
import re
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO

EXECUTABLE_SUFFIX = ".exe" if sys.platform == "win32" else ""

_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|COM[0-9]|LPT[0-9])(?=\.|$)", re.IGNORECASE)


def file_name(name: str) -> str:
    """Windows takes `AUX.txt` for a device. The name is the same on every platform, as folders get copied."""
    return _DEVICE.sub(r"\1_", name, count=1) if _DEVICE.match(name) else name


def sync_file(descriptor: int) -> None:
    """On macOS, `fsync` leaves the data in the drive's cache."""
    if sys.platform == "darwin":
        import fcntl

        with suppress(OSError):  # network and FAT volumes lack it
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
    os.fsync(descriptor)


def sync_folder(folder: Path) -> None:
    """Makes a new name last. Windows cannot open a folder, and NTFS journals its names."""
    if sys.platform != "win32":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            sync_file(descriptor)
        finally:
            os.close(descriptor)


def lower_priority() -> None:
    import psutil

    with suppress(psutil.Error):  # it is lower already
        if sys.platform == "win32":
            psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
        else:
            psutil.Process().nice(10)


def stop_signals() -> list[signal.Signals]:
    if sys.platform == "win32":
        last = [signal.SIGBREAK]
    else:
        last = [signal.SIGHUP] * (signal.getsignal(signal.SIGHUP) != signal.SIG_IGN)  # leave nohup be
    return [signal.SIGINT, signal.SIGTERM, *last]


def start_child(command: Sequence[str], environment: Mapping[str, str], log: IO[bytes]) -> subprocess.Popen[bytes]:
    """Out of Ctrl-C's reach, so that the parent can stop its children in order. Its input is a pipe from the parent."""
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP
    return subprocess.Popen(
        command,
        bufsize=0,
        env=environment,
        stdin=subprocess.PIPE,
        stdout=log,
        stderr=log,
        start_new_session=not flags,
        creationflags=flags,
    )


def ask_to_stop(pid: int) -> None:
    """For a program of another maker that `start_child` has started."""
    if sys.platform == "win32":
        import ctypes

        if ctypes.windll.kernel32.GenerateConsoleCtrlEvent(signal.CTRL_BREAK_EVENT, pid):
            return
    with suppress(OSError):
        os.kill(pid, signal.SIGTERM)  # on Windows with no console, this ends it outright


def when_input_ends(action: Callable[[], object]) -> None:
    """The pipe from a parent closes however the parent ends, on every platform."""
    pipe = os.dup(0)
    # On Windows, a library that looks at standard input as it loads would wait behind the read.
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), 0)

    def wait() -> None:
        with suppress(OSError):
            os.read(pipe, 1)
        action()

    threading.Thread(target=wait, daemon=True).start()


def user_data_folder() -> Path:
    from platformdirs import user_data_path

    return user_data_path("qsojudge", appauthor=False)


def user_cache_folder() -> Path:
    if sys.platform == "win32":
        from platformdirs import user_cache_path

        return user_cache_path("qsojudge-models", appauthor=False, opinion=False)
    return Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache") / "qsojudge"


def user_locale() -> str:
    named = os.environ.get("LC_ALL") or os.environ.get("LC_MESSAGES") or os.environ.get("LANG")
    if sys.platform == "win32" and not named:
        import ctypes

        named = locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage())
    return named or ""
