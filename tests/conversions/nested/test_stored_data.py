"""Documents as applications really store them: unchecked, loosely typed, and with types of their own."""

import pytest

from prosetree import basic_schema, blocknote_schema, change_schema, dumps, loads, tiptap_schema
from prosetree.errors import ContentError, FormatError, SchemaError

TIPTAP = tiptap_schema()


def text(value, *marks):
    return {"type": "text", "text": value, "marks": [{"type": mark} for mark in marks]}


def node(type, *content, **attrs):
    return {
        "type": type,
        "attrs": attrs,
        "content": [text(each) if isinstance(each, str) else each for each in content],
    }


def p(*content):
    return node("paragraph", *content)


def read(*content, schema=TIPTAP):
    return loads(node("doc", *content), "prosemirror", schema=schema)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ([], "paragraph"),
        ([p("", "a")], 'paragraph("a")'),
        ([p(text("a", "bold", "code"))], 'paragraph(code("a"))'),
        ([p(text("a", "comment", "bold"))], 'paragraph(bold("a"))'),
        ([node("codeBlock", text("a", "bold"), node("hardBreak"), "b")], 'codeBlock("a\\nb")'),
        (["a", text("b", "bold"), p("c")], 'paragraph("a", bold("b")), paragraph("c")'),
        ([p("a", node("image", src="a.png"), "b")], 'paragraph("a"), image, paragraph("b")'),
        ([node("bulletList", node("listItem"))], "bulletList(listItem(paragraph))"),
        ([node("bulletList", node("listItem", "a"))], 'bulletList(listItem(paragraph("a")))'),
        ([node("listItem", p("a"))], 'bulletList(listItem(paragraph("a")))'),
        ([node("callout", p("a"), p("b"))], 'paragraph("a"), paragraph("b")'),
        ([node("title", "a"), node("title", "b")], 'paragraph("a"), paragraph("b")'),
        ([p("a ", node("variable", label="Name"))], 'paragraph("a Name")'),
        ([node("horizontalRule", "a")], 'horizontalRule, paragraph("a")'),
        ([node("doc", p("a"))], 'paragraph("a")'),
    ],
)
def test_repair_keeps_the_text_and_warns(content, expected):
    stored, warnings = node("doc", *content), []
    with pytest.raises((ContentError, SchemaError), match=r"repair=True|looks like"):
        loads(stored, "prosemirror", schema=TIPTAP)
    doc = loads(stored, "prosemirror", schema=TIPTAP, repair=True, on_warning=warnings.append)
    doc.check()
    assert str(doc) == f"doc({expected})"
    assert warnings


@pytest.mark.parametrize("schema", [TIPTAP, basic_schema(), blocknote_schema(), None])
@pytest.mark.parametrize("stored", [[p("a")], p("a"), node("doc", "a"), node("doc", node("odd", node("odder", "a")))])
def test_repair_works_under_every_schema(schema, stored):
    doc = loads(stored, "prosemirror", schema=schema, repair=True, on_warning=lambda _: None)
    doc.check()
    assert doc.text_content == "a"


def test_repair_says_where_and_refuses_what_is_no_document():
    warnings = []
    loads(node("doc", p("a"), p("b", "")), "prosemirror", schema=TIPTAP, repair=True, on_warning=warnings.append)
    assert [warning.path for warning in warnings] == ["content[1].content[1]"]
    with pytest.raises(FormatError, match=r"content\[0\]"):
        loads({"type": "doc", "content": [7]}, "prosemirror", schema=TIPTAP, repair=True)


def test_blocknotes_loosely_typed_props_keep_their_meaning():
    blocks = [
        {
            "type": "checkListItem",
            "props": {"checked": "true"},
            "content": [{"type": "link", "href": None, "content": "a"}],
        },
        {"type": "numberedListItem", "props": {"start": "4"}, "content": "b"},
        {"type": "image", "props": {"url": "a.png", "previewWidth": "512"}},
    ]
    html = dumps(loads(blocks, "blocknote", schema=TIPTAP), "html")
    assert [part in html for part in ("checked", 'start="4"', 'width="512"')] == [True] * 3
    assert '"checked":"true"' in dumps(loads(blocks, "blocknote"), "blocknote")


def test_a_blocknote_tree_with_a_numeric_id_and_a_span_as_a_string_exports():
    table = node("table", node("tableRow", node("tableCell", node("tableParagraph", "a"), colspan="2")))
    doc = read(node("blockGroup", node("blockContainer", table, id=7)), schema=blocknote_schema())
    assert 'colspan="2"' in dumps(doc, "html")


def test_repair_leaves_out_a_mark_that_cannot_be_made():
    stored = node("doc", node("blockGroup", node("blockContainer", p(text("a", "foreign", "bold")))))
    assert dumps(loads(stored, "prosemirror", repair=True), "html") == "<p><strong>a</strong></p>"


def test_a_blocknote_link_without_an_address_gives_a_warning():
    doc = read(node("blockGroup", node("blockContainer", p(text("a", "link")))), schema=blocknote_schema())
    warnings = []
    assert '"href":""' in dumps(doc, "blocknote", on_warning=warnings.append)
    assert [warning.code for warning in warnings] == ["invalid-link"]


def test_values_that_were_stored_as_strings_keep_their_meaning():
    tasks = node("taskList", node("taskItem", p("a"), checked="true"), node("taskItem", p("b"), checked="false"))
    doc = read(tasks, node("image", src="a.png", width="300px"))
    assert dumps(doc, "markdown", on_warning=lambda _: None).startswith("- [x] a\n- [ ] b\n")
    assert 'width="300"' in dumps(doc, "html", on_warning=lambda _: None)
    assert loads(dumps(doc, "blocks"), "blocks", schema=TIPTAP) == doc


@pytest.mark.parametrize("name", ["section", "callout", "footnote"])
def test_a_custom_wrapper_leaves_only_its_content(name):
    doc = read(node(name, p("a"), p("b")), schema=tiptap_schema(nodes={name: {"group": "block", "content": "block+"}}))
    for target in (TIPTAP, basic_schema(), blocknote_schema()):
        warnings = []
        assert dumps(change_schema(doc, target, on_warning=warnings.append), "html") == "<p>a</p><p>b</p>"
        assert name in warnings[0].message
    assert "<p></p>" not in dumps(doc, "html", on_warning=lambda _: None)
    assert "[" not in dumps(loads(dumps(doc, "blocknote"), "blocknote"), "text")


@pytest.mark.parametrize("name", ["teamMention", "variable"])
@pytest.mark.parametrize("format", ["text", "html", "editor-html", "markdown"])
def test_a_custom_inline_node_without_a_template_keeps_its_label(name, format):
    schema = tiptap_schema(nodes={name: {"group": "inline", "inline": True, "attrs": {"label": {"default": None}}}})
    doc = read(p("Hi ", node(name, label="Ann")), schema=schema)
    assert "Hi Ann" in dumps(doc, format)
    assert change_schema(doc, TIPTAP).text_content == "Hi Ann"


def test_a_mention_moves_between_blocknote_and_tiptap():
    theirs = blocknote_schema(
        nodes={"mention": {"group": "inline", "inline": True, "attrs": {"user": {"default": ""}}}}
    )
    blocks = [{"content": [{"type": "mention", "props": {"user": "Ann"}}]}]
    tiptap = read(p(node("mention", label="Ann")))
    assert loads(blocks, "blocknote", schema=TIPTAP) == tiptap
    assert change_schema(loads(blocks, "blocknote", schema=theirs), TIPTAP) == tiptap
    assert dumps(change_schema(tiptap, theirs), "text") == "@Ann"
    assert dumps(loads(blocks, "blocknote"), "text") == "@Ann"
