import pytest

from tests.collab.harness import START


@pytest.fixture(params=["steps", "yjs"])
def sync(request):
    return request.param


@pytest.fixture
def authority(reopen, sync):
    """An authority whose document "a" is of either kind."""
    authority = reopen()
    authority.create("a", START, sync=sync, user="Maker")
    return authority
