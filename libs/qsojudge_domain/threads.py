"""Polars works on one column in one thread, and lets go of the interpreter meanwhile. So two steps may share the cores."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

A = TypeVar("A")
B = TypeVar("B")


def at_once(first: Callable[[], A], second: Callable[[], B]) -> tuple[A, B]:
    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(second)
        return first(), other.result()


def one_ahead(work: Callable[[A], B], items: Iterable[A]) -> Iterator[B]:
    """As `map`, but the work goes on while the caller makes the next item and uses the last result."""
    with ThreadPoolExecutor(1) as pool:
        pending = None
        for item in items:
            earlier, pending = pending, pool.submit(work, item)
            if earlier:
                yield earlier.result()
        if pending:
            yield pending.result()
