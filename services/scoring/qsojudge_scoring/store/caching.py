"""A run or an edition never changes, unless personal data is erased from it."""

from collections.abc import Callable
from functools import lru_cache
from typing import Concatenate, ParamSpec, TypeVar

from qsojudge_chassis.database import Database
from qsojudge_chassis.erasing import last_erasure

P = ParamSpec("P")
T = TypeVar("T")
OfAContest = Callable[Concatenate[Database, str, P], T]


def cached_until_erasure(most: int) -> Callable[[OfAContest[P, T]], OfAContest[P, T]]:
    """The erasure may have come through another replica, so it is looked for each time."""

    def decorate(load: OfAContest[P, T]) -> OfAContest[P, T]:
        @lru_cache(maxsize=most)
        def cached(_erasure: int, database: Database, contest: str, *args: P.args, **named: P.kwargs) -> T:
            return load(database, contest, *args, **named)

        def checked(database: Database, contest: str, /, *args: P.args, **named: P.kwargs) -> T:
            with database.read() as session:
                erasure = last_erasure(session, contest)
            return cached(erasure, database, contest, *args, **named)  # type: ignore[arg-type]

        return checked

    return decorate
