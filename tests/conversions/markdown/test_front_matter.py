import cmarkgfm
import pytest
from cmarkgfm.cmark import Options

from prosetree.conversions import Block, from_blocks, to_blocks
from prosetree.conversions.markdown import from_markdown, to_markdown


@pytest.mark.parametrize(
    ("fence", "body"),
    [
        ("---", "title: *a*\ntags:\n  - b\n\nurl: <https://a.b>"),
        ("---", "# a comment\n\nog:title: List<T> by Jo <jo@a.co>"),
        ("---", '{\n  "title": "a"\n}'),
        ("---", "\n  title: Use <Item key> where a<b"),
        ("+++", 'title = "a"\n[extra]\nb = 1'),
    ],
)
def test_front_matter_is_kept_as_it_is(fence, body):
    markdown = f"{fence}\n{body}\n{fence}\n\ntext\n"
    doc = from_markdown(markdown)
    assert (doc.attrs["frontMatter"], doc.text_content) == (body, "text")
    assert to_markdown(doc) == markdown


def test_front_matter_with_markup_is_written_on_request():
    markdown = '---\ncredit: <a href="/jo">Jo</a>\n---\n'
    assert to_markdown(from_markdown(markdown), raw_html=True) == markdown


def test_front_matter_alone_and_closed_by_dots():
    assert to_markdown(from_markdown("---\na: b\n...")) == "---\na: b\n---\n"


@pytest.mark.parametrize(
    ("markdown", "types"),
    [
        ("---\nFoo\n---", ["divider", "heading"]),
        ("---\n---", ["divider", "divider"]),
        ("---\na: b", ["divider", "paragraph"]),
        ("---\n# Title\n---", ["divider", "heading", "divider"]),
        ("---\nhttp://a.b\n---", ["divider", "heading"]),
        ("---\n\nNote: a\n\nTitle\n---", ["divider", "paragraph", "heading"]),
        ("\n---\na: b\n---", ["divider", "heading"]),
    ],
)
def test_what_only_looks_like_front_matter(markdown, types):
    doc = from_markdown(markdown)
    assert (doc.attrs["frontMatter"], [block.type for block in to_blocks(doc)]) == (None, types)


@pytest.mark.parametrize(
    "body",
    [
        "a: b\n---\n# heading",
        "a: b\r---\r# heading",
        "no key\n```\n# heading",
        "a: <script>run()</script>",
        "a: b\n\n<img src=x onerror=run()",
        "a: b\n\n> <img src\n> onerror=run() >",
        "a: [b](java&#115;cript:run())",
        "a: [b]\n\n> [b]:\n> javascript:run()",
        "a: <javascript:run()>",
        "a: [b](" + "&#9;" * 500 + "javascript:run())",
    ],
    ids=lambda body: body[:30],
)
def test_front_matter_cannot_carry_markup(body):
    warnings = []
    markdown = to_markdown(from_blocks([Block("paragraph", "text")], front_matter=body), on_warning=warnings.append)
    assert [warning.code for warning in warnings] == ["unsafe-front-matter"]
    assert [block.text for block in to_blocks(from_markdown(markdown))] == [body.replace("\r", "\n"), "text"]
    html = cmarkgfm.markdown_to_html(markdown, Options.CMARK_OPT_UNSAFE)
    assert html.count("<") == len(["pre", "code", "/code", "/pre", "p", "/p"])
