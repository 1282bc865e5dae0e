"""When HTML is taken for the editor's own, and what the ordinary reader makes of the rest under its schema."""

import json
from pathlib import Path

import pytest

import prosetree
from prosetree import FormatError, LimitError, basic_schema, blocknote_schema, tiptap_schema
from prosetree.conversions import to_blocks
from prosetree.conversions.blocks.model import walk
from prosetree.conversions.html import DEFAULT_PROFILE, to_editor_html
from prosetree.state import Decoration
from tests.conversions.html.templates.test_templates import read, strict, written
from tests.marks import slow_except

TIPTAP = tiptap_schema()
MENTION = '<span data-type="mention" data-id="1" data-mention-suggestion-char="@">@1</span>'
HERE = Path(__file__).parents[1]
PAGES = [json.loads(line)["html"] for line in (HERE / "read" / "paste.jsonl").read_text("utf-8").split("\n") if line]
PAGES += [path.read_text("utf-8") for path in sorted((HERE / "sources" / "samples").glob("*.html"))]


@pytest.mark.parametrize(
    ("html", "format", "expected"),
    [
        ("<p> a  b<br></p>", "editor-html", 'paragraph(" a  b", hardBreak)'),
        ("<p> a  b<br></p>", "html", 'paragraph("a b")'),
        ('<p data-pm-slice="1 1 []"> a  b</p>', "html", 'paragraph(" a  b")'),
        (f"<p>a  b</p><p>{MENTION}</p>", "html", 'paragraph("a  b") paragraph(mention)'),
        (f"<p>a  b</p>\n<p>{MENTION}</p>", "html", 'paragraph("a b") paragraph(mention)'),
        (f"<div>a  b {MENTION}</div>", "html", 'paragraph("a b ", mention)'),
        ('<p class="mine">a  b</p><div>c  d</div>', "editor-html", 'paragraph("a  b") paragraph("c d")'),
        ("<p><span>a</span></p>", "html", 'paragraph("a")'),
        ("<p><span>a</span></p>", "editor-html", 'paragraph(textStyle("a"))'),
        ("<li><p>a</p></li>", "editor-html", 'bulletList(listItem(paragraph("a")))'),
        ("<ul><li><h1>a</h1></li></ul>", "editor-html", 'bulletList(listItem(paragraph, heading("a")))'),
        ("<hr><h7>a</h7>", "editor-html", 'horizontalRule paragraph("a")'),
        ("", "editor-html", "paragraph"),
    ],
)
def test_whose_markup_it_is(html, format, expected):
    assert read(html, TIPTAP, format)[0] == expected


def test_a_plain_link_gets_the_editors_defaults_and_its_own_link_stays_as_it_is():
    def target(format):
        return (
            prosetree.loads('<p><a href="/x">a</a></p>', format, schema=TIPTAP)
            .child(0)
            .child(0)
            .marks[0]
            .attrs["target"]
        )

    assert (target("html"), target("editor-html")) == ("_blank", None)


@pytest.mark.parametrize("format", ["html", "editor-html"])
@pytest.mark.parametrize("start", ['<span data-type="mention" data-id="1">', '<span data-type="inline-math">'])
def test_words_inside_a_leaf_do_not_go_silently(start, format):
    assert read(f"<p>{start}some words</span></p>", TIPTAP, format)[1] == ["dropped-content"]


def test_a_browsers_spelling_of_a_colour_is_the_editors_markup():
    html = '<p><mark data-color="#ffcc00" style="background-color: rgb(255, 204, 0); color: inherit;">a</mark></p>'
    assert prosetree.loads(html, "html", schema=TIPTAP).child(0).child(0).marks[0].attrs == {"color": "#ffcc00"}


@pytest.mark.parametrize("format", ["html", "editor-html"])
def test_a_link_validator_is_never_passed_by(format):
    profile = DEFAULT_PROFILE.with_link_validator(lambda url: None)
    html = '<p><a target="_blank" rel="noopener noreferrer nofollow" href="/x">a</a></p>'
    assert read(html, TIPTAP, format, profile=profile) == ('paragraph("a")', ["invalid-link"])


@pytest.mark.parametrize(
    "html",
    [
        '<table role="table"><tbody><tr><td><p>a</p><ul><li>b</li></ul></td></tr></tbody></table>',
        '<table role="table"><tbody><tr><td style="text-align: right"><h2>a</h2></td></tr></tbody></table>',
        "<blockquote><p>a</p></blockquote><blockquote><p>b</p></blockquote>",
        "<ul><li>a</li></ul><ul><li>b</li></ul>",
        "<ul><li><sub><sup>a<strong>b</strong></sup></sub></li></ul>",
        '<ol start="2" type="a"><li>a</li></ol>',
        '<figure><img src="a.png" width="1" height="2"></figure>',
        '<p><span style="font-size: 12px">a</span><br><br></p>',
        '<p><span data-type="mention" data-id="1" data-label="Al">@Al</span><a href="/x" rel="noreferrer">a</a></p>',
    ],
)
def test_clean_html_keeps_what_html_can_say(html):
    doc = prosetree.loads(html, "html", schema=tiptap_schema(include=["fontSize"]), on_warning=strict)
    assert written(doc, "html") == (html, [])


def test_the_widths_of_columns_come_back_from_clean_html():
    html = '<table><tr><td colwidth="80"><p>a</p></td><td colwidth="160"><p>b</p></td></tr></table>'
    doc = prosetree.loads(html, "html", schema=TIPTAP, on_warning=strict)
    assert doc.child(0).child(0).child(1).attrs["colwidth"] == [160]
    assert prosetree.loads(prosetree.dumps(doc, "html", on_warning=strict), "html", schema=TIPTAP) == doc


def letters(doc):
    """Return a document's text without white space, and without the markers of a list that a cell made text of."""
    text = "".join(block.text for block, _ in walk(to_blocks(doc, on_warning=lambda _: None)))
    return "".join(each for each in text if each.isalpha())


@pytest.mark.parametrize("schema", slow_except([TIPTAP, blocknote_schema()], TIPTAP), ids=["tiptap", "blocknote"])
def test_every_paste_has_the_text_that_it_has_under_the_block_schema(schema):
    for html in PAGES:
        ours, theirs = (
            prosetree.loads(html, "html", schema=each, on_warning=lambda _: None) for each in (None, schema)
        )
        shown_as_text = ("video", "file", "embed", "image", "callout", "footnote", "math")
        if not any(block.type in shown_as_text for block, _ in walk(to_blocks(ours))):
            assert letters(theirs) == letters(ours)


@pytest.mark.parametrize(
    "schema", [basic_schema(), prosetree.Schema({"nodes": {"doc": {"content": "text*"}, "text": {}}})]
)
def test_every_paste_is_valid_under_a_poor_schema(schema):
    for html in PAGES[::3]:
        prosetree.loads(html, "html", schema=schema, on_warning=lambda _: None).check()


def test_deep_markup_is_read_up_to_the_limit():
    assert read("<blockquote>" * 90 + "<p>a</p>", TIPTAP, "editor-html")[0].count("blockquote") == 90
    with pytest.raises(LimitError):
        read("<blockquote>" * 1500 + "<p>a</p>", TIPTAP, "editor-html")


def test_a_huge_span_is_refused_before_its_columns_are_written():
    cell = TIPTAP.node("tableCell", {"colspan": 10**9}, TIPTAP.node("paragraph"))
    with pytest.raises(LimitError, match="table_cells"):
        written(TIPTAP.node("doc", None, TIPTAP.node("table", None, TIPTAP.node("tableRow", None, cell))))


def test_decorations_need_the_block_schema():
    with pytest.raises(FormatError, match="only under the block schema"):
        to_editor_html(prosetree.loads("a", "text", schema=TIPTAP), decorations=[Decoration.inline(1, 2, {})])
