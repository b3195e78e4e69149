"""Files that come while others are being taken in are taken in together."""

import asyncio
import logging
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TypeVar

from qsojudge_chassis.problems import ApiError
from qsojudge_chassis.runtime import Runtime
from qsojudge_ingest.formats.log import LogFile
from qsojudge_ingest.intake import Submitted, Upload, submit_all

log = logging.getLogger(__name__)

MOST_FILES = 40
LARGE_BYTES = 300_000
_PATIENCE_SECONDS = 1
"""After so long, a batch no longer waits for the one before, which may hold a slow file."""

# Threads of their own, or a few slow files would take all those that judging needs; and large files queue apart.
_USUAL_READERS, _LARGE_READER = ThreadPoolExecutor(3), ThreadPoolExecutor(1)

T = TypeVar("T")
Answer = Submitted | Exception


async def in_a_reader(file: LogFile, work: Callable[[], T]) -> T:
    return await asyncio.wrap_future((_LARGE_READER if len(file.data) > LARGE_BYTES else _USUAL_READERS).submit(work))


def answers_to(runtime: Runtime, contest: str, uploads: Sequence[Upload]) -> Sequence[Answer]:
    """If a batch fails, each of its files is tried alone, so that none fails for another's sake."""
    try:
        return submit_all(runtime, contest, uploads)
    except Exception as error:
        if len(uploads) == 1 or isinstance(error, ApiError):
            return [error] * len(uploads)
        log.warning("A batch of files failed, and each is tried alone: %r", error)
        return [answer for each in uploads for answer in answers_to(runtime, contest, [each])]


class Batches:
    def __init__(self) -> None:
        self._open: dict[str, tuple[list[Upload], asyncio.Task[Sequence[Answer]]]] = {}
        self._latest: dict[str, asyncio.Task[Sequence[Answer]]] = {}

    async def submit(self, runtime: Runtime, contest: str, upload: Upload) -> Submitted:
        if len(upload.file.data) > LARGE_BYTES:
            [answer] = await in_a_reader(upload.file, partial(answers_to, runtime, contest, [upload]))
        else:
            if contest not in self._open:
                uploads: list[Upload] = []
                task = asyncio.create_task(self._take(runtime, contest, uploads, self._latest.get(contest)))
                self._open[contest], self._latest[contest] = (uploads, task), task
            uploads, task = self._open[contest]
            place = len(uploads)
            uploads.append(upload)
            if len(uploads) == MOST_FILES:
                del self._open[contest]
            answer = (await asyncio.shield(task))[place]
        if isinstance(answer, Exception):
            raise answer
        return answer

    async def _take(
        self, runtime: Runtime, contest: str, uploads: list[Upload], earlier: asyncio.Task[Sequence[Answer]] | None
    ) -> Sequence[Answer]:
        if earlier:
            await asyncio.wait([earlier], timeout=_PATIENCE_SECONDS)
        if contest in self._open and self._open[contest][0] is uploads:
            del self._open[contest]
        try:
            return await in_a_reader(uploads[0].file, partial(answers_to, runtime, contest, uploads))
        finally:
            if self._latest.get(contest) is asyncio.current_task():
                del self._latest[contest]
