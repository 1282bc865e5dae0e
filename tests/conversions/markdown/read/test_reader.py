import subprocess
import sys

import pytest

from prosetree.conversions import Block, Cell, Inline, Link, Table, Text, from_blocks, to_blocks
from prosetree.conversions.markdown import from_markdown, to_markdown
from prosetree.errors import LimitError
from prosetree.limits import use_limits
from prosetree.testing import without_ids

BOLD, BULLET, QUOTED = {"bold": True}, {"listType": "Unordered"}, {"listType": "Blockquote"}


def paragraph(*content, children=(), **props):
    return Block("paragraph", content, props=props, children=children)


def assert_reads(markdown, blocks, codes=()):
    warnings = []
    assert without_ids(from_markdown(markdown, on_warning=warnings.append)) == without_ids(from_blocks(blocks))
    assert [warning.code for warning in warnings] == list(codes)


@pytest.mark.parametrize(
    ("markdown", "blocks"),
    [
        ("", [Block()]),
        ("a\nb  \nc\\\nd &copy;&#35;", [paragraph("a b\nc\nd ©#")]),
        ("~a~ ~~b~~", [paragraph(Text("a", {"strike": True}), " ", Text("b", {"strike": True}))]),
        ("****a**** b", [paragraph(Text("a", BOLD), " b")]),
        ("Title\n===", [Block("heading", "Title", props={"level": 1})]),
        ("```py\na\n```\n\n    b", [Block("code-block", "a", props={"language": "py"}), Block("code-block", "b")]),
        ('[a][r]\n\n[R]: </Köln 2> "t"', [paragraph(Link("/Köln 2", "a", "t"))]),
        ("![*a*](/i)", [Block("image", props={"url": "/i", "alt": "a"})]),
        ("b ![](/i)", [paragraph("b ", Inline("inlineImage", {"url": "/i"}))]),
        ("3. a\n4. b", [paragraph("a", listType="Ordered", listStart=3), paragraph("b", listType="Ordered")]),
        ("- a\n\n  b", [paragraph("a", children=[paragraph("b")], **BULLET)]),
        ("- [X] a\n- [ ]", [Block("todo", "a", props={"checked": True}), Block("todo")]),
        ("1. [ ] a", [Block("todo", "a", props={"listType": "Ordered"})]),
        ("> - a", [paragraph(children=[paragraph("a", **BULLET)], **QUOTED)]),
        (
            "a | b\n--: | --\nc",
            [
                Block(
                    "table",
                    Table(
                        [
                            [Cell("a", header=True, props={"textAlignment": "right"}), Cell("b", header=True)],
                            [Cell("c", props={"textAlignment": "right"}), Cell()],
                        ]
                    ),
                )
            ],
        ),
    ],
)
def test_gfm(markdown, blocks):
    assert_reads(markdown, blocks)


@pytest.mark.parametrize(
    ("markdown", "links"),
    [
        ("See https://a.b/c_d_e.", {"https://a.b/c_d_e": "https://a.b/c_d_e"}),
        ("(www.a.b/c_(d))", {"www.a.b/c_(d)": "http://www.a.b/c_(d)"}),
        ('"ftp://a.b" [http://c.d]', {"ftp://a.b": "ftp://a.b", "http://c.d": "http://c.d"}),
        ("**http://a.b**\\\nc", {"http://a.b": "http://a.b"}),
        ("jo_ann@a.co, _x\\_y@a.co_", {"jo_ann@a.co": "mailto:jo_ann@a.co", "x_y@a.co": "mailto:x_y@a.co"}),
        ("[http://a.b a@b.co](/u)", {"http://a.b a@b.co": "/u"}),
        ('<a href="/u">http://a.b a@b.co</a>', {"http://a.b a@b.co": "/u"}),
        ("notes.md pkg@1.2.3 www.a_b.c `http://a.b` http\\://a.b a\\@b.co", {}),
    ],
)
def test_bare_links(markdown, links):
    [block] = to_blocks(from_markdown(markdown))
    assert {item.text: item.href for item in block.content if isinstance(item, Link)} == links


@pytest.mark.parametrize(
    ("markdown", "blocks", "codes"),
    [
        ("a <b>b *c*</b>  d", [paragraph("a ", Text("b ", BOLD), Text("c", BOLD | {"italic": True}), "  d")], []),
        ("<b>a\n\nb", [paragraph(Text("a", BOLD)), paragraph("b")], ["misnested-tag"]),
        ("- [ ] <b>a</b>", [Block("todo", [Text("a", BOLD)])], []),
        (
            '<div align="center">\n\n# a\n\n</div>\n\nb',
            [Block("heading", "a", props={"level": 1, "textAlignment": "center"}), paragraph("b")],
            [],
        ),
        (
            "<div>\n\n- [x] a\n\n```py\nb\n```\n\n</div>",
            [Block("todo", "a", props={"checked": True}), Block("code-block", "b", props={"language": "py"})],
            [],
        ),
        ("<table><tr><td>\n\n**a**\n\n<td>b</table>", [Block("table", Table([[Cell([Text("a", BOLD)]), "b"]]))], []),
        ("> <div hidden>\n\na", [paragraph(**QUOTED), paragraph("a")], ["unclosed-tag"]),
        ("- a\n\n<ul><li>b</ul>", [paragraph("a", **BULLET), paragraph("b", listStart=1, **BULLET)], []),
        ("a <!-- b\nb --> c", [paragraph("a c")], ["dropped-content"]),
        ("a <?php b ?> c", [paragraph("a c")], ["dropped-content"]),
        ("Put it in a <script> tag.", [paragraph("Put it in a <script> tag.")], []),
        ("A List<String> in a <select>, <b>c</b>", [paragraph("A List<String> in a <select>, ", Text("c", BOLD))], []),
    ],
)
def test_raw_html_reads_as_a_browser_would_show_it_within_its_block(markdown, blocks, codes):
    assert_reads(markdown, blocks, codes)


def test_details_and_scripts():
    markdown = "<details>\n<summary>More</summary>\n\n- *a*\n\n</details>\n\n<script>\nrun()\n</script>\n\nb"
    blocks = to_blocks(from_markdown(markdown, on_warning=lambda warning: None))
    assert [(block.text, block.props.get("listType")) for block in (*blocks, *blocks[0].children)] == [
        ("More", None),
        ("b", None),
        ("a", "Unordered"),
    ]


@pytest.mark.parametrize(
    "markdown",
    [
        "[a](javascript:run())",
        "[a](JAVA&#115;cript:run())",
        "[a](<java\tscript:run()>)",
        "[a]\n\n[a]: vbscript:run()",
        "![a](data:text/html,run())",
        "[a](javascript:run()) <u>b</u>",
        '<a href="javascript:run()">a</a>',
    ],
)
def test_script_urls_are_refused(markdown):
    warnings = []
    doc = from_markdown(markdown, on_warning=warnings.append)
    assert "run()" not in str(doc.to_json())
    assert doc.text_content.startswith("a")
    assert [warning.code for warning in warnings] == ["unsafe-url"]


@pytest.mark.parametrize(
    ("part", "code"),
    [
        ("[a]: /unused\r\n", "dropped-content"),
        ("[](/u)\r\n", "dropped-content"),
        ("[a]()\r\n", "dropped-style"),
        ("```py 100%\r\n```\r\n", "dropped-prop"),
        ("a <x-y>b</x-y>\r\n", "unknown-tag"),
    ],
)
def test_a_warning_has_the_offsets_of_its_lines(part, code):
    markdown, warnings = f"---\r\na: b\r\n---\r\nfirst\r\n\r\n{part}\r\nlast", []
    from_markdown(markdown, on_warning=warnings.append)
    assert [(warning.code, markdown[warning.start : warning.end]) for warning in warnings] == [(code, part)]


def test_cells_beyond_the_header_give_a_warning():
    assert_reads("|a|\n|-|\n|b|c|", [Block("table", Table([[Cell("a", header=True)], ["b"]]))], ["dropped-content"])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_files_as_people_save_them(encoding):
    clean = "---\ntitle: é\n---\n\n# é\n\n```\na\nb\n```\n"
    doc = from_markdown(clean.replace("\n", "\r\n").encode(encoding), on_warning=lambda warning: None)
    assert to_markdown(doc) == clean


@pytest.mark.parametrize(
    ("markdown", "limit"),
    [
        (">" * 101 + " a", "block_depth"),
        (">" * 50_000, "block_depth"),
        ("- " * 101 + "a", "block_depth"),
        ("[" * 5_000 + "]" * 5_000, "block_depth"),
        ("![" * 5_000 + "a" + "](b)" * 5_000, "block_depth"),
        ("> # a\nb\n" * 2_000, "block_depth"),
        (">" * 90 + " a\n" + "b\n" * 5_000, "block_depth"),
        ("[a]: /" + "u" * 50_000 + "\n\n" + "[a] " * 1_001, "line 1, copied .*input_bytes"),
        ("<div>" * 3_000, "html_depth"),
        ("|a" * 300 + "\n" + "|-" * 300 + "\n" + "b\n" * 300, "lack more than"),
    ],
    ids=lambda value: value[:12],
)
def test_what_is_too_deep_or_too_large_is_an_error_and_not_cut(markdown, limit):
    with pytest.raises(LimitError, match=limit):
        from_markdown(markdown)


def test_lines_without_a_marker_go_on_in_a_quote():
    assert from_markdown(">>> a\n" + "b\n" * 2_000).text_content == "a" + " b" * 2_000
    assert len(to_blocks(from_markdown("> # a\nb\n" * 200))) == 400


def test_the_limit_on_cells_names_the_line():
    with use_limits(table_cells=5), pytest.raises(LimitError, match=r"line 6: .*table_cells"):
        from_markdown("a\n\n|a|b|\n|-|-|\n|c|d|\n|e|f|")


@pytest.mark.parametrize("marker", ["> ", "- "])
@pytest.mark.parametrize("depth", [100, 400])
def test_nesting_up_to_the_limit_keeps_its_content(marker, depth):
    with use_limits(block_depth=depth):
        doc = from_markdown(marker * depth + "[deep](/u)")
        assert from_markdown(to_markdown(doc)).text_content == "deep"


@pytest.mark.parametrize("text", ["[" * 5_000, "*" * 5_000 + "a", "*a " * 2_000, "`a``" * 3 + "`" * 500 + "b"], ids=len)
def test_long_runs_survive(text):
    doc = from_blocks([paragraph(text)])
    assert from_markdown(to_markdown(doc)).text_content == text


def test_brackets_nest_as_deep_as_the_limit_allows():
    with use_limits(block_depth=10**9):
        assert from_markdown("![" * 400 + "a" + "](b)" * 400).child(0).child(0).child(0).attrs["alt"] == "a"


def test_a_link_after_many_brackets_is_still_a_link():
    assert_reads("[" * 50 + "[a](/u)", [paragraph("[" * 50, Link("/u", "a"))])


def test_each_direction_loads_only_what_it_needs():
    script = """
import sys, prosetree
from prosetree.conversions.markdown import find_complete_pair
prosetree.dumps(prosetree.loads("a", "text"), "markdown")
assert "markdown_it" not in sys.modules
prosetree.dumps(prosetree.loads("# *a* [b](c)\\n- `d`", "markdown"), "markdown")
assert not {"tinycss2", "prosetree.conversions.html"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)
