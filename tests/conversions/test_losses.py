"""Under every preset and through every format, what does not come back the same gave a warning that names it."""

import re
from pathlib import Path

import pytest
from hypothesis import given, settings

import prosetree
from prosetree import (
    Block,
    ConversionWarning,
    Inline,
    Text,
    basic_schema,
    block_schema,
    blocknote_schema,
    tiptap_schema,
)
from prosetree.conversions import from_blocks
from prosetree.conversions.registry import FORMATS
from prosetree.testing import strategies
from tests.conversions.losses import UNSEEN, assert_losses_are_reported
from tests.marks import slow_except

TIPTAP_OPTIONS = ["fontFamily", "fontSize", "lineHeight", "backgroundColor", "youtube", "emoji"]
PRESETS = {
    "block schema": block_schema(),
    "tiptap": tiptap_schema(include=TIPTAP_OPTIONS),
    "tiptap 2": tiptap_schema(version=2, inline_images=True, unique_ids=["paragraph", "heading"]),
    "basic": basic_schema(lists=True, tables=True),
    "blocknote": blocknote_schema(),
}
DOCUMENTS = {name: strategies.documents(schema, max_depth=6) for name, schema in PRESETS.items()}
DOCUMENTS["blocks as people write them"] = strategies.block_documents(max_depth=2)


def assert_law_holds(doc, format):
    warnings = []
    written = prosetree.dumps(doc, format, on_warning=warnings.append)
    back = prosetree.loads(written, format, schema=doc.type.schema, on_warning=warnings.append)
    assert_losses_are_reported(doc, back, warnings)
    return warnings


def first_block_alone(doc):
    """Where blocks have no ids, a warning about one would also excuse the same loss in another."""
    if "blockGroup" in doc.type.schema.nodes:
        return doc.type.create(None, doc.child(0).type.create(None, doc.child(0).child(0)))
    return doc.type.create(None, doc.child(0))


@pytest.mark.parametrize("name", slow_except(DOCUMENTS, "blocks as people write them", "tiptap"))
def test_what_does_not_come_back_gave_a_warning_that_names_it(name):
    @settings(max_examples=settings.default.max_examples // 4)
    @given(DOCUMENTS[name])
    def check(whole):
        alone = first_block_alone(whole)
        for doc in [whole] if alone == whole else [alone, whole]:
            for format in FORMATS:
                warnings = assert_law_holds(doc, format)
                if name == "blocks as people write them" and format in ("prosemirror", "editor-html", "blocks", "html"):
                    assert not warnings

    check()


def test_the_manual_lists_the_exceptions_that_the_law_makes():
    page = (Path(__file__).parents[2] / "docs/formats.md").read_text(encoding="utf-8")
    listed = page.partition("### What goes without a warning")[2].partition("Reading a page")[0]
    assert re.findall(r"(?m)^- \*\*(.+?)\*\*", listed) == list(UNSEEN)


BOLD = Block("heading", [Text("a", {"bold": True})], props={"level": 2}, id="a")


@pytest.mark.parametrize(
    ("back", "code", "message", "block_id"),
    [
        (Block("heading", "a", props={"level": 2}), "dropped-style", "there is no style italic", "a"),
        (Block("heading", "a", props={"level": 2}), "dropped-style", "there is no style bold", "b"),
        (Block("heading", "a", props={"level": 2}), "changed-block", "this heading became a paragraph", "a"),
        (Block("heading", BOLD.content, props={"level": 1}), "dropped-style", "there is no style bold", "a"),
        (Block("paragraph", BOLD.content), "changed-block", "this table became a paragraph", "a"),
        (Block("heading", props={"level": 2}), "dropped-content", "this heading lost its bold text", "a"),
    ],
)
def test_the_law_takes_no_warning_about_something_else(back, code, message, block_id):
    other = Block("paragraph", "b", id="b")
    with pytest.raises(AssertionError, match="lost"):
        assert_losses_are_reported(
            from_blocks([BOLD, other]), from_blocks([back, other]), [ConversionWarning(code, message, block_id)]
        )


@pytest.mark.parametrize(
    ("preset", "html", "format"),
    [
        ("tiptap", '<ol type="I"><li><p style="text-align: center">a</p></li></ol>', "markdown"),
        ("tiptap", '<p><b><span data-type="mention" data-id="ann"></span></b></p>', "text"),
        ("tiptap", '<p><span style="background-color: red"><mark>a</mark></span></p>', "blocknote"),
    ],
)
def test_losses_that_few_random_documents_show(preset, html, format):
    assert assert_law_holds(prosetree.loads(html, "html", schema=PRESETS[preset]), format)


@pytest.mark.parametrize("format", ["blocknote", "blocks", "html"])
def test_a_header_cell_of_blocknote_that_its_blocks_cannot_place_gives_a_warning(format):
    create = PRESETS["blocknote"].node
    row = create(
        "tableRow", None, [create(kind, None, create("tableParagraph")) for kind in ("tableCell", "tableHeader")]
    )
    container = create("blockContainer", None, create("table", None, row))
    assert assert_law_holds(create("doc", None, create("blockGroup", None, container)), format)


@pytest.mark.parametrize("text", ["a\n", "a "])
def test_white_space_before_a_node_that_html_leaves_out_comes_back(text):
    doc = from_blocks([Block("paragraph", [text, Inline("inlineComment", {"text": "b"})])])
    assert assert_law_holds(doc, "html")


def test_a_toggle_in_a_quoted_callout_comes_back_from_markdown():
    doc = from_blocks([Block("callout", props={"listType": "Blockquote"}, children=[Block("toggle", "a")])])
    assert not assert_law_holds(doc, "markdown")
