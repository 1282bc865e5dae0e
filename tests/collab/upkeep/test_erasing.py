import zlib
from pathlib import Path

import pytest

from prosetree import Schema
from prosetree.collab import UnknownDocumentError, VersionError
from prosetree.collab.protocol import yjs as wire
from tests.collab.harness import START, eventually, run_sql, says, serving, text_of, typing
from tests.collab.yjs.peers import Copy, provider, unsynced


def all_that_is_stored(url):
    """Return the content of every row that holds text, and for SQLite the files' bytes too."""
    found = [step.encode() for (step,) in run_sql(url, "SELECT step FROM prosetree_steps")]
    found += [update for (update,) in run_sql(url, "SELECT content FROM prosetree_updates")]
    for table in "snapshots", "update_packs":
        found += [zlib.decompress(content) for (content,) in run_sql(url, f"SELECT content FROM prosetree_{table}")]
    if url.startswith("sqlite"):
        found += [file.read_bytes() for file in Path(url.removeprefix("sqlite:///")).parent.glob("docs.db*")]
    return b"".join(found)


def test_a_deleted_document_is_gone_everywhere_and_its_id_starts_afresh(authority, reopen, url, sync):
    other, endings = reopen(), []
    old = authority.rewrite("a", says("hello secret"))
    authority.name_version("a", "draft")
    other.watch("a", old.version, print, on_end=endings.append)
    assert text_of(other) == "hello secret"
    authority.delete("a")
    eventually(lambda: endings)
    for gone in other.load, other.delete, other.history:
        with pytest.raises(UnknownDocumentError, match="deleted"):
            gone("a")
    assert b"secret" not in all_that_is_stored(url)

    stale = reopen()
    first = authority.create("a", says("second"), sync=sync).version
    assert text_of(stale) == "second"
    authority.delete("a")
    again = authority.create("a", says("third"), sync="yjs" if sync == "steps" else "steps")
    assert (stale.load("a"), stale.named_versions("a"), len(stale.history("a"))) == (again, [], 1)
    for version in 0, old.version, first:
        with pytest.raises(VersionError):
            stale.load("a", version)
    with pytest.raises(VersionError):
        other.edit(old, [])


def test_a_snapshot_that_was_under_way_does_not_bring_text_back(authority, url):
    authority.delete("a")
    authority.create("a", says("new"))
    authority.store.add_snapshot("a", 0, zlib.compress(b"secret"))
    assert b"secret" not in all_that_is_stored(url)


def test_a_document_that_does_not_fit_the_schema_can_be_deleted(authority, reopen):
    reopen(Schema({"nodes": {"doc": {"content": "text*"}, "text": {}}})).delete("a")
    assert authority.list_documents() == []


def test_erased_history_takes_removed_text_with_it(reopen, url, sync):
    with reopen(snapshot_every=4) as writer:
        writer.create("a", says("hello ancient"), sync=sync)
        texts = ["hello secret", "hello", "hello one", "hello one two", "hello one two three"]
        versions = [writer.rewrite("a", says(text), user=text).version for text in texts]
    authority, other = reopen(), reopen()
    assert text_of(other, "a", versions[0]) == "hello secret"
    authority.name_version("a", "too old", 0)
    authority.name_version("a", "kept", versions[1])
    for _ in range(2):
        authority.erase_history("a", versions[1])
    stored = all_that_is_stored(url)
    assert (b"secret" in stored, b"ancient" in stored) == (False, False)
    for each in other, reopen():
        with pytest.raises(VersionError, match="any more"):
            each.load("a", versions[0])
        assert [text_of(each, "a", version) for version in versions[1:]] == texts[1:]
    assert (other.history("a")[-1].user, other.history("a")[-1].names) == ("hello", ("kept",))
    assert other.rewrite("a", says("on it goes")).doc == reopen().load("a").doc
    with pytest.raises(VersionError):
        authority.erase_history("a", 99)


def test_deleting_closes_connections_in_every_process_and_an_editor_cannot_resume(reopen):
    here, there = reopen(), reopen()
    here.create("a", START)
    with serving(there) as site:
        with site.socket() as peer:
            peer.submit(0, [typing("x")])
            here.delete("a")
            assert peer.next("error")["code"] == "not-found"
        here.create("a", says("new"))
        with site.socket("a?version=1") as late:
            assert late.welcome["code"] == "bad-version"


@pytest.mark.parametrize("kind", ["y-websocket", "hocuspocus"])
def test_an_editor_with_a_copy_of_a_deleted_ydoc_cannot_bring_it_back(reopen, kind):
    here, there = reopen(), reopen()
    here.create("y", START, sync="yjs")
    backup = here.load_update("y")

    def is_refused(site):
        with unsynced(site, kind, copy=Copy(backup)) as old:
            old.hello()
            return "deleted" in old.next(wire.Denied).reason

    with serving(there) as site:
        with provider(site, kind) as peer:
            here.delete("y")
            assert "deleted" in peer.next(wire.Denied).reason
        assert (is_refused(site), here.list_documents()) == (True, [])
        with provider(site, kind) as newcomer:
            assert (newcomer.text, is_refused(site)) == ("", True)
        with pytest.raises(UnknownDocumentError):
            here.submit_update("y", backup)
        assert text_of(here, "y") == ""
        here.delete("y")
        here.create("y", backup, sync="yjs")  # on purpose, this time
        with provider(site, kind, copy=Copy(backup)) as old:
            assert old.text == "hello"
