import copy
import pickle
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from prosetree import ProsetreeError, SchemaError, TransformError
from prosetree.schema import Fragment, Slice
from prosetree.state import (
    AllSelection,
    EditorState,
    GapSelection,
    NodeSelection,
    Selection,
    SelectionRange,
    TextSelection,
    selection_json_id,
)
from prosetree.testing import strategies
from prosetree.transform import Transform
from tests.state.classic import assert_is, doc, p, quote, rule, schema

DOC = doc(p("ab"), rule(), rule(), quote(p("cd")))  # the rules are at 4 and 5, and "cd" is from 8 to 10
KINDS = [
    (TextSelection.create(DOC, 9, 2), {"type": "text", "anchor": 9, "head": 2}, "<TextSelection 9 to 2>"),
    (NodeSelection.create(DOC, 4), {"type": "node", "anchor": 4}, "<NodeSelection 4 to 5>"),
    (AllSelection(DOC), {"type": "all"}, "<AllSelection 0 to 12>"),
    (GapSelection(DOC.resolve(5)), {"type": "gapcursor", "pos": 5}, "<GapSelection 5>"),
]
TEXT, NODE, ALL, GAP = (selection for selection, _, _ in KINDS)


@pytest.mark.parametrize(("selection", "json_data", "shown"), KINDS)
def test_a_selection_is_a_value(selection, json_data, shown):
    assert (selection.to_json(), repr(selection)) == (json_data, shown)
    twins = [Selection.from_json(DOC, json_data), pickle.loads(pickle.dumps(selection)), copy.deepcopy(selection)]
    assert {*twins, selection.get_bookmark().resolve(DOC)} == {selection}
    assert selection != TextSelection.create(DOC, 4, 5)


def test_the_ends_of_a_backward_selection():
    assert (TEXT.anchor, TEXT.head, TEXT.from_, TEXT.to, TEXT.empty, TEXT.cursor) == (9, 2, 2, 9, False, None)
    assert TEXT.ranges == (SelectionRange(TEXT.resolved_head, TEXT.resolved_anchor),)
    assert TextSelection.create(DOC, 2).cursor.pos == 2


def test_content():
    assert TEXT.content() == Slice(doc(p("b"), rule(), rule(), quote(p("c"))).content, 1, 2)
    assert NODE.content() == Slice(Fragment([rule()]))
    assert ALL.content() == Slice(DOC.content)
    assert GAP.content() == Slice.empty


@pytest.mark.parametrize(
    ("selection", "deleted", "expected"),
    [
        (TEXT, (1, 2), {"type": "text", "anchor": 8, "head": 1}),
        (TextSelection.create(DOC, 2), (0, 4), {"type": "node", "anchor": 0}),
        (NODE, (1, 2), {"type": "node", "anchor": 3}),
        (NODE, (4, 6), {"type": "text", "anchor": 6, "head": 6}),
        (ALL, (0, 4), {"type": "all"}),
        (GAP, (1, 2), {"type": "gapcursor", "pos": 4}),
        (GAP, (5, 6), {"type": "text", "anchor": 7, "head": 7}),
    ],
)
def test_mapping(selection, deleted, expected):
    change = Transform(DOC).delete(*deleted)
    assert selection.map(change.doc, change.mapping).to_json() == expected


def test_the_bookmark_of_a_deleted_node_becomes_a_caret():
    change = Transform(DOC).delete(4, 6)
    assert NODE.get_bookmark().map(change.mapping).resolve(change.doc) == TextSelection.create(change.doc, 6)


def test_searches():
    between_rules = DOC.resolve(5)
    assert [Selection.near(between_rules, bias).from_ for bias in (1, -1)] == [5, 4]
    assert [Selection.find_from(between_rules, way, text_only=True).head for way in (1, -1)] == [8, 3]
    assert Selection.find_from(DOC.resolve(12), 1) is None
    assert (Selection.at_start(DOC).head, Selection.at_end(DOC).head) == (1, 10)
    assert Selection.at_start(DOC, skip=lambda at: at.pos < 6).head == 8
    assert TextSelection.between(DOC.resolve(0), DOC.resolve(12)) == TextSelection.create(DOC, 1, 10)
    assert TextSelection.between(DOC.resolve(4), DOC.resolve(6)).empty


def test_gaps_are_where_no_text_is_within_reach():
    assert [pos for pos in range(13) if GapSelection.valid(DOC.resolve(pos))] == [5]
    assert [pos for pos in (0, 1) if GapSelection.valid(doc(rule()).resolve(pos))] == [0, 1]


@pytest.mark.parametrize(
    ("selection", "typed"),
    [
        (TEXT, doc(p("ax<a>d"))),
        (NODE, doc(p("ab"), p("x<a>"), rule(), quote(p("cd")))),
        (ALL, doc(p("x<a>"))),
        (GAP, doc(p("ab"), rule(), p("x<a>"), rule(), quote(p("cd")))),
    ],
)
def test_typing_replaces_any_kind(selection, typed):
    assert_is(EditorState.create(DOC, selection=selection).tr.insert_text("x"), typed)


def test_deleting_everything_leaves_the_least_document():
    assert_is(EditorState.create(DOC, selection=ALL).tr.delete_selection(), doc(p("<a>")))


class Ends(Selection):
    """The first and the last character of `DOC`."""

    def __init__(self, document):
        ranges = [SelectionRange(document.resolve(pos), document.resolve(pos + 1)) for pos in (1, 9)]
        super().__init__(*ranges[0], ranges)

    def map(self, document, mapping):
        return Selection.at_start(document)

    def to_json(self):
        return {"type": "test-ends"}

    @staticmethod
    def from_json(document, json_data):
        return Ends(document)


def test_a_kind_of_ones_own_with_several_ranges():
    selection_json_id("test-ends", Ends)
    selection = Selection.from_json(DOC, {"type": "test-ends"})
    typed = EditorState.create(DOC, selection=selection).tr.insert_text("xy")
    assert_is(typed, doc(p("xy<a>b"), rule(), rule(), quote(p("c"))))
    with pytest.raises(SchemaError, match="already belongs to TextSelection"):
        selection_json_id("text", Ends)


@pytest.mark.parametrize(
    ("json_data", "message"),
    [
        (None, "must be a JSON object"),
        ({"type": "cell"}, "type: expected one of text"),
        ({"type": ["text"]}, "type: expected one of text"),
        ({"type": "text", "anchor": 1}, "head: missing"),
        ({"type": "text", "anchor": "1", "head": 1}, "anchor: "),
        ({"type": "gapcursor", "pos": 13}, "pos: position 13 is out of range"),
        ({"type": "node", "anchor": 12}, "no node to select after position 12"),
    ],
)
def test_bad_json_names_the_field(json_data, message):
    with pytest.raises(ProsetreeError, match=message):
        Selection.from_json(DOC, json_data)


@given(strategies.documents(schema), st.data())
def test_a_mapped_selection_or_bookmark_is_always_one_that_can_be_made(document, data):
    anchor, head = map(document.resolve, data.draw(strategies.ranges(document)))
    change = Transform(document)
    for slice in (Slice.empty, data.draw(strategies.slices(schema))):
        with suppress(TransformError):
            change.replace(*data.draw(strategies.ranges(change.doc)), slice)
    for selection in (TextSelection.between(anchor, head), Selection.near(anchor), AllSelection(document)):
        bookmark = selection.get_bookmark().map(change.mapping)
        for mapped in (selection.map(change.doc, change.mapping), bookmark.resolve(change.doc)):
            assert Selection.from_json(change.doc, mapped.to_json()) == mapped
            if isinstance(mapped, TextSelection):
                assert mapped.resolved_anchor.parent.inline_content
                assert mapped.resolved_head.parent.inline_content
