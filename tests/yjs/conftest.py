import pytest

from tests.editors.bindings import Bindings


@pytest.fixture(scope="session")
def browser():
    bindings = Bindings()
    yield bindings
    bindings.close()
