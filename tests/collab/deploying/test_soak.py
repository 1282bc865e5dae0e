import pytest

from tests.collab.deploying.soak import soak


@pytest.mark.slow
def test_a_short_soak_loses_nothing(url):
    events, _ = soak(url, seconds=8)
    assert events["server killed"] > 0
    assert min(events["steps acknowledged"], events["yjs acknowledged"]) > 20
