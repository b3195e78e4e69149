"""Tells a failure that lasts from one that passes, for health and the log."""

import errno
import logging
import time
from dataclasses import dataclass, field
from datetime import datetime

from sqlalchemy.exc import OperationalError

from qsojudge_api.operations import FAULTS, Fault, FaultKind
from qsojudge_domain.events import now

log = logging.getLogger(__name__)

_OF_THE_DISK = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EROFS)
_PATIENCE_SECONDS = 4
_LONGEST_TRY_SECONDS = 12
"""Failures further apart than this are not one fault."""


@dataclass
class _Failures:
    first: float
    last: float
    pause: float = 0
    reported: bool = False
    since: datetime = field(default_factory=now)


class Faults:
    """Whatever fails is tried again, so a fault is over once its failures stop coming."""

    def __init__(self) -> None:
        self._seen: dict[FaultKind, _Failures] = {}

    def note(self, kind: FaultKind, cause: object) -> None:
        moment, seen = time.monotonic(), self._seen.get(kind)
        if seen is None or moment - seen.last > _LONGEST_TRY_SECONDS:
            seen = self._seen[kind] = _Failures(moment, moment)
        seen.pause, seen.last = max(seen.pause, moment - seen.last), moment
        if not seen.reported and moment - seen.first >= _PATIENCE_SECONDS:
            seen.reported = True
            log.error("%s (%s)", FAULTS[kind].en, cause, extra={"fields": {"fault": kind}})

    def current(self) -> list[Fault]:
        return [
            Fault(kind=kind, since=seen.since, advice=FAULTS[kind])
            for kind, seen in list(self._seen.items())
            if seen.reported and time.monotonic() - seen.last < seen.pause + 1
        ]


def is_of_storage(error: BaseException) -> bool:
    return isinstance(error, OperationalError) or (isinstance(error, OSError) and error.errno in _OF_THE_DISK)
