"""Writing editor-html, and reading our own back."""

import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import prosetree
from prosetree.conversions.html import from_html, to_editor_html
from prosetree.errors import ContentError, PositionError
from prosetree.schema import block_schema
from prosetree.state import Decoration, DecorationSet
from prosetree.testing import BlockBuilders, strategies, tags
from prosetree.testing.dice import Dice

b = BlockBuilders()
EXTENDED = block_schema(
    blocks={
        "callout": {"content": "inline*", "attrs": {"tone": {"default": "info"}, "nodeType": {"default": 0}}},
        "chart": {"attrs": {"series": {}, "odd name": {"default": None}, "URL": {"default": ""}}},
        "formula": {"content": "text*", "code": True},
        "quote": {"content": "inline*", "attrs": {"level": {"default": False}}},
    },
    inline={"mention": {"attrs": {"user": {}}, "leafText": "@"}},
    marks={"comment": {"attrs": {"id": {}}, "excludes": ""}, "Small-Caps": {}},
)
_AWKWARD = st.lists(
    st.sampled_from(
        [*" \t\n\r\f\0\x0b\x7f\x85\xa0\ufeff\uffff\ufffd<>&\"'\\", "\r\n", "\ud83dx", "x\ude00", "&amp;", "1"]
    ),
    min_size=1,
    max_size=4,
).map("".join)
_JSON = st.recursive(
    st.sampled_from([None, True, False, 0, 1, -2.5, 1e100, "", "null", "2", "true", "[]"]) | _AWKWARD,
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(_AWKWARD, inner, max_size=2),
    max_leaves=3,
)


def strict(warning):
    raise warning


def read(html, schema=None):
    return from_html(html, schema=schema, on_warning=strict)


def write(doc, **options):
    return to_editor_html(doc, on_warning=strict, **options)


def codes(function, *args, **options):
    warnings = []
    return function(*args, on_warning=warnings.append, **options), [warning.code for warning in warnings]


@st.composite
def awkward_documents(draw, schema):
    """Valid documents in which texts and attributes are what HTML is worst at."""

    def values(owner):
        found, dice = dict(owner.attrs), Dice(draw)
        for name in found:
            if dice.chance(1 / 4):
                try:
                    found = owner.type.create({**found, name: draw(_JSON)}).attrs
                except ContentError:
                    continue
        return found

    def changed(node):
        marks = ()
        for mark in node.marks:
            marks = mark.type.create(values(mark)).add_to_set(marks)
        if node.is_text:
            return schema.text(draw(_AWKWARD) if draw(st.booleans()) else node.text, marks)
        return node.type.create(values(node), [changed(child) for child in node], marks)

    return changed(draw(strategies.documents(schema)))


def test_the_markup():
    doc = b.doc(b.block(b.heading("Plan", level=1), b.ol(b.block(b.bold("a"), id="y"), start=3), id="x"))
    assert write(doc) == (
        '<div class="blockGroup" data-node-type="blockGroup" data-list-type="Group" style="white-space: pre-wrap">'
        '<div class="blockOuter" data-node-type="block-outer">'
        '<div class="block" data-node-type="blockContainer" data-id="x">'
        '<div class="blockContent" data-content-type="heading" data-level="1"><h1 class="block-heading">Plan</h1></div>'
        '<ol class="blockGroup" data-node-type="blockGroup" data-list-type="Ordered" start="3">'
        '<div class="blockOuter" data-node-type="block-outer">'
        '<div class="block" data-node-type="blockContainer" data-id="y">'
        '<div class="blockContent" data-content-type="paragraph"><p class="block-paragraph"><strong>a</strong></p>'
        "</div></div></div></ol></div></div></div>"
    )


@pytest.mark.parametrize("schema", [b.schema, EXTENDED], ids=["default", "extended"])
@given(data=st.data())
def test_every_document_comes_back(schema, data):
    doc = data.draw(strategies.documents(schema, max_depth=7) | awkward_documents(schema))
    assert read(write(doc).encode(), schema) == doc


@given(strategies.block_documents())
def test_it_is_a_format_of_loads_and_dumps(doc):
    assert prosetree.loads(prosetree.dumps(doc, "editor-html"), "editor-html") == doc


@pytest.mark.parametrize(
    "doc",
    [
        b.doc(b.block("a", id="x"), b.block("b", id="x"), b.block("c", id=""), "d"),
        b.doc(b.p(), frontMatter="title: <a>\r\n"),
        b.schema.node("doc", None, b.quote("the top group is a quote")),
        b.doc(b.p("  a \n b", b.hardBreak(), " ", b.hardBreak())),
        b.doc(b["code-block"]("\na\r\n\n", b.hardBreak(), b.variable(name="v"), "\n", language="c++")),
        b.doc(b.p(b.bold("\ud83d"), "\ude00\0")),
        b.doc(b.p(b.link(b.bold(b.variable(name="v"), b.hardBreak(), b.inlineImage(url="/a")), href=""))),
        b.doc(b.image(b.inlineImage(url="/caption")), b.file(b.link("a", href="/b"), url="/c")),
        b.doc(b.table(b.tableRow(), b.tableRow(b.tableCell(" ", rowspan=9)), columnWidths=[])),
        b.doc(b.block("a", depth="1", depthChange=1, foreign={}), b.unknown(name="x", data="1"), b.unknown(data=1)),
    ],
)
def test_what_html_would_blur_comes_back(doc):
    assert read(write(doc)) == doc


def test_the_deepest_document_comes_back():
    block = b.p("a")
    for _ in range(99):
        block = b.block(b.p(), b.group(b.ul(block)))
    assert read(write(b.doc(block))) == b.doc(block)


@pytest.mark.parametrize("url", ["javascript:alert(1)", " JaVa\tScript:alert(1)", "data:text/html,alert(1)"])
def test_script_urls_are_neither_written_nor_read(url):
    def document(url, linked):
        media = [b[name]("m", url=url) for name in ("image", "video", "file", "embed")]
        return b.doc(b.p(linked, b.inlineImage(url=url)), *media)

    html, warned = codes(to_editor_html, document(url, b.link("a", href=url)))
    assert ("alert" not in html, warned, read(html)) == (True, ["unsafe-url"] * 6, document("", "a"))
    hostile = write(document("/safe", b.link("a", href="/safe"))).replace("/safe", url)
    assert codes(from_html, hostile) == (document("", "a"), ["unsafe-url"] * 6)


def test_a_script_url_cannot_come_in_as_json():
    smuggled = json.dumps({"href": "javascript:alert(1)"})
    html = write(b.doc(b.p(b.link("a", href="/safe")))).replace('href="/safe"', f"href=/safe data-attrs='{smuggled}'")
    assert codes(from_html, html) == (b.doc("a"), ["unsafe-url"])


def test_props_stay_out_of_styles_and_classes():
    evil = 'red; background: url(//evil) " onclick="evil'
    text = b.p(b.textColor("a", color=evil), b.highlight("b", color=evil), b.textColor("c", color="red"))
    doc = b.doc(b.block(text, blockColor=evil, blockStyle=evil, id=evil), b["code-block"](language=evil))
    html = write(doc)
    assert set(re.findall(' style="([^"]*)"', html)) == {"white-space: pre-wrap", "color: red"}
    assert not re.search('class="[^"]*evil| onclick="', html)
    assert read(html) == doc


def test_preserved_html_is_inert_unless_asked_for():
    raw = "<aside onclick=go()>a</aside>"
    doc = b.doc(b.unknown(name="html.preserved", data={"tagName": "aside", "rawHtml": raw}))
    assert "<aside" not in write(doc)
    assert raw in write(doc, raw_html=True)
    assert read(write(doc)) == read(write(doc, raw_html=True)) == doc


def test_an_embedded_page_is_a_link():
    assert '<a data-view="media" href="/page" rel="noreferrer">/page</a>' in write(b.doc(b.embed(url="/page")))


def test_decorations_are_shown():
    doc = b.doc("<n>", b.p("a<a>b", b.bold("c<b>d<c>e")))
    at = tags(doc)
    decorations = [
        Decoration.inline(at["a"], at["c"], {"class": "one"}),
        Decoration.inline(at["b"], at["c"], {"class": "two", "style": "color: rgb(1, 2, 3)"}),
        Decoration.widget(at["b"], {"text": "<Ann>", "class": "caret"}),
        Decoration.node(at["n"] - 1, at["n"] + 1, {"class": "isEmpty", "data-placeholder": "Type"}),
    ]
    html = write(doc, decorations=DecorationSet.create(doc, decorations))
    assert 'class="blockContent isEmpty" data-content-type="paragraph" data-placeholder="Type"' in html
    assert (
        'a<span data-view="inline" class="one">b</span><strong><span data-view="inline" class="one">c</span>'
        '<span data-view="widget" contenteditable="false" class="caret">&lt;Ann&gt;</span>'
        '<span data-view="inline" class="one two" style="color: rgb(1, 2, 3)">d</span>e</strong>'
    ) in html


def test_a_decoration_does_not_cut_an_emoji():
    assert '<span data-view="inline" class="x">😀</span>a' in write(
        b.doc("😀a"), decorations=[Decoration.inline(3, 4, {"class": "x"})]
    )


@pytest.mark.parametrize(
    "given",
    [
        {"onclick": "evil()"},
        {"href": "evil"},
        {'x="evil" y': ""},
        {"data-node-type": "evil"},
        {"style": "background: url(evil)"},
        {"style": "background: u\\72l(evil)"},
        {"style": "width: expression(evil)"},
        {"style": "background: image-set('evil')"},
    ],
)
def test_a_decoration_cannot_run_or_load_anything(given):
    decorations = [Decoration.inline(3, 4, given), Decoration.node(2, 5, given), Decoration.widget(3, given)]
    html, warned = codes(to_editor_html, b.doc("a"), decorations=decorations)
    assert ("evil" not in html, warned) == (True, ["dropped-prop"] * 3)


def test_misplaced_decorations_are_reported():
    assert codes(to_editor_html, b.doc("ab"), decorations=[Decoration.node(3, 4, {"id": "x"})])[1] == [
        "dropped-content"
    ]
    with pytest.raises(PositionError):
        write(b.doc("a"), decorations=[Decoration.inline(3, 99, {})])
    with pytest.raises(ContentError, match="expected a decoration"):
        write(b.doc("a"), decorations=["x"])


_DECORATION_ATTRS = st.dictionaries(
    st.sampled_from(["class", "style", "title", "text", "data-id", "data-level", "data-url", "data-style-type"]),
    st.sampled_from(["3", "bold", "display: none", "font-weight: bold", "ProseMirror-widget bn-block-content", "<\0"]),
    max_size=3,
)


@given(strategies.documents(b.schema) | strategies.block_documents(), st.data())
def test_decorations_are_not_read_back(doc, data):
    spans = []
    doc.descendants(lambda node, pos, *_: spans.append((pos, pos + node.node_size)))
    decorations = st.one_of(
        st.builds(lambda span, given: Decoration.node(*span, given), st.sampled_from(spans), _DECORATION_ATTRS),
        st.builds(lambda span, given: Decoration.inline(*span, given), strategies.ranges(doc), _DECORATION_ATTRS),
        st.builds(Decoration.widget, st.integers(0, doc.content.size), _DECORATION_ATTRS),
    )
    shown = data.draw(st.lists(decorations, max_size=12))
    html, _ = codes(to_editor_html, doc, decorations=shown)
    assert html.count('data-view="widget"') == sum(each.kind == "widget" for each in shown)
    assert read(html) == doc


def test_only_documents_are_written():
    with pytest.raises(ContentError, match="expected a document"):
        write(b.p("a"))
