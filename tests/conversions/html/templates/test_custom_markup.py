"""Custom types among markup that is not wholly their editor's, and markup for which the schema has no type."""

import pytest

from prosetree import basic_schema, blocknote_schema, dumps, loads, tiptap_schema

INLINE = {"group": "inline", "inline": True}
BLOCKNOTE = blocknote_schema(
    nodes={
        "mention": {**INLINE, "attrs": {"user": {"default": ""}}},
        "tag": {**INLINE, "content": "inline*", "attrs": {"topic": {"default": ""}}},
    },
    marks={"font": {"attrs": {"stringValue": {"default": None}}}},
)
LINE = (
    'Hi <span data-inline-content-type="mention" data-user="Ann">@Ann</span>'
    '<span data-inline-content-type="tag" data-topic="x">news</span>'
    '<span data-style-type="font" data-value="Arial" data-editable="">!</span>'
)
AS_BLOCK = f'<div class="bn-block-content" data-content-type="paragraph"><p class="bn-inline-content">{LINE}</p></div>'


def read(html, schema, format="html"):
    warnings = []
    return loads(html, format, schema=schema, on_warning=warnings.append), " ".join(each.message for each in warnings)


@pytest.mark.parametrize("schema", [None, basic_schema(), blocknote_schema(), tiptap_schema(nodes={"mention": None})])
def test_a_mention_that_the_schema_lacks_keeps_its_text_and_names_its_id(schema):
    doc, warned = read('<p>Hi <span data-type="mention" data-id="u7">@Ann</span></p>', schema)
    assert doc.text_content == "Hi @Ann"
    assert "u7" in warned


def test_an_atom_that_the_schema_lacks_does_not_vanish_in_silence():
    assert "chart" in read('<p>a</p><div data-type="chart" data-rows="3"></div>', tiptap_schema())[1]
    assert "Ann" in read(f"<p>{LINE}</p>", tiptap_schema())[1]
    assert read('<div data-type="sidebar"><p data-track="1">a</p></div>', tiptap_schema())[1] == ""


def test_an_editors_html_warns_of_the_attributes_of_missing_extensions():
    html = '<p data-indent="2">a <span data-comment-id="c">b</span></p><p data-indent="1">c</p>'
    doc, warned = read(html, tiptap_schema(), "editor-html")
    assert doc.text_content == "a bc"
    assert (warned.count("data-indent"), warned.count("data-comment-id")) == (1, 1)


@pytest.mark.parametrize("html", [f"<p>{LINE}</p>", f"<p>other</p>{AS_BLOCK}"])
def test_blocknotes_custom_inline_content_is_read_among_other_markup(html):
    doc, warned = read(html, BLOCKNOTE)
    line = doc.child(0).last_child.child(0)
    assert str(line) == 'paragraph("Hi ", mention, tag("news"), font("!"))'
    assert (line.child(1).attrs, line.child(2).attrs, warned) == ({"user": "Ann"}, {"topic": "x"}, "")


def test_the_block_schema_keeps_blocknotes_custom_inline_content():
    assert '{"type":"tag","props":{"topic":"x"}' in dumps(read(AS_BLOCK, None)[0], "blocknote")


def test_blocknotes_inline_content_with_a_template_is_written_by_it():
    tag = {**INLINE, "content": "inline*", "attrs": {"topic": {"default": ""}}, "html": ["x-tag", {"of": "{topic}"}, 0]}
    html = '<p><x-tag of="x">news</x-tag></p>'
    assert dumps(read(html, blocknote_schema(nodes={"tag": tag}))[0], "html", on_warning=pytest.fail) == html


@pytest.mark.parametrize("format", ["html", "markdown"])
@pytest.mark.parametrize(
    ("name", "spec", "html"),
    [
        ("variable", {**INLINE, "html": ["x-var", {"of": "{key}"}]}, '<p>a<x-var of="k"></x-var></p>'),
        (
            "todo",
            {"group": "block", "content": "inline*", "html": ["x-do", {"of": "{key}"}, 0]},
            '<x-do of="k">a</x-do>',
        ),
        (
            "file",
            {"group": "block", "content": "block+", "html": ["x-f", {"of": "{key}"}, 0]},
            '<x-f of="k"><p>a</p></x-f>',
        ),
    ],
)
def test_a_template_serves_a_type_that_has_a_built_in_name(name, spec, html, format):
    schema = tiptap_schema(nodes={name: {**spec, "attrs": {"key": {"default": None}}}})
    doc = read(html, schema, "editor-html")[0]
    assert dumps(doc, "html", on_warning=pytest.fail) == html
    assert read(dumps(doc, format), schema, format)[0] == doc


def test_a_custom_figure_leaves_other_figures_alone():
    html = {"write": ["figure", ["img", {"src": "{src}"}], ["figcaption", 0]], "read": "figure"}
    figure = {"group": "block", "content": "inline*", "attrs": {"src": {"default": None}}, "html": html}
    schema = tiptap_schema(include=["youtube"], nodes={"figure": figure})
    own = '<figure><img src="a.png"><figcaption>A</figcaption></figure>'
    doc = read(f'{own}<img src="b.png"><iframe src="https://youtu.be/c"></iframe>', schema)[0]
    assert [node.type.name for node in doc] == ["figure", "image", "youtube"]
    assert read(dumps(doc, "html"), schema)[0] == doc


@pytest.mark.parametrize("name", ["box", "callout", "toggle", "footnote"])
def test_a_wrappers_children_are_written_once(name):
    schema = tiptap_schema(nodes={name: {"group": "block", "content": "block+", "html": ["x-box", 0]}})
    html = "<x-box><p>a</p></x-box>"
    written = dumps(read(html, schema, "editor-html")[0], "html")
    assert written.count(">a<") == 1
    assert written == html or name == "toggle"  # that name is taken by Tiptap's details
