import gc
import json
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from prosetree import ContentError, FormatError, ProsetreeError, SchemaError, TransformError
from prosetree.collab import (
    Authority,
    DocumentExistsError,
    StaleVersionError,
    UnknownDocumentError,
    VersionError,
    VetoError,
    open_store,
)
from prosetree.collab.authority import documents_of
from prosetree.collab.documents import snapshots
from prosetree.collab.documents.steps.document import StepDocument
from prosetree.transform import Transform
from tests.collab.harness import PATIENCE, START, b, eventually, run_python, run_sql, text_of, typing


def test_a_document_loads_as_it_was_created(authority, reopen):
    loaded = reopen().load("a")
    assert (loaded.doc, loaded.version) == (START, 0)


def test_a_fresh_process_needs_only_the_url(authority, url):
    assert authority.submit("a", 0, [typing("1"), typing("2")], "me") == 2
    code = (
        "import sys, prosetree; from prosetree.collab import Authority, open_store\n"
        "loaded = Authority(open_store(sys.argv[1])).load('a')\n"
        "print(loaded.version, loaded.doc.text_content, loaded.doc.type.schema is prosetree.block_schema())"
    )
    assert run_python(code, url) == "2 21hello True"


def test_create_refuses_a_taken_id_and_what_is_no_valid_document(authority):
    with pytest.raises(DocumentExistsError, match='"a"'):
        authority.create("a", b.doc("other"))
    for bad in ({"type": "doc"}, b.p("x"), b.doc()):
        with pytest.raises(ContentError):
            authority.create("b", bad)
    assert authority.load("a").doc == START
    with pytest.raises(UnknownDocumentError, match='"b"'):
        authority.load("b")


@pytest.mark.parametrize("doc_id", ["", "x" * 257, 7, None])
def test_a_bad_document_id_is_refused(memory, doc_id):
    with pytest.raises(FormatError, match="document id"):
        memory.create(doc_id, START)


@pytest.mark.parametrize("client_id", [None, True, ["a"], float("nan"), 2**53 + 1, "x" * 257])
def test_a_bad_client_id_is_refused(memory, client_id):
    with pytest.raises(FormatError, match="client id"):
        memory.submit("a", 0, [typing("x")], client_id)


@pytest.mark.parametrize("version", [-1, 1, "0", False, 0.5, 10**30])
def test_a_version_that_the_document_never_had_is_refused(memory, version):
    with pytest.raises(VersionError):
        memory.submit("a", version, [typing("x")], "me")
    with pytest.raises(VersionError):
        memory.load("a", version)
    with pytest.raises(VersionError):
        memory.steps_since("a", version)


@pytest.mark.parametrize(
    "bad",
    [
        typing("x", at=999),
        typing("x", at=0),
        {"stepType": "shout"},
        "step",
        {"stepType": "addMark", "from": 3, "to": 5, "mark": {"type": "blink"}},
        {"stepType": "attr", "pos": 2, "attr": "textAlignment", "value": "diagonal"},
        {"stepType": "attr", "pos": 2, "attr": "absent", "value": float("nan")},
        {"stepType": "docAttr", "attr": "absent", "value": {1, 2}},
    ],
)
def test_one_bad_step_stores_none_of_its_batch(authority, reopen, bad):
    with pytest.raises(ProsetreeError, match=r"^steps\[1\]"):
        authority.submit("a", 0, [typing("x"), bad], "me")
    assert authority.load("a") == reopen().load("a")
    assert (authority.load("a").version, text_of(authority)) == (0, "hello")


def test_a_stale_batch_gets_its_own_error(authority, reopen):
    other = reopen()
    other.load("a")
    authority.submit("a", 0, [typing("1"), typing("2")], "me")
    for each in authority, other:
        with pytest.raises(StaleVersionError, match="at version 2") as caught:
            each.submit("a", 0, [typing("1")], "you")
        assert pickle.loads(pickle.dumps(caught.value)).version == 2
    assert text_of(other) == "21hello"


def test_an_empty_batch_only_checks_the_version(authority, reopen):
    assert authority.submit("a", 0, [], "me") == 0
    reopen().submit("a", 0, [typing("x")], "you")
    with pytest.raises(StaleVersionError):
        authority.submit("a", 0, [], "me")


def test_a_resent_batch_gets_the_first_answer_even_after_a_restart(authority, reopen):
    behind, batch = reopen(), [typing("1"), typing("2")]
    behind.load("a")
    authority.submit("a", 0, batch, 17)
    authority.submit("a", 2, [typing("3")], "you")
    assert [each.submit("a", 0, batch, 17) for each in (authority, behind, reopen())] == [2, 2, 2]
    assert text_of(authority) == "321hello"


def test_a_resent_batch_may_have_grown(authority, reopen):
    authority.submit("a", 0, [typing("1")], "me")
    assert reopen().submit("a", 0, [typing("1"), typing("2")], "me") == 2
    with pytest.raises(TransformError, match=r"^steps\[2\]"):
        authority.submit("a", 0, [typing("1"), typing("2"), typing("3", at=99)], "me")
    authority.submit("a", 2, [typing("3")], "you")
    with pytest.raises(StaleVersionError):
        authority.submit("a", 0, [typing("1"), typing("2"), typing("3")], "me")
    assert text_of(authority) == "321hello"


@pytest.mark.parametrize(("steps", "client_id"), [([typing("1")], "7"), ([typing("2")], 7)])
def test_another_client_or_another_step_is_no_resend(authority, steps, client_id):
    authority.submit("a", 0, [typing("1")], 7)
    with pytest.raises(StaleVersionError):
        authority.submit("a", 0, steps, client_id)


def test_the_log_holds_the_values_that_the_document_got(authority, reopen):
    authority.create("h", b.doc(b.heading("x", level=1)))
    sent = [{"stepType": "attr", "pos": 2, "attr": "level", "value": "3", "note": "not part of a step"}]
    assert authority.submit("h", 0, sent, "me") == reopen().submit("h", 0, sent, "me") == 1
    [stored] = reopen().steps_since("h", 0)
    assert stored.json == '{"stepType":"attr","pos":2,"attr":"level","value":3}'
    with pytest.raises(StaleVersionError):
        authority.submit("h", 0, [{**sent[0], "value": "4"}], "me")


def test_odd_characters_and_ids_come_back_as_they_were_sent(reopen):
    odd = "\0 \ud83d '; -- \\u0000 % ? \" 😀"
    ids = [odd, 4294967295, "4294967295", 0.5, "", 0]
    authority = reopen(snapshot_every=4)
    for doc_id in odd, odd + "\0", "😀" * 256:
        authority.create(doc_id, START)
    for version, client_id in enumerate(ids):
        authority.submit(odd, version, [typing(odd)], client_id)
    authority.close()
    fresh = reopen()
    assert text_of(fresh, odd) == odd * len(ids) + "hello"
    assert text_of(fresh, odd + "\0") == "hello"
    assert [repr(stored.client_id) for stored in fresh.steps_since(odd, 0)] == list(map(repr, ids))


def test_every_past_version_and_run_of_steps_can_be_read(reopen, url):
    authority = reopen(snapshot_every=100)
    authority.create("a", START)
    digits = "0123456789" * 70
    for version in range(0, 700, 70):
        authority.submit("a", version, [typing(digits[at], 8 + at) for at in range(version, version + 70)], "me")
    eventually(lambda: len(run_sql(url, "SELECT version FROM prosetree_snapshots")) > 1)
    for each in authority, reopen():
        for version in 0, 1, 139, 140, 141, 187, 188, 189, 699, 700:
            assert text_of(each, "a", version) == "hello" + digits[:version]
            assert [stored.version for stored in each.steps_since("a", version)] == list(range(version + 1, 701))
            some = [stored.step.to_json() for stored in each.steps_since("a", version, limit=2)]
            assert some == [typing(digits[at], 8 + at) for at in range(version, min(version + 2, 700))]


def test_loading_starts_from_the_last_snapshot(reopen, url):
    authority = reopen(snapshot_every=2)
    authority.create("a", START)
    authority.submit("a", 0, [typing("1"), typing("2")], "me")
    authority.submit("a", 2, [typing("3")], "me")
    authority.close()
    run_sql(url, "DELETE FROM prosetree_steps WHERE version <= 2")
    assert text_of(reopen()) == "321hello"


def test_a_snapshot_under_way_holds_up_no_document(reopen, monkeypatch):
    authority, started, finish = reopen(snapshot_every=1), threading.Event(), threading.Event()
    for doc_id in "ab":
        authority.create(doc_id, START)
    finished, compress = [], snapshots.compress

    def slow_compress(content):
        started.set()
        finished.append(finish.wait(PATIENCE))
        return compress(content)

    monkeypatch.setattr(snapshots, "compress", slow_compress)
    authority.submit("a", 0, [typing("1")], "me")
    assert started.wait(PATIENCE)
    assert (authority.submit("a", 1, [typing("2")], "me"), authority.submit("b", 0, [typing("1")], "me")) == (2, 1)
    assert not finished
    finish.set()


def test_a_large_document_is_written_in_pieces_that_make_the_same_json():
    doc = b.doc(
        *[b.block(b.p("x" * 9000, b.bold("é\ud800"), "y"), b.ul(*["item"] * 900), id="a")] * 3, frontMatter="a: 1"
    )
    assert json.loads(snapshots.document_json(doc)) == doc.to_json()


def test_the_veto_sees_a_batch_and_can_refuse_it(authority, reopen):
    seen = []

    def veto(batch):
        seen.append((batch.doc_id, batch.version, batch.client_id, batch.transform.before.text_content))
        return "no shouting" if "!" in batch.transform.doc.text_content else None

    strict = reopen(veto=veto)
    strict.submit("a", 0, [typing("1")], "me")
    with pytest.raises(VetoError, match="no shouting"):
        strict.submit("a", 1, [typing("2"), typing("!")], 5)
    base = strict.load("a")
    with pytest.raises(VetoError):
        strict.edit(base, Transform(base.doc).insert(3, b.schema.text("!")).steps)
    assert seen == [("a", 0, "me", "hello"), ("a", 1, 5, "1hello"), ("a", 1, "server", "1hello")]
    assert text_of(authority) == "1hello"

    authority.submit("a", 1, [typing("!")], "me")
    assert strict.submit("a", 1, [typing("!")], "me") == 2  # what is stored is not judged again


def test_a_slow_edit_is_rebased_and_reports_what_it_dropped(authority, reopen):
    base = authority.load("a")
    job = Transform(base.doc).insert(8, b.schema.text(" world")).insert(5, b.schema.text("lost"))
    job.add_mark(13, 18, b.schema.mark("bold"))
    reopen().submit("a", 0, [{"stepType": "replace", "from": 4, "to": 7}, typing(">")], "you")

    result = authority.edit(base, job.steps, "job")
    assert result.revision.doc == b.doc(b.block(b.p(">ho ", b.bold("world")), id="first"))
    assert result.dropped == (job.steps[1],)
    assert result.revision == reopen().load("a")
    assert [stored.client_id for stored in authority.steps_since("a", 2)] == ["job", "job"]


def test_an_edit_with_nothing_left_stores_nothing(memory):
    base = memory.load("a")
    memory.submit("a", 0, [{"stepType": "replace", "from": 3, "to": 8}], "you")
    job = Transform(base.doc).insert(5, b.schema.text("x"))
    result = memory.edit(base, job.steps)
    assert (result.revision.version, result.dropped) == (1, tuple(job.steps))


def test_an_edit_must_be_steps_for_its_base(memory):
    base = memory.load("a")
    with pytest.raises(FormatError, match="Step objects"):
        memory.edit(base, [typing("x")])
    with pytest.raises(TransformError, match=r"steps\[0\]"):
        memory.edit(base, Transform(b.doc("a longer text")).delete(10, 12).steps)


def test_threads_on_two_authorities_lose_and_repeat_nothing(authority, reopen):
    authorities = [authority, reopen(cache_size=1, snapshot_every=7)]
    authority.create("b", START)

    def write(number):
        own, letter, acknowledged = authorities[number % 2], "ABCDEFGH"[number], []
        for turn in range(12):
            doc_id = "ab"[turn % 2]
            base = own.load(doc_id)
            try:
                version = own.submit(doc_id, base.version, [typing(letter)], letter)
            except StaleVersionError:
                edit = Transform(base.doc).insert(3, b.schema.text(letter))
                version = own.edit(base, edit.steps, letter).revision.version
            acknowledged.append((doc_id, version, letter))
        return acknowledged

    with ThreadPoolExecutor(8) as pool:
        acknowledged = sorted(each for batch in pool.map(write, range(8)) for each in batch)
    fresh = reopen()
    assert acknowledged == [
        (name, each.version, each.client_id) for name in "ab" for each in fresh.steps_since(name, 0)
    ]
    assert sorted(text_of(fresh)) == sorted("ABCDEFGH" * 6 + "hello")
    assert fresh.load("a") == authorities[0].load("a") == authorities[1].load("a")


def test_the_cache_is_bounded(reopen):
    authority = reopen(cache_size=2)
    for number in range(6):
        authority.create(f"cached {number}", START)
        authority.submit(f"cached {number}", 0, [typing(str(number))], "me")
    assert [text_of(authority, f"cached {number}") for number in range(6)] == [f"{n}hello" for n in range(6)]
    gc.collect()
    held = [each.key for each in gc.get_objects() if type(each) is StepDocument and each.store is authority.store]
    assert sorted(held) == ["cached 4", "cached 5"]


def test_unknown_ids_push_no_document_out_of_the_cache(authority, reopen, url):
    small = reopen(cache_size=1)
    small.load("a")
    run_sql(url, "DELETE FROM prosetree_snapshots")  # so that it cannot be read again
    with pytest.raises(UnknownDocumentError):
        small.load("b")
    assert text_of(small) == "hello"


def test_watchers_may_write_to_each_others_documents(memory):
    memory.create("b", START)
    both, seen = threading.Barrier(2), {"a": [], "b": []}

    def copy(source, target, steps):
        seen[source] += [stored.client_id for stored in steps]
        if steps[0].client_id == "me":
            both.wait(PATIENCE)
            memory.submit(target, 1, [typing("2")], "copy")

    for source, target in "ab", "ba":
        memory.watch(source, 0, partial(copy, source, target))
    for doc_id in "ab":
        threading.Thread(target=memory.submit, args=(doc_id, 0, [typing("1")], "me"), daemon=True).start()
    eventually(lambda: seen == {"a": ["me", "copy"], "b": ["me", "copy"]})


async def judge_later(batch):
    return None


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda authority: Authority(authority.store, {"nodes": {}}), "schema: expected a Schema"),
        (lambda authority: Authority(authority.store, veto="no"), "veto: expected a function"),
        (lambda authority: Authority(authority.store, veto=judge_later), "not async"),
        (lambda authority: authority.edit("a", []), "base: expected a Revision"),
        (lambda authority: authority.edit(authority.load("a"), Transform(START)), "a transaction's steps"),
        (lambda authority: authority.watch("a", 0, None), "on_steps: expected a function"),
    ],
)
def test_an_argument_of_the_wrong_kind_is_named(memory, misuse, message):
    with pytest.raises(ProsetreeError, match=message):
        misuse(memory)


def test_a_watcher_gets_each_step_once_from_any_process(authority, reopen):
    seen = []
    authority.submit("a", 0, [typing("1"), typing("2")], "before")
    stop = authority.watch("a", 1, seen.extend)
    authority.submit("a", 2, [typing("3")], "here")
    assert len(seen) == 2
    reopen().submit("a", 3, [typing("4")], "there")
    eventually(lambda: len(seen) == 3)
    stop()
    authority.submit("a", 4, [typing("5")], "after")
    assert [(each.version, each.client_id) for each in seen] == [(2, "before"), (3, "here"), (4, "there")]


def test_a_failing_watcher_does_not_fail_the_writer(memory, caplog):
    memory.watch("a", 0, lambda steps: 1 / 0)
    assert memory.submit("a", 0, [typing("x")], "me") == 1
    assert "ZeroDivisionError" in caplog.text


def test_a_step_of_an_unknown_type_of_node_names_it(memory):
    step = {"stepType": "replace", "from": 3, "to": 3, "slice": {"content": [{"type": "mention"}]}}
    with pytest.raises(SchemaError, match=r"steps\[0\].slice.content\[0\].*mention"):
        memory.submit("a", 0, [step], "me")


@pytest.mark.parametrize("sync", ["steps", "yjs"])
def test_the_cache_is_bounded_by_memory_but_keeps_what_is_watched(sqlite_url, sync):
    with Authority(open_store(sqlite_url), cache_bytes=1_000_000) as authority:
        documents = documents_of(authority)
        for number in range(12):
            authority.create(str(number), b.doc("x" * (10_000 if sync == "steps" else 4_000)), sync=sync)
            authority.load(str(number))
            if number == 0:
                authority.watch("0", 0, print)
        assert (1 < len(documents) < 6, documents.memory <= 1_000_000) == (True, True)
        assert [documents.cached(key) is not None for key in ("0", "1", "11")] == [True, False, True]


def test_a_document_that_leaves_the_cache_gets_a_snapshot(reopen, url):
    with reopen(cache_size=1) as authority:
        for doc_id in "ab":
            authority.create(doc_id, START)
            authority.submit(doc_id, 0, [typing("x")] * 50, "me")
    assert run_sql(url, "SELECT document, version FROM prosetree_snapshots WHERE version > 0") == [("a", 50)]
