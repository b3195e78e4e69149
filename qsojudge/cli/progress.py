"""A progress bar, where there is a terminal to show it on."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")
Advance = Callable[[float], None]


@contextmanager
def progress_bar(description: str) -> Iterator[Advance]:
    """Gives a function that moves the bar on by a share of the whole."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import Progress, TimeElapsedColumn

    columns = (*Progress.get_default_columns()[:-1], TimeElapsedColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as progress:
        task = progress.add_task(description, total=1)
        yield lambda share: progress.advance(task, share)


def advancing(items: Iterable[T], advance: Advance, share_of_each: float) -> Iterator[T]:
    for item in items:
        yield item
        advance(share_of_each)


def reaching(advance: Advance) -> Callable[[float], None]:
    """For work that tells how far it has come, and not how much further."""
    reached = 0.0

    def reach(share: float) -> None:
        nonlocal reached
        advance(share - reached)
        reached = share

    return reach
