import json

import pytest

import prosetree
from prosetree import Block, LimitError, Text
from tests.conversions.content.reading import assert_spelling, converted, normal, read, written

BODY = Block("paragraph", "b")
ITEM = Block("paragraph", "c", props={"listType": "Unordered"})


def callout(title="", children=(BODY,), **props):
    return Block("callout", title, props=props, children=children)


@pytest.mark.parametrize(
    ("markdown", "block"),
    [
        ("> [!WARNING]\n> b", callout(kind="warning")),
        ("> [!note]\n> b", callout(syntax="[!kind]")),
        ("> [!TIP] T\n> b", callout("T", kind="tip", syntax="[!KIND]")),
        (
            "> [!faq]- *T*\n> b\n>\n> - c",
            callout([Text("T", {"italic": True})], [BODY, ITEM], kind="faq", fold="closed"),
        ),
        ("> [!NOTE]\n> > [!TIP]\n> > b", callout(children=[callout(kind="tip")])),
        ("> [!NOTE]\n>\n> ---", callout(children=[Block("divider")])),
        ("!!! note\n    b\n\n    - c", callout(children=[BODY, ITEM], syntax="!!!")),
        ('???+ tip "T"\n    b', callout("T", kind="tip", fold="open", syntax="!!!")),
        (":::tip[T]\nb\n:::", callout("T", kind="tip", syntax=":::kind[]")),
        ("::: tip T\n- c\n:::", callout("T", [ITEM], kind="tip", syntax="::: kind")),
        ("::::note\n:::note\nb\n:::\n::::", callout(children=[callout(syntax=":::kind")], syntax=":::kind")),
        ("::::note\n```\n:::\n```\n::::", callout(children=[Block("code-block", ":::")], syntax=":::kind")),
        ("> \\[!faq] b", Block("paragraph", "[!faq] b", props={"listType": "Blockquote"})),
        ("\\:::note", Block("paragraph", ":::note")),
        ("!!!", Block("paragraph", "!!!")),
        (
            "<details open>\n<summary>T</summary>\n\nb\n\n- c\n\n</details>",
            Block("toggle", "T", props={"open": True}, children=[BODY, ITEM]),
        ),
        (
            "<details>\n<summary></summary>\n\n> [!NOTE]\n> b\n\n</details>",
            Block("toggle", children=[callout()]),
        ),
    ],
)
def test_markdown_both_ways(markdown, block):
    assert_spelling(markdown, [block])


def test_other_spellings():
    assert read("!!! note\n\n    b\n\nb") == normal([callout(syntax="!!!"), BODY])
    assert read("b\n:::note\n\nb\n\n:::\nb") == normal([BODY, callout(syntax=":::kind"), BODY])
    assert read("??? what\n\nb") == normal([Block("paragraph", "??? what"), BODY])
    assert read("<details><summary>T</summary>b</details>") == normal([Block("toggle", "T", children=[BODY])])


@pytest.mark.parametrize("inner", ["> [!NOTE]\n  > a", "<details>\n  <summary>a</summary>\n\n  </details>"])
def test_what_follows_one_in_an_item_stays_outside_it(inner):
    markdown = f"-\n  {inner}\n\n  b"
    assert read(markdown)[0].children[1].text == "b"
    assert converted(markdown) == (markdown, [])


def test_what_markdown_cannot_say_gives_a_warning():
    assert written([callout(kind="a b")]) == ("> [!NOTE]\n> b", ["dropped-prop"])
    assert written([callout(fold="open", syntax=":::kind")]) == ("> [!note]+\n> b", ["dropped-prop"])
    assert written([Block("toggle", "T", children=[BODY])], html=False)[0] == "T\n\nb"


def test_an_alert_that_was_stored_as_a_quote_is_still_written_as_one():
    quote = Block("paragraph", "[!NOTE] Read on.", props={"listType": "Blockquote"})
    assert written([quote]) == ("> [!NOTE]\n> Read on.", ["changed-block"])


@pytest.mark.parametrize(
    ("html", "title"),
    [
        (
            '<div class="markdown-alert markdown-alert-tip"><p class="markdown-alert-title"><svg></svg>Tip</p>{}</div>',
            "",
        ),
        (
            '<div data-callout="tip" class="callout"><div class="callout-title"><div class="callout-icon"><svg></svg>'
            '</div><div class="callout-title-inner">T</div></div><div class="callout-content">{}</div></div>',
            "T",
        ),
        ('<div class="admonition tip">\n<p class="admonition-title">T</p>{}</div>', "T"),
        ('<div class="theme-admonition theme-admonition-tip"><div class="admonitionHeading_G">tip</div>{}</div>', ""),
        ('<div class="tip custom-block"><p class="custom-block-title">TIP</p>{}</div>', ""),
    ],
)
def test_html_of_other_programs(html, title):
    assert read(html.format("<p>b</p>"), "html") == normal([callout(title, kind="tip")])


@pytest.mark.parametrize("markdown", ["> [!NOTE]\n>\n> b\n>\n> - c", "> [!tip] T\n>\n> b"])
def test_under_tiptap_a_callout_is_a_quote_that_markdown_shows_as_one_again(markdown):
    assert converted(markdown, schema=prosetree.tiptap_schema()) == (markdown, ["changed-block"])


@pytest.mark.parametrize(
    ("schema", "name"), [(prosetree.tiptap_schema(), "details"), (prosetree.blocknote_schema(), "toggleListItem")]
)
def test_other_editors_have_toggles_of_their_own(schema, name):
    markdown = "<details>\n<summary>T</summary>\n\nb\n\n</details>"
    assert name in json.dumps(prosetree.loads(markdown, "markdown", schema=schema).to_json())
    assert converted(markdown, schema=schema) == (markdown, [])


@pytest.mark.parametrize(
    ("opener", "closer"), [(":::a\n", ":::\n"), ("<details>\n\n", "</details>\n\n"), ("[^a]: ", "")]
)
def test_nesting_has_a_limit(opener, closer):
    with prosetree.use_limits(block_depth=10), pytest.raises(LimitError):
        read(opener * 30 + "a\n\n" + closer * 30)
