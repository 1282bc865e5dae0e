"""Nobody is shut out by the others, or made to part from them."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from prosetree.collab import ClientIdError
from prosetree.collab.server import ServerLimits
from tests.collab.harness import PATIENCE, eventually, serving, text_of, typing


def try_key(peer, name, delay=0):
    """Send one key on the version that the peer has, and return whether it was accepted."""
    version = getattr(peer, "version", peer.welcome["version"])
    time.sleep(delay)
    peer.send(type="steps", version=version, steps=[typing("x")], clientID=name)
    while (message := peer.receive())["type"] == "steps":
        peer.version = message["version"] + len(message["steps"])
    return message["type"] == "accepted"


@pytest.mark.parametrize("servers", [1, 2])
def test_a_distant_client_gets_through_in_a_few_round_trips(authority, reopen, servers, monkeypatch):
    """Round trips are measured by a fast clock, so a turn that goes by them outlasts any hitch of a busy machine."""
    fast = SimpleNamespace(monotonic=lambda: 1000 * time.monotonic(), sleep=time.sleep)
    monkeypatch.setattr("prosetree.collab.server.steps.writer.time", fast)
    stop, near_keys, limits = threading.Event(), [], ServerLimits(turn_seconds=0.01, longest_turn_seconds=PATIENCE)

    def keep_typing(site):
        with site.socket() as near:
            while not stop.wait(0.005):
                near_keys.extend([1] * try_key(near, "near"))

    with (
        serving(authority, limits=limits) as here,
        serving(reopen(), limits=limits) as there,
        ThreadPoolExecutor() as pool,
    ):
        typist = pool.submit(keep_typing, there if servers == 2 else here)
        try:
            with here.socket() as far:
                for _ in range(2):
                    enough = len(near_keys) + 2
                    eventually(lambda: len(near_keys) > enough)  # noqa: B023
                    assert any(try_key(far, "far", delay=0.1) for _ in range(4))
        finally:
            stop.set()
        typist.result()


def test_a_turn_in_the_database_holds_others_back_until_it_is_used_or_runs_out(authority, reopen):
    other = reopen()
    assert authority.store.reserve_turn("a", '"far"', 60)
    assert not other.store.reserve_turn("a", '"near"', 60)
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(other.submit, "a", 0, [typing("n")], "near")
        time.sleep(0.05)
        assert authority.submit("a", 0, [typing("f")], "far") == 1
        assert waiting.exception().version == 1
    assert authority.store.reserve_turn("a", '"gone"', 0.05)
    assert other.submit("a", 1, [typing("n")], "near") == 2


def test_a_client_id_belongs_to_its_first_user_in_every_process(authority, reopen):
    authority.submit("a", 0, [typing("1")], 7, user="Ann")
    for user in "Eve", None:
        with pytest.raises(ClientIdError):
            reopen().submit("a", 1, [typing("2")], 7, user=user)
    reopen().submit("a", 1, [typing("2")], 7, user="Ann")
    assert [(each.user, each.time is not None) for each in reopen().steps_since("a", 0)] == [("Ann", True)] * 2


def test_the_server_refuses_another_users_id(memory):
    with (
        serving(memory, authorize=lambda connection, _: ("write", connection.query_params["user"])) as site,
        site.socket("a?user=Ann") as ann,
        site.socket("a?user=Eve") as eve,
    ):
        ann.submit(0, [typing("a")], 7)
        assert eve.submit(1, [typing("e")], 7)["code"] == "forbidden"
    assert text_of(memory) == "ahello"


@pytest.mark.parametrize("path", ["a", "a?version=0"])
def test_without_users_an_editor_never_takes_anothers_step_for_its_own(site_and_other, path):
    site, other = site_and_other
    with site.socket(path) as victim:
        victim.submit(0, [typing("1")], 7)
        other.submit("a", 1, [typing("2")], 7)
        victim.send(type="steps", version=1, steps=[typing("3")], clientID=7)
        assert (victim.receive()["clientIDs"], victim.receive()["code"]) == (["7 (another connection)"], "stale")
        victim.send(type="steps", version=2, steps=[typing("3")], clientID=7)
        assert victim.receive()["clientIDs"] == [7]


def test_an_editor_that_reconnects_knows_the_steps_of_its_earlier_connection(site_and_other):
    site, other = site_and_other
    with site.socket("a?version=0") as again:
        other.submit("a", 0, [typing("1")], 7)
        again.send(type="steps", version=0, steps=[typing("1"), typing("2")], clientID=7)
        shown = []
        while (message := again.receive())["type"] == "steps":
            shown += message["clientIDs"]
        assert (shown, message["type"]) == ([7, 7], "accepted")


@pytest.fixture
def site_and_other(authority, reopen):
    with serving(authority) as site:
        yield site, reopen()
