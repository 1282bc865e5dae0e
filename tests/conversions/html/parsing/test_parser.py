"""Where a parser that is not a browser's loses content, and what this one does there."""

import codecs

import pytest

import prosetree
from prosetree import Block, FormatError, LimitError, use_limits
from prosetree.conversions.html.parsing.parser import parse_html
from prosetree.conversions.report import Reporter
from tests.conversions.html.helpers import codes, read, sketch, warnings_of


def parse(html):
    return parse_html(html, Reporter(lambda warning: None))


@pytest.mark.parametrize("tag", ["font", "div", "span", "x-y"])
def test_deep_nesting_keeps_what_follows(tag):
    assert sketch(f"<{tag}>" * 1999 + "Deep<p>After") == ["Deep", "After"]


@pytest.mark.parametrize("opening", ["<h1><span>", "<p><button>", "<figure><b>", "<pre><i>", "<dl><q>"])
def test_deep_nesting_of_elements_with_decoders_of_their_own(opening):
    assert "Deep" in "".join(sketch(opening * 990 + "Deep"))


def test_tables_in_cells_nest_as_deep_as_the_limit():
    assert "Deep" in sketch("<table><tr><th>" * 499 + "Deep")[0]


def test_one_level_too_many_names_the_limit_and_the_place():
    with pytest.raises(LimitError, match=r"offset 10000: .*html_depth"):
        read("<div>" * 2001)
    with use_limits(html_depth=5000):
        assert sketch("<div>" * 5000 + "a") == ["a"]


@pytest.mark.parametrize(
    ("html", "limits", "name"),
    [
        ("<ul><li>a" * 101, {}, "block_depth"),
        ("<blockquote>" * 1000, {}, "block_depth"),
        ("<table>" + "<tr><td colspan=1000>" * 1001, {}, "table_cells"),
        ("<table>" + "<col span=1000 width=1>" * 1001 + "<tr><td>", {}, "table_cells"),
        ("<p>abc</p>", {"input_bytes": 9}, "input_bytes"),
    ],
    ids=["lists", "quotes", "cells", "columns", "size"],
)
def test_the_other_limits(html, limits, name):
    with use_limits(**limits), pytest.raises(LimitError, match=name):
        read(html)


def test_a_hundred_levels_of_lists_are_read_and_written():
    html = "<ul><li>a" * 100 + "</li></ul>" * 100
    assert prosetree.dumps(prosetree.loads(html, "html"), "html") == html


def test_text_and_attributes_over_ten_megabytes():
    url, text = "data:image/png;base64," + "A" * 11_000_000, "b" * 11_000_000
    image, paragraph, last = read(f'<img src="{url}"><p>{text}</p><p>After</p>')
    assert (image.props["url"] == url, paragraph.text == text, last.text) == (True, True, "After")


@pytest.mark.parametrize("opening", ["<dl><dd>", "<ul>", "<figure>", "<h1><div>", "<table border=1><tr><td>"])
def test_nesting_that_adds_no_children_stops_counting_with_a_warning(opening):
    assert "flattened-blocks" in codes(300 * opening + "a")
    [line] = sketch(300 * opening + "a")
    assert line.endswith("a")
    assert len(line) < 50


def test_white_space_that_starts_a_column_group_stays_in_it():
    assert sketch("<table>a<colgroup> b<tr><td>c") == ["ab", "table: c"]


def test_unclosed_formatting_does_not_multiply():
    html = "".join(f"<p><font size={number}>x" for number in range(500))
    assert len(list(parse(html).find_all("font"))) < 10 * 500


@pytest.mark.parametrize(
    ("html", "expected"),
    [
        ("<p>a\ud83db</p><p>After</p>", ["a\ud83db", "After"]),
        ("<p>a\0b</p>", ["ab"]),
        ("<html><body><p>In</p></body></html><p>Out</p>", ["In", "Out"]),
        ("<meta charset=utf-8><article>Kept</article>", ["Kept"]),
        ("<head><title>T</title>text in the head</head>", ["text in the head"]),
        ("<b><p>one</p><p>two</p></b>", ["{bold:one}", "{bold:two}"]),
        ("<b>a<i>b</b>c</i>", ["{bold:a}{bold,italic:b}{italic:c}"]),
        ("<b>a<p>b</b>c</p>", ["{bold:a}", "{bold:b}c"]),
        ("<p><i>a<p>b", ["{italic:a}", "{italic:b}"]),
        ("<a href=/1>a<a href=/2>b", ["[a](/1)[b](/2)"]),
        ("<table>before<tr><td>a<td>b</table>", ["before", "table: a|b"]),
        ("<tr><td>a</td><td>b</td></tr>", ["table: a|b"]),
        ('<?xml version="1.0" encoding="latin1"?><title/><p>Café<a id="x"/> b</p>', ["Café b"]),
        ("", [""]),
        (" \n<!-- only this -->", [""]),
        ("a < b <3 </ c> <!x> &foo; &amp &notit; &#x80;&#0;&#" + "9" * 5000, ["a < b <3 &foo; & ¬it; €\ufffd\ufffd"]),
        ("<a href='?a&copy=1&amp;b&lt'>x</a>", ["[x](?a&copy=1&b<)"]),
        ("<script><!--<script></script>--></script>a", ["a"]),
        ("<pre>\r\na\r\nb\rc</pre>", ["code(): a\nb\nc"]),
        ("<textarea>\n<b>a</textarea>", ["<b>a"]),
        ("<svg><style/><title>t</title><path/><text><![CDATA[a<b]]></text></svg>c", ["a<bc"]),
        ("<svg><g><p>a", ["a"]),
    ],
    ids=lambda value: ascii(value)[:40],
)
def test_reads_as_a_browser_shows_it(html, expected):
    assert sketch(html) == expected


@pytest.mark.parametrize(
    ("html", "code", "place"),
    [
        ("😀</b>", "stray-tag", "</b>"),
        ("a<td>", "stray-tag", "<td>"),
        ("<div><span>a</div>b", "misnested-tag", "</div>"),
        ("a\r\n<b>c", "unclosed-tag", "<b>c"),
        ("a<b title='never closed>c", "dropped-content", "<b title='never closed>c"),
        ("a<!-- never closed <p>b</p>", "dropped-content", "<!-- never closed <p>b</p>"),
        ("&amp;\r\n😀<x-y a='>'>b</X-Y >c", "unknown-tag", "<x-y a='>'>b</X-Y >"),
    ],
)
def test_a_warning_has_the_offsets_of_its_cause(html, code, place):
    [warning] = warnings_of(html)
    assert (warning.code, html[warning.start : warning.end]) == (code, place)


def test_end_tags_that_may_be_left_out_give_no_warning():
    assert codes("<!doctype html><html><title>T</title><body><p>a<ul><li>b<li>c</ul><table><tr><td>d</table>") == []


@pytest.mark.parametrize(
    ("data", "text", "warnings"),
    [
        ("<p>Café 😀".encode(), "Café 😀", []),
        ("<p>Café “a”".encode("cp1252"), "Café “a”", ["guessed-encoding"]),
        (codecs.BOM_UTF8 + "<meta charset=latin1><p>Café".encode(), "Café", []),
        ("<p>Café".encode("utf-16"), "Café", []),
        ("<p>Café".encode("utf-16-le"), "Café", []),
        (codecs.BOM_UTF16_BE + "<p>漢".encode("utf-16-be"), "漢", []),
        (b"<meta charset='ISO-8859-1'><p>\x93a\x94\x81", "“a”\x81", []),
        ("<meta charset=koi8-r><p>Привет".encode("koi8-r"), "Привет", []),
        ('<META HTTP-EQUIV=Content-Type CONTENT="text/html; charset=Shift_JIS">日本①'.encode("cp932"), "日本①", []),
        ("<?xml version='1.0' encoding='iso-8859-2'?><p>Łódź".encode("iso-8859-2"), "Łódź", []),
        ("<!-- <meta charset=koi8-r> --><p>Café".encode(), "Café", []),
        ("<meta charset=utf-16><p>Café".encode(), "Café", []),
        ("<meta charset=rot13><p>Café".encode(), "Café", []),
        (b"<meta charset=utf-8><p>a\xffb", "a\ufffdb", ["invalid-bytes"]),
        ("Version:1.0\r\nStartHTML:9\r\n<meta charset=windows-1252><p>Café\0".encode(), "Café", []),
    ],
)
def test_bytes(data, text, warnings):
    assert (read(data), codes(data)) == ([Block("paragraph", text)], warnings)


@pytest.mark.parametrize("data", [None, 7, b"%PDF-1.7"])
def test_what_is_not_text_is_refused(data):
    with pytest.raises(FormatError):
        read(data)


def test_tags_that_are_spelled_alike_give_elements_of_their_own():
    html = '<img alt="a>b"><img alt="a>c"><br class=x><br class=x>'
    first, second, third, fourth = parse(html).children
    assert [first.attrs, second.attrs] == [{"alt": "a>b"}, {"alt": "a>c"}]
    third.attrs["class"] = "y"
    assert (fourth.attrs, fourth.start, fourth.end) == ({"class": "x"}, 42, 54)


@pytest.mark.parametrize(
    ("html", "text"),
    [
        ("&amp;lt;&lt;", "&lt;<"),
        ("&&lt;amp;&amp;", "&<amp;&"),
        ("&gt;&eacute;&amp;gt;", ">é&gt;"),
        ("a< b</", "a< b</"),
    ],
)
def test_text_is_decoded_once(html, text):
    assert [node.text for node in parse(html).children] == [text]
