"""A run or an edition never changes, unless personal data is erased from it."""

import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Concatenate, Generic, ParamSpec, TypeVar

from qsojudge_chassis.database import Database
from qsojudge_chassis.erasing import last_erasure

P = ParamSpec("P")
T = TypeVar("T")
OfAContest = Callable[Concatenate[Database, str, P], T]


@dataclass
class _Slot(Generic[T]):
    erasure: int
    value: T | None = None
    loading: threading.Lock = field(default_factory=threading.Lock)


class Cache(Generic[T]):
    """The least recently used values go, until the rest weigh at most `most`. Many who ask at once wait for one load."""

    def __init__(self, most: int, weigh: Callable[[T], int] = lambda _: 1) -> None:
        self._most, self._weigh = most, weigh
        self._slots: dict[tuple[Database, str, Hashable], _Slot[T]] = {}
        self._lock = threading.Lock()

    def get(
        self,
        database: Database,
        contest: str,
        key: Hashable,
        load: Callable[[], T],
        serves: Callable[[T], bool] = lambda _: True,
    ) -> T:
        with database.read() as session:  # the erasure may have come through another replica
            erasure = last_erasure(session, contest)
        with self._lock:
            slot = self._slots.pop((database, contest, key), None)
            slot = self._slots[database, contest, key] = slot if slot and slot.erasure == erasure else _Slot(erasure)
        try:
            with slot.loading:
                if slot.value is None or not serves(slot.value):
                    slot.value = None  # its memory is free for the next
                    slot.value = load()
                return slot.value
        finally:
            self._make_room()

    def peek(self, database: Database, contest: str, key: Hashable, erasure: int) -> T | None:
        slot = self._slots.get((database, contest, key))
        return slot.value if slot and slot.erasure == erasure else None

    def forget(self, contest: str) -> None:
        with self._lock:
            self._slots = {key: slot for key, slot in self._slots.items() if key[1] != contest}

    def _make_room(self) -> None:
        with self._lock:
            weights = {key: self._weigh(each.value) for key, each in self._slots.items() if each.value is not None}
            for key in list(weights)[:-1]:
                if sum(weights.values()) > self._most:
                    del self._slots[key], weights[key]
            for key in [key for key, each in self._slots.items() if each.value is None and not each.loading.locked()]:
                del self._slots[key]


def cached_until_erasure(most: int) -> Callable[[OfAContest[P, T]], OfAContest[P, T]]:
    def decorate(load: OfAContest[P, T]) -> OfAContest[P, T]:
        cache = Cache[T](most)

        def cached(database: Database, contest: str, /, *args: P.args, **named: P.kwargs) -> T:
            return cache.get(database, contest, (args, *named.items()), lambda: load(database, contest, *args, **named))

        return cached

    return decorate
