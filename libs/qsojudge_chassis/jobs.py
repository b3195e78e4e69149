"""Turns a burst of events into few runs, each done by one replica and committed exactly once."""

import asyncio
import logging
import time
import uuid
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from datetime import timedelta

from sqlmodel import Session, select, update

from qsojudge_chassis import logs
from qsojudge_chassis.bus import BrokerError, Bus
from qsojudge_chassis.database import Database
from qsojudge_chassis.erasing import last_erasure
from qsojudge_chassis.faults import is_of_storage
from qsojudge_chassis.tables import Job, Parked
from qsojudge_chassis.wakeup import Wakeup
from qsojudge_domain.events import Event, now

log = logging.getLogger(__name__)

MOST_ATTEMPTS = 5
_LEASE = timedelta(seconds=6)
_LONGEST_WORK = timedelta(minutes=20)
_LONGEST_DELAY = timedelta(seconds=10)
_PAUSE_IN_A_BURST = timedelta(seconds=0.6)

Afterwards = Callable[[], object]
Commit = Callable[[Session], Afterwards | None]
"""May give back what is to be done once its transaction has committed."""
Work = Callable[[Event], Awaitable[Commit]]
"""Does the slow part, and gives back what stores its outcome."""


def park(session: Session, event: str, error: str) -> None:
    log.error("An event was parked: %s", error)
    session.add(Parked(event=event, error=error[:2000], parked_at=now()))


def _contest_of(job: Job) -> str:
    return job.key.partition("/")[0]


@dataclass
class Jobs:
    database: Database
    bus: Bus
    work: Work
    quiet: timedelta = timedelta(0)
    """Work begins once no event has come for this long."""

    def __post_init__(self) -> None:
        self._wakeup = Wakeup()
        self._took: dict[str, timedelta] = {}
        self._claiming = asyncio.Lock()
        self._busy: set[str] = set()
        self._served_at: dict[str, float] = {}

    def want(self, session: Session, event: Event) -> None:
        """An event that comes twice, late or out of order changes nothing."""
        self.database.lock(session, "jobs")
        key, moment = f"{event.contest}/{event.data.get('preview', '')}", now()
        with session.no_autoflush:  # a rush's events change one row, which need not be written after each
            if event.revision < last_erasure(session, event.contest):
                return
        job = session.get(Job, key) or Job(key=key, event="", wanted=0, wanted_since=moment, not_before=moment)
        if event.parcel:
            job.parcels = job.parcels | {event.parcel: event.revision}
        retried = event.revision == job.wanted and job.attempts > MOST_ATTEMPTS
        if event.revision > job.wanted or retried:
            quiet = self._quiet(event.contest, in_a_burst=job.wanted > job.done)
            if job.wanted <= job.done or job.attempts > MOST_ATTEMPTS:
                job.wanted_since = moment
            job.event, job.wanted, job.attempts = event.model_dump_json(), event.revision, 0
            if job.worker is None:
                # A rush that never pauses still gets runs, but they take at most a tenth of the time.
                longest = max(_LONGEST_DELAY, 10 * self._took.get(event.contest, timedelta(0)))
                job.not_before = min(moment + quiet, job.wanted_since + longest)
        session.add(job)
        self._wakeup.notify_on_commit(session)

    def _quiet(self, contest: str, in_a_burst: bool) -> timedelta:
        """The longer a run takes, the longer a pause in a burst must be before it is worth beginning one."""
        if not (in_a_burst and self.quiet):
            return self.quiet
        return max(_PAUSE_IN_A_BURST, self._took.get(contest, timedelta(0)))

    async def run(self) -> None:
        """Several of these may run at once."""
        while True:
            async with self._claiming:
                claimed = await asyncio.to_thread(self._claim)
                if not isinstance(claimed, Job):
                    await self._wakeup.wait(claimed)
                    continue
                self._busy.add(contest := _contest_of(claimed))
            try:
                spent = await self._do(claimed)
            finally:
                self._busy.remove(contest)
                self._served_at[contest] = time.monotonic()
                self._wakeup.notify()
            for parcel in spent:
                await self.bus.delete(parcel)

    def _claim(self) -> Job | float:
        """A job, leased to this worker; or the seconds until it is worth looking again."""
        with self.database.read() as session:
            first = min((job.not_before for job in self._waiting(session)), default=None)
        if first is None or first > now():
            return min(1, (first - now()).total_seconds()) if first else 1
        with self.database.write() as session:
            self.database.lock(session, "jobs")
            due = [job for job in self._waiting(session) if job.not_before <= now()]
            # Contests take turns, however much work one of them has asked for.
            job = min(due, key=lambda job: (self._served_at.get(_contest_of(job), 0), job.not_before), default=None)
            if job is None:
                return 0
            # Counted before the work, so that one that kills the process is parked too.
            job.attempts += 1
            if job.attempts > MOST_ATTEMPTS:
                job.worker = None
                park(session, job.event, "The service died each time it took this work up")
                return 0
            job.worker, job.not_before = uuid.uuid4().hex, now() + _LEASE
            return job

    def _waiting(self, session: Session) -> list[Job]:
        jobs = session.exec(select(Job).where(Job.wanted > Job.done, Job.attempts <= MOST_ATTEMPTS))
        return [job for job in jobs if _contest_of(job) not in self._busy]

    async def _do(self, job: Job) -> list[str]:
        """Gives the parcels that are no longer needed."""
        event, started = Event.model_validate_json(job.event), time.monotonic()
        logs.request_id.set(event.request_id)
        heartbeat = asyncio.create_task(self._keep_lease(job))
        try:
            commit = await self.work(event)
            spent = await asyncio.to_thread(self._finish, job, event.contest, commit)
        except Exception as error:
            await asyncio.to_thread(self._fail, job, error)
            return []
        finally:
            heartbeat.cancel()
        self._took[event.contest] = timedelta(seconds=time.monotonic() - started)
        fields = {"contest": event.contest, "revision": event.revision, "seconds": round(time.monotonic() - started, 3)}
        log.info("Work done", extra={"fields": fields})
        return spent

    async def _keep_lease(self, job: Job) -> None:
        def renew() -> None:
            with self.database.write() as session:
                session.exec(update(Job).filter_by(key=job.key, worker=job.worker).values(not_before=now() + _LEASE))

        started = now()
        while True:
            await asyncio.sleep(_LEASE.total_seconds() / 4)
            if now() - started > _LONGEST_WORK:
                self.bus.faults.note("no_progress", f"work on {job.key} began at {started:%H:%M} UTC")
            await asyncio.to_thread(renew)

    def _if_still_mine(self, session: Session, claimed: Job) -> Job | None:
        self.database.lock(session, "jobs")
        job = session.get(Job, claimed.key)
        return job if job and job.worker == claimed.worker else None

    def _finish(self, claimed: Job, contest: str, commit: Commit) -> list[str]:
        with self.database.write() as session:
            job = self._if_still_mine(session, claimed)
            if job is None:
                return []
            afterwards = commit(session)
            spent = [parcel for parcel, revision in job.parcels.items() if revision <= claimed.wanted]
            job.parcels = {parcel: revision for parcel, revision in job.parcels.items() if parcel not in spent}
            job.done, job.worker, job.attempts = claimed.wanted, None, 0
            job.wanted_since, job.not_before = now(), now() + self._quiet(contest, in_a_burst=job.wanted > job.done)
            if not job.key.endswith("/"):  # a preview is wanted once
                session.delete(job)
        if afterwards:
            afterwards()
        return spent

    def _fail(self, claimed: Job, error: Exception) -> None:
        passing = isinstance(error, BrokerError) or is_of_storage(error)
        log.warning("Work failed and will be tried again: %r", error, exc_info=not passing)
        if isinstance(error, BrokerError):
            self.bus.note_failure(error)
        elif passing:
            self.bus.faults.note("storage", getattr(error, "orig", error))
        with self.database.write() as session:
            job = self._if_still_mine(session, claimed)
            if job is None:
                return
            if passing:
                job.attempts = max(0, job.attempts - 1)
            elif job.attempts == MOST_ATTEMPTS:
                job.attempts += 1
                park(session, job.event, repr(error))
            job.worker, job.not_before = None, now() + timedelta(seconds=0.25 * 2**job.attempts)
