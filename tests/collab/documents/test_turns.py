"""The queue of the threads that submit to one document. Its times are made endless here, or nothing."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from prosetree.collab.documents.steps import turns as module
from prosetree.collab.documents.steps.turns import ThreadTurns
from tests.collab.harness import PATIENCE, eventually


@pytest.fixture
def turns(monkeypatch):
    monkeypatch.setattr(module, "_QUICK_SECONDS", 10 * PATIENCE)
    monkeypatch.setattr(module, "_LONGEST_SECONDS", 10 * PATIENCE)
    return ThreadTurns()


def test_a_client_that_came_straight_back_keeps_its_turn_once_and_the_others_follow_in_order(turns):
    order = []

    def write(client):
        turns.take(client)
        order.append(client)
        turns.end(client, is_refused=False, may_keep=False)

    assert not turns.take("a")
    turns.end("a", is_refused=True, may_keep=False)
    assert turns.take("a")
    with ThreadPoolExecutor(3) as pool:
        for count, client in enumerate("bcd", 1):
            pool.submit(write, client)
            eventually(lambda: len(turns._waiting) == count)  # noqa: B023
        turns.end("a", is_refused=True, may_keep=True)
        may_keep = turns.take("a")
        order.append("a")
        turns.end("a", is_refused=True, may_keep=may_keep)
    assert (order, may_keep) == (list("abcd"), False)


def test_a_turn_that_takes_too_long_is_passed_over(turns, monkeypatch):
    monkeypatch.setattr(module, "_LONGEST_SECONDS", 0.01)
    turns.take("stuck")
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(turns.take, "next").result(PATIENCE) is False
