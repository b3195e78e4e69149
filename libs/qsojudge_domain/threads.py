"""Polars works on one column in one thread, and lets go of the interpreter meanwhile. So two steps may share the cores."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

A = TypeVar("A")
B = TypeVar("B")
_MOST_THREADS = 4


def at_once(first: Callable[[], A], second: Callable[[], B]) -> tuple[A, B]:
    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(second)
        return first(), other.result()


def on_all_cores(work: Callable[[A], B], items: Iterable[A]) -> list[B]:
    with ThreadPoolExecutor(min(_MOST_THREADS, os.cpu_count() or 1)) as pool:
        return [each.result() for each in [pool.submit(work, item) for item in items]]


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
