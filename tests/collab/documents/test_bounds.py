"""What was accepted can be exported and read back."""

import pycrdt
import pytest
from hypothesis import given

import prosetree
from prosetree import LimitError, use_limits
from prosetree.collab.documents.bounds import Bounds
from prosetree.testing import strategies
from prosetree.transform import Transform, diff_steps
from prosetree.yjs import update_ydoc
from tests.collab.harness import START, b, says, text_of, typing
from tests.collab.yjs.peers import Copy

DOCUMENTS = strategies.documents(prosetree.tiptap_schema())


def size_of(doc):
    return len(prosetree.dumps(doc, "prosemirror").encode())


def require_exact_size(before, after):
    with use_limits(input_bytes=size_of(after)):
        Bounds(after.type.schema).check_change(before, after)
    if size_of(after) > size_of(before):
        with use_limits(input_bytes=size_of(after) - 1), pytest.raises(LimitError):
            Bounds(after.type.schema).check_change(before, after)


@given(DOCUMENTS, DOCUMENTS)
def test_the_size_after_any_step_is_exact(old, new):
    transform = Transform(old)
    for step in diff_steps(old, new)[:4]:
        before = transform.doc
        require_exact_size(before, transform.step(step).doc)


def test_the_size_is_exact_for_changes_far_apart_in_a_wide_document():
    doc = b.doc(*["é"] * 3_000)
    changed = (
        Transform(doc)
        .insert(doc.content.size - 1, b.block("end"))
        .delete(6, 506)
        .insert(3, b.schema.text("x" * 99_999))
    )
    require_exact_size(doc, changed.doc)


def nested(levels):
    return prosetree.loads("".join(f"{'  ' * level}- item\n" for level in range(levels)), "markdown")


def table(colspan):
    return prosetree.loads(f"<table><tr><td colspan={colspan}>a</td></tr>{'<tr><td>b</td></tr>'}</table>", "html")


def store_as_an_editor(authority, doc_id, sync, doc):
    latest = authority.load(doc_id)
    if sync == "yjs":
        authority.submit_update(doc_id, update_ydoc(Copy(authority.load_update(doc_id)).ydoc, doc))
    else:
        authority.submit(doc_id, latest.version, [step.to_json() for step in diff_steps(latest.doc, doc)], "me")


@pytest.mark.parametrize("sync", ["steps", "yjs"])
@pytest.mark.parametrize(
    ("limit", "within", "beyond"),
    [
        ({"block_depth": 5}, nested(5), nested(6)),
        ({"table_cells": 10}, table(5), table(6)),
        ({"input_bytes": 1_000}, says("x" * 400), says("x" * 900)),
    ],
)
def test_a_change_may_go_up_to_a_limit_and_no_further(memory, sync, limit, within, beyond):
    memory.create("b", START, sync=sync)
    with use_limits(**limit):
        store_as_an_editor(memory, "b", sync, within)
        for attempt in (
            lambda: store_as_an_editor(memory, "b", sync, beyond),
            lambda: memory.rewrite("b", beyond),
            lambda: memory.create("c", beyond, sync=sync),
        ):
            with pytest.raises(LimitError, match=next(iter(limit))):
                attempt()
        assert prosetree.loads(prosetree.dumps(memory.load("b").doc, "prosemirror"), "prosemirror") == within


def test_a_wider_span_alone_can_be_too_much(memory):
    small = table(1)
    memory.create("b", small, sync="yjs")
    wide = Transform(small).set_node_attribute(4, "colspan", 900).doc
    with use_limits(table_cells=100), pytest.raises(LimitError):
        store_as_an_editor(memory, "b", "yjs", wide)


def test_a_document_that_is_past_a_limit_can_shrink(memory):
    with use_limits(input_bytes=50):
        memory.submit("a", 0, [{"stepType": "replace", "from": 3, "to": 4}], "me")
        with pytest.raises(LimitError):
            memory.submit("a", 1, [typing("x")], "me")
    assert text_of(memory) == "ello"


def test_updates_cannot_stack_any_root_so_deep_that_pycrdt_would_crash(memory):
    memory.create("y", START, sync="yjs")
    ydoc = Copy(memory.load_update("y")).ydoc
    inner, refused = ydoc.get("other", type=pycrdt.Map), []
    for _ in range(3):
        before = ydoc.get_state()
        for _ in range(900):
            inner["in"] = pycrdt.Map()
            inner = inner["in"]
        try:
            memory.submit_update("y", ydoc.get_update(before))
        except prosetree.ProsetreeError as error:
            refused.append(str(error))
    assert (memory.load("y").version, ["deep" in each for each in refused]) == (2, [True])


def test_a_large_ydoc_is_read_once_and_not_at_each_key(memory, monkeypatch):
    memory.create("y", says("x" * 2_000), sync="yjs")
    editor, checks, check = Copy(memory.load_update("y")), [], Bounds.check_change
    monkeypatch.setattr(Bounds, "check_change", lambda *arguments: checks.append(check(*arguments)))
    with use_limits(input_bytes=10_000):
        for _ in range(10):
            memory.submit_update("y", editor.type("y"))
    assert len(checks) == 1


@pytest.mark.parametrize("blocks", [1, 3, 3_000])
@pytest.mark.parametrize("typed", ["x", "é😀", '"\\\x01'])
def test_the_size_after_typing_is_exact(blocks, typed):
    doc = b.doc(*["word"] * blocks)
    once = Transform(doc).insert(doc.content.size - 4, b.schema.text(typed)).doc
    require_exact_size(doc, once)
    require_exact_size(doc, Transform(once).insert(4, b.schema.text(typed)).doc)
