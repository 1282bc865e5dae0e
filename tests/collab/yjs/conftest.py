import pytest

from tests.collab.harness import START, serving


@pytest.fixture(params=["y-websocket", "hocuspocus"])
def kind(request):
    return request.param


@pytest.fixture
def authority(authority):
    authority.create("y", START, sync="yjs")
    return authority


@pytest.fixture
def memory(memory):
    memory.create("y", START, sync="yjs")
    return memory


@pytest.fixture
def site(memory):
    with serving(memory) as site:
        yield site
