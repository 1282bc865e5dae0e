"""The authority's Yjs documents, without a server."""

from concurrent.futures import ThreadPoolExecutor

import pycrdt
import pytest

import prosetree
from prosetree import ProsetreeError
from prosetree.collab import ClientIdError, MissingBaseError, StoreError, VetoError
from prosetree.collab.authority import documents_of
from prosetree.collab.documents.base import OutdatedError
from prosetree.collab.documents.names import Author
from prosetree.collab.documents.yjs.commits import Submission, commit_updates
from prosetree.yjs.updates import check_update
from tests.collab.harness import START, b, eventually, run_sql, text_of, typing
from tests.collab.yjs.peers import Copy


def copy_of(authority, **options):
    return Copy(authority.load_update("y"), **options)


def test_each_update_is_a_version_that_any_process_can_read(authority, reopen):
    ann = copy_of(authority)
    updates = [ann.type("1"), ann.type("😀"), ann.delete(5, 7)]
    assert [authority.submit_update("y", update, "ann", user="Ann") for update in updates] == [1, 2, 3]
    for each in authority, reopen():
        assert [text_of(each, "y", version) for version in range(4)] == ["hello", "1hello", "😀1hello", "😀1llo"]
        assert Copy(each.load_update("y", 1)).text == "1hello"
        stored = each.updates_since("y", 1, limit=1)
        assert [(one.version, one.client_id, one.user, one.update) for one in stored] == [(2, "ann", "Ann", updates[1])]


def test_an_update_that_cuts_a_character_in_two_is_not_kept(authority, reopen):
    """pycrdt would take it, and from then on write a state in which later changes have shifted."""
    typed = copy_of(authority).type("😀")
    authority.submit_update("y", typed)
    [client] = check_update(typed).ends
    deletion = b"\x00\x01" + pycrdt.write_var_uint(client) + b"\x01%c%c"
    for each in authority, reopen():
        with pytest.raises(ProsetreeError, match="cuts a character"):
            each.submit_update("y", deletion % (1, 1))
        assert text_of(each, "y") == "😀hello"
    assert (each.submit_update("y", deletion % (0, 2)), text_of(each, "y")) == (2, "hello")


def test_only_what_is_new_is_stored(memory):
    ann = copy_of(memory)
    update = ann.delete(0, 1)
    assert [memory.submit_update("y", each) for each in (update, update, ann.ydoc.get_update())] == [1, 1, 1]
    typed = ann.type("x")
    assert memory.submit_update("y", ann.ydoc.get_update()) == 2
    assert memory.updates_since("y", 1)[0].update == typed


def test_an_update_without_its_base_is_not_kept(memory):
    ann = copy_of(memory)
    first, second = ann.type("1"), ann.type("2")
    with pytest.raises(MissingBaseError):
        memory.submit_update("y", second)
    assert (memory.submit_update("y", first), text_of(memory, "y")) == (1, "1hello")


def test_the_base_may_have_come_through_another_process(authority, reopen):
    ann, other = copy_of(authority), reopen()
    for version, each in enumerate([authority, other, authority, other], 1):
        assert each.submit_update("y", ann.type(str(version))) == version
    assert text_of(authority, "y") == "4321hello"


def test_processes_that_write_at_once_lose_nothing(authority, reopen):
    authorities, start = [authority, reopen(snapshot_every=7)], authority.load_update("y")

    def write(number):
        copy = Copy(start)
        return [authorities[number % 2].submit_update("y", copy.type("ABCD"[number])) for _ in range(15)]

    with ThreadPoolExecutor(4) as pool:
        assert sorted(version for each in pool.map(write, range(4)) for version in each) == list(range(1, 61))
    assert sorted(text_of(reopen(), "y")) == sorted("ABCD" * 15 + "hello")
    assert authorities[0].load("y") == authorities[1].load("y")
    assert copy_of(authorities[0]).text == copy_of(authorities[1]).text == text_of(authority, "y")


def test_the_log_is_compacted_and_every_version_stays(reopen, url):
    with reopen(snapshot_every=10) as authority:
        authority.create("y", START, sync="yjs")
        ann = copy_of(authority)
        for number in range(25):
            authority.submit_update("y", ann.type("x"))
            if number % 10 == 9:
                eventually(lambda: not run_sql(url, "SELECT 1 FROM prosetree_updates"))
    assert run_sql(url, "SELECT count(*) FROM prosetree_updates") == [(5,)]
    fresh = reopen()
    assert [text_of(fresh, "y", version) for version in range(26)] == ["x" * count + "hello" for count in range(26)]
    assert [each.version for each in fresh.updates_since("y", 7, limit=15)] == list(range(8, 23))
    run_sql(url, "DELETE FROM prosetree_update_packs")
    assert text_of(reopen(), "y") == "x" * 25 + "hello"
    with pytest.raises(StoreError, match="lacks updates"):
        reopen().load("y", 5)


def test_what_could_not_be_stored_is_never_shown(authority, monkeypatch):
    def fail(appends):
        raise StoreError("the disk is full")

    lost, job = copy_of(authority).type("lost"), b.doc(b.block("lost too", id="first"))
    with monkeypatch.context() as patch:
        patch.setattr(authority.store, "append_updates", fail)
        for attempt in lambda: authority.submit_update("y", lost), lambda: authority.rewrite("y", job):
            with pytest.raises(StoreError):
                attempt()
    assert copy_of(authority).text == text_of(authority, "y") == "hello"
    assert authority.submit_update("y", lost) == 1


def test_the_veto_sees_an_update_as_steps(authority, reopen):
    seen = []

    def veto(batch):
        seen.append((batch.version, batch.user, batch.transform.before.text_content, len(batch.transform.steps)))
        return "no shouting" if "!" in batch.transform.doc.text_content else None

    strict, ann, bob = reopen(veto=veto), copy_of(authority), copy_of(authority)
    strict.submit_update("y", ann.type("1"), user="Ann")
    with pytest.raises(VetoError, match="no shouting"):
        strict.submit_update("y", bob.type("!"))
    with pytest.raises(VetoError):
        strict.rewrite("y", b.doc(b.block("1hello!", id="first")))
    strict.submit_update("y", ann.type("2"), user="Ann")
    assert seen == [(0, "Ann", "hello", 1), (1, None, "1hello", 1), (1, None, "1hello", 1), (1, "Ann", "1hello", 1)]
    assert copy_of(strict).text == text_of(strict, "y") == "21hello"


def test_nobody_writes_under_another_users_yjs_client(authority, reopen):
    ann = copy_of(authority, client_id=7)
    authority.submit_update("y", ann.type("a"), user="Ann")
    update = ann.type("b")
    for user in "Eve", None:
        with pytest.raises(ClientIdError):
            reopen().submit_update("y", update, user=user)
    assert reopen().submit_update("y", update, user="Ann") == 2


def test_a_watcher_gets_updates_from_any_process(authority, reopen):
    seen, ann, follower = [], copy_of(authority), copy_of(authority)
    authority.watch("y", 0, seen.extend)
    authority.submit_update("y", ann.type("1"), "here")
    reopen().rewrite("y", b.doc(b.block("1hello there", id="first")), client_id="there")
    eventually(lambda: len(seen) == 2)
    for stored in seen:
        follower.ydoc.apply_update(stored.update)
    assert ([each.client_id for each in seen], follower.text) == (["here", "there"], "1hello there")


def test_a_ydoc_of_another_server_stays_itself(memory):
    theirs = Copy(prosetree.dumps(START, "yjs"))
    theirs.ydoc.get("threads", type=pycrdt.Map)["first"] = "a comment"
    assert memory.create("moved", theirs.ydoc.get_update(), sync="yjs").doc == START
    memory.submit_update("moved", theirs.type("offline "))
    memory.rewrite("moved", b.doc(b.block("offline hello again", id="first")))
    ours = Copy(memory.load_update("moved"))
    assert (ours.text, ours.ydoc.get("threads", type=pycrdt.Map)["first"]) == ("offline hello again", "a comment")


def test_what_the_schema_does_not_know_is_reported_each_time_and_left_alone(memory):
    ann = copy_of(memory)
    memory.submit_update("y", ann.edit(lambda root: root.children[0].children.append(pycrdt.XmlElement("gadget"))))
    memory.rewrite("y", b.doc(b.block("hello you", id="first")))
    for version in None, None, 1:
        warnings = []
        memory.load("y", version, on_warning=warnings.append)
        assert ["gadget" in str(warning) for warning in warnings] == [True]
    assert b"gadget" in memory.load_update("y")


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda authority: authority.submit("y", 0, [typing("x")], "me"), "edited through Yjs"),
        (lambda authority: authority.steps_since("y", 0), "edited through Yjs"),
        (lambda authority: authority.submit_update("a", b"\0\0"), "edited through steps"),
        (lambda authority: authority.submit_update("y", "AAA="), "expected the bytes"),
        (lambda authority: authority.submit_update("y", b"\1\1\1"), "not a Yjs update"),
        (lambda authority: authority.create("b", START, sync="crdt"), "sync: expected"),
        (lambda authority: authority.create("b", START, fragment="x"), "fragment: only"),
        (lambda authority: authority.create("b", b"\0\0"), "document"),
    ],
)
def test_a_mistake_is_named(memory, misuse, message):
    with pytest.raises(ProsetreeError, match=message):
        misuse(memory)


def test_one_commit_takes_many_documents_though_some_have_moved_on_or_gone(authority, reopen):
    ids, batches = [str(number) for number in range(103)], {}
    for number, doc_id in enumerate(ids):
        authority.create(doc_id, START, sync="yjs")
        copy = Copy(authority.load_update(doc_id))
        updates = [copy.type("x") for _ in range(1 + number % 2)]
        batches[documents_of(authority).open(doc_id)] = [
            Submission(each, check_update(each), Author(1)) for each in updates
        ]
    other = reopen()
    other.submit_update("101", Copy(other.load_update("101")).type("!", at=5))
    other.delete("102")
    commit_updates(batches)
    *outcomes, gone = [batch[-1].outcome for batch in batches.values()]
    assert (outcomes, type(gone)) == ([1, 2] * 50 + [1, 3], OutdatedError)
    assert [text_of(other, doc_id) for doc_id in ids[:-1]] == ["xhello", "xxhello"] * 50 + ["xhello", "xxhello!"]
