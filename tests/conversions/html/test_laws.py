import re
from html.parser import HTMLParser

import attrs
from hypothesis import assume, given
from hypothesis import strategies as st

import prosetree
from prosetree import Block, Cell, Inline, Link, Table, Text, block_schema
from prosetree.conversions import from_blocks
from prosetree.conversions.html import DEFAULT_PROFILE, from_html, to_html
from prosetree.conversions.html.parsing.parser import parse_html
from prosetree.conversions.report import Reporter
from prosetree.testing import strategies, without_ids
from tests.conversions.html.helpers import ORDINARY_TAGS, read, soup

supports = DEFAULT_PROFILE.support_set.supports_document

AWKWARD = st.lists(
    st.sampled_from(
        [" ", " ", "\n", "\t", "\r", "\f", "\xa0", "a", "&amp;", "<", "'", "\ufeff", "\x85", "mso-list", "ql-"]
    ),
    min_size=1,
    max_size=4,
).map("".join)
COLORS = st.sampled_from(["#000000", "white", "#FFCC0080", "rgb(1, 2, 3)", "transparent", "oklch(70% 0.1 20)", "brand"])
STYLES = st.fixed_dictionaries({}, optional={"code": st.just(True), "highlight": COLORS, "textColor": COLORS})
PICTURES = st.fixed_dictionaries(
    {"url": st.sampled_from(["", "a b.png"])}, optional={"alt": AWKWARD, "title": AWKWARD, "width": st.just(10.5)}
)
RUNS = st.one_of(
    st.builds(Text, AWKWARD, STYLES),
    st.builds(Text, AWKWARD),
    st.builds(Inline, st.just("inlineImage"), PICTURES, STYLES),
    st.builds(Inline, st.just("variable"), st.fixed_dictionaries({"name": AWKWARD, "label": AWKWARD}), STYLES),
)
CONTENT = st.lists(RUNS | st.builds(Link, st.just("/a"), st.lists(RUNS, min_size=1, max_size=2), AWKWARD), max_size=3)
WORDS = st.builds(Text, AWKWARD, st.fixed_dictionaries({}, optional=dict.fromkeys(["bold", "code"], st.just(True))))
PROSE = WORDS | st.builds(Link, st.sampled_from(["/a", " ", "javascript:a"]), st.lists(WORDS, min_size=1, max_size=2))
CELL_PROPS = {"colspan": st.just(2), "rowspan": st.just(2), "textAlignment": st.sampled_from(["left", "justify"])}
CELLS = st.builds(Cell, CONTENT, header=st.booleans(), props=st.fixed_dictionaries({}, optional=CELL_PROPS))


def assert_comes_back(doc):
    def strict(warning):
        raise warning

    assert without_ids(from_html(to_html(doc, on_warning=strict), on_warning=strict)) == without_ids(doc)


@given(strategies.block_documents())
def test_ordinary_documents_are_supported_and_come_back(doc):
    assert supports(doc)
    assert_comes_back(doc)


@given(strategies.block_documents(content=CONTENT, max_depth=2))
def test_white_space_colours_and_inline_nodes_come_back(doc):
    assert supports(doc)
    assert_comes_back(doc)


@given(
    strategies.blocks(types=("paragraph", "todo", "heading"), content=st.sampled_from(["", "a"]), max_depth=4),
    st.data(),
)
def test_skipped_levels_come_back(blocks, data):
    def indented(siblings):
        indents = sorted((data.draw(st.sampled_from([0, 0, 1, 2])) for _ in siblings), reverse=True)
        quoted = any(block.props.get("listType") == "Blockquote" for block in siblings)
        return [
            attrs.evolve(
                block, props={**block.props, "indent": 0 if quoted else indent}, children=indented(block.children)
            )
            for block, indent in zip(siblings, indents, strict=True)
        ]

    doc = from_blocks(indented(blocks))
    assert supports(doc)
    assert_comes_back(doc)


@given(st.lists(st.lists(CELLS, max_size=2), min_size=1, max_size=3), st.none() | st.just([39.5, 60.5]))
def test_tables_with_spans_come_back(rows, widths):
    doc = from_blocks([Block("table", Table(rows), props={"columnWidths": widths})])
    assume(supports(doc))
    assert_comes_back(doc)


@given(strategies.documents(block_schema()))
def test_any_document_is_written_and_comes_back_if_supported(doc):
    warnings = []
    read(to_html(doc, on_warning=warnings.append))
    assert "encoder-failed" not in [warning.code for warning in warnings]
    if supports(doc):
        assert_comes_back(doc)


@given(
    strategies.documents(block_schema())
    | strategies.block_documents()
    | strategies.block_documents(types=("paragraph", "paragraph", "heading", "code-block", "todo"))
    | strategies.block_documents(types=("paragraph", "code-block"), content=st.lists(PROSE, max_size=4))
)
def test_the_fast_path_writes_what_the_encoders_do(doc):
    def written(profile):
        warnings = []
        return to_html(doc, profile=profile, on_warning=warnings.append), [str(warning) for warning in warnings]

    assert written(DEFAULT_PROFILE) == written(attrs.evolve(DEFAULT_PROFILE))


NAMED = st.builds(
    lambda kind, names, in_list: Block(kind, "a", props=({"anchors": names} if names else {}) | in_list),
    st.sampled_from(["paragraph", "heading", "toggle", "code-block", "callout"]),
    st.lists(st.sampled_from(["a", "b", 'c"', "d", ""]), max_size=2),
    st.sampled_from([{}, {}, {"listType": "Ordered"}]),
)
FAMILIES = st.builds(lambda block, children: attrs.evolve(block, children=children), NAMED, st.lists(NAMED, max_size=2))


@given(st.lists(FAMILIES, min_size=1, max_size=4))
def test_the_fast_path_writes_toggles_and_anchors_as_the_encoders_do(blocks):
    doc = prosetree.conversions.from_blocks(blocks, on_warning=id)
    assert to_html(doc, on_warning=id) == to_html(doc, profile=attrs.evolve(DEFAULT_PROFILE), on_warning=id)


@given(
    soup([*ORDINARY_TAGS, "figure", "figcaption", "details", "sub", "sup", "mark", "q", "input type=checkbox", "math"])
)
def test_tag_soup_gives_a_valid_document_with_each_word_once(html):
    read(html)
    text = prosetree.dumps(from_html(html, on_warning=lambda warning: None), "text", on_warning=lambda warning: None)
    assert sorted(re.findall(r"w\d+\.", text)) == sorted(re.findall(r"w\d+\.", html))


@given(soup())
def test_what_was_read_is_written_and_read_again_the_same(html):
    doc = from_html(html, on_warning=lambda warning: None)
    assume(supports(doc))
    assert_comes_back(doc)


SOURCE_SIGNS = [
    "<p style='mso-list:l0 level2 lfo1'>",
    "<span style='mso-list:Ignore'>",
    "<![if !supportLists]>",
    "<![endif]>",
    "<meta content='LibreOffice Excel Cocoa HTML Writer'>",
    "<b id=docs-internal-guid-1>",
    "<li aria-level=3 role=checkbox data-aria-level=2 class='OutlineElement ql-indent-1' data-list=checked value=-1>",
    "<ol class=numbered-list start=99999999999>",
    "<td class=blob-code style='mso-ignore:colspan' colspan=3 rowspan=0>",
    "<dd class=cascade-indent-9999>",
    "<base href='http://[x'>",
    "<!-- notionvc: -->",
    "<p class='MsoListParagraph ql-code-block TextRun' style='margin-left:.75in;display:flex'>1.&nbsp; ",
    "<ul class=lst-kix_a-2><li style=list-style:none>",
    "<col width=30%><col width=5 span=2>",
    "<style>.a{font:;color:rgb(}@media{",
]
RARE_TAGS = (
    "svg math mi foreignobject select option template textarea script object video iframe ruby rt o:p dialog figure"
)


@given(soup([*ORDINARY_TAGS, *RARE_TAGS.split()], [*SOURCE_SIGNS, "<", "'", "&#", "\0", "\ud800", "<![CDATA["]))
def test_nothing_makes_reading_raise_or_its_result_unsafe(html):
    class Scripts(HTMLParser):
        def handle_starttag(self, tag, attributes):
            assert tag not in ("script", "style", "iframe", "object")

    Scripts().feed(to_html(from_blocks(read(html)), on_warning=lambda warning: None))


@given(st.binary(max_size=60))
def test_any_bytes_after_a_tag_are_read(data):
    assert read(b"<p>a</p>" + data.replace(b"\0", b""))[0] == Block("paragraph", "a")


@given(soup())
def test_offsets_lead_to_each_node(html):
    for node in parse_html(html, Reporter(lambda warning: None)).descendants():
        assert 0 <= node.start <= node.end <= len(html)
        if not hasattr(node, "tag"):
            assert html[node.start : node.end].endswith(node.text)
