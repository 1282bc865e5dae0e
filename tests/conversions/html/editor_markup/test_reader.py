"""Reading editor markup that we did not write. The samples are model-written, except for the one from BlockNote."""

import json
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from prosetree.conversions import Block, Text, to_blocks
from prosetree.conversions.blocknote import from_blocknote
from prosetree.conversions.html import DEFAULT_PROFILE, from_html, to_editor_html
from prosetree.conversions.html.parsing.parser import parse_html
from prosetree.conversions.report import ConversionWarning, Reporter
from prosetree.errors import LimitError
from prosetree.limits import use_limits
from prosetree.schema import block_schema
from prosetree.testing import BlockBuilders, strategies, without_ids

b = BlockBuilders()


def group(*inside, tag="div", more=""):
    return f'<{tag} data-node-type="blockGroup"{more}>{"".join(inside)}</{tag}>'


def block(*inside, more=""):
    return f'<div data-node-type="block-outer"><div data-node-type="blockContainer"{more}>{"".join(inside)}</div></div>'


def content(inside, type="paragraph", more=""):
    return f'<div class="_blockContent_x1" data-content-type="{type}"{more}>{inside}</div>'


def read(html, *expected_warnings, **options):
    warnings = []
    doc = from_html(html, on_warning=warnings.append, **options)
    doc.check()
    assert [warning.code for warning in warnings] == list(expected_warnings)
    return doc


def test_indented_markup():
    html = """
    <!-- Document -->
    <div data-node-type="blockGroup" data-list-type="Group">
      <div class="blockOuter" data-node-type="block-outer">
        <div class="block" data-node-type="blockContainer" data-id="one">
          <div class="blockContent" data-content-type="heading">
            <h3 class="block-heading">Kept  spaces</h3>
          </div>
          <ol data-node-type="blockGroup" data-list-type="Ordered" data-list-level="1" start="4">
            <div class="blockOuter" data-node-type="block-outer">
              <div class="block" data-node-type="blockContainer" data-id="two">
                <div class="blockContent" data-content-type="paragraph">
                  <p class="block-paragraph">
                    A wrapped
                    <b>line</b>
                  </p>
                </div>
              </div>
            </div>
          </ol>
        </div>
      </div>
    </div>
    """
    item = b.block(b.p("A wrapped ", b.bold("line")), id="two")
    assert read(html) == b.doc(b.block(b.heading("Kept  spaces", level=3), b.ol(item, start=4), id="one"))


def test_a_clipboard_without_content_wrappers():
    html = group(
        block('<h2 class="block-heading">a</h2>', group("<li>b</li>", "<li><p>c</p></li>", tag="ul"), more=" data-id=x")
    )
    doc = read(f"<meta charset=utf-8>{html}")
    assert without_ids(doc) == b.doc(b.block(b.heading("a"), b.ul("b", "c")))
    assert to_blocks(doc)[0].id == "x"


@pytest.mark.parametrize(
    ("html", "expected"),
    [
        (content('<p>a<br class="ProseMirror-trailingBreak"></p>'), b.p("a")),
        (content('<p>a<span class="ProseMirror-widget">Ann</span><img class="ProseMirror-separator"></p>'), b.p("a")),
        (content('<p><span style="font-style: italic">a</span><del>b</del></p>'), b.p(b.italic("a"), b.strike("b"))),
        (content("<p>a</p> <p>b</p>c"), b.p("a", b.hardBreak(), "b", b.hardBreak(), "c")),
        (
            content('\n<pre><code class="language-go"> a\n<span class="k">b</span></code></pre>\n', "code-block"),
            b["code-block"](" a\nb", language="go"),
        ),
        (
            content('<img src="/a.png" alt="x"><button>Edit</button><div class="inlineContent">b</div>', "image"),
            b.image("b", url="/a.png", alt="x"),
        ),
        (content("<video src=/v></video>", "video", ' data-url="/v" data-width="80"'), b.video(url="/v", width=80)),
        (content("<p>a</p>", more=' data-text-alignment="right"'), b.p("a", textAlignment="right")),
        (content("<p>a</p>", more=' data-due-date="May"'), b.block("a", foreign={"dueDate": "May"})),
    ],
)
def test_the_content_of_a_live_editor(html, expected):
    assert read(html) == read(block(html)) == b.doc(expected)


def test_blocknote_markup_gives_what_its_json_does():
    sample = json.loads(Path(__file__).with_name("blocknote.json").read_text(encoding="utf-8"))
    assert read(sample["html"]) == from_blocknote(sample["blocks"])


def test_a_piece_of_blocknote_markup():
    item = '<div class="bn-block-content" data-content-type="bulletListItem"><p class="bn-inline-content">a</p></div>'
    assert without_ids(read(item * 2)) == b.doc(b.ul("a", "a"))


def test_a_custom_block_of_blocknote_keeps_its_props_and_text():
    html = '<div class="bn-block-content" data-content-type="alert" data-tone="loud"><p class="bn-inline-content">a</p>'
    html += "</div>"
    expected = from_blocknote([{"type": "alert", "props": {"tone": "loud"}, "content": "a"}])
    assert without_ids(read(html)) == without_ids(expected)


def test_other_html_between_blocks_is_read_as_usual():
    html = f"<h1>a</h1><section>b{block(content('c'))}<ul><li>d</ul></section>{group(block(content('e')), tag='ol')}"
    assert without_ids(read(html)) == b.doc(b.heading("a", level=1), "b", "c", b.ul("d"), b.ol("e"))


def test_look_alikes_are_ordinary_html():
    quoted = '<div data-node-type="blockGroup">'
    assert to_blocks(read(f"<pre>{quoted.replace('<', '&lt;')}</pre>"))[0].text == quoted
    page_builder = '<div data-content-type="row"><p data-content-type="heading">a</p><p>b</p></div>'
    assert without_ids(read(page_builder)) == b.doc("a", "b")


def test_types_that_the_schema_lacks_are_kept():
    own = BlockBuilders(
        block_schema(
            blocks={"notice": {"content": "inline*", "attrs": {"tone": {}}}},
            inline={"mention": {"attrs": {"user": {}}}},
            marks={"comment": {"attrs": {"id": {}}}, "tiny": {}},
        )
    )
    html = to_editor_html(own.doc(own.notice(own.comment(own.tiny("a"), id=7), own.mention(user="u"), tone="loud")))
    [found] = to_blocks(read(html, "unknown-type", "unknown-type"))
    assert found.props == {"name": "notice", "data": {"tone": "loud"}}
    assert found.content[0] == Text("a", {"comment": {"id": 7}, "tiny": True})
    assert found.content[1].props == {"name": "mention", "data": {"user": "u"}}


@pytest.mark.parametrize(
    ("html", "expected", "warned"),
    [
        (group(), [Block()], []),
        (content("a", "heading", ' data-level="9"'), [Block("heading", "a", props={"level": 2})], ["dropped-prop"]),
        (content("a", more=' data-attrs="{"'), [Block("paragraph", "a")], ["dropped-prop"]),
        (content("a", "divider"), [Block("divider"), Block("paragraph", "a")], []),
        (content("a", "doc"), [Block("unknown", "a", props={"name": "doc", "data": {}})], ["unknown-type"]),
        (content("<b>a</b>", "code-block"), [Block("code-block", "a", props={"language": ""})], ["dropped-style"]),
        (content("<a>a</a>"), [Block("paragraph", "a")], ["dropped-style"]),
        (content('<span data-chars="62">a</span>'), [Block("paragraph", "a")], []),
        (content("a<script>b</script><i hidden>c</i>"), [Block("paragraph", "a")], ["dropped-content"]),
        (content("a") + block(content("b"), more=" hidden"), [Block("paragraph", "a")], ["dropped-content"]),
        (content("a" + block(content("b")) + "c"), [Block("paragraph", text) for text in "abc"], []),
        (block(content("a"), content("b")), [Block("paragraph", text) for text in "ab"], []),
    ],
)
def test_damaged_markup(html, expected, warned):
    assert to_blocks(read(html, *warned)) == expected


def test_a_warning_has_its_offsets_and_may_be_raised():
    def strict(warning):
        raise warning

    html = content('a<a href="javascript:go()">b</a>')
    with pytest.raises(ConversionWarning) as raised:
        from_html(html, on_warning=strict)
    assert html[raised.value.start : raised.value.end] == '<a href="javascript:go()">b</a>'


def test_limits():
    def nested(levels):
        return f'<div data-node-type="blockGroup"><div data-node-type="blockContainer">{content("a")}' * levels

    assert len(from_html(nested(100), on_warning=lambda _: None).text_content) == 100
    for html, limit in [
        (nested(101), "block_depth"),
        (nested(900), "block_depth"),
        (nested(2000), "html_depth"),
        ('<div class="blockContent" data-content-type="paragraph">a' * 1990, "block_depth"),
        (content("a", more=f' data-attrs="{"[" * 100_000}"'), "block_depth"),
    ]:
        with pytest.raises(LimitError, match=limit):
            from_html(html, on_warning=lambda _: None)
    with use_limits(table_cells=10), pytest.raises(LimitError, match="table_cells"):
        from_html(content("<table><tr><td colspan=11>", "table"), on_warning=lambda _: None)


def test_foreign_styles_do_not_pile_up_without_end():
    html = content("".join(f'<span data-mark-type="m{number}">' for number in range(41)) + "a" + "</span>" * 41)
    assert len(to_blocks(read(html, "dropped-style"))[0].content[0].styles) == 40


def test_a_link_validator_applies():
    profile = DEFAULT_PROFILE.with_link_validator(lambda href: href.upper() if href == "/in" else None)
    doc = read(content('<a href="/in">a</a><a href="/out">b</a>'), "invalid-link", profile=profile)
    assert doc == b.doc(b.p(b.link("a", href="/IN"), "b"))


def test_deep_formatting_is_within_the_limits():
    assert from_html(content("<span>" * 1990 + "a"), on_warning=lambda _: None) == b.doc("a")


_TOKEN = re.compile("<[^>]*>|[^<]+")
_STRAYS = [
    *[f"<{tag}>" for name in ("div", "p", "li", "ul", "table", "tr", "td", "pre", "b") for tag in (name, f"/{name}")],
    '<div class="bn-block-content" data-content-type="numberedListItem" data-start="x">',
    '<div class="bn-block-content" data-content-type="table">',
    '<div class="bn-block-content" data-content-type="divider">',
    '<div class="bn-block-content" data-content-type="image" data-preview-width="{}">',
    '<div class="blockContent" data-content-type="table">',
    '<span data-inline-type="text">',
    '<span data-mark-type="foreign" data-styles="1">',
    '<span data-style-type="textColor">',
    '<div data-node-type="blockGroup" data-list-type="?" data-doc="[]">',
    '<div data-node-type="blockContainer" data-indent="-1" data-foreign="2">',
    *["Ж", "Ю"] * 6,
]


@given(strategies.block_documents(types=["paragraph", "heading", "table", "code-block", "todo", "divider"]), st.data())
def test_any_damage_leaves_a_valid_document_with_the_visible_text(doc, data):
    tokens = _TOKEN.findall(to_editor_html(doc))
    for _ in range(data.draw(st.integers(1, 10))):
        at = data.draw(st.integers(0, len(tokens)))
        tokens[at : at + data.draw(st.integers(0, 3))] = data.draw(st.lists(st.sampled_from(_STRAYS), max_size=3))
    html = "".join(tokens)
    found = from_html(html, on_warning=lambda _: None)
    found.check()
    visible = parse_html(html, Reporter(lambda _: None)).text
    assert re.findall("[ЖЮ漢é😀]", found.text_content) == re.findall("[ЖЮ漢é😀]", visible)
