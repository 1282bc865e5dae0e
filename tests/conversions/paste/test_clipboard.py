import base64
import re
import subprocess
import sys
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from prosetree.conversions import Block
from prosetree.conversions.html import DEFAULT_PROFILE, to_editor_html
from prosetree.conversions.paste import Clipboard, copy_range, read_clipboard
from prosetree.conversions.paste.shape import slice_document
from prosetree.errors import FormatError, LimitError, PositionError
from prosetree.limits import use_limits
from prosetree.schema import Fragment, Slice
from prosetree.testing import BlockBuilders, strategies, tags, without_ids

b = BlockBuilders()
row, cell = b.tableRow, b.tableCell


def blocks(*given, start=0, end=0):
    return Slice(b.doc(*given).child(0).content, start, end)


def strict(warning):
    raise warning


def read(**given):
    found = read_clipboard(b.schema, on_warning=strict, **given)
    return Slice(Fragment(map(without_ids, found.content)), found.open_start, found.open_end)


def copied(*given):
    doc = b.doc(*given)
    return copy_range(doc, tags(doc)["a"], tags(doc)["b"], on_warning=strict)


def without_packed_slice(html):
    return re.sub(' data-prosetree-slice="[^"]*"', "", html)


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("a", ["a"]),
        (" <b>*a*\t", [b.schema.text(" <b>*a*\t")]),
        ("a\nb\r\nc\rd", ["a", "b", "c", "d"]),
        ("\ufeffa\r\n\r\nb\r\n", ["a", "", "b", ""]),
        ("\n", ["", ""]),
    ],
)
def test_text_is_a_paragraph_a_line(text, lines):
    assert read(text=text) == blocks(*map(b.p, lines), start=2, end=2)


@pytest.mark.parametrize(
    ("html", "expected"),
    [
        ("a <b>b</b>", blocks(b.p("a ", b.bold("b")), start=2, end=2)),
        ("<p>a</p><p>b</p>", blocks("a", "b", start=2, end=2)),
        ("<h2>a</h2><p>b</p>", blocks(b.heading("a"), "b", end=2)),
        ("<p>a</p><hr>", blocks("a", b.divider(), start=2)),
        ("<ul><li>a</li></ul>", blocks(b.ul("a"))),
        ("<p>a</p><ul><li>b</li></ul><ol><li>c</li></ol>", blocks(b.block("a", b.ul("b")), b.ol("c"), start=2)),
        ('<h2 data-pm-slice="1 1 []">a</h2>', blocks(b.heading("a"), start=2, end=2)),
        ('<p data-pm-slice="0 0 []">a</p>', blocks("a")),
    ],
)
def test_html_is_open_at_plain_paragraphs(html, expected):
    assert read(html=html) == expected


def test_markdown_is_read_on_request():
    assert read(markdown="*a*") == blocks(b.p(b.italic("a")), start=2, end=2)
    assert read(markdown="## a\n\n- b") == blocks(b.block(b.heading("a"), b.ul("b")))


def test_pasted_front_matter_becomes_code():
    assert read(markdown="---\na: 1\n---\n\nb") == blocks(b["code-block"]("a: 1"), "b", end=2)


def test_joining_can_be_turned_off():
    expected = blocks("a", b.ul("b"), start=2)
    assert read(html="<p>a</p><ul><li>b</li></ul>", join_groups=False) == expected
    assert read(markdown="a\n\n- b", join_groups=False) == expected


def test_editor_markup_keeps_its_structure():
    assert read(html=to_editor_html(b.doc("a", b.ul("b")))) == blocks("a", b.ul("b"), start=2)
    assert read(html=to_editor_html(b.schema.node("doc", None, b.ul("a")))) == blocks(b.ul("a"))


def test_a_bare_group_in_editor_markup_joins_the_block_before_it():
    html = '<div data-node-type="blockContainer"><p>a</p></div><ul data-node-type="blockGroup"><li>b</li></ul>'
    assert read(html=html) == blocks(b.block("a", b.ul("b")), start=2)
    assert read(html=html, join_groups=False) == blocks("a", b.ul("b"), start=2)


def test_the_richest_form_that_holds_anything_is_read():
    assert read(html="a", markdown="b", text="c") == read(text="a")
    assert read(html="<meta charset=utf-8> ", markdown="b", text="c") == read(text="b")
    assert read(html="", markdown=" ", text="c") == read(text="c")
    assert read() == read(text="") == Slice.empty


def test_a_profile_chooses_the_dialect():
    profile = DEFAULT_PROFILE.with_tag_decoder("x-rule", lambda _context, _element: Block("divider"))
    assert read(html="<x-rule></x-rule>", html_profile=profile) == blocks(b.divider())


def test_bad_input_is_named():
    with pytest.raises(FormatError, match="expected text or bytes"):
        read(text=1)
    with use_limits(input_bytes=3), pytest.raises(LimitError, match="input_bytes"):
        read(text="four")
    with pytest.raises(PositionError):
        copy_range(b.doc("a"), 0, 99)


def test_pasting_text_loads_no_parser():
    script = (
        "import sys; from prosetree.conversions.paste import read_clipboard; from prosetree.schema import block_schema;"
        "read_clipboard(block_schema(), text='a');"
        "assert not {'prosetree.conversions.html', 'markdown_it'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_other_programs_get_clean_html_and_text():
    found = copied(b.block("x", b.ul(b.p("a<a>b", b.bold("c")), b.block("d", b.ol("e<b>f")))))
    expected = "<ul><li>b<strong>c</strong></li><li>d<ol><li>e</li></ol></li></ul>"
    assert without_packed_slice(found.html).replace("\n", "") == expected
    assert found.text == "bc\nd\ne"


def test_an_empty_range_copies_nothing():
    assert copied("a<a><b>b") == copy_range(b.doc("a"), 0, 1) == Clipboard(Slice.empty, "", "")


def test_text_in_one_block_is_copied_without_what_is_around_it():
    assert copied(b.quote(b.block("x", b.ul(b.heading("a<a>b<b>c"))))).slice == blocks(b.heading("b"), start=2, end=2)
    assert copied(b.table(row(cell("x"), cell("a<a>b<b>c")))).slice == blocks("b", start=2, end=2)


def test_a_copy_from_the_end_of_a_paragraph_starts_with_its_list():
    assert copied(b.block("x<a>", b.ul("a<b>b"))).slice == blocks(b.ul("a"), end=4)


def test_a_copy_that_begins_in_a_caption_leaves_the_picture():
    assert copied(b.image("a<a>b", url="/x"), "c<b>").slice == blocks("b", "c", start=2, end=2)
    assert copied(b.block(b.image("a<a>", url="/x"), b.ul("b<b>"))).slice == blocks(b.ul("b"), end=4)


def test_cells_of_one_row_are_copied_alone():
    found = copied(b.table(row(cell("x"), cell("a<a>b"), cell("c<b>d")), row(cell("y")), columnWidths=[20, 30, 50]))
    assert found.slice == blocks(b.table(row(cell("b"), cell("c"))))
    assert found.text == "b\tc"


def test_cells_of_several_rows_keep_their_columns():
    table = b.table(
        row(cell("x", rowspan=4), cell("x"), cell("x")),
        row(cell("x"), cell("<a>a")),
        row(cell("b<b>"), cell("x", rowspan=2)),
        row(cell("x")),
    )
    assert copied(table).slice == blocks(b.table(row(cell(rowspan=2), cell(), cell("a")), row(cell("b"), cell())))


@given(strategies.block_documents() | strategies.documents(b.schema), st.data())
def test_any_range_is_read_back_exactly(doc, data):
    from_, to = data.draw(strategies.ranges(doc))
    found = copy_range(doc, from_, to, on_warning=strict)
    assert read_clipboard(b.schema, html=found.html, text=found.text, on_warning=strict) == found.slice
    assert found.slice.content.text_between(0, found.slice.content.size).replace("\n", "") == doc.text_between(
        from_, to
    ).replace("\n", "")
    if found.slice.content.size:
        slice_document(found.slice).check()


def test_a_copy_survives_what_a_clipboard_adds():
    found = copied(b.block("<a>a", id="x", foreign={"pinned": True}), b.unknown(name="chart", data=[1]), "b<b>")
    restyled = found.html.replace("<p", '\r\n<p style="color: rgb(0, 0, 0)"')
    html = f"<html><body><meta charset=utf-8><!--StartFragment-->{restyled}<!--EndFragment--></body></html>"
    assert read_clipboard(b.schema, html=html) == found.slice


def test_what_another_program_changed_wins_over_the_packed_slice():
    html = copied("<a>a<b>").html
    assert read(html=html.replace(">a<", ">edited<")) == read(text="edited")
    assert read(html=html + "<p>more</p>") == read(text="a\nmore")


def packed(data):
    return f'<p data-prosetree-slice="2,2,{base64.urlsafe_b64encode(data).decode()}">a</p>'


def test_a_broken_packed_slice_is_ignored():
    for data in (b"junk", zlib.compress(b"\xff<p>other")):
        assert read(html=packed(data)) == read(text="a")


def test_a_packed_slice_is_held_to_the_rules_of_any_html():
    with use_limits(input_bytes=10_000), pytest.raises(LimitError, match="input_bytes"):
        read(html=packed(zlib.compress(b"a" * 1_000_000)))
    hostile = to_editor_html(b.doc(b.p(b.link("a", href="/x")))).replace("/x", "javascript:go()")
    warnings = []
    found = read_clipboard(b.schema, html=packed(zlib.compress(hostile.encode())), on_warning=warnings.append)
    assert (found, [warning.code for warning in warnings]) == (read(text="a"), ["unsafe-url"])
