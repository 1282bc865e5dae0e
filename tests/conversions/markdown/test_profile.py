import pytest
from hypothesis import given
from hypothesis import strategies as st
from mdit_py_plugins.container import container_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin

from prosetree import block_schema
from prosetree.conversions import Block, Inline, Text, from_blocks, to_blocks
from prosetree.conversions.html import DEFAULT_PROFILE, Unwrap
from prosetree.conversions.markdown import MarkdownProfile, from_markdown, to_markdown
from prosetree.errors import FormatError
from prosetree.testing import without_ids

SCHEMA = block_schema(
    blocks={"note": {"content": "inline*"}}, inline={"math": {"attrs": {"tex": {}}}}, marks={"spoiler": {}, "key": {}}
)
PROFILE = (
    MarkdownProfile()
    .with_delimiter("highlight", "==")
    .with_delimiter("spoiler", "%%")
    .with_plugin(dollarmath_plugin, escape="$")
    .with_inline_decoder("math_inline", lambda token, content: Inline("math", {"tex": token.content}))
    .with_inline_encoder("math", lambda node: f"${node.props['tex']}$")
    .with_plugin(lambda parser: container_plugin(parser, "note"))
    .with_block_decoder("container_note", lambda token, blocks: Block("note", blocks[0].content, children=blocks[1:]))
    .with_block_encoder(
        "note", lambda block, context: f"::: note\n{context.inline(block.content)}\n\n{context.children()}\n:::"
    )
)


def refuse(warning):
    raise warning


def read(markdown, profile=PROFILE, on_warning=refuse):
    return from_markdown(markdown, schema=SCHEMA, profile=profile, on_warning=on_warning)


@pytest.mark.parametrize(
    "markdown",
    [
        "==a **b**== and %%c%%, but 1 == 1\n",
        "\\=\\=a\\=\\= costs \\$1\n",
        "[**$x_1$**](/u)\n",
        "<u>a ==b== $x$</u> %%c%%\n",
        "- ::: note\n  *a*\n\n  - b\n  :::\n",
    ],
)
def test_added_syntax_goes_both_ways(markdown):
    assert to_markdown(read(markdown), profile=PROFILE, on_warning=refuse) == markdown


def test_added_syntax_gives_its_nodes_and_marks():
    [block] = to_blocks(read("::: note\n==a== **$x$**\n:::"))
    expected = (Text("a", {"highlight": True}), Text(" "), Inline("math", {"tex": "x"}, {"bold": True}))
    assert (block.type, block.content) == ("note", expected)


def test_added_blocks_are_read_inside_raw_html():
    assert [block.type for block in to_blocks(read("<div>\n\n::: note\na\n:::\n\n</div>"))] == ["note"]


@given(
    st.lists(
        st.builds(
            Text,
            st.text("a =%*.$", min_size=1, max_size=3),
            st.dictionaries(st.sampled_from(["bold", "highlight", "spoiler", "strike"]), st.just(True)),
        )
    )
)
def test_added_delimiters_work_beside_any_text(content):
    doc = from_blocks([Block("paragraph", content)], schema=SCHEMA)
    assert without_ids(read(to_markdown(doc, profile=PROFILE, on_warning=refuse))) == without_ids(doc)


def test_a_profile_is_not_changed_by_building_on_it():
    base = MarkdownProfile()
    base.with_delimiter("highlight", "==")
    assert read("==a==", base).text_content == "==a=="


def test_a_decoder_of_built_in_syntax_can_decline():
    def alert(token, blocks):
        return Block("note", blocks[0].text[8:]) if blocks[0].text.startswith("[!NOTE] ") else None

    blocks = to_blocks(read("> [!NOTE]\n> a\n\n" + "> " * 40 + "b", PROFILE.with_block_decoder("blockquote", alert)))
    assert [(block.type, block.text) for block in blocks] == [("note", "a"), ("paragraph", "")]


def test_a_style_encoder_and_an_html_profile():
    html = DEFAULT_PROFILE.with_tag_decoder("kbd", lambda context, element: Unwrap(styles={"key": True}))
    profile = PROFILE.with_html_profile(html).with_span_encoder("key", lambda value: ("<kbd>", "</kbd>"))
    assert to_markdown(read("<kbd>Esc</kbd>", profile), profile=profile) == "<kbd>Esc</kbd>\n"


def test_a_token_without_a_decoder_keeps_its_content():
    warnings = []
    profile = MarkdownProfile().with_plugin(dollarmath_plugin).with_plugin(lambda parser: container_plugin(parser, "a"))
    assert read("::: a\nb $x$\n:::", profile, warnings.append).text_content == "b x"
    assert [warning.code for warning in warnings] == ["unknown-token"] * 2


@pytest.mark.parametrize("broken", [lambda *_: 1 / 0, lambda *_: 5])
def test_a_broken_extension_is_a_warning_and_the_built_in_rule_takes_over(broken):
    profile = (
        MarkdownProfile()
        .with_block_decoder("heading", broken)
        .with_inline_decoder("em", broken)
        .with_block_encoder("heading", broken)
        .with_inline_encoder("inlineImage", broken)
        .with_span_encoder("italic", broken)
    )
    warnings = []
    doc = read("# *a* ![](/i)", profile, warnings.append)
    assert to_markdown(doc, profile=profile, on_warning=warnings.append) == "# *a* ![](/i)\n"
    assert [warning.code for warning in warnings] == ["decoder-failed"] * 2 + ["encoder-failed"] * 3


@pytest.mark.parametrize("delimiter", ["", "**", "=+", "ab", "=", None])
def test_a_delimiter_must_be_free(delimiter):
    with pytest.raises(FormatError, match="a delimiter must be"):
        PROFILE.with_delimiter("key", delimiter)


def test_a_profile_of_another_format_is_refused():
    with pytest.raises(FormatError, match="expected a MarkdownProfile"):
        from_markdown("a", profile=DEFAULT_PROFILE)
