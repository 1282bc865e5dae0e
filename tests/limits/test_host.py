"""The recursion limit, the collector and our locks are as they were: after errors, in threads, and across a fork."""

import gc
import os
import signal
import sys
import threading
from contextlib import contextmanager
from functools import cached_property

import pytest

from prosetree import LimitError, loads
from prosetree.conversions.registry import FORMATS, Converter
from prosetree.schema import Schema, schema

pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")


def deep(levels):
    """Return HTML whose only warning comes at its deepest point."""
    return "<div>" * levels + '<a href="javascript:x">last</a>' + "</div>" * levels


@contextmanager
def held_in_a_thread(work):
    """Run `work(hold)` in a thread, which stays in `hold` for the time of the body."""
    arrived, released, results = threading.Event(), threading.Event(), []

    def hold(*_):
        arrived.set()
        released.wait(60)

    thread = threading.Thread(target=lambda: results.append(work(hold)))
    thread.start()
    assert arrived.wait(60)
    try:
        yield
    finally:
        released.set()
        thread.join()
    assert results


def reading(levels):
    return held_in_a_thread(lambda hold: loads(deep(levels), "html", on_warning=hold))


def is_true_in_a_child(question):
    if pid := os.fork():
        return os.waitpid(pid, 0)[1] == 0
    try:
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(30)
        os._exit(not question())
    finally:
        os._exit(1)


def test_the_limit_is_back_after_an_error():
    before = sys.getrecursionlimit()
    with pytest.raises(LimitError):
        loads("<blockquote>" * 1900, "html", on_warning=lambda _: None)
    assert sys.getrecursionlimit() == before


@pytest.mark.parametrize(("first", "second"), [(1900, 500), (500, 1900)])
def test_a_call_that_ends_leaves_another_thread_its_room(first, second):
    before = sys.getrecursionlimit()
    with reading(first):
        lent = sys.getrecursionlimit()
        assert loads(deep(second), "html", on_warning=lambda _: None).text_content == "last"
        assert sys.getrecursionlimit() == lent > before
    assert sys.getrecursionlimit() == before


def test_a_limit_that_the_host_sets_meanwhile_stays():
    before = sys.getrecursionlimit()
    try:
        with reading(500):
            sys.setrecursionlimit(54_321)
        assert sys.getrecursionlimit() == 54_321
    finally:
        sys.setrecursionlimit(before)


def test_the_limit_does_not_drop_below_a_thread_of_the_host():
    def descend(levels, hold):
        return descend(levels - 1, hold) if levels else hold()

    before = sys.getrecursionlimit()
    with reading(1900):
        host = held_in_a_thread(lambda hold: descend(before + 500, hold))
        host.__enter__()
    assert sys.getrecursionlimit() > before + 500
    host.__exit__(None, None, None)
    loads("a", "text")
    assert sys.getrecursionlimit() == before


def test_endless_json_is_refused_while_the_limit_is_raised():
    with reading(1900), pytest.raises(LimitError, match="block_depth"):
        loads('["]]]",' * 200_000, "prosemirror")


@needs_fork
def test_a_child_has_the_limit_and_the_collector_of_the_host():
    before = sys.getrecursionlimit()
    with reading(1900):
        assert not gc.isenabled()
        assert is_true_in_a_child(lambda: gc.isenabled() and sys.getrecursionlimit() == before)
    assert gc.isenabled()


@needs_fork
def test_a_collector_that_the_host_turned_off_stays_off():
    gc.disable()
    try:
        with reading(1900):
            assert is_true_in_a_child(lambda: not gc.isenabled())
        assert not gc.isenabled()
    finally:
        gc.enable()


@needs_fork
def test_no_lock_stays_held_in_a_child():
    function = vars(Converter)["function"]
    assert isinstance(function, cached_property)

    def hold_all(hold):
        with schema._lock, FORMATS._lock, getattr(function, "lock", threading.Lock()):
            hold()

    def use_all():
        return Schema({"nodes": {"doc": {}, "text": {}}}) and list(FORMATS) and Converter("os:getcwd").function

    with held_in_a_thread(hold_all):
        assert is_true_in_a_child(use_all)
