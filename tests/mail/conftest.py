from functools import partial

import pytest

from mailed import Mailed


@pytest.fixture
def new_mailed(organiser, public, mail):
    return partial(Mailed, organiser, public, mail)


@pytest.fixture
def mailed(new_mailed):
    return new_mailed().connect()
