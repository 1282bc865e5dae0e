"""Copying and pasting under an editor's own schema."""

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import prosetree
from prosetree import basic_schema, blocknote_schema, tiptap_schema
from prosetree.conversions.paste import copy_range, read_clipboard
from prosetree.testing import strategies
from tests.marks import slow_except

TIPTAP = tiptap_schema()


def pasted(schema=TIPTAP, **data):
    found = read_clipboard(schema, on_warning=lambda _: None, **data)
    return " ".join(map(str, found.content)), found.open_start, found.open_end


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        ({"text": "a\r\n\nb"}, ('paragraph("a") paragraph paragraph("b")', 1, 1)),
        ({"markdown": "# a\n\nb"}, ('heading("a") paragraph("b")', 0, 1)),
        ({"html": "<b>a</b> "}, ('paragraph(bold("a"), " ")', 1, 1)),
        ({"html": "<p>a</p><ul><li>b</ul>"}, ('paragraph("a") bulletList(listItem(paragraph("b")))', 1, 0)),
        ({"html": "<p></p>", "text": "t"}, ('paragraph("t")', 1, 1)),
        ({"html": "<meta charset='utf-8'><h1 data-pm-slice='1 1 []'>a  </h1>"}, ('heading("a  ")', 1, 1)),
        ({"html": "<h1 data-pm-slice='9 0 [5, 5]'>a</h1>"}, ('heading("a")', 1, 0)),
        ({"html": "<h1 data-pm-slice='1 1 {'><font>a</font></h1>"}, ('heading("a")', 1, 1)),
        (
            {"html": """<p data-pm-slice='1 1 ["bulletList",null,"listItem",{}]'>a</p>"""},
            ('bulletList(listItem(paragraph("a")))', 3, 3),
        ),
        (
            {"html": "<table data-pm-slice='1 1 -2 []'><tbody><tr><td><p>a</p></td></tr></tbody></table>"},
            ('tableRow(tableCell(paragraph("a")))', 1, 1),
        ),
        (
            {"html": "<ul data-pm-slice='0 0 []'><li><h1>a</h1></li></ul>"},
            ('bulletList(listItem(paragraph, heading("a")))', 0, 0),
        ),
    ],
)
def test_a_clipboard_under_tiptaps_schema(data, expected):
    assert pasted(**data) == expected


def test_blocknote_gets_containers():
    expected = 'blockContainer(paragraph("a")) blockContainer(heading("b"))'
    assert pasted(blocknote_schema(), html="<p>a</p><h1>b</h1>") == (expected, 2, 0)


def test_words_from_a_list_are_copied_without_it():
    doc = prosetree.loads("- one\n- two", "markdown", schema=TIPTAP)
    copied = copy_range(doc, 4, 6)
    context = "[&quot;bulletList&quot;,null,&quot;listItem&quot;,null]"
    assert (copied.html, copied.text) == (f'<p data-pm-slice="1 1 {context}">ne</p>', "ne")


@pytest.mark.parametrize(
    "schema", slow_except([TIPTAP, basic_schema(lists=True, tables=True), blocknote_schema()], TIPTAP)
)
def test_what_is_copied_is_pasted_as_it_was_cut(schema):
    @given(strategies.documents(schema, max_depth=7), st.data())
    def check(doc, data):
        warnings = []
        copied = copy_range(doc, *data.draw(strategies.ranges(doc)), on_warning=warnings.append)
        assume(not warnings)
        assert read_clipboard(schema, html=copied.html) == copied.slice

    check()
