import pytest

from support.search import Indexing


@pytest.fixture
def indexing(world):
    return Indexing(world)
