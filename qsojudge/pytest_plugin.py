"""Fixtures for other projects' tests. pytest finds them wherever qsojudge is installed."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from qsojudge.client import Client
    from qsojudge.launcher import Stack


@pytest.fixture(scope="session")
def qsojudge_stack(tmp_path_factory: pytest.TempPathFactory) -> "Iterator[Stack]":
    """A throwaway installation on a free port, with its own broker and databases. It has `url` and `admin_token`."""
    from qsojudge.launcher import SELF_CONTAINED, Stack

    with Stack(tmp_path_factory.mktemp("qsojudge"), settings=SELF_CONTAINED) as stack:
        yield stack


@pytest.fixture
def qsojudge_client(qsojudge_stack: "Stack") -> "Iterator[Client]":
    """A client with the organiser's token."""
    from qsojudge.client import Client

    with Client(qsojudge_stack.url, qsojudge_stack.admin_token) as client:
        yield client
