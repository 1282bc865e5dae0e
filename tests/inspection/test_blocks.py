import lxml.html
import pytest
from hypothesis import given, settings

from prosetree import Block, Editor, Heading, Table, Text, dumps, find_headings, loads, tiptap_schema, walk_blocks
from prosetree.conversions import from_blocks
from prosetree.testing.strategies import documents
from tests.inspection.schemas import SCHEMAS


def ignore(warning):
    pass


def page(doc, **options):
    return lxml.html.fragment_fromstring(dumps(doc, "html", on_warning=ignore, **options), create_parent=True)


def heading_ids(doc, **options):
    return [each.get("id") for each in page(doc, **options).iter("h1", "h2", "h3", "h4", "h5", "h6")]


def slugs(doc):
    return [heading.slug for heading in find_headings(doc)]


def test_blocks_are_walked_in_reading_order(schema):
    doc = loads("a\n\n- b\n  - c\n    - d\n- e\n\n> f", "md", schema=schema, on_warning=ignore)
    assert [block.text[-1] for block in walk_blocks(doc)] == list("abcdef")


def test_a_block_or_a_list_of_blocks_is_walked_too():
    editor = Editor(loads("- a\n  - b\n- c", "md"))
    assert [block.text for block in walk_blocks(editor.blocks[0])] == ["a", "b"]
    assert list(walk_blocks(editor.blocks)) == list(walk_blocks(editor.doc))
    assert list(walk_blocks([])) == []


def test_blocks_in_table_cells_follow_their_table():
    html = "<table><tr><th>a<th>b<tr><td><h2>In</h2><ul><li>item</li></ul></td><td>plain</td></tr></table><h2>In</h2>"
    doc = loads(html, "html", schema=tiptap_schema())
    assert [block.type for block in walk_blocks(doc)] == ["table", "heading", "paragraph", "heading"]
    assert slugs(doc) == heading_ids(doc, heading_ids=True) == ["in", "in-1"]


def test_a_table_s_content_is_inline_content_too():
    block = Block("table", Table([["a", "b"], ["", "c"]]))
    assert list(block.content) == [Text("a"), Text("b"), Text("c")]
    assert (len(block.content), block.content[-1], block.rows[1][1].text) == (3, Text("c"), "c")
    assert Table([[""]])
    assert Block("paragraph", "a").rows == ()


def test_headings_have_levels_texts_and_slugs(schema):
    doc = loads("# Why **not**?\n\ntext\n\n### Why not", "md", schema=schema)
    found = [(each.level, each.text, each.slug) for each in find_headings(doc)]
    assert found == [(1, "Why not?", "why-not"), (3, "Why not", "why-not-1")]
    assert heading_ids(doc, heading_ids=True) == ["why-not", "why-not-1"]
    assert heading_ids(doc) == [None, None]


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (["a", "a", "a-1", "a"], ["a", "a-1", "a-1-1", "a-2"]),
        (["a-1", "a", "a"], ["a-1", "a", "a-2"]),
        (["Привет, мир!", "你好，世界", "हिन्दी", "Ünï çödé"], ["привет-мир", "你好世界", "हिन्दी", "ünï-çödé"]),
        (["C++ & C#", "snake_case 2.0", "🎉 Party", "x² ½Ⓐ"], ["c--c", "snake_case-20", "-party", "x-ⓐ"]),
        (["?", "", "Heading"], ["heading-1", "heading-2", "heading"]),
        (["a  b", " c", "d\ne"], ["a--b", "-c", "de"]),
    ],
)
def test_slugs(texts, expected):
    doc = from_blocks([Block("heading", text) for text in texts])
    assert slugs(doc) == heading_ids(doc, heading_ids=True) == expected


def test_a_heading_keeps_its_anchor_and_takes_no_other_block_s():
    html = '<h1 id="top">Title</h1><h2>Terms</h2><p id="terms">x</p><a href="#top">1</a><a href="#terms">2</a>'
    doc = loads(html + '<a href="#title">3</a>', "html")
    assert slugs(doc) == heading_ids(doc, heading_ids=True) == ["top", "terms-1"]
    assert page(doc, heading_ids=True).xpath("//@id") == ["top", "title", "terms-1", "terms"]


def test_a_heading_does_not_take_a_footnote_s_id():
    doc = loads("# fn 1\n\na[^1]\n\n[^1]: note", "md")
    assert page(doc, heading_ids=True).xpath("//@id") == ["fn-1-1", "fn-1"]
    assert find_headings(doc) == [Heading(1, "fn 1", "fn-1-1", next(walk_blocks(doc)).id)]


@pytest.mark.parametrize("heading", ["A *b* `c`", "Area $x^2$", "Note[^1]", "![logo](a.png) Name", "a &lt; b", "a  b"])
def test_a_link_to_a_slug_has_its_target_without_asking(heading):
    source = f"# {heading}\n\n[^1]: note\n\n"
    [slug] = slugs(loads(source, "md"))
    assert heading_ids(loads(f"{source}[see](#{slug})", "md")) == [slug]


@pytest.mark.parametrize("name", SCHEMAS)
def test_ids_in_html_are_the_slugs_and_change_nothing_else(name):
    @settings(max_examples=25)
    @given(documents(SCHEMAS[name]))
    def check(doc):
        assert heading_ids(doc, heading_ids=True) == slugs(doc)
        assert len(set(slugs(doc))) == len(slugs(doc))
        assert page(doc, heading_ids=True).text_content() == page(doc).text_content()

    check()
