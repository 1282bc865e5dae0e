import attrs
import pytest

import prosetree
from prosetree import Block, ConversionWarning, FormatError, Inline, Link, Text, block_schema
from prosetree.conversions import from_blocks
from prosetree.conversions.html import DEFAULT_PROFILE, GroupEncoder, Unwrap, escape_attribute, from_html, to_html
from tests.conversions.html.helpers import codes, read, sketch, warnings_of, write

PRESERVING = DEFAULT_PROFILE.with_unknown_tag_policy("preserve")


def fail(*arguments):
    raise RuntimeError("no")


def test_a_profile_never_changes():
    changed = DEFAULT_PROFILE.without_tag_decoder("B")
    assert (sketch("<b>a</b>", profile=changed), sketch("<b>a</b>")) == (["a"], ["{bold:a}"])
    with pytest.raises(AttributeError):
        changed.support_set = None


@pytest.mark.parametrize(
    "change",
    [
        lambda profile: profile.without_group_encoder("lists"),
        lambda profile: profile.with_unknown_tag_policy("keep"),
        lambda profile: profile.with_parser_policy(entities="raw"),
        lambda profile: profile.with_tag_decoder("p", "paragraph"),
        lambda profile: profile.with_group_encoder("a", fail),
        lambda profile: profile.with_tag_decoder(None, fail),
        lambda profile: profile.with_block_encoder(Block, fail),
        lambda profile: profile.without_span_encoder([]),
        lambda profile: profile.with_parser_policy(entities=False),
        lambda profile: profile.with_support_set(None),
        lambda profile: from_html("", profile="quill"),
    ],
)
def test_a_wrong_argument_is_an_error_at_once(change):
    with pytest.raises(FormatError):
        change(DEFAULT_PROFILE)


def test_decoders_delegate_to_the_ones_that_they_replace():
    def suffixed(suffix):
        def decode(context, element):
            [block] = context.tag_decoder_for("P")(context, element)
            return [attrs.evolve(block, content=[*block.content, suffix])]

        return decode

    profile = DEFAULT_PROFILE.with_tag_decoder("p", suffixed("1")).with_tag_decoder("P", suffixed("2"))
    assert sketch("<p>a</p><p>b</p>", profile=profile) == ["a12", "b12"]


def test_what_a_decoder_is_told():
    seen = []

    def note(context, element):
        seen.append((context.parent_tag, context.is_block_context, context.offset, context.raw_slice_of(element)))

    read("<x-y A=1></x-y><p>é<x-y>&amp;</x-y></p><li><x-y>", profile=DEFAULT_PROFILE.with_tag_decoder("x-y", note))
    assert seen == [(None, True, 0, "<x-y A=1></x-y>"), ("p", False, 19, "<x-y>&amp;</x-y>"), ("li", True, 43, "<x-y>")]


@pytest.mark.parametrize(
    ("options", "text"),
    [
        ({}, " a  b \n\n"),
        ({"trim_single_trailing_newline": True}, " a  b \n"),
        ({"trim_edges": True}, "a  b"),
        ({"collapse_internal_spaces": True}, " a b "),
        ({"collapse_internal_spaces": True, "trim_edges": True}, "a b"),
    ],
)
def test_a_decoder_chooses_its_white_space(options, text):
    def decode(context, element):
        return Block("paragraph", context.collect_inline_text(element.children, **options))

    [block] = read("<p> a  <b>b </b>\n\n</p>", profile=DEFAULT_PROFILE.with_tag_decoder("p", decode))
    assert block.text == text


def test_inline_content_from_a_decoder_takes_the_styles_around_it():
    profile = DEFAULT_PROFILE.with_tag_decoder("x-y", lambda context, element: [" b ", Link("/c", "c")])
    assert sketch("<i>a <x-y></x-y></i>", profile=profile) == ["{italic:a b }[{italic:c}](/c)"]


def test_custom_types_go_both_ways():
    schema = block_schema(
        blocks={"callout": {"content": "inline*"}},
        inline={"mention": {"attrs": {"user": {}}}},
        marks={"spoiler": {}},
    )
    profile = (
        DEFAULT_PROFILE.with_tag_decoder(
            "aside", lambda context, aside: context.decode_blocks(aside.children, Block("callout"))
        )
        .with_tag_decoder("x-at", lambda context, element: Inline("mention", {"user": element.get("id")}))
        .with_tag_decoder("x-hide", lambda context, element: Unwrap(styles={"spoiler": True}))
        .with_block_encoder("callout", lambda context, block: f"<aside>{context.encode_inline(block.content)}</aside>")
        .with_inline_encoder(
            "mention", lambda context, node: f'<x-at id="{escape_attribute(node.props["user"])}"></x-at>'
        )
        .with_span_encoder("spoiler", lambda context, value: ("<x-hide>", "</x-hide>"))
    )
    html = '<ul><li><aside>a <x-hide>b<x-at id="7"></x-at></x-hide></aside></li></ul>'
    assert to_html(from_html(html, schema=schema, profile=profile), profile=profile) == html


@pytest.mark.parametrize("decoder", [fail, lambda context, element: 7, lambda context, element: [None]])
def test_a_failing_decoder_costs_only_its_element(decoder):
    html, profile = "<ul><li>a<b>x</b>b</li><li>c</li></ul>", DEFAULT_PROFILE.with_tag_decoder("b", decoder)
    [warning] = warnings_of(html, profile=profile)
    assert (warning.code, html[warning.start : warning.end]) == ("decoder-failed", "<b>x</b>")
    assert sketch(html, profile=profile) == ["- ab", "- c"]


def test_a_failing_source_rule_loses_nothing():
    profile = DEFAULT_PROFILE.with_source_rule("mine", lambda page: page.rewrite(fail))
    assert (sketch("a<p>b</p>c", profile=profile), codes("<p>a", profile=profile)) == (["a", "b", "c"], ["rule-failed"])


@pytest.mark.parametrize("wrong", [{"link": "/a"}, {"children": [3]}, {"alignment": "up"}, {"white_space": "keep"}])
def test_a_wrong_unwrap_costs_only_its_element(wrong):
    profile = DEFAULT_PROFILE.with_tag_decoder("b", lambda context, element: Unwrap(**wrong))
    html = "<p>a<b>x</b>c</p>"
    assert (sketch(html, profile=profile), codes(html, profile=profile)) == (["ac"], ["decoder-failed"])


def test_a_decoder_cannot_let_a_script_link_in():
    profile = DEFAULT_PROFILE.with_tag_decoder("x-link", lambda context, element: Link(element.get("to"), element.text))
    html = "<x-link to='javascript:a()'>a</x-link><x-link to=/b>b</x-link>"
    assert (sketch(html, profile=profile), codes(html, profile=profile)) == (["a[b](/b)"], ["unsafe-url"])


def test_a_decoder_for_cells_gives_their_content():
    profile = DEFAULT_PROFILE.with_tag_decoder("td", lambda context, cell: f"{context.parent_tag} {cell.get('data-n')}")
    assert sketch("<table><tr><th>a<td data-n=1200>1.2k</table>", profile=profile) == ["table: a|tr 1200"]


@pytest.mark.parametrize("error", [ValueError("stop"), ConversionWarning("stop", "stop")])
def test_what_on_warning_raises_is_not_taken_for_a_failure(error):
    def strict(warning):
        raise error

    with pytest.raises(type(error)):
        from_html("<ul><li><p><x-y>a</x-y></ul>", on_warning=strict)
    with pytest.raises(type(error)):
        to_html(from_blocks([Block("paragraph", props={"listType": "Ordered", "mood": 1})]), on_warning=strict)


def test_failing_encoders_fall_back():
    blocks = [Block("heading", [Text("a", {"bold": True})], props={"listType": "Ordered"}), Block("paragraph", "b")]
    profile = (
        DEFAULT_PROFILE.with_block_encoder("heading", fail)
        .with_span_encoder("bold", lambda context, value: "<b>")
        .with_span_fallback(lambda context, name, value: (f'<i class="{name}">', "</i>"))
    )
    html, warnings = write(*blocks, profile=profile)
    assert (html, warnings.count("encoder-failed")) == ('<ol><li><i class="bold">a</i></li></ol><p>b</p>', 2)
    assert write(*blocks, profile=profile.with_block_fallback(fail))[0] == "<ol><li></li></ol><p>b</p>"


@pytest.mark.parametrize("group", [GroupEncoder(fail, fail), GroupEncoder(lambda block: 1, fail)])
def test_the_blocks_of_a_failing_group_are_written_one_by_one(group):
    profile = DEFAULT_PROFILE.without_group_encoder("list").with_group_encoder("mine", group)
    assert write(Block("paragraph", "a", props={"listType": "Ordered"}), profile=profile) == (
        "<p>a</p>",
        ["encoder-failed", "dropped-prop"],
    )


def test_an_encoder_declines_with_none():
    profile = DEFAULT_PROFILE.with_block_encoder("paragraph", lambda context, block: None).with_block_fallback(
        lambda context, block: f"<div>{context.encode_text_only(block)}</div>"
    )
    assert write(Block("paragraph", [Text("<", {"bold": True})]), profile=profile) == ("<div>&lt;</div>", [])


def test_the_first_group_encoder_to_claim_a_block_has_it():
    counting = GroupEncoder(lambda block: block.type, lambda context, blocks: f"[{len(blocks)}]")
    profile = DEFAULT_PROFILE.with_group_encoder("counting", counting)
    blocks = [Block(), Block(), Block("divider"), Block("todo")]
    assert write(*blocks, profile=profile)[0] == '[2][1]<ul><li><input type="checkbox" disabled></li></ul>'


def test_without_encoders():
    profile = (
        DEFAULT_PROFILE.without_block_encoder("heading").without_span_encoder("bold").without_inline_encoder("variable")
    )
    block = Block("heading", [Text("a", {"bold": True}), Inline("variable", {"name": "b"})])
    assert write(block, profile=profile) == ("<p>ab</p>", ["dropped-formatting", "dropped-style", "dropped-content"])


def test_newlines_as_block_separators():
    profile = DEFAULT_PROFILE.with_parser_policy(block_separator="newline")
    assert sketch("a <b>b</b> \r\n c\n\n\nd\n<p>e\nf</p>\n", profile=profile) == ["a {bold:b}", "c", "", "", "d", "e f"]


def test_dropping_inline_content_at_the_root():
    html, profile = "a <b>b</b><p>c</p> <i><p>d</p></i>", DEFAULT_PROFILE.with_parser_policy(root_inline="drop")
    [warning] = warnings_of(html, profile=profile)
    assert (sketch(html, profile=profile), html[warning.start : warning.end]) == (["c", "{italic:d}"], "a <b>b</b>")


def test_keeping_character_references():
    assert sketch("a&amp;b", profile=DEFAULT_PROFILE.with_parser_policy(entities="keep")) == ["a&amp;b"]


@pytest.mark.parametrize(
    ("policy", "text", "warnings"),
    [
        ("strip", "a b", []),
        ("warn", "a b", ["unknown-tag"]),
        ("preserve", "a b", ["unknown-tag"]),
        (lambda context, element: element.tag, "a x-y", []),
    ],
)
def test_unknown_tags_in_a_line(policy, text, warnings):
    html, profile = "<p>a <x-y>b</x-y></p>", DEFAULT_PROFILE.with_unknown_tag_policy(policy)
    assert (sketch(html, profile=profile), codes(html, profile=profile)) == ([text], warnings)


def test_a_preserved_block_is_written_byte_for_byte_but_only_on_request():
    raw = "<X-Chart  a='1&amp;2' onclick=go()>\r\n<!-- c --><B>Sales</B> 😀<script>go()</script></x-chart >"
    doc = from_html(f"<p>a</p>{raw}", profile=PRESERVING)
    assert to_html(doc, raw_html=True) == f"<p>a</p>{raw}"
    warnings = []
    assert to_html(doc, profile=PRESERVING, on_warning=warnings.append) == "<p>a</p><p><strong>Sales</strong> 😀</p>"
    assert [warning.code for warning in warnings] == ["dropped-raw-html"]


def test_a_link_validator_works_both_ways_and_cannot_allow_a_script():
    def validate(url):
        return {"/a": "https://example.com/a", "/c": "javascript:go()"}.get(url)

    html, profile = "<a href=/a>a</a><a href=/b>b</a><a href=/c>c</a>", DEFAULT_PROFILE.with_link_validator(validate)
    assert sketch(html, profile=profile) == ["[a](https://example.com/a)bc"]
    assert codes(html, profile=profile) == ["invalid-link", "unsafe-url"]
    assert write(*read(html), profile=profile) == (
        '<p><a href="https://example.com/a" rel="noreferrer">a</a>bc</p>',
        ["invalid-link", "unsafe-url"],
    )
    assert codes(html, profile=DEFAULT_PROFILE.with_link_validator(fail)) == 3 * ["invalid-link"]


def test_a_source_rule_can_be_taken_out():
    html = "<ul><li>a<li class=ql-indent-1>b</ul>"
    assert sketch(html, profile=DEFAULT_PROFILE.without_source_rule("quill")) == ["- a", "- b"]


@pytest.mark.parametrize(
    "result",
    [
        Block("nonsense"),
        Block("heading", "y", props={"level": 9}),
        [Block("divider", "y")],
        Inline("nonsense"),
        Unwrap(styles={"textColor": 7}),
    ],
)
def test_a_result_that_the_schema_refuses_gives_the_default_reading(result):
    profile = DEFAULT_PROFILE.with_tag_decoder("h2", lambda *_: result).with_tag_decoder("x-a", lambda *_: result)
    html = "<ul><li><h2>a<script>s</script></h2></li></ul><p>b<x-a>c</x-a></p>"
    assert sketch(html, profile=profile) == ["- h2: a", "bc"]
    assert codes(html, profile=profile) == ["decoder-failed", "dropped-content", "decoder-failed"]


def test_refusals_inside_each_other_are_each_reported_once():
    def decode(context, element):
        return Block("nonsense", children=context.decode_blocks(element.children))

    html, profile = 40 * "<div>" + "a" + 40 * "</div>", DEFAULT_PROFILE.with_tag_decoder("div", decode)
    assert (sketch(html, profile=profile), codes(html, profile=profile)) == (["a"], 40 * ["decoder-failed"])


def test_a_result_may_be_invalid_until_a_decoder_further_out_has_changed_it():
    def outer(context, element):
        return [Block("heading", block.content) for block in context.decode_blocks(element.children)]

    profile = DEFAULT_PROFILE.with_tag_decoder("dl", outer).with_tag_decoder("dt", lambda _, dt: Block("term", dt.text))
    assert (sketch("<dl><dt>a</dl>", profile=profile), codes("<dl><dt>a</dl>", profile=profile)) == (["h2: a"], [])


@pytest.mark.parametrize("schema", [prosetree.tiptap_schema(), prosetree.blocknote_schema(), prosetree.basic_schema()])
@pytest.mark.parametrize("before", ["<p>a</p>", '<div data-node-type="blockContainer"><p>a</p></div>'])
def test_a_schema_that_cannot_preserve_an_element_keeps_its_content(schema, before):
    warnings = []
    profile = DEFAULT_PROFILE.with_unknown_tag_policy("preserve")
    doc = prosetree.loads(f"{before}<x-a>b</x-a>", "html", schema=schema, profile=profile, on_warning=warnings.append)
    assert doc.text_content == "ab"
    assert [warning.code for warning in warnings] == ["unknown-tag"]
