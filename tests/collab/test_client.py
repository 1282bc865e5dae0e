import pytest

from prosetree import Editor, Schema, SchemaError
from prosetree.collab import Client, SyncError
from prosetree.collab.server import ServerLimits
from prosetree.state import TextSelection
from tests.collab.harness import PATIENCE, START, eventually, serving, text_of, typing


def insert(client, text, at):
    client.editor.dispatch(client.editor.state.tr.insert_text(text, at))


def test_two_editors_converge_and_undo_only_their_own_edits(memory):
    with serving(memory) as site, Client(site.url(), Editor) as ann, Client(site.url(), Editor) as bob:
        assert ann.editor.doc == START
        ann.editor.type("😀 ")
        bob.editor.select(8)
        bob.editor.type(" world")
        for client in ann, bob, ann:
            client.sync()
        assert ann.editor.doc == bob.editor.doc == memory.load("a").doc
        assert text_of(memory) == "😀 hello world"
        assert ann.editor.undo()
        assert not ann.editor.undo()
    assert text_of(memory) == "hello world"  # leaving the block has sent it


def test_wait_tells_whether_someone_else_edited(memory):
    with serving(memory) as site, Client(site.url()) as client:
        insert(client, "1", 3)
        client.sync()
        assert not client.wait(0.05)
        memory.submit("a", 1, [typing("2")], "job")
        assert client.wait(PATIENCE)
        assert (client.editor.state.doc.text_content, client.version) == ("21hello", 2)


def test_a_wait_of_no_time_still_gets_an_edit_past_the_others(memory, monkeypatch):
    monkeypatch.setattr("prosetree.collab.client.steps._OVERTIME_SECONDS", PATIENCE)
    with serving(memory) as site, Client(site.url()) as client:
        memory.submit("a", 0, [typing("1")], "job")
        insert(client, "!", 8)
        assert client.wait(0)
        assert text_of(memory) == "1hello!"


def test_edits_made_while_the_server_is_away_arrive_when_it_is_back(memory):
    with serving(memory) as site:
        client = Client(site.url())
    insert(client, "!", 8)
    assert not client.wait(0.1)
    memory.submit("a", 0, [typing("oh ")], "job")
    with serving(memory, site.port), client:
        client.sync()
        assert client.editor.state.doc.text_content == text_of(memory) == "oh hello!"


def test_many_steps_are_split_to_fit_the_limits(memory):
    with serving(memory, limits=ServerLimits(batch_steps=5, message_bytes=1_000)) as site, Client(site.url()) as client:
        for size in [1] * 12 + [500] * 3:
            insert(client, "x" * size, 3)
        client.sync()
        assert text_of(memory) == "x" * 1512 + "hello"
        insert(client, "y" * 1_000, 3)
        with pytest.raises(SyncError, match="too-large"):
            client.sync()


def test_cursors_follow_remote_and_local_edits(memory):
    with serving(memory) as site, Client(site.url()) as watcher, Client(site.url(), name="Ann") as ann:
        state = ann.editor.state
        ann.editor.dispatch(state.tr.set_selection(TextSelection.create(state.doc, 4, 6)))
        ann.sync()
        eventually(lambda: watcher.wait(0.01) or watcher.cursors)
        memory.submit("a", 0, [typing("12")], "job")
        watcher.sync()
        insert(watcher, "3", 3)
        assert [(cursor.name, cursor.anchor, cursor.head) for cursor in watcher.cursors] == [("Ann", 7, 9)]
        assert ann.cursors == []


def test_a_refusal_raises_and_leaves_the_edits_in_the_editor(memory):
    with serving(memory, authorize=lambda *_: "read", token="sesame") as site:
        with Client(site.url()) as reader:
            insert(reader, "mine ", 3)
            with pytest.raises(SyncError, match="but not change it") as caught:
                reader.sync()
        assert (caught.value.code, reader.editor.state.doc.text_content) == ("forbidden", "mine hello")
        with Client(site.url().replace("ws:", "http:"), token="sesame") as writer:
            insert(writer, "yours ", 3)
    assert text_of(memory) == "yours hello"


def test_failing_to_connect_says_why(memory):
    with serving(memory) as site:
        with pytest.raises(SyncError, match='no document "b"'):
            Client(site.url("b"))
        with pytest.raises(SyncError, match="check the URL's path"):
            Client(site.url().replace("documents", "docs"))
        with pytest.raises(SchemaError, match="does not fit"):
            Client(site.url(), schema=Schema({"nodes": {"doc": {"content": "text*"}, "text": {}}}))
    with pytest.raises(SyncError, match=r"refused.*\[timeout\]"):
        Client(site.url(), timeout=0.1)
    for url in "a", "ws://[", "ws://127.0.0.1:port/documents/a", None:
        with pytest.raises(SyncError, match="expected a URL"):
            Client(url)
