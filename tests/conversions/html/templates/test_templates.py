"""The template language, for the types that a Python user declares."""

import pickle

import pytest
from hypothesis import given

import prosetree
from prosetree import Block, SchemaError, basic_schema, block_schema, blocknote_schema, tiptap_schema
from prosetree.conversions import from_blocks
from prosetree.conversions.html import DEFAULT_PROFILE
from prosetree.conversions.html.parsing.parser import parse_html
from prosetree.conversions.report import Reporter
from prosetree.testing import strategies
from tests.marks import slow_except


def strict(warning):
    raise warning


def with_box(html, content="inline*", **defaults):
    attrs = {name: {"default": value} for name, value in defaults.items()}
    return tiptap_schema(nodes={"box": {"group": "block", "content": content, "attrs": attrs, "html": html}})


def box(schema, text="a", **attrs):
    return schema.node("doc", None, schema.node("box", attrs, schema.text(text) if text else None))


def written(doc, format="editor-html"):
    warnings = []
    return prosetree.dumps(doc, format, on_warning=warnings.append), [warning.code for warning in warnings]


def read(html, schema, format="html", **options):
    warnings = []
    doc = prosetree.loads(html, format, schema=schema, on_warning=warnings.append, **options)
    return " ".join(map(str, doc)), [warning.code for warning in warnings]


OPEN = {"if": "x", "then": ["aside", {"open": ""}, 0], "else": ["aside", {"class": "shut"}, 0]}


@pytest.mark.parametrize(
    ("template", "default", "value", "html"),
    [
        (["aside", {"data-x": "{x}"}, 0], None, 'q"<&', '<aside data-x="q&quot;&lt;&amp;">a</aside>'),
        (["aside", {"data-x": "{x}"}, 0], None, None, "<aside>a</aside>"),
        (["aside", {"data-x": "{x}"}, 0], 1, 2.5, '<aside data-x="2.5">a</aside>'),
        (["aside", {"data-x": "{x}"}, 0], False, True, '<aside data-x="true">a</aside>'),
        (["aside", {"data-x": "{x}"}, 0], [], [1, "b"], '<aside data-x="1,b">a</aside>'),
        (["aside", {"data-x": "{x|number}"}, 0], None, 3, '<aside data-x="3">a</aside>'),
        (["aside", {"data-x": "{x|json}"}, 0], None, [{}], '<aside data-x="[{}]">a</aside>'),
        (["aside", {"data-x": "{{{x}}}"}, 0], None, "b", '<aside data-x="{b}">a</aside>'),
        (["div", {"class": "box box-{x}"}, 0], None, "red", '<div class="box box-red">a</div>'),
        (["div", {"class": "box box-{x}"}, 0], None, None, '<div class="box">a</div>'),
        (["aside", {"style": "width: {x}px; top: 0"}, 0], 0, 7, '<aside style="width: 7px; top: 0;">a</aside>'),
        (["aside", ["b", "{x}"], ["p", 0]], None, "<i>", "<aside><b>&lt;i&gt;</b><p>a</p></aside>"),
        (["aside", {"if": "x", "then": ["b", "!"]}, ["p", 0]], False, True, "<aside><b>!</b><p>a</p></aside>"),
        (["aside", {"if": "x", "then": ["b", "!"]}, ["p", 0]], True, False, "<aside><p>a</p></aside>"),
        (["x-h{x}", 0], 1, 3, "<x-h3>a</x-h3>"),
        (OPEN, True, False, '<aside class="shut">a</aside>'),
    ],
)
def test_a_template_is_written_and_read_back(template, default, value, html):
    schema = with_box(template, x=default)
    doc = box(schema, x=value)
    for format in ("editor-html", "html"):
        assert written(doc, format) == (html, [])
        assert prosetree.loads(html, format, schema=schema, on_warning=strict) == doc
    if "x-h" not in html:
        assert prosetree.loads(f"<div>b{html}</div>", "html", schema=schema, on_warning=strict).child(1) == doc.child(0)
    assert written(pickle.loads(pickle.dumps(doc))) == (html, [])


@pytest.mark.parametrize("format", ["editor-html", "html", "markdown"])
@pytest.mark.parametrize(
    ("template", "value"),
    [
        (["aside", {"onclick": "{x}"}, 0], "alert(1)"),
        (["script", 0], "alert(1)"),
        (["{x}", 0], "img src=x onerror=alert(1)"),
        (["{x}", 0], "SCRIPT"),
        (["aside", ["a", {"href": "{x}"}, 0]], " java\tscript:alert(1)"),
        (["aside", ["a", {"href": "java{x}"}, 0]], "script:alert(1)"),
        (["aside", ["iframe", {"src": "{x}"}], ["p", 0]], "data:text/html,alert(1)"),
        (["aside", ["iframe", {"srcdoc": "{x}"}], ["p", 0]], "alert(1)"),
        (["aside", ["img", {"srcset": "{x}"}], ["p", 0]], "a.png 1x,javascript:alert(1) 2x"),
        (["aside", ["svg", ["a", {"xlink:href": "{x}"}]], ["p", 0]], "javascript:alert(1)"),
        (["aside", {"style": "color: {x}"}, 0], "red; content: alert"),
        (["aside", {"style": "background: {x}"}, 0], "url(//alert)"),
        (["aside", {"style": "{x}"}, 0], "width: expression(alert(1))"),
    ],
)
def test_nothing_active_is_written_whatever_the_template_says(template, value, format):
    html, codes = written(box(with_box(template, x=None), "keep", x=value), format)
    assert "keep" in html
    assert "alert" not in html
    assert "<script" not in html.lower()
    assert {"unsafe-url", "unsafe-markup"} & set(codes)


def test_a_script_url_is_refused_on_reading():
    schema = with_box(["aside", ["a", {"href": "{x}"}, 0]], x=None)
    for format in ("html", "editor-html"):
        shown, codes = read('<aside><a href="javascript:x">a</a></aside>', schema, format)
        assert (shown, set(codes)) == ('paragraph("a")', {"unsafe-url"})
        assert read('<p><a href="javascript:x">a</a></p>', schema, format) == ('paragraph("a")', ["unsafe-url"])


@pytest.mark.parametrize("format", ["editor-html", "html"])
def test_an_attribute_that_the_template_does_not_bring_back_gives_a_warning(format):
    assert written(box(with_box(["aside", 0], x=None), x="b"), format) == ("<aside>a</aside>", ["dropped-prop"])
    assert written(box(with_box(["aside", {"data-x": "{x}"}, 0], x=None), x=5), format)[1] == ["dropped-prop"]


@pytest.mark.parametrize("format", ["editor-html", "html"])
def test_a_type_with_no_template_keeps_its_text(format):
    assert written(box(with_box(None)), format) == ("<p>a</p>", ["dropped-formatting"])


@pytest.mark.parametrize(
    ("template", "message"),
    [
        ("p", "must be an element"),
        (["p"], "must have one 0"),
        (["p", "a", 0], "only child"),
        (["a b", 0], "not the name of a tag"),
        (["p", {'a"': "b"}, 0], "not the name of an HTML attribute"),
        (["p", {"a": "{y}"}, 0], "unknown attribute 'y'"),
        (["p", {"a": "{x|yaml}"}, 0], "unknown encoding 'yaml'"),
        (["p", {"a": "{"}, 0], "lone brace"),
        ({"if": 1, "then": ["p", 0]}, '"if" takes a name'),
        ({"writes": ["p", 0]}, "unknown key 'writes'"),
        ({"write": ["p", 0], "read": "div > p"}, "not a selector for one element"),
    ],
)
def test_a_wrong_template_is_an_error_that_says_where_and_why(template, message):
    with pytest.raises(SchemaError, match=f"nodes.box.html: .*{message}"):
        written(box(with_box(template, x=None)))


def test_further_rules_read_other_markup():
    rules = [{"tag": "p.warn", "attrs": {"x": "warning"}}, {"tag": "[data-note^=n]", "from": {"x": "title"}}]
    schema = with_box({"write": ["aside", {"data-x": "{x}"}, 0], "read": rules}, x=None)
    doc = prosetree.loads('<p class="a warn">a</p><div data-note=no title=t>b</div><p>c</p>', "html", schema=schema)
    assert [(node.type.name, node.attrs.get("x")) for node in doc] == [
        ("box", "warning"),
        ("box", "t"),
        ("paragraph", None),
    ]


def test_a_template_of_an_everyday_tag_does_not_claim_a_page():
    assert read("<div>a</div><section>b</section>", with_box(["div", 0])) == ('paragraph("a") paragraph("b")', [])


def test_words_beside_the_content_are_kept():
    schema = with_box(["div", {"data-type": "box"}, ["p", 0]])
    assert read('<div data-type="box"><b>more</b><p>a</p></div>', schema)[0] == 'box(bold("more"), hardBreak, "a")'


def test_the_callers_decoder_comes_before_a_template():
    profile = DEFAULT_PROFILE.with_tag_decoder("aside", lambda context, element: Block("divider"))
    assert read("<aside>a</aside>", with_box(["aside", 0]), profile=profile) == ("horizontalRule", [])


@pytest.mark.parametrize("format", ["html", "markdown"])
def test_a_type_that_holds_blocks_holds_them_in_html_and_markdown(format):
    schema = with_box(["x-box", ["div", 0]], "block+")
    inner = "<x-box><div><ul><li><p>c</p></li></ul></div></x-box>"
    html = f"<ul><li><p>a</p><x-box><div><h2>b</h2>{inner}</div></x-box></li></ul>"
    doc = prosetree.loads(html, "editor-html", schema=schema, on_warning=strict)
    assert str(doc).count("box(") == 2
    assert (
        prosetree.loads(prosetree.dumps(doc, format, on_warning=strict), format, schema=schema, on_warning=strict)
        == doc
    )


@pytest.mark.parametrize("format", ["html", "markdown"])
def test_the_block_schema_takes_templates_too(format):
    note = {"content": "inline*", "attrs": {"tone": {"default": "info"}}, "html": ["aside", {"class": "{tone}"}, 0]}
    schema = block_schema(blocks={"note": note}, marks={"spoiler": {"html": ["x-spoiler", 0]}})
    html = '<aside class="tip">It was <x-spoiler>him</x-spoiler></aside>'
    doc = prosetree.loads(html, "html", schema=schema, on_warning=strict)
    back = prosetree.loads(prosetree.dumps(doc, format, on_warning=strict), format, schema=schema, on_warning=strict)
    assert written(back, "html") == (html, [])


def test_a_known_meaning_under_another_name_and_markup():
    title = {"group": "block", "content": "inline*", "meaning": "heading", "html": ["div", {"class": "title"}, 0]}
    schema = tiptap_schema(nodes={"title": title, "heading": None})
    assert read('x<div class="title">a</div><h2>b</h2>', schema)[0] == 'paragraph("x") title("a") title("b")'


def test_blocknote_numbers_its_items():
    items = [Block("paragraph", "a", props={"listType": "Ordered", **more}) for more in ({"listStart": 4}, {})]
    html, _ = written(from_blocks([*items, Block(), items[1]], schema=blocknote_schema()))
    found = parse_html(html, Reporter(strict)).find_all()
    assert [each.get("data-index") for each in found if "data-index" in each.attrs] == ["4", "5", "1"]


PRESETS = [
    tiptap_schema(include=["fontFamily", "backgroundColor", "youtube", "emoji"], unique_ids=["paragraph"]),
    tiptap_schema(version=2),
    basic_schema(lists=True, tables=True),
    blocknote_schema(),
]


@pytest.mark.parametrize("schema", slow_except(PRESETS, PRESETS[0]), ids=["tiptap", "tiptap-2", "basic", "blocknote"])
def test_editor_html_gives_the_document_back_or_warned_on_writing(schema):
    @given(strategies.documents(schema, max_depth=7))
    def check(doc):
        html, codes = written(doc)
        back = prosetree.loads(html, "editor-html", schema=schema, on_warning=strict if not codes else lambda _: None)
        assert back == doc or codes

    check()
