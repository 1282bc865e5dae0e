import json
import re
from html.parser import HTMLParser
from pathlib import Path

import pytest

import prosetree
from prosetree import Block, Cell, Table
from tests.conversions.html.helpers import codes, read, sketch

CASES = [json.loads(line) for line in Path(__file__).with_name("paste.jsonl").read_text("utf-8").split("\n") if line]
LONG_PAGE = Path("/usr/share/doc/nodejs/api/events.html")


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_paste_cases(case):
    doc = prosetree.loads(case["html"], "html", on_warning=lambda warning: None)
    blocks, styles = [], {}
    for block in json.loads(prosetree.dumps(doc, "outline"))["blocks"]:
        text = block["content"].get("text", "")
        blocks.append([block["type"]["typeId"], block.get("attributes", {}).get("indentationLevel", 0), text])
        for span in sorted(block["content"].get("spans", []), key=lambda span: span["start"]):
            covered = text.encode("utf-16-le")[2 * span["start"] : 2 * span["end"]].decode("utf-16-le")
            styles.setdefault(span["style"]["type"], []).append(covered.strip())
    assert (blocks, styles) == (case["blocks"], case["styles"])


@pytest.mark.parametrize(
    ("html", "expected"),
    [
        ("<p> a \n\t b <b> c </b> d </p>", ["a b {bold:c }d"]),
        ("<p>a <br> b<br></p><p><br></p><p>c<br><br></p>", ["a\nb", "", "c\n"]),
        ("<p>a&nbsp; b</p><p></p><h1></h1>", ["a\xa0 b", "", "h1: "]),
        ("<p><div>a</div></p>", ["a"]),
        ("<p style='white-space:pre-wrap'> a  <i style='white-space:normal'>b  c</i>\nd</p>", [" a  {italic:b c}\nd"]),
        ("<p style='white-space:pre-line'> a  b \n c</p>", ["a b\nc"]),
        ("<code> a  b\n  c</code>", ["{code: a  b c}"]),
        ("<pre class='lang-c'>\n\n a<br><b>b</b>\n\n</pre>", ["code(c): \n a\nb\n"]),
        ("<pre><div>a</div><div><br></div><div>b</div></pre>", ["code(): a\n\nb"]),
        (
            "<h2>a<div>b</div></h2><h3><p>c</p></h3><h4><img src=d></h4>",
            ["h2: a", "h2: b", "h3: c", "h4: <inlineImage d>"],
        ),
        ("<dl><dt>term<dd>meaning<dt>next</dl>", ["term", "  meaning", "next"]),
        ("<details><summary>a</summary>b</details>", ["toggle()a", "  b"]),
        ("<span style='display:block'>a</span>b<div style='display:inline'>c</div>", ["a", "bc"]),
        (
            "<q>a</q> <select><option>b<option selected>c</select> <input value=d><input type=password value=e>",
            ["“a” c d"],
        ),
        ("<math><semantics><mi>x</mi><annotation>x</annotation></semantics></math>", ["<inlineMath x>"]),
    ],
)
def test_text_and_white_space(html, expected):
    assert sketch(html) == expected


@pytest.mark.parametrize(
    ("html", "expected"),
    [
        ("<ol start=3><li>a<li value=4>b<li value=9>c<li>d</ol>", ["3. a", "4. b", "9. c", "10. d"]),
        ("<ol><li>a</ol><ol><li>b</ol>", ["1. a", "1. b"]),
        ("<ol><li>a</li><ul><li>b</ul>note<li>c</ol>", ["1. a", "  - b", "  note", "2. c"]),
        ("<ol><div><li>a</li></div><li>b</ol>", ["1. a", "2. b"]),
        ("<ul><ul><li>a</ul><li>b</ul>", ["  - a", "- b"]),
        ("<ul><li><ul><li>a</ul><li><h2>b</h2>c<li></ul>", ["- ", "  - a", "- h2: b", "  c", "- "]),
        ("<ul><li><input type=checkbox checked><p>a</p><li>b <input type=checkbox></ul>", ["[x] a", "- b ☐"]),
        ("<ol><li><label><input type=checkbox> a</label></ol>", ["1. [ ] a"]),
        ("<blockquote>a<ul><li>b</ul><blockquote>c</blockquote>d</blockquote>", ["> a", "  - b", "  > c", "> d"]),
        ("<blockquote><blockquote>a</blockquote></blockquote><blockquote></blockquote>", ["> ", "  > a", "> "]),
        (
            '<ul><li>a<ul><li class="cascade-indent-3">b</ul></ul><p class="cascade-indent-1">c',
            ["- a", "      - b", "  c"],
        ),
    ],
)
def test_lists_and_quotes(html, expected):
    assert sketch(html) == expected


@pytest.mark.parametrize(
    ("html", "expected"),
    [
        ("<p> <img src=a> </p><p>b <img src=c></p>", ["image(a)", "b <inlineImage c>"]),
        ("<a href=/a><img src=b></a>", ["[<inlineImage b>](/a)"]),
        ("<figure><img src=a><figcaption>b <i>c</i></figcaption></figure>", ["image(a)b {italic:c}"]),
        ("<figure><figcaption>a</figcaption><pre>b</pre></figure>", ["a", "code(): b"]),
        ("<picture><source srcset=a><img srcset='b 2x, c 3x'></picture>", ["image(b)"]),
        (
            "<video><source src=a>No video</video><audio src=b></audio><iframe src=c>d</iframe>",
            ["video(a)", "file(b)", "embed(c)"],
        ),
        ("<img alt=words>", ["words"]),
    ],
)
def test_media(html, expected):
    assert sketch(html) == expected


def test_a_table_with_its_parts_out_of_order():
    html = """<table align=center><caption>Sales</caption><col style="width:72pt"><col width=288>
        <tfoot><tr><td colspan=2 align=right>sum</tfoot>
        <tbody><tr hidden><td>x<tr><td rowspan=0>a<td><p style="text-align:center">b<p>c
        <tr><td style="display:none">y<td>d
        <thead><tr><th rowspan=5 style="font-weight:700">h<th style="font-weight:400">i</table>"""
    caption, table = read(html)
    assert caption == Block("paragraph", "Sales")
    assert table.props == {"columnWidths": [25, 75]}
    assert table.content == Table(
        [
            [Cell("h", header=True), Cell("i", header=True)],
            [Cell("a", props={"rowspan": 2}), Cell("b\nc", props={"textAlignment": "center"})],
            ["d"],
            [Cell("sum", props={"colspan": 2, "textAlignment": "right"})],
        ]
    )


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ("<col width=30.5%><col style='width: 69.5%'>", [30.5, 69.5]),
        ("<col span=2 width=50><col width=200>", [17, 16, 67]),
        ("<col span=2 width=64>", None),
        ("<col width=0><col width=0>", None),
        ("<col width=30%><col>", None),
    ],
)
def test_column_widths_are_percentages(columns, expected):
    assert read(f"<table>{columns}<tr><td>a<td>b</table>")[0].props.get("columnWidths") == expected


def test_blocks_in_a_cell_become_lines_with_a_warning():
    html = "<table><tr><th>a<td><h1>b</h1><ol start=2><li>c<ul><li>d</ul></ol><table><tr><td>e<td>f</table></table>"
    assert sketch(html) == ["table: a|{bold:b}\n2. c\n  • d\ne\tf"]
    assert codes(html) == ["flattened-blocks"]


@pytest.mark.parametrize(
    ("html", "expected"),
    [
        ("<table role=presentation><tr><td>a<td>b</table>", ["a", "b"]),
        ("<table><tr><td><table><tr><td>a<td>b</table></table>", ["table: a|b"]),
        ("<table><tr><td><h1>a</h1><td>b</table>", ["h1: a", "b"]),
        ("<table border=0><tr><td><p>a<ul><li>b</ul><tr><td>c</table>", ["a", "- b", "c"]),
        ("<table border=1><tr><td><p>a<tr><td>c</table>", ["table: a / c"]),
        ("<table><tr><td style='border:1px solid'><p>a</table>", ["table: a"]),
        ("<table><tr><td>a</table>", ["table: a"]),
    ],
)
def test_a_table_for_layout_gives_its_blocks(html, expected):
    assert sketch(html) == expected


@pytest.mark.parametrize(
    ("style", "expected"),
    [
        ("FONT-WEIGHT: 600", "{bold:a}"),
        ("font-weight: 500", "a"),
        ("font-weight: bold !important; font-weight: normal", "{bold:a}"),
        ("mso-bidi-font-weight: bold; content: ';font-weight:bold'", "a"),
        ("font: italic bold 12px/2 'A B', serif", "{bold,italic:a}"),
        ("font-style: oblique 10deg", "{italic:a}"),
        ("text-decoration: underline line-through red", "{underline,strike:a}"),
        ("vertical-align: super", "{superscript:a}"),
        ("color: rgb(200, 0, 0); background: url(x) yellow", "{highlight=yellow,textColor=rgb(200, 0, 0):a}"),
        ("color: rgb(0 0 255 / 50%)", "{textColor=rgb(0 0 255 / 50%):a}"),
        ("color: hsl(0deg 0% 0%); background-color: rgb(9 9 9 / 0)", "a"),
        ("color: #000; background-color: #fff", "a"),
        ("color: windowtext; background-color: transparent", "a"),
        ("color: white", "a"),
        ("color: white; background-color: navy", "{highlight=navy,textColor=white:a}"),
        ("color: var(--x); font-weight: " + "9" * 5000, "a"),
        ("color: " + "(" * 5000, "a"),
    ],
    ids=lambda value: value[:40],
)
def test_inline_css(style, expected):
    assert sketch(f'<span style="{style}">a</span>') == [expected]


@pytest.mark.parametrize(
    ("outer", "style"),
    [
        ("b", "font-weight: normal"),
        ("i", "font-style: normal"),
        ("u", "text-decoration: none"),
        ("s", "text-decoration-line: none"),
        ("sup", "vertical-align: baseline"),
        ("font color=red", "color: black"),
        ("mark", "background-color: white"),
    ],
)
def test_a_style_turns_an_outer_one_off(outer, style):
    [block] = read(f'<{outer}>a<span style="{style}">b</span>c')
    assert [bool(text.styles) for text in block.content] == [True, False, True]


def test_the_inner_of_subscript_and_superscript_wins():
    assert sketch("<sub>a<sup>b</sup></sub>") == ["{subscript:a}{superscript:b}"]


def test_the_highlight_of_other_editors():
    assert sketch('<mark data-cascade-highlight="80FFCC00">a</mark>') == ["{highlight=#ffcc0080:a}"]


def test_alignment_is_inherited():
    blocks = read("<center>a<h1 align=right>b</h1><p>c<p style='text-align:start'>d</center>")
    assert [block.props.get("textAlignment") for block in blocks] == ["center", "right", "center", None]


def test_rules_for_classes_count_and_those_for_tags_do_not():
    sheet = "p { color: red } #i { font-weight: normal } .a, i.b { font-weight: bold } .a.c { font-style: italic }"
    html = f"<style>{sheet}</style><p><span class='a c'>1</span><span class=b>2</span><span class=a id=i>3</span>"
    assert sketch(html) == ["{bold,italic:1}23"]


def test_a_rule_that_we_cannot_follow_may_show_what_another_hides():
    sheet = ".a, .b, .c { display: none } .open > .b { display: block } @media screen { .c { display: block } }"
    assert sketch(f"<style>{sheet}</style><p class=a>a<p class=b>b<p class=c>c") == ["b", "c"]


@pytest.mark.parametrize(
    "hidden",
    [
        "<p style='DISPLAY : none'>x</p>",
        "<span hidden>x</span>",
        "<img hidden src=x>",
        "<span style='visibility:hidden'><b>x</b></span>",
        "<script>x</script>",
        "<template><p>x</template>",
        "<noscript><p>x</noscript>",
        "<dialog>x</dialog>",
    ],
)
def test_what_is_hidden_goes_with_a_warning(hidden):
    assert (sketch(f"{hidden}a"), codes(f"{hidden}a")) == (["a"], ["dropped-content"])


def test_visibility_can_be_turned_on_again():
    assert sketch("<p style='visibility:hidden'>x<span style='visibility:visible'>a") == ["a"]


@pytest.mark.node
def test_a_long_page_keeps_all_of_its_text():
    """The page is part of Node.js's manual, which its packages install."""

    class Letters(HTMLParser):
        found = ""

        def handle_data(self, data):
            self.found += "".join(data.split())

    def letters(html):
        parser = Letters()
        parser.feed(re.sub(r"(?s)<(script|style|title)\b.*?</\1>|[•☐☑]", "", html))
        return parser.found

    page = LONG_PAGE.read_text("utf-8")
    without_signs = re.sub(r'<a class="mark"[^>]*>#</a>|<button class="copy-button">copy</button>', "", page)
    blocks = prosetree.dumps(prosetree.loads(page, "html", on_warning=lambda warning: None), "blocks")
    assert letters(prosetree.dumps(prosetree.loads(blocks, "blocks"), "html")) == letters(without_signs)
