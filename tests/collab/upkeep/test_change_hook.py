import subprocess
import sys
import threading
import time

import pytest

from prosetree.collab import Authority, open_store
from tests.collab.harness import PATIENCE, ROOT, START, eventually, run_sql, says


def noting(calls):
    return lambda doc_id, revision: calls.append((doc_id, revision and revision.doc.text_content))


def test_edits_in_a_row_give_one_call_and_closing_does_not_wait_for_the_delay(reopen, sync):
    calls = []
    with reopen(on_change=noting(calls), on_change_delay=60) as authority:
        authority.create("a", START, sync=sync)
        for text in "one", "two":
            authority.rewrite("a", says(text))
        assert calls == []
    assert calls == [("a", "two")]


def test_each_change_of_any_process_is_reported_by_one_of_them(authority, reopen, url):
    calls = []
    for _ in range(2):
        reopen(on_change=noting(calls), on_change_delay=0.02)
    for count, change in enumerate(
        [lambda: None, lambda: authority.rewrite("a", says("x")), lambda: authority.delete("a")]
    ):
        change()
        eventually(lambda: not run_sql(url, "SELECT 1 FROM prosetree_documents WHERE unreported_since IS NOT NULL"))
        assert len(calls) == count + 1
    assert calls == [("a", "hello"), ("a", "x"), ("a", None)]


def test_an_edit_during_the_call_and_a_failure_each_bring_another(authority, reopen, monkeypatch, caplog):
    monkeypatch.setattr("prosetree.collab.upkeep.change_hook._SHORTEST_RETRY", 10)
    calls = []

    def on_change(doc_id, revision):
        calls.append(revision.doc.text_content)
        if len(calls) == 1:
            authority.rewrite("a", says("later"))
        elif len(calls) == 2:
            raise OSError("the index is down")

    reopen(on_change=on_change, on_change_delay=0)
    eventually(lambda: calls == ["hello", "later", "later"])
    assert "the index is down" in caplog.text


def test_a_document_that_never_goes_quiet_is_reported_all_the_same(sqlite_url):
    called, deadline = threading.Event(), time.monotonic() + PATIENCE
    with Authority(open_store(sqlite_url), on_change=lambda *_: called.set(), on_change_delay=0.1) as authority:
        authority.create("a", START)
        while not called.wait(0.01):
            assert time.monotonic() < deadline
            authority.rewrite("a", says(str(time.monotonic())))


@pytest.mark.slow
def test_the_call_that_a_crash_cut_short_is_made_again(url, reopen):
    code = """
import os, sys, time, prosetree
from prosetree.collab import Authority, open_store
from prosetree.collab.upkeep import change_hook
change_hook.CLAIM_SECONDS = 0.2
authority = Authority(open_store(sys.argv[1]), on_change=lambda *_: os._exit(9), on_change_delay=0)
authority.create("a", prosetree.loads("last words", "text"))
time.sleep(60)
"""
    assert subprocess.run([sys.executable, "-c", code, url], cwd=ROOT).returncode == 9
    calls = []
    reopen(on_change=noting(calls), on_change_delay=0)
    eventually(lambda: calls == [("a", "last words")])
