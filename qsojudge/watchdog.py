"""Ends the processes of `serve` in order: when it stops, and, as a process of its own, when it is killed."""

import json
import sys
import time
from collections.abc import Iterable
from contextlib import suppress

import psutil

from qsojudge_chassis.platforms import ask_to_stop

_SECONDS_TO_STOP = 8


def record_of(name: str, pid: int) -> str:
    """One line. The time tells the process from a later one with its id."""
    try:
        return json.dumps([name, pid, psutil.Process(pid).create_time()]) + "\n"
    except psutil.Error:
        return ""


def end(records: Iterable[str]) -> None:
    """The services stop by themselves, once their input has closed. The broker goes after them."""
    found: dict[str, psutil.Process] = {}
    for record in records:
        with suppress(ValueError, TypeError, psutil.Error):
            name, pid, started = json.loads(record)
            if abs((process := psutil.Process(pid)).create_time() - started) < 2:
                found[name] = process
    broker = found.pop("broker", None)
    _kill_unless_ended(list(found.values()))
    if broker and _runs(broker):
        ask_to_stop(broker.pid)
        _kill_unless_ended([broker])


def _kill_unless_ended(processes: list[psutil.Process]) -> None:
    deadline = time.monotonic() + _SECONDS_TO_STOP
    while any(map(_runs, processes)) and time.monotonic() < deadline:
        time.sleep(0.02)
    for process in filter(_runs, processes):
        with suppress(psutil.Error):
            process.kill()


def _runs(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


if __name__ == "__main__":
    end(sys.stdin.readlines())
