"""Takes analysis from the work queue. Each piece runs in a process of its own, `steps`, so that the API stays
responsive, the model's memory is given back, and a file that crashes the decoder takes nothing else down."""

import asyncio
import logging
import sys
from contextlib import suppress

from qsojudge_api.analyses import Analysis
from qsojudge_audio.store.entries import RecordedEntry, announce, recording_to_change, want_analysis
from qsojudge_chassis.problems import ApiError
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.events import Event

log = logging.getLogger(__name__)

MOST_TRIES = 4
DONE, HOPELESS, CRASHED, STORAGE_AWAY = range(4)
"""A step's exit status."""


async def work(runtime: Runtime, event: Event) -> float | None:
    try:
        return await _work(runtime, event)
    except ApiError:  # there is no such recording: it has been erased
        return None


async def _work(runtime: Runtime, event: Event) -> float | None:
    number, failure = int(str(event.data["recording"])), "The worker stopped each time it took this recording up."
    tries = await asyncio.to_thread(_count_try, runtime, event, number, 1)
    if tries <= MOST_TRIES:
        status, failure = await _in_a_process(runtime, event, number)
        if status == STORAGE_AWAY:
            await asyncio.to_thread(_count_try, runtime, event, number, -1)
        if status == STORAGE_AWAY or (status not in (DONE, HOPELESS) and tries < MOST_TRIES):
            log.warning("Analysis stopped with status %s and will be tried again: %s", status, failure)
            return 15 if status == STORAGE_AWAY else 1
    await asyncio.to_thread(_settle, runtime, event, number, failure)
    return None


def _count_try(runtime: Runtime, event: Event, number: int, step: int) -> int:
    """Counted before the work, so that a file that kills the whole service is given up too."""
    with runtime.database.write() as session:
        row = recording_to_change(runtime.database, session, event.contest, number)
        row.tries += step
        return row.tries


async def _in_a_process(runtime: Runtime, event: Event, number: int) -> tuple[int, str]:
    pipe = asyncio.subprocess.PIPE
    command = [sys.executable, "-P", "-X", "utf8", "-m", "qsojudge_audio.steps", event.type, event.contest, str(number)]
    process = await asyncio.create_subprocess_exec(*command, stdin=pipe, stdout=pipe)
    assert process.stdin
    assert process.stdout
    try:
        process.stdin.write(runtime.settings.model_dump_json().encode() + b"\n")
        said = (await process.stdout.read()).decode(errors="replace").strip()
        status = await process.wait()
    finally:
        process.stdin.close()
        with suppress(ProcessLookupError):
            process.kill()
    return status, (said[-500:] or f"The analysis stopped with status {status}.") if status else ""


def _settle(runtime: Runtime, event: Event, number: int, failure: str) -> None:
    with runtime.database.write() as session:
        row = recording_to_change(runtime.database, session, event.contest, number)
        row.tries = 0
        if event.type == "work.transcribe":
            row.transcribing, row.model_failure = False, failure or None
            want_analysis(runtime, session, row)
        elif failure:
            row.failure = failure
            announce(runtime, session, "recording.analysed", row, change="analysis_failed")
        elif row.analysis and row.examined < row.analysed_for == row.wanted:
            row.examined, row.progress = row.wanted, row.progress if row.transcribing else 1
            if Analysis.model_validate_json(row.analysis).not_searched == "not_yet" and not row.transcribing:
                row.transcribing, row.progress = True, 0
                announce(runtime, session, "work.transcribe", row)
            announce(runtime, session, "recording.analysed", row)
            RecordedEntry.of(session, row.contest, row.call).report(runtime)
