"""What holds for every document, in every schema of the oracle."""

import contextlib
import json

from hypothesis import assume, given
from hypothesis import strategies as st

from prosetree.errors import ProsetreeError, TransformError
from prosetree.schema import Fragment, Slice, utf16_length
from prosetree.testing.strategies import documents, marks, ranges, slices
from prosetree.transform import (
    AddMarkStep,
    AddNodeMarkStep,
    MarkSetStep,
    RemoveMarkStep,
    RemoveNodeMarkStep,
    ReplaceAroundStep,
    ReplaceStep,
    Step,
    Transform,
    can_split,
    find_wrapping,
    join_point,
    lift_target,
)
from tests.oracle import SCHEMAS

any_documents = st.sampled_from(list(SCHEMAS.values())).flatmap(documents)


def assert_valid(doc):
    reread = doc.type.schema.node_from_json(doc.to_json())
    reread.check()
    assert reread == doc


def through_json(step, doc):
    return Step.from_json(doc.type.schema, json.loads(json.dumps(step.to_json())))


def assert_lawful(step, before, after):
    assert_valid(after)
    assert through_json(step.invert(before), before).apply(after).doc == before
    growth = sum(
        new_end - new_start - (old_end - old_start) for old_start, old_end, new_start, new_end in step.get_map()
    )
    assert before.content.size + growth == after.content.size


def change(draw, tr):
    """Call a method of `tr` with any arguments. Those that a query has approved must succeed."""
    doc, schema = tr.doc, tr.doc.type.schema
    from_, to = draw(ranges(doc))
    node_type = draw(st.sampled_from([kind for kind in schema.nodes.values() if not kind.is_leaf]))
    blocks = doc.resolve(from_).block_range(doc.resolve(to))
    approved = [
        lambda: tr.add_mark(from_, to, draw(marks(schema))),
        lambda: tr.remove_mark(from_, to),
        lambda: can_split(doc, from_, 2) and tr.split(from_, 2),
    ]
    may_fail = [
        lambda: tr.replace(from_, to, draw(slices(schema))),
        lambda: tr.replace_range(from_, to, draw(slices(schema))),
        lambda: tr.delete(from_, to),
        lambda: tr.delete_range(from_, to),
        lambda: (pos := join_point(doc, from_)) and tr.join(pos),
        lambda: blocks and (target := lift_target(blocks)) is not None and tr.lift(blocks, target),
        lambda: blocks and (wrappers := find_wrapping(blocks, node_type)) and tr.wrap(blocks, wrappers),
        lambda: tr.set_block_type(from_, to, node_type),
        lambda: tr.clear_incompatible(from_, node_type),
        lambda: tr.set_node_markup(from_, node_type),
        lambda: tr.add_node_mark(from_, draw(marks(schema))),
    ]
    method = draw(st.sampled_from(may_fail + approved))
    with contextlib.suppress(TransformError) if method in may_fail else contextlib.nullcontext():
        method()


@given(any_documents, st.data())
def test_every_transform_is_valid_reversible_and_serializable(doc, data):
    tr = Transform(doc)
    for _ in range(4):
        change(data.draw, tr)
    for step, before, after in zip(tr.steps, tr.docs, [*tr.docs, tr.doc][1:], strict=True):
        assert_lawful(step, before, after)
        assert through_json(step, before).apply(before).doc == after


@st.composite
def wild_steps(draw, doc):
    """Well-formed steps that no editor would make."""
    schema, position = doc.type.schema, st.integers(0, doc.content.size + 1)
    from_, gap_from, gap_to, to = sorted(draw(position) for _ in range(4))
    content = draw(st.one_of(slices(schema), ranges(doc).map(lambda ends: doc.slice(*ends)))).content
    most = Slice.max_open(content)
    piece = Slice(content, draw(st.integers(0, most.open_start)), draw(st.integers(0, most.open_end)))
    piece = piece if piece.size else Slice.empty
    mark_steps = [
        kind(*ends, draw(marks(schema)))
        for kind, ends in [(AddMarkStep, (from_, gap_to)), (RemoveMarkStep, (gap_from, to))]
    ]
    return [
        ReplaceStep(gap_from, gap_to, piece, draw(st.booleans())),
        ReplaceAroundStep(from_, to, gap_from, gap_to, piece, draw(st.integers(0, piece.size)), draw(st.booleans())),
        *mark_steps,
        MarkSetStep(draw(st.permutations(mark_steps))),
        AddNodeMarkStep(from_, draw(marks(schema))),
        RemoveNodeMarkStep(from_, draw(marks(schema))),
    ]


@given(any_documents, st.data())
def test_any_step_fails_or_is_lawful(doc, data):
    for step in data.draw(wild_steps(doc)):
        assert through_json(step, doc) == step
        result = step.apply(doc)
        assert (result.doc is None) == bool(result.failed)
        if result.doc is not None:
            assert_lawful(step, doc, result.doc)


JUNK = st.sampled_from(
    [None, True, -1, 0, 1, 2, 2.0, 0.5, 10**30, "", "text", "paragraph", "markSet", [], [[]], {}, [{}]]
)


def corrupted(draw, value):
    """Return JSON with one part of it removed or replaced."""
    if not value or not isinstance(value, dict | list):
        return draw(JUNK)
    copy = value.copy()
    key = draw(st.sampled_from(list(value) if isinstance(value, dict) else range(len(value))))
    action = draw(st.sampled_from(["enter", "enter", "enter", "replace", "remove"]))
    if action == "remove":
        del copy[key]
    else:
        copy[key] = corrupted(draw, value[key]) if action == "enter" else draw(JUNK)
    return copy


@given(any_documents, st.data())
def test_corrupt_json_is_refused_or_harmless(doc, data):
    for step in data.draw(wild_steps(doc)):
        try:
            read = Step.from_json(doc.type.schema, corrupted(data.draw, step.to_json()))
        except ProsetreeError:
            continue
        if (after := read.apply(doc).doc) is not None:
            assert_lawful(read, doc, after)


@given(any_documents, st.data())
def test_a_merged_step_does_what_the_two_did(doc, data):
    from_, to = data.draw(ranges(doc))
    tr = Transform(doc).delete(from_, to)
    with contextlib.suppress(TransformError):
        tr.replace(min(from_, tr.doc.content.size), None, data.draw(slices(doc.type.schema)))
    if len(tr.steps) == 2 and (merged := tr.steps[0].merge(tr.steps[1])):
        assert merged.apply(doc).doc == tr.doc


@given(any_documents, st.data())
def test_neighbouring_edits_to_text_merge_and_do_what_the_two_did(doc, data):
    """Steps that are drawn at will seldom touch each other, so these are made to."""
    schema, spans = doc.type.schema, []
    doc.descendants(lambda node, pos, *_: spans.append((pos, node)) if node.is_text else None)
    assume(spans)
    start, node = data.draw(st.sampled_from(spans))
    edges = st.sampled_from([start + utf16_length(node.text[:index]) for index in range(len(node.text) + 1)])
    left, middle, right = sorted(data.draw(edges) for _ in range(3))
    x, y = (Slice(Fragment([schema.text(text, node.marks)]), 0, 0) for text in ("x", "yy"))
    shift = x.size - (middle - left)
    for first, second in [
        (ReplaceStep(left, middle, x), ReplaceStep(middle + shift, right + shift, y)),
        (ReplaceStep(middle, right, x), ReplaceStep(left, middle, y)),
        *((kind(left, middle, mark), kind(middle, right, mark)) for kind, mark in mark_changes(data.draw, node)),
    ]:
        assert first.merge(second).apply(doc).doc == Transform(doc).step(first).step(second).doc


def mark_changes(draw, node):
    added = [(AddMarkStep, draw(marks(node.type.schema)))]
    return added + [(RemoveMarkStep, mark) for mark in node.marks]
