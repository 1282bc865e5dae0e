import pytest

from prosetree.conversions import Block, Cell, Inline, Link, Table, Text, from_blocks
from prosetree.conversions.markdown import from_markdown, to_markdown
from prosetree.testing import without_ids


def styled(text, *styles):
    return Text(text, dict.fromkeys(styles, True))


def item(content="", list_type="Unordered", *children, type="paragraph", **props):
    return Block(type, content, props={"listType": list_type, **props}, children=children)


def todo(content, *children, checked=False):
    return Block("todo", content, props={"checked": checked}, children=children)


def table(head, *rows, **props):
    return Block("table", Table([[Cell(cell, header=True, props=props) for cell in head], *rows]))


def written(blocks, **options):
    """Return the Markdown without its last line end, and the codes of the warnings."""
    warnings = []
    markdown = to_markdown(from_blocks(blocks), on_warning=warnings.append, **options)
    return markdown.removesuffix("\n"), [warning.code for warning in warnings]


def assert_round_trip(blocks, expected, **options):
    assert written(blocks, **options) == (expected, [])
    assert without_ids(from_markdown(expected + "\n")) == without_ids(from_blocks(blocks))


@pytest.mark.parametrize(
    "text",
    [
        "snake_case and __init and 2 * 3 * 4",
        "*args and **kwargs",
        "about ~5 km, a < b > c, AT&T, x<y",
        r"C:\Users\me\ and a|b",
        "[note] a[b[0]] [0, 1) [[wiki]] [^1]",
        "#hashtag 1.5 -5 +1 C# one`tick",
        "[draft] b[c]: d",
        "Two.  Spaces! pkg@1.2.3 @user",
    ],
)
def test_text_that_cannot_be_misread_is_not_escaped(text):
    assert_round_trip([Block("paragraph", text)], text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("*a* _b_ ~c~ `d`", r"\*a\* \_b\_ \~c\~ \`d\`"),
        ("1. one", r"1\. one"),
        ("12)", r"12\)"),
        ("+ a", r"\+ a"),
        ("# a", r"\# a"),
        ("---", r"\---"),
        ("* * *", r"\* * *"),
        ("> a", r"\> a"),
        ("~~~", r"\~\~\~"),
        ("a\n===", "a\\\n\\==="),
        ("a|b\n-|-", "a|b\\\n\\-|-"),
        ("[a]: b", r"\[a]: b"),
        ("[a]: b 'c'", r"\[a]: b 'c'"),
        ("[a](b)", r"\[a\](b)"),
        ("<b>&amp;\\.", r"\<b>\&amp;\\."),
        ("<div", r"\<div"),
        ("<!-- a@b.co", r"\<!-- a<!---->@b.co"),
        ("http://a.b www.a.b", r"http\://a.b www\.a.b"),
        ("    a ", "&#32;&#32;&#32;&#32;a&#32;"),
        ("\ufeffa\rb", "&#65279;a&#13;b"),
        ("a\n", "a<br><br>"),
    ],
)
def test_text_that_would_be_misread_is_escaped(text, expected):
    assert_round_trip([Block("paragraph", text)], expected)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ([styled("a", "bold"), " ", styled("b", "italic"), styled("c", "strike")], "**a** *b*~~c~~"),
        (["in", styled("side", "bold", "italic"), "word"], "in***side***word"),
        ([styled("a", "bold"), styled("b", "italic")], "**a**_b_"),
        ([styled("a", "bold"), styled("b", "italic"), "c"], "**a**<em>b</em>c"),
        ([styled("a ", "bold"), styled("b", "bold", "italic"), styled(" c", "bold")], "**a *b* c**"),
        ([styled("a", "bold"), styled("b", "bold", "italic"), styled("c", "italic")], "**a*b***_c_"),
        ([styled("a ", "bold"), "b"], "<strong>a </strong>b"),
        (["a", styled(" ", "bold"), "b"], "a<strong> </strong>b"),
        ([styled("Note:", "bold"), " a"], "**Note:** a"),
        (["これは", styled("漢字", "bold"), "です"], "これは**漢字**です"),
        (["これは", styled("「漢字」", "bold"), "です"], "これは<strong>「漢字」</strong>です"),
        ([styled("a*", "italic")], r"*a\**"),
        ([styled("a\nb", "bold")], "**a\\\nb**"),
        ([styled("a`b", "code"), " ", styled("`", "code"), " ", styled(" c ", "code")], "``a`b`` `` ` `` `  c  `"),
        ([styled("a*", "code", "bold")], "**`a*`**"),
        ([styled("u", "underline"), styled("2", "subscript")], "<u>u</u><sub>2</sub>"),
        ([Text("a", {"textColor": "#aa0000"})], '<span style="color: #aa0000">a</span>'),
        ([Inline("variable", {"name": "*a*"})], r'<span data-variable="*a*">\*a\*</span>'),
        (["a!", Link("/b", "c]")], r"a\![c\]](/b)"),
        ([Link("/a b", "c", 'say "hi"')], r'[c](</a b> "say \"hi\"")'),
        ([Link("/Köln_(city)?a[]=1", "c"), Link("/a)", "d")], "[c](/Köln_(city)?a[]=1)[d](</a)>)"),
        ([Link("https://a.b/c_d", "https://a.b/c_d"), Link("mailto:a@b.co", "a@b.co")], "<https://a.b/c_d><a@b.co>"),
        (["a", Link("/u", [styled("b", "bold")])], "a[**b**](/u)"),
        ([Link("http://a.b", [styled("http://a.b", "bold")])], "**<http://a.b>**"),
        ([Link("/a\\b", "c")], '<a href="/a\\b" rel="noreferrer">c</a>'),
        ([styled("a", "bold"), Link("/u", [styled("b", "bold"), "c"])], "**a**[**b**c](/u)"),
        ([Link("/u", [styled("]:", "code")])], r"[<code>\]:</code>](/u)"),
        ([Link("/u", [Inline("inlineImage", {"url": "/i", "alt": "a_b *c*"})])], r"[![a_b \*c\*](/i)](/u)"),
    ],
)
def test_marks_get_delimiters_where_they_work_and_html_where_not(content, expected):
    assert_round_trip([Block("paragraph", content)], expected)


@pytest.mark.parametrize(
    ("blocks", "expected"),
    [
        ([Block()], ""),
        ([Block("paragraph", "a"), Block(), Block("divider")], "a\n\n<p></p>\n\n---"),
        ([Block("heading", "a\nb #", props={"level": 1}), Block("heading")], "# a<br>b \\#\n\n##"),
        ([Block("code-block", "```\n\n", props={"language": "c `"})], "````c&#32;&#96;\n```\n\n\n````"),
        ([Block("code-block", "-|-", props={"language": "a|b"})], "```a&#124;b\n-|-\n```"),
        ([Block("image", props={"url": "/a.png"})], "![](/a.png)"),
        ([item("a", "Unordered", item("b", "Ordered")), item(), todo("c")], "- a\n  1. b\n-\n- [ ] c"),
        ([item("a", "Unordered", item())], "- a\n\n  -"),
        ([item("", "Unordered", item("a"))], "-\n  - a"),
        ([item("", "Unordered", Block("paragraph", "a"))], "- <p></p>\n\n  a"),
        ([item("a"), item("b", listStart=1), item("c", listStart=1)], "- a\n\n* b\n\n- c"),
        ([item("a", "Ordered", listStart=9), item("b", "Ordered", item("c"))], "9. a\n10. b\n    - c"),
        ([item("a", "Ordered"), item("b", "Ordered", listStart=1)], "1. a\n\n1) b"),
        ([item(type="divider"), item("[x] a")], "- ___\n- \\[x] a"),
        ([todo("", Block("paragraph", "a"), checked=True)], "- [x] &#10;\n\n  a"),
        ([item("a", "Blockquote", item("b", "Blockquote")), item("c", "Blockquote")], "> a\n>\n> > b\n>\n> c"),
        ([item("a", "Blockquote"), item("", "Blockquote", listStart=1)], "> a\n\n>"),
        (
            [table(["a|b", [styled("|", "code")]], ["c\nd", ""])],
            "| a\\|b | `\\|` |\n| --- | --- |\n| c<br>d |  |",
        ),
        ([table(["a"], textAlignment="center")], "| a |\n| :---: |"),
        ([table(["a"], colspan=2)], '<table>\n<thead>\n<tr><th colspan="2">a</th></tr>\n</thead>\n</table>'),
        ([Block("paragraph", "*a*", props={"textAlignment": "right"})], '<p style="text-align: right">*a*</p>'),
        (
            [Block("todo", props={"textAlignment": "right"})],
            '- <p style="text-align: right"><input type="checkbox" disabled></p>',
        ),
        ([Block("divider"), Block("paragraph", "a: b"), Block("divider")], "---\n\na: b\n\n---"),
        ([Block("divider"), Block("paragraph", "a: b\n...")], "\n---\n\na: b\\\n..."),
        ([Block("paragraph", "a"), Block(), Block()], "a\n\n<p></p>\n\n<p></p>"),
    ],
)
def test_blocks(blocks, expected):
    assert_round_trip(blocks, expected)


@pytest.mark.parametrize(
    ("block", "expected", "codes"),
    [
        (Block("paragraph", [styled("a", "underline", "code"), styled("b", "code")]), "`ab`", ["dropped-style"]),
        (Block("paragraph", [styled("a ", "bold"), "b"]), "**a** b", ["dropped-style"]),
        (Block("paragraph", [styled("「字」", "bold"), "で"]), "**「字」**&#12391;", []),
        (
            Block("paragraph", [styled("a", "bold"), Link("/u", [styled("\nb", "bold"), "c"])]),
            "**a**\\\n[**b**c](/u)",
            ["dropped-style", "dropped-style"],
        ),
        (
            Block("paragraph", ["\x01", styled("a", "bold", "code"), styled("b", "code")]),
            "\x01`ab`",
            ["dropped-style"],
        ),
        (item("", "Unordered", Block("paragraph", "[x]")), "-\n  \\[x]", ["dropped-content"]),
        (Block("paragraph", "a@b.co"), r"a\@b.co", []),
        (Block("paragraph", "a\n"), "a", ["dropped-formatting"]),
        (Block("paragraph", [Inline("variable", {"name": "user"})]), "user", ["dropped-content"]),
        (Block("paragraph", "a", props={"textAlignment": "center"}), "a", ["dropped-prop"]),
        (Block("paragraph", [Link("/a\\b", "c")]), "[c](/a%5Cb)", ["changed-url"]),
        (Block("heading", "a\nb"), "## a b", ["dropped-formatting"]),
        (Block("image", "a", props={"url": "/i", "width": 9}), "![](/i)\n\na", ["dropped-prop", "dropped-formatting"]),
        (Block("video", props={"url": "/v", "name": "clip"}), "[clip](/v)", ["dropped-formatting"]),
        (table(["a"], ["b", "c"], colspan=2), "| a |  |\n| --- | --- |\n| b | c |", ["dropped-formatting"]),
        (Block("table", Table([["a"]])), "| a |\n| --- |", ["dropped-formatting"]),
    ],
)
def test_pure_markdown_warns_of_each_loss(block, expected, codes):
    assert written([block], html=False) == (expected, codes)


@pytest.mark.parametrize(
    ("block", "expected", "codes"),
    [
        (Block("heading", "a", children=[Block("paragraph", "b")]), "## a\n\nb", ["lifted-children"]),
        (item("a", "Blockquote", Block("paragraph", "b")), "> a\n>\n> b", ["lifted-children"]),
        (Block("paragraph", "a", props={"indent": 2, "mood": "calm"}), "a", ["dropped-prop", "dropped-prop"]),
        (Block("paragraph", [styled("a", "glow")]), "a", ["dropped-style"]),
        (Block("unknown", "*a*", props={"name": "poll"}), r"\*a\*", ["dropped-content"]),
        (item("a", "Ordered", listStart=-1), "0. a", ["dropped-prop"]),
        (item("a", type="todo"), "- [ ] a", ["dropped-prop"]),
        (Block("code-block", "a\x00\ud800"), "```\na\ufffd\ufffd\n```", ["replaced-character"]),
        (Block("paragraph", [styled("\va\vb\x85", "italic")]), "*&#32;a\vb&#32;*", ["replaced-character"]),
    ],
)
def test_what_html_cannot_help_with_gives_a_warning(block, expected, codes):
    assert written([block]) == (expected, codes)


@pytest.mark.parametrize("html", [True, False])
@pytest.mark.parametrize(("last", "expected"), [(Block("heading", "a"), "## a"), (Block("paragraph", "a"), "a")])
def test_the_paragraph_that_an_editor_adds_at_the_end_is_left_out(last, expected, html):
    assert written([last, Block()], html=html) == (expected, [])


def test_a_warning_names_its_block():
    warnings = []
    parent = Block("paragraph", "a", id="parent", children=[Block("paragraph", [styled("b", "glow")], id="child")])
    to_markdown(from_blocks([parent]), on_warning=warnings.append)
    assert [warning.block_id for warning in warnings] == ["parent", "child"]


@pytest.mark.parametrize("html", [True, False])
@pytest.mark.parametrize("url", ["javascript:run()", " JaVa\tScript:run()", "data:text/html,run()"])
@pytest.mark.parametrize(
    "make",
    [
        lambda url: Block("paragraph", [Link(url, "a")]),
        lambda url: Block("paragraph", ["a", Inline("inlineImage", {"url": url})]),
        lambda url: Block("image", props={"url": url}),
        lambda url: Block("image", "a", props={"url": url}),
        lambda url: Block("embed", props={"url": url}),
    ],
)
def test_script_urls_are_not_written(make, url, html):
    markdown, codes = written([make(url)], html=html)
    assert "run()" not in markdown
    assert "unsafe-url" in codes


def test_a_reference_in_a_url_stays_one():
    assert_round_trip([Block("paragraph", [Link("java&#115;cript:run()", "a")])], "[a](java&amp;#115;cript:run())")


def test_preserved_html_is_written_only_on_request():
    raw = "<x-card onclick='run()'>a</x-card>"
    block = Block("unknown", props={"name": "html.preserved", "data": {"tagName": "x-card", "rawHtml": raw}})
    assert written([block]) == ("<p>a</p>", ["dropped-raw-html"])
    assert written([block], raw_html=True) == (raw, [])
