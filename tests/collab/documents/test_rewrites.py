"""Rewrites and server-side edits of both kinds of document, while others go on typing."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

import prosetree
from prosetree import FormatError
from prosetree.collab import Authority, StoreError, open_store
from prosetree.conversions.registry import FORMATS
from prosetree.transform import Transform
from tests.collab.harness import b, says, serving, text_of, typing
from tests.collab.yjs.peers import Copy
from tests.marks import slow_except

PLAN = b.doc(b.block("first block of text", id="one"), b.block("second", id="two"), b.block("third", id="three"))


@pytest.fixture(params=["steps", "yjs"])
def sync(request):
    return request.param


@pytest.fixture
def memory(memory, sync):
    memory.create("plan", PLAN, sync=sync)
    return memory


def type_at_the_start(authority, sync, text):
    if sync == "yjs":
        authority.submit_update("plan", Copy(authority.load_update("plan")).type(text))
    else:
        authority.submit("plan", authority.load("plan").version, [typing(text)], "typist")


def texts(authority):
    return [block.text_content for block in authority.load("plan").doc.child(0)]


def test_only_the_rewrites_own_changes_arrive(memory, sync):
    exported = prosetree.dumps(memory.load("plan").doc, "markdown")
    type_at_the_start(memory, sync, "My ")
    new, base = (prosetree.loads(text, "markdown") for text in (exported.replace("third", "last"), exported))
    revision = memory.rewrite("plan", new, base=base)
    assert (revision, revision.version) == (memory.load("plan"), 2)
    assert texts(memory) == ["My first block of text", "second", "last"]
    assert [block.attrs["id"] for block in revision.doc.child(0)] == ["one", "two", "three"]


def test_typing_follows_a_block_that_a_job_moves(memory, sync):
    base = memory.load("plan")
    first = base.doc.child(0).child(0)
    job = Transform(base.doc).insert(base.doc.content.size - 1, first).delete(1, 1 + first.node_size)
    type_at_the_start(memory, sync, "My ")
    assert memory.edit(base, job.steps).dropped == ()
    assert texts(memory) == ["second", "third", "My first block of text"]


def test_typing_during_the_merge_itself_is_kept(memory, sync, monkeypatch):
    calls = []

    def slowly(*arguments, **options):
        prosetree.commands.set_content(*arguments, **options)
        calls.append(1)
        if len(calls) == 1:
            type_at_the_start(memory, sync, "My ")

    monkeypatch.setattr("prosetree.collab.documents.rewrites.set_content", slowly)
    one, two, three = PLAN.child(0)
    memory.rewrite("plan", b.doc(two, three, one), base=PLAN)
    assert texts(memory) == ["second", "third", "My first block of text"]


def test_a_request_that_is_repeated_after_a_lost_answer_is_applied_once(reopen, sync, monkeypatch):
    authority = reopen()
    base = authority.create("a", says("hello"), sync=sync)
    steps, name = (
        Transform(base.doc).insert(3, b.schema.text("x")).steps,
        f"append_{'steps' if sync == 'steps' else 'updates'}",
    )
    append = getattr(authority.store, name)

    def append_and_fail(*arguments):
        append(*arguments)
        raise StoreError("the connection broke")

    with monkeypatch.context() as patch:
        patch.setattr(authority.store, name, append_and_fail)
        with pytest.raises(StoreError):
            authority.edit(base, steps, idempotency_key="job 1")
    assert [each.edit(base, steps, idempotency_key="job 1").revision.version for each in (authority, reopen())] == [
        1,
        1,
    ]
    with pytest.raises(FormatError, match="another change"):
        authority.edit(base, steps * 2, idempotency_key="job 1")

    with ThreadPoolExecutor(4) as pool:
        racing = [pool.submit(reopen().edit, base, steps, idempotency_key="job 2") for _ in range(4)]
        assert [each.result().revision.version for each in racing] == [2] * 4
    assert text_of(authority) == "xxhello"


def test_patch_merges_a_rewritten_export(memory, sync):
    memory.rewrite("plan", Transform(PLAN).set_node_attribute(2, "textAlignment", "center").doc)
    with serving(memory) as site:
        exported = site.request("GET", "plan?format=text")
        type_at_the_start(memory, sync, "My ")
        path = f"plan?format=text&base={exported.headers['Prosetree-Version']}"
        rewritten, key = exported.text.replace("second", "second and more"), {"Idempotency-Key": "k"}
        answers = [json.loads(site.request("PATCH", path, rewritten, **key).text) for _ in range(2)]
        assert answers == [{"version": 3, "warnings": [], "conflicts": []}] * 2
        for query, body in (
            ("plan?format=text", "x"),
            ("plan?format=text&base=9", "x"),
            (path, "\n"),
            ("plan?base=0", "{"),
        ):
            assert site.request("PATCH", query, body).status == 400
    assert texts(memory) == ["My first block of text", "second and more", "third"]
    assert memory.load("plan").doc.node_at(2).attrs["textAlignment"] == "center"  # which text cannot carry


def test_patch_returns_conflicts_or_refuses(memory):
    memory.rewrite("plan", Transform(PLAN).replace_with(3, 8, b.schema.text("only")).doc)
    theirs = prosetree.dumps(PLAN, "text").replace("first", "initial")
    with serving(memory) as site:
        refused = site.request("PATCH", "plan?format=text&base=0&conflicts=refuse", theirs)
        [conflict] = json.loads(refused.text)["conflicts"]
        assert (refused.status, json.loads(refused.text)["code"], texts(memory)[0]) == (
            409,
            "conflict",
            "only block of text",
        )
        for _ in range(2):
            merged = site.request("PATCH", "plan?format=text&base=0", theirs, **{"Idempotency-Key": "k"})
            assert json.loads(merged.text)["conflicts"] == [conflict]
    assert texts(memory)[0] == "initial block of text"


@pytest.mark.parametrize("preset", slow_except(["tiptap", "blocknote", "basic"], "tiptap"))
def test_every_format_goes_in_and_out_under_every_schema(preset, sync):
    schema = getattr(prosetree, f"{preset}_schema")()
    doc = prosetree.loads("# Plan\n\nWe ship on Friday.\n", "markdown", schema=schema)
    with Authority(open_store("sqlite:///:memory:"), schema) as authority, serving(authority) as site:
        for format in FORMATS:
            written = prosetree.dumps(doc, format)
            body = written if isinstance(written, bytes) else written.encode()
            assert site.request("PUT", f"{format}?format={format}&sync={sync}", body).status == 201
            rewritten = site.request("GET", f"{format}?format={format}").body.replace(b"Friday", b"Monday")
            assert site.request("PATCH", f"{format}?format={format}&base=0", rewritten).status == 200
            assert "We ship on Monday." in site.request("GET", f"{format}?format=markdown").text
            assert "We ship on Friday." in site.request("GET", f"{format}?format=html&version=0").text


@pytest.mark.parametrize("typed", ["x", "f", "😀"])
def test_an_edit_within_a_word_that_someone_adds_to_is_kept(memory, sync, typed):
    base = memory.load("plan")
    type_at_the_start(memory, sync, typed)
    assert memory.edit(base, Transform(base.doc).insert(5, b.schema.text("-")).steps).dropped == ()
    assert texts(memory)[0] == f"{typed}fi-rst block of text"


@pytest.mark.parametrize("sync", ["steps", "yjs"])
def test_a_request_that_changed_nothing_changes_nothing_when_it_is_repeated(memory, sync):
    memory.create("same", prosetree.loads("one", "text"), sync=sync)
    assert memory.restore("same", 0, idempotency_key="key").version == 0
    memory.rewrite("same", prosetree.loads("one typed", "text"))
    assert memory.restore("same", 0, idempotency_key="key").version == 0
    assert memory.load("same").doc.text_content == "one typed"
