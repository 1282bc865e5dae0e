"""Trees of other schemas as blocks and back: each kind of content, and what a schema lacks."""

import pytest

import prosetree
from prosetree import Block, Cell, Inline, Link, Table, Text, basic_schema, change_schema, tiptap_schema
from prosetree.conversions import from_blocks, to_blocks
from prosetree.conversions.blocks.model import BlockCell

CUSTOM = {
    "card": {"group": "block", "content": "block+", "attrs": {"tone": {"default": "info"}}},
    "label": {"group": "block", "content": "inline*"},
    "chip": {"group": "inline", "inline": True, "attrs": {"key": {}}},
    "term": {"group": "inline", "inline": True, "content": "text*", "attrs": {"ref": {"default": None}}},
    "todo": {"group": "block", "content": "block+", "attrs": {"due": {"default": None}}},
    "title": {"group": "block", "content": "inline*", "meaning": "heading"},
}
COMMENT = {"comment": {"attrs": {"id": {}}, "excludes": ""}}
TIPTAP = tiptap_schema(include=["fontSize", "backgroundColor", "youtube", "emoji"], nodes=CUSTOM, marks=COMMENT)
BASIC = basic_schema()


def n(type, /, *content, **attrs):
    children = [{"type": "text", "text": each} if isinstance(each, str) else each for each in content]
    return {"type": type, "attrs": attrs, "content": children}


def marked(text, *marks):
    return {"type": "text", "text": text, "marks": [{"type": mark["type"], "attrs": mark["attrs"]} for mark in marks]}


def p(*content, **attrs):
    return n("paragraph", *content, **attrs)


def li(*content):
    return n("listItem", *content)


def load(schema, *nodes):
    return prosetree.loads(n("doc", *nodes), "prosemirror", schema=schema, on_warning=pytest.fail)


def para(content="", *children, **props):
    return Block("paragraph", content or (), props=props, children=children)


QUOTED, BULLET = {"listType": "Blockquote"}, {"listType": "Unordered"}
PAIRS = {
    "an item with several blocks": (
        [n("orderedList", li(p("a"), p("b")), li(p("c")), start=4, type="a")],
        [
            para("a", para("b"), listType="Ordered", listStart=4, listAttrs={"numbering": "a"}),
            para("c", listType="Ordered"),
        ],
    ),
    "an item that begins with an image": (
        [n("bulletList", li(p(), n("image", src="a.png", height=9)))],
        [Block("image", props={"url": "a.png", "height": 9, **BULLET})],
    ),
    "nested tasks": (
        [n("taskList", n("taskItem", p("a"), n("taskList", n("taskItem", p("b"), checked=True))))],
        [Block("todo", "a", props={"checked": False}, children=[Block("todo", "b", props={"checked": True})])],
    ),
    "two quotes in a row": (
        [n("blockquote", p("a")), n("blockquote", p("b"))],
        [para("a", **QUOTED), para("b", **QUOTED, listStart=1)],
    ),
    "a quote that starts with a list": (
        [n("blockquote", n("bulletList", li(p("a"))), p("b"))],
        [para("", para("a", **BULLET), **QUOTED), para("b", **QUOTED)],
    ),
    "a list in a cell": (
        [n("table", n("tableRow", n("tableHeader", p("a")), n("tableCell", n("bulletList", li(p("b"))))))],
        [Block("table", Table([[Cell("a", header=True), BlockCell.of([para("b", **BULLET)])]]))],
    ),
    "widths": (
        [n("table", n("tableRow", n("tableCell", p(), colwidth=[360]), n("tableCell", p())))],
        [Block("table", Table([[Cell(props={"colwidth": [360]}), Cell()]]), props={"columnWidths": [75, 25]})],
    ),
    "details and math": (
        [n("details", n("detailsSummary", "a"), n("detailsContent", n("blockMath", latex="x^2")))],
        [Block("toggle", "a", children=[Block("math", "x^2")])],
    ),
    "inline nodes": (
        [p(n("mention", id="7", label="Ann"), n("inlineMath", latex="x"), n("hardBreak"), n("emoji", name="tada"))],
        [
            para(
                [
                    Inline("mention", {"id": "7", "label": "Ann"}),
                    Inline("inlineMath", {"tex": "x"}),
                    "\n",
                    Inline("emoji", {"name": "tada"}),
                ]
            )
        ],
    ),
    "marks with more than their style": (
        [p(marked("a", n("link", href="/a", target="_self"), n("textStyle", color="red", fontSize="9px")))],
        [para([Link("/a", [Text("a", {"textColor": "red", "fontSize": "9px", "linkAttrs": {"target": "_self"}})])])],
    ),
    "values that a prop cannot hold": (
        [n("heading", "a", level=9, textAlign="start"), n("image", src="a.png", width="50%")],
        [
            Block("heading", "a", props={"level": 1, "foreign": {"level": 9, "textAlign": "start"}}),
            Block("image", props={"url": "a.png", "foreign": {"width": "50%"}}),
        ],
    ),
    "custom types": (
        [
            n(
                "card",
                n(
                    "label",
                    n("chip", key=1),
                    n("term", "a", ref="r"),
                    marked("b", n("comment", id=1), n("comment", id=2)),
                ),
            )
        ],
        [
            Block(
                "card",
                props={"tone": "info"},
                children=[
                    Block(
                        "label",
                        [Inline("chip", {"key": 1}), Text("a", {"term": {"ref": "r"}}), Text("b", {"comment": [1, 2]})],
                    )
                ],
            )
        ],
    ),
    "a custom type with a built-in name": (
        [n("todo", p("a"), due=1)],
        [Block("unknown", props={"name": "todo", "data": {"attrs": {"due": 1}}}, children=[para("a")])],
    ),
    "a second type with the same meaning": (
        [n("title", "a")],
        [Block("heading", "a", props={"level": 1, "variant": "title"})],
    ),
}


@pytest.mark.parametrize("name", PAIRS)
def test_a_tree_and_its_blocks(name):
    nodes, blocks = PAIRS[name]
    doc = load(TIPTAP, *nodes)
    assert to_blocks(doc, on_warning=pytest.fail) == blocks
    assert from_blocks(blocks, schema=TIPTAP, on_warning=pytest.fail) == doc
    assert prosetree.loads(prosetree.dumps(doc, "blocks"), "blocks", schema=TIPTAP) == doc


def test_text_keeps_mentions_emoji_and_formulas():
    doc = load(TIPTAP, *PAIRS["inline nodes"][0], p(n("mention", id="bug", mentionSuggestionChar="#")))
    assert prosetree.dumps(doc, "text", on_warning=id) == "@Annx\n🎉\n#bug"


@pytest.mark.parametrize("format", ["markdown", "text", "blocknote"])
def test_a_type_without_a_rule_keeps_its_text_and_warns(format):
    warnings = []
    written = prosetree.dumps(load(TIPTAP, n("card", n("label", "Kept"))), format, on_warning=warnings.append)
    assert "Kept" in written
    assert all(any(name in warning.message for warning in warnings) for name in ("card", "label"))


def test_ids_go_to_the_types_that_have_them():
    schema = tiptap_schema(unique_ids=["heading", "listItem"])
    doc = load(schema, n("heading", "a", id="h"), n("bulletList", n("listItem", p("b"), id="i")))
    assert [block.id for block in to_blocks(doc)] == ["h", "i"]
    assert from_blocks(to_blocks(doc), schema=schema) == doc


def test_the_left_alignment_of_tiptap_2_does_not_turn_markdown_into_html():
    warnings = []
    assert prosetree.dumps(load(TIPTAP, p("a", textAlign="left")), "markdown", on_warning=warnings.append) == "a\n"
    assert [warning.code for warning in warnings] == ["dropped-prop"]


def with_doc(content, **nodes):
    return basic_schema(lists=True, nodes={"doc": {"content": content}, **nodes})


@pytest.mark.parametrize(
    ("schema", "source", "nodes", "warns"),
    [
        (BASIC, "3. a\n4. [x] b", [p("3. a"), p("[x] b")], True),
        (BASIC, "|a|b|\n|-|-|\n|c|d|", [p("a\tb", n("hard_break"), "c\td")], True),
        (BASIC, "![](a.png)", [p(n("image", src="a.png"))], False),
        (BASIC, "~~a~~", [p("a")], True),
        (BASIC, "---\nkey: 1\n---\na", [p("a")], True),
        (with_doc("block+"), "- [x] a", [n("bullet_list", n("list_item", p("[x] a")))], True),
        (TIPTAP, "a ![](a.png) b", [p("a"), n("image", src="a.png"), p("b")], True),
        (TIPTAP, "[`a`](/b)", [p(marked("a", n("link", href="/b")))], True),
        (TIPTAP, "- a\n- [ ] b", [n("bulletList", li(p("a"))), n("taskList", n("taskItem", p("b")))], False),
        (TIPTAP, '<iframe src="https://youtu.be/a"></iframe>', [n("youtube", src="https://youtu.be/a")], False),
        (
            TIPTAP,
            '<iframe src="https://a.b/"></iframe>',
            [p(marked("https://a.b/", n("link", href="https://a.b/")))],
            True,
        ),
        (with_doc("heading paragraph+"), "a", [n("heading"), p("a")], False),
        (with_doc("heading paragraph+"), "# a\n# b\n- c", [n("heading", "a"), p("b"), p("c")], True),
        (with_doc("title block+", title={"content": "text*"}), "# a\nb", [n("title", "a"), p("b")], True),
        (with_doc("page+", page={"content": "block+"}), "a\n# b", [n("page", p("a"), n("heading", "b"))], False),
        (with_doc("row+", row={"content": "block"}), "a\n# b", [n("row", p("a")), n("row", n("heading", "b"))], False),
        (with_doc("paragraph"), "a\n\n> b", [p("a", n("hard_break"), "b")], True),
        (with_doc("text*"), "a\n\n# b", ["a b"], True),
        (
            with_doc("block+", list_item={"content": "paragraph"}),
            "- a\n  - b",
            [n("bullet_list", n("list_item", p("a")), n("list_item", p("b")))],
            True,
        ),
    ],
)
def test_what_a_schema_lacks_is_lowered_or_fitted(schema, source, nodes, warns):
    warnings = []
    assert prosetree.loads(source, "markdown", schema=schema, on_warning=warnings.append) == load(schema, *nodes)
    assert bool(warnings) == warns


def test_related_schemas_copy_exactly_and_translate_only_what_is_missing():
    tasks = [n("taskList", n("taskItem", p(text))) for text in "ab"]  # blocks could not keep these apart
    details = n("details", n("detailsSummary", "c"), n("detailsContent", p("d")))
    target = tiptap_schema(version=2, nodes=dict.fromkeys(["details", "detailsSummary", "detailsContent"]))
    warnings = []
    moved = change_schema(load(TIPTAP, n("blockquote", *tasks, details)), target, on_warning=warnings.append)
    assert moved == load(target, n("blockquote", *tasks, p("c"), p("d")))
    assert [warning.code for warning in warnings] == ["changed-block", "lifted-children"]


@pytest.mark.parametrize("name", ["custom types", "marks with more than their style", "values that a prop cannot hold"])
def test_the_block_schema_holds_what_it_lacks_until_the_document_returns(name):
    doc = load(TIPTAP, *PAIRS[name][0])
    assert change_schema(change_schema(doc, prosetree.block_schema(), on_warning=id), TIPTAP) == doc


def test_a_link_keeps_the_styles_that_it_does_not_exclude():
    blocks = [para([Link("/a", [Text("a", {"bold": True, "highlight": "#ffcc00"})])])]
    for schema in TIPTAP, prosetree.blocknote_schema():
        assert to_blocks(from_blocks(blocks, schema=schema, on_warning=pytest.fail))[0].content == blocks[0].content


def test_nesting_is_limited():
    deep = prosetree.loads("> " * 99 + "a", "markdown", schema=TIPTAP)
    assert prosetree.dumps(deep, "markdown") == "> " * 99 + "a\n"
    with prosetree.use_limits(block_depth=50), pytest.raises(prosetree.LimitError, match="block_depth"):
        from_blocks(to_blocks(deep), schema=TIPTAP)
