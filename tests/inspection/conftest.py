import pytest

from tests.inspection.schemas import SCHEMAS


@pytest.fixture(params=SCHEMAS)
def schema(request):
    return SCHEMAS[request.param]
