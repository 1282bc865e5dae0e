"""The direction of text, and the targets of links within a page: in the tree, and on the way out."""

import pytest

import prosetree
from prosetree import Block
from prosetree.conversions import from_blocks, to_blocks
from tests.conversions.html.helpers import codes, read, write

LINK = '<p><a href="#x" rel="noreferrer">go</a></p>'
OTHERS = [prosetree.tiptap_schema(), prosetree.blocknote_schema(), prosetree.basic_schema()]


def convert(source, to="html", source_format="html", schema=None):
    warnings = []
    doc = prosetree.loads(source, source_format, schema=schema, on_warning=warnings.append)
    return prosetree.dumps(doc, to, on_warning=warnings.append), [warning.code for warning in warnings]


@pytest.mark.parametrize(
    ("html", "expected"),
    [
        ("<html dir=rtl><h1>א</h1><p></p><p dir=ltr>a", '<h1 dir="rtl">א</h1><p dir="rtl"></p><p>a</p>'),
        ("a<div style='direction:rtl'>א</div>b", '<p>a</p><p dir="rtl">א</p><p>b</p>'),
        ("<p dir=auto>1. <b>א</b> a<p dir=auto>a א", '<p dir="rtl">1. <strong>א</strong> a</p><p>a א</p>'),
        ("<p dir=ltr><span dir=LTR>a</span>", "<p>a</p>"),
        ("<p dir=RTL>א <span dir=ltr>C++</span>", '<p dir="rtl">א <span dir="ltr">C++</span></p>'),
        (
            "<ul dir=rtl><li>א<ul><li dir=ltr>a</ul></ul><p>b",
            '<ul dir="rtl"><li dir="rtl">א<ul><li dir="ltr">a</li></ul></li></ul><p>b</p>',
        ),
        (
            "<blockquote><p dir=rtl>א<p>a</blockquote>",
            '<blockquote dir="rtl"><p dir="rtl">א</p><p dir="ltr">a</p></blockquote>',
        ),
        (
            "<table dir=rtl><td>א<td><p dir=ltr>a</table>",
            '<table dir="rtl"><tbody><tr><td>א</td><td dir="ltr">a</td></tr></tbody></table>',
        ),
        (
            "<details dir=rtl><summary>א</summary><pre dir=ltr>a</pre></details>",
            '<details dir="rtl"><summary>א</summary><pre dir="ltr"><code>a</code></pre></details>',
        ),
        (f"{LINK}<h2 id=x>A</h2><p id=unused>b", f'{LINK}<h2 id="x">A</h2><p>b</p>'),
        (f"{LINK}a<section id=x><p>b<p>c</section>", f'{LINK}<p>a</p><p id="x">b</p><p>c</p>'),
        (f"{LINK}<p>a<a name=x></a><p>b", f'{LINK}<p id="x">a</p><p>b</p>'),
        (f"{LINK}<ul><li id=x>a</ul>", f'{LINK}<ul><li><p id="x">a</p></li></ul>'),
        (f"{LINK}<table><td id=x>a</table>", f'{LINK}<table id="x"><tbody><tr><td>a</td></tr></tbody></table>'),
        (f"{LINK}<pre><span id=x>a</span></pre>", f'{LINK}<pre id="x"><code>a</code></pre>'),
        (f"{LINK}<p>a</p><a id=x></a>", f'{LINK}<p id="x">a</p>'),
        (f"{LINK}<div><h2>A</h2><a class=anchor id=user-content-x href=#x></a></div>", f'{LINK}<h2 id="x">A</h2>'),
        (
            "<div id=x><p id=é><a href=#x>a</a><a href=#%C3%A9>b</a></div>",
            '<a id="x"></a><p id="é"><a href="#x" rel="noreferrer">a</a><a href="#%C3%A9" rel="noreferrer">b</a></p>',
        ),
    ],
)
def test_it_is_kept_and_comes_back(html, expected):
    assert convert(html) == (expected, [])
    assert read(expected) == read(html)


@pytest.mark.parametrize("html", ["<p dir=rtl>א", "<html dir=rtl><p>א", f"{LINK}<p id=x>a"])
class TestWhereThereIsNoPlace:
    @pytest.mark.parametrize("schema", OTHERS)
    def test_a_schema_keeps_it_or_warns(self, html, schema):
        assert "dropped-prop" in convert(html, schema=schema)[1]

    @pytest.mark.parametrize("to", ["markdown", "text", "outline"])
    def test_a_format_warns(self, html, to):
        assert convert(html, to)[1]

    @pytest.mark.parametrize("to", ["prosemirror", "blocks", "editor-html"])
    def test_the_exact_formats_keep_it(self, html, to):
        assert convert(convert(html, to)[0], source_format=to) == convert(html)


def test_the_editors_markup_shows_the_direction():
    assert 'data-content-type="paragraph" dir="rtl">' in convert("<p dir=rtl>א", "editor-html")[0]


def test_a_schemas_own_attribute_holds_the_direction():
    paragraph = {"content": "inline*", "group": "block", "attrs": {"dir": {"default": None}}}
    schema = prosetree.tiptap_schema(nodes={"paragraph": paragraph})
    assert convert("<div dir=rtl>א</div>", schema=schema) == ('<p dir="rtl">א</p>', [])


@pytest.mark.parametrize("schema", [None, *OTHERS])
def test_a_heading_is_a_target_by_its_text(schema):
    markdown = "[a](#why-not-1)\n\n# Why not?\n\n# Why not?\n"
    html, warnings = convert(markdown, source_format="markdown", schema=schema)
    assert (html.partition("</p>")[2], warnings) == ('<h1>Why not?</h1><h1 id="why-not-1">Why not?</h1>', [])
    assert convert(html, "markdown", schema=schema) == (markdown, [])


def test_a_target_in_markdowns_raw_html_is_kept():
    assert convert('[go](#x)\n\n## <a name="x"></a>A', source_format="markdown") == (f'{LINK}<h2 id="x">A</h2>', [])


def test_a_link_whose_target_is_left_out_gives_a_warning():
    assert codes(f"{LINK}<p hidden id=x>") == ["dead-link"]
    assert codes(LINK) == []


def test_a_name_is_written_once_and_stays_text():
    block = Block(content="a", props={"anchors": ['"><b>']})
    assert write(block, block) == ('<p id="&quot;&gt;&lt;b&gt;" data-prosetree-anchor>a</p><p>a</p>', [])
    assert write(Block(props={"anchors": 3, "dir": "up"})) == ("<p></p>", 2 * ["dropped-prop"])


def anchors_in(doc):
    return [block.props.get("anchors") for block in to_blocks(doc)]


def test_an_anchor_whose_only_link_stood_in_code_survives_a_round_trip():
    page = '<pre>void <a href="#run">run</a>()</pre><h3><a name="run"></a>Function: run</h3>'
    html, warnings = convert(page)
    assert html == '<pre><code>void run()</code></pre><h3 id="run" data-prosetree-anchor>Function: run</h3>'
    assert warnings == ["dropped-style"]
    assert convert(html) == (html, [])
    assert convert(html, schema=OTHERS[0])[1] == ["dropped-prop"]


@pytest.mark.parametrize("heading_ids", [False, True])
def test_anchors_come_back_whether_or_not_a_link_points_to_them(heading_ids):
    blocks = [
        Block("heading", "Why not", props={"anchors": ["why-not"]}),
        Block("paragraph", [prosetree.Link("#linked", ' id="a"')], props={"anchors": ["a", 'b "&<', "linked"]}),
        Block("heading", "No anchor"),
        Block("paragraph", "item", props={"listType": "Unordered", "anchors": ["c"]}),
        Block("divider", props={"anchors": ["d"]}),
    ]
    doc = from_blocks(blocks)
    html = prosetree.dumps(doc, "html", heading_ids=heading_ids)
    assert html.count("data-prosetree-anchor") == 5
    assert anchors_in(prosetree.loads(html, "html")) == anchors_in(doc)
