"""What suggestions a rewrite becomes, and deciding on them."""

import pytest

import prosetree
from prosetree import ContentError, Editor, ProsetreeError, SchemaError, commands
from prosetree.commands.rewrite.content import rewritten
from prosetree.conversions.suggestions.marks import suggested_nodes
from prosetree.schema import Schema
from prosetree.schema.blocks.spec import up_to_date
from tests.commands.suggestions.cases import SCHEMAS, accepted, changes, markdown, rejected, suggest

TABLE = "| a | b |\n|-|-|\n| 1 | 2 |\n"


@pytest.mark.parametrize("name", SCHEMAS)
@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("Pay Ann now", "Pay Bob now", [("Ann", "Bob")]),
        ("Pay Ann now", "Pay **Ann** now", [("Ann", "Ann")]),
        ("# Plan", "## Plan", [{"level": (1, 2)}]),
        ("one\n\nlast", "one\n\ntwo\n\nlast", [("", "two")]),
        ("- one\n- two\n- three", "- one\n- three", [("two", "")]),
        (TABLE, TABLE + "| 3 | 4 |", [("", "3\n4")]),
        (TABLE, "| a | b | c |\n|-|-|-|\n| 1 | 2 | 3 |", [("", "c\n3")]),
        ("Pay Ann now. Then rest.", "Pay Ann now.\n\nThen rest.", [(" ", "\n")]),
        ("- Pay Ann now.\n- Then rest.", "- Pay Ann now. Then rest.", [("\n", " ")]),
    ],
)
def test_a_suggestion_is_as_small_as_the_change(name, old, new, expected):
    assert changes(suggest(markdown(old, name), markdown(new, name))[0]) == expected


def test_a_new_type_is_a_modification():
    doc, _ = suggest(markdown("Plan"), markdown("# Plan"))
    assert changes(doc) == [{"type": ("paragraph", "heading")}]


def test_an_editor_lists_them_and_decides_on_some():
    editor = Editor(markdown("Pay Ann now, and then rest"))
    editor.set_content(markdown("Pay Bob now, and then work"), suggest=True, author="Proofreader")
    first, second = commands.list_suggestions(editor.doc)
    assert (first.author, editor.doc.text_between(first.from_, first.to)) == ("Proofreader", "AnnBob")
    assert editor.run(commands.accept_suggestions, ids=[first.id])
    assert not editor.run(commands.reject_suggestions, ids=[first.id])
    assert [each.id for each in commands.list_suggestions(editor.doc)] == [second.id]
    assert editor.run(commands.reject_suggestions)
    assert editor.doc.text_content == "Pay Bob now, and then rest"


@pytest.mark.parametrize("name", ["blocks", "blocknote", "tiptap with ids"])
@pytest.mark.parametrize("how", [True, "text"])
def test_a_moved_block_keeps_its_id_either_way(name, how):
    editor = Editor(markdown("aa aa\n\nbb bb\n\ncc cc\n\nend", name))
    old = editor.doc
    new = rewritten(old, markdown("cc cc\n\naa aa\n\nbb bb\n\nend", name))
    editor.set_content(new, suggest=how)
    for doc in (editor.doc, Editor(editor.doc).doc):
        assert (rejected(doc), accepted(doc)) == (old, new)


def test_with_a_base_only_the_rewrites_own_changes_are_suggested():
    doc, _ = suggest(markdown("Pay Ann now, please"), markdown("Pay Bob now"), base=markdown("Pay Ann now"))
    assert changes(doc) == [("Ann", "Bob")]
    assert accepted(doc).text_content == "Pay Bob now, please"


def test_earlier_suggestions_stay_and_one_that_is_displaced_is_reported():
    doc, _ = suggest(markdown("Pay Ann now, and then rest"), markdown("Pay Bob now, and then rest"), author="A")
    again, conflicts = suggest(doc, markdown("Pay Bob now, and then work"), author="B")
    assert [(each.author, each.inserted) for each in commands.list_suggestions(again)] == [("A", "Bob"), ("B", "work")]
    assert not conflicts
    again, [conflict] = suggest(doc, markdown("Pay Cy now, and then rest"), author="B")
    assert (conflict.kind, conflict.current, conflict.new, conflict.kept) == ("suggestion", "Bob", "Cy", "new")
    assert accepted(again).text_content == "Pay Cy now, and then rest"


def test_what_no_mark_can_carry_is_left_out_and_reported():
    old = markdown("---\na: 1\n---\nPay Ann\n\nnow")
    doc, conflicts = suggest(old, markdown("---\na: 2\n---\nPay Bob\n\n***\n\nnow"), "text")
    assert [(each.new, each.kept) for each in conflicts] == [
        ("[divider]", "current"),
        ({"frontMatter": "a: 2"}, "current"),
    ]
    assert changes(doc) == [("Ann", "Bob")]
    assert rejected(doc) == old


def test_raising_a_conflict_leaves_the_document():
    def refuse(conflict):
        raise conflict

    editor = Editor(markdown("---\na: 1\n---\nPay Ann"))
    with pytest.raises(prosetree.Conflict, match="cannot be suggested"):
        editor.set_content(markdown("Pay Bob"), suggest=True, on_conflict=refuse)
    assert editor.doc.text_content == "Pay Ann"


def test_yjs_refuses_to_drop_the_mark_of_a_block():
    old, new = markdown("one\n\ntwo"), markdown("one")
    with pytest.raises(ContentError, match='suggest="text"'):
        prosetree.dumps(suggest(old, new)[0], "yjs")
    doc = suggest(old, new, "text")[0]
    assert prosetree.loads(prosetree.dumps(doc, "yjs"), "yjs") == doc


def test_stock_marks_have_no_author_and_say_so(caplog):
    doc, _ = suggest(markdown("a", "tiptap"), markdown("b", "tiptap"), author="P")
    assert {tuple(mark.attrs) for node, _ in suggested_nodes(doc) for mark in node.marks} == {("id",)}
    assert "no attribute 'author'" in caplog.text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"author": "P"}, "suggest=True"),
        ({"suggest": "yes"}, "suggest must"),
        ({"suggest": True, "author": 3}, "a name"),
    ],
)
def test_wrong_options_are_named(options, message):
    with pytest.raises(ProsetreeError, match=message):
        Editor(markdown("a")).set_content(markdown("b"), **options)


@pytest.mark.parametrize("ids", [3, "3", [[3]]])
def test_ids_are_a_list(ids):
    with pytest.raises(ProsetreeError, match="ids must be a list"):
        accepted(markdown("a"), ids)


def test_a_schema_without_the_marks_is_told_how_to_get_them():
    doc = prosetree.loads("a", "markdown", schema=prosetree.tiptap_schema())
    with pytest.raises(SchemaError, match="suggestions=True"):
        suggest(doc, doc)


def test_the_earlier_block_schema_is_brought_up_to_date():
    today, names = prosetree.block_schema(), ("insertion", "deletion", "modification")
    nodes = {
        name: {key: each for key, each in spec.items() if each != " ".join(names)}
        for name, spec in today.spec["nodes"].items()
    }
    earlier = Schema(
        {"nodes": nodes, "marks": {name: spec for name, spec in today.spec["marks"].items() if name not in names}}
    )
    assert up_to_date(earlier) is today
    with pytest.raises(SchemaError, match="change_schema"):
        suggest(prosetree.change_schema(markdown("a"), earlier), markdown("b"))


def test_an_applications_own_mark_of_such_a_name_is_no_suggestion():
    schema = prosetree.block_schema(marks={"deletion": {}})
    doc = prosetree.conversions.from_blocks(
        [prosetree.Block("paragraph", [prosetree.Text("kept", {"deletion": True})])], schema=schema
    )
    assert up_to_date(schema) is schema
    assert not commands.list_suggestions(doc)
    assert prosetree.dumps(doc, "text") == "kept"
