import shlex

import pytest

from tests.collab.deploying.page import command_of
from tests.collab.deploying.soak import options_from, soak


@pytest.mark.slow
def test_a_short_soak_loses_nothing(url):
    """The manual's command, but without the restart, since other tests share the database."""
    options = options_from(shlex.split(command_of(f"python -m {soak.__module__} "))[3:])
    events, _ = soak(**options | {"url": url, "seconds": 8, "restart": None})
    assert events["server killed"] > 0
    assert min(events["steps acknowledged"], events["yjs acknowledged"]) > 20
