"""Document -> Markdown -> document, through our reader and through GitHub's."""

import json
import re
from pathlib import Path
from urllib.parse import unquote

import attrs
import cmarkgfm
import pytest
from cmarkgfm.cmark import Options
from hypothesis import assume, given
from hypothesis import strategies as st

from prosetree import block_schema
from prosetree.conversions import Block, Cell, Inline, Link, Table, Text, from_blocks
from prosetree.conversions.html import from_html
from prosetree.conversions.markdown import from_markdown, to_markdown
from prosetree.schema.blocks.definitions import LATER_TYPES
from prosetree.testing import strategies, without_ids
from prosetree.testing.random_blocks import PROPS
from tests.conversions.losses import assert_losses_are_reported

GFM_EXAMPLES = Path(__file__).parents[4] / "shared" / "cases" / "gfm-spec.jsonl"
SYNTAX = [*"*_~`[]()<>!\\&#-+.:|=\"'@^", "**", "__", "~~", "```", "---", "1.", "2)", "[x]", "]:", "](", "<!--", "&amp;"]
SYNTAX += ["$", "$", "$$", "[^1]", "[[", "]]", "{{", "}}", "{%", "%}", "%%", ":::", "!!! a", "[!a]", "import {"]
WORDS = ["a", "b c", " ", " ", "\t", "\xa0", "\u3000", "漢", "。", "😀", "€", "<b>", "http://a.b", "www.a.b", "a@b.c"]
# cmark-gfm sees no task in a quote or after another marker, and ticks any task that has `[x]` on its line.
CMARK_TASK_FAULT = re.compile(r"(?:>.*|[.)*-] [-*\d][.)]?) \[[ x]\]|\[ \].*\[x\]")


def texts(*more):
    return st.lists(st.sampled_from([*SYNTAX, *WORDS, *more]), min_size=1, max_size=4).map("".join)


def contents(styles=("bold", "italic", "bold", "italic", "strike", "code", "underline")):
    styled = st.lists(st.sampled_from(styles), max_size=3).map(lambda names: dict.fromkeys(names, True))
    urls = texts().map(lambda text: "/" + text.replace("\t", "") + "z") | st.just("http://a.b")
    text = st.builds(Text, texts("\n", "\r"), styled)
    image = st.builds(Inline, st.just("inlineImage"), st.fixed_dictionaries({"url": urls, "alt": texts()}), styled)
    variable = st.builds(Inline, st.just("variable"), st.fixed_dictionaries({"name": texts()}), styled)
    item = st.one_of(text, text, text, text, image, variable)
    link = st.builds(Link, urls, st.lists(item, min_size=1, max_size=2), st.none() | texts("\n"))
    return st.lists(st.one_of(text, text, item, link), max_size=6)


def in_a_block(content):
    return st.sampled_from(
        [
            Block("paragraph", content),
            Block("paragraph", content, props={"listType": "Unordered"}),
            Block("heading", content),
            Block("todo", content, props={"checked": True}),
            Block("table", Table([[Cell(content, header=True)]])),
        ]
    )


def supported(blocks):
    """Keep the children that Markdown can nest, and make no todo a bullet as well."""
    for block in blocks:
        props, children = dict(block.props), list(supported(block.children))
        if block.type in ("toggle", "callout", "footnote"):
            pass
        elif block.type == "todo":
            props = {name: value for name, value in props.items() if props.get("listType") != "Unordered"}
            props["checked"] = block.props["checked"]
        elif props.get("listType") == "Blockquote":
            children = [child for child in children if "listType" in child.props]
        elif "listType" not in props:
            children = []
        yield attrs.evolve(block, props=props, children=children)


def document(blocks):
    """Leave out the last empty paragraph that Markdown does not write."""
    blocks = list(supported(blocks))
    is_filler = [attrs.evolve(block, id=None) == Block() for block in blocks[-2:]] == [False, True]
    return from_blocks(blocks[:-1] if is_filler else blocks)


ONE_BLOCK = contents().flatmap(in_a_block).map(lambda block: from_blocks([block]))
DOCUMENTS = ONE_BLOCK | strategies.blocks(content=strategies.inline_content(texts("\n"))).map(document)
GFM_DOCUMENTS = ONE_BLOCK | strategies.blocks(
    [name for name in PROPS if name not in LATER_TYPES], strategies.inline_content(texts("\n"), atoms=False)
).map(document)


def refuse(warning):
    raise warning


def ignore(warning):
    pass


def read_by_cmark(markdown):
    """Return the document for cmark-gfm's HTML, with the spaces that it passes on made to count."""
    extensions = ["table", "strikethrough", "autolink", "tasklist"]
    html = cmarkgfm.markdown_to_html_with_extensions(markdown, Options.CMARK_OPT_UNSAFE, extensions)
    html = re.sub("(<input [^>]*>) ", r"\1", html).replace("<br />\n", "<br>")
    parts = re.split("(?s)(<pre.*?</pre>|<[^<>]*>)", html)
    parts[::2] = [re.sub("[ \t\r]+", r'<span style="white-space: pre">\g<0></span>', part) for part in parts[::2]]
    return from_html("".join(parts).replace("\r", "&#13;"), on_warning=ignore)


def comparable(doc):
    """Return a document's JSON without percent-encoding or an empty `alt`, which cmark-gfm adds."""

    def plain(entry):
        decoded = {name: unquote(entry[name]) for name in entry.keys() & {"href", "url"}}
        return entry | decoded | ({"alt": None} if entry.get("alt") == "" else {})

    return json.loads(json.dumps(without_ids(doc).to_json()), object_hook=plain)


@given(DOCUMENTS)
def test_a_supported_document_comes_back_without_a_warning(doc):
    markdown = to_markdown(doc, on_warning=refuse)
    again = from_markdown(markdown, on_warning=refuse)
    assert without_ids(again) == without_ids(doc)
    assert to_markdown(again) == markdown


@given(GFM_DOCUMENTS)
def test_an_independent_parser_reads_the_same_document(doc):
    markdown = to_markdown(doc)
    assume(not CMARK_TASK_FAULT.search(markdown))
    assert comparable(read_by_cmark(markdown)) == comparable(doc)


@given(DOCUMENTS)
def test_pure_markdown_has_no_html_and_loses_nothing_in_silence(doc):
    warnings = []
    markdown = to_markdown(doc, html=False, on_warning=warnings.append)
    assert "raw HTML omitted" not in cmarkgfm.markdown_to_html_with_extensions(markdown, extensions=["table"])
    assert_losses_are_reported(doc, from_markdown(markdown, on_warning=refuse), warnings)


@given(
    st.lists(
        st.builds(Text, texts("\n"), st.dictionaries(st.sampled_from(["bold", "italic", "strike"]), st.just(True)))
    )
)
def test_pure_markdown_keeps_the_styles_of_every_visible_character(content):
    def visible(doc):
        found = []
        doc.descendants(
            lambda node, *_: found.extend((char, node.marks) for char in "".join((node.text or "").split()))
        )
        return found

    doc = from_blocks([Block("paragraph", content)])
    assert visible(from_markdown(to_markdown(doc, html=False, on_warning=ignore))) == visible(doc)


@given(strategies.documents(block_schema()), st.booleans())
def test_any_tree_can_be_written(doc, html):
    from_markdown(to_markdown(doc, html=html, on_warning=ignore), on_warning=ignore).check()


@given(
    st.lists(st.sampled_from([*SYNTAX, *WORDS, "\n", "\n", "\n\n", "- ", "> ", "  ", "<div>", "</div>"])).map("".join)
)
def test_any_text_gives_a_document_that_is_stable(text):
    doc = from_markdown(text, on_warning=ignore)
    doc.check()
    warnings = []
    markdown = to_markdown(doc, on_warning=warnings.append)
    assert_losses_are_reported(doc, from_markdown(markdown, on_warning=ignore), warnings)


@pytest.mark.skipif(not GFM_EXAMPLES.exists(), reason="the GFM specification's examples are not at hand")
def test_the_gfm_examples_are_stable_and_read_as_their_html():
    wrong = []
    for line in GFM_EXAMPLES.read_text(encoding="utf-8").rstrip("\n").split("\n"):
        example = json.loads(line)
        doc = without_ids(from_markdown(example["markdown"], on_warning=ignore))
        assert without_ids(from_markdown(to_markdown(doc, on_warning=ignore))) == doc, example
        if without_ids(from_html(example["html"], on_warning=ignore)) != doc:
            wrong.append(example["example"])
    kept_urls, kept_spaces, bare_links = [164, 175, 328, 329, 498, 511], [284, 309, 336, 673], [616, 619, 620]
    empty_alt, newer_comments, tags_left_open = [589], [645, 646], [170, 653]
    kept_comments = [148, 152]  # Markdown's reader keeps them, and HTML's does not
    expected = kept_urls + kept_spaces + bare_links + empty_alt + newer_comments + tags_left_open + kept_comments
    assert wrong == sorted(expected)
