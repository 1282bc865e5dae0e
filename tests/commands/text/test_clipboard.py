from functools import partial

import pytest

from prosetree import Editor, commands
from prosetree.errors import ContentError, SchemaError
from prosetree.schema import block_schema
from prosetree.testing import BlockBuilders, without_ids

b = BlockBuilders()
doc, p, block, ul, ol = b.doc, b.p, b.block, b.ul, b.ol
h, code, br = b.heading, b["code-block"], b.hardBreak()


def table(*rows):
    return b.table(*[b.tableRow(*map(b.tableCell, row)) for row in rows])


def image(*caption):
    return b.image(*caption, url="/a.png")


def test_copy_and_cut(act, check, state_of):
    before = doc("a<a>b", p(b.bold("c<b>d")))
    copied = commands.copy(state_of(before))
    assert copied.text == "b\nc"
    assert "<strong>c</strong>" in copied.html
    assert check(before, commands.cut, doc(p("a<a>", b.bold("d")))).get_meta("clipboard") == copied
    act(before, Editor.cut, doc(p("a<a>", b.bold("d"))))
    assert commands.copy(state_of(doc("a<a>"))) is None
    check(doc("a<a>"), commands.cut, None)


@pytest.mark.parametrize(
    "before",
    [
        doc("a<a>b<b>c"),
        doc(h("a<a>b"), ul("c", block("d", ol("e"))), table("xy"), "f<b>g"),
        doc(ol("a<a>b", "c", "d<b>e", "f")),
        doc(block("a<a>b", indent=2), block("c<b>d", indent=1)),
        doc(table(["a<a>b", "c"], ["d<b>e", "f"])),
        doc(table(["a", "b<a>c"], ["d", "e"], ["f<b>g", "h"])),
        doc(table(["a", "b<a>c", "d<b>e"])),
    ],
)
def test_pasting_what_was_cut_restores_the_document(state_of, before):
    tr = state_of(before).tr
    copied = commands.copy(tr)
    assert commands.cut(tr)
    assert commands.paste(tr, html=copied.html, text=copied.text)
    assert without_ids(tr.doc) == without_ids(before)


@pytest.mark.parametrize(
    ("before", "data", "after"),
    [
        (doc("a<a>b<b>c"), {"text": "x"}, doc("ax<a>c")),
        (doc("a<a>b"), {"text": "x\ny\nz"}, doc("ax", "y", "z<a>b")),
        (doc("a<a>"), {"text": "x\n"}, doc("ax", "<a>")),
        (doc(ul("<a>")), {"text": "x"}, doc(ul("x<a>"))),
        (doc(h("a<a>")), {"html": "<p><b>x</b></p>"}, doc(h("a", b.bold("x<a>")))),
        (doc("<a>"), {"html": "<h2>x</h2><p>y</p>"}, doc(h("x"), "y<a>")),
        (doc("a<a>b"), {"html": "<h2>x</h2>"}, doc("a", h("x<a>"), "b")),
        (doc("<a>b"), {"html": "<hr>"}, doc(b.divider(), "<a>b")),
        (doc(ul("a<a>", "b")), {"html": "<ul><li>x<li>y</ul>"}, doc(ul("a", "x", "y<a>", "b"))),
        (doc(ul("a", "<a>")), {"markdown": "- x\n  - y"}, doc(ul("a", block("x", ul("y<a>"))))),
        (doc(code("a<a>")), {"html": "<p><b>x</b></p>", "text": "x\r\n y"}, doc(code("ax\n y<a>"))),
        (doc(code("<a>")), {"markdown": "# x"}, doc(code("# x<a>"))),
        (doc(code("<a>")), {"html": "<h1>x</h1><table><tr><td>y<td>z</table>"}, doc(code("x\ny\tz<a>"))),
        (doc(image("<a>")), {"html": "<h1>x</h1><p><b>y</b></p>"}, doc(image("x", br, b.bold("y<a>")))),
        (doc(image("<a>")), {"html": '<img src="/a.png">'}, doc(image(), image("<a>"))),
        (doc(table(["<a>"])), {"text": "x\ny"}, doc(b.table(b.tableRow(b.tableCell("x", br, "y<a>"))))),
        (
            doc(table(["a", "b<a>"])),
            {"html": "<table><tr><td>w<td>x<tr><td>y<td>z</table>"},
            doc(table(["a", "bw", "x"], ["", "y", "z<a>"])),
        ),
        (
            doc(table(["<a>", "a"], "bc")),
            {"html": "<table><tr><td>w<td>x<tr><td>y<td>z</table>"},
            doc(table(["", "a"], "bc"), table("wx", ["y", "z<a>"])),
        ),
        (doc(table(["<a>", "a"])), {"html": "<table><tr><td>x<td></table>"}, doc(table(["x<a>", "a"]))),
        (doc(p(b.bold("a<a>b"))), {"text": "x\ny"}, doc(p(b.bold("ax")), p(b.bold("y<a>b")))),
        (doc(p(b.bold("a<a>b"))), {"html": "x", "text": "x"}, doc(p(b.bold("a"), "x<a>", b.bold("b")))),
        (doc(h("a<a>b")), {"text": "x\ny"}, doc(h("ax"), "y<a>b")),
        (doc(ul("a<a>", "b")), {"text": "x\ny"}, doc(ul("ax", "y<a>", "b"))),
        (doc(b.quote("a<a>b", "c")), {"text": "x\ny"}, doc(b.quote("ax", "y<a>b", "c"))),
        (doc(block("a<a>b", indent=2)), {"text": "x\ny"}, doc(block("ax", indent=2), block("y<a>b", indent=2))),
        (doc(block("<a>", indent=1)), {"markdown": "- x"}, doc(ul(block("x<a>", indent=1)))),
        (doc("a<a>b<b>"), {"text": ""}, None),
    ],
)
def test_paste(act, check, before, data, after):
    act(before, partial(Editor.paste, **data), after)
    check(before, partial(commands.paste, **data), after)


def test_paste_warns_of_marks_that_code_cannot_hold(state_of):
    warnings = []
    commands.paste(state_of(doc(code("<a>"))).tr.set_meta("onWarning", warnings.append), html="<b>x</b>")
    assert [warning.code for warning in warnings] == ["dropped-style"]


def test_paste_warns_of_blocks_that_become_lines(check):
    paste = partial(commands.paste, markdown="# x\n- y")
    assert check(doc(image("<a>")), paste, doc(image("x", br, "y"))).get_meta("warnings") == ["dropped-formatting"]


def test_a_copy_from_another_schema_is_pasted(check, state_of):
    other = BlockBuilders(block_schema(blocks={"spoiler": {"content": "inline*"}}))
    shared = commands.copy(state_of(other.doc("<a>x", other.heading("y<b>"))))
    for content in (shared, shared.slice):
        check(doc("a<a>"), partial(commands.paste, content=content), doc("ax", h("y<a>")))

    foreign, tr = commands.copy(state_of(other.doc("<a>x", other.spoiler("y<b>")))), state_of(doc("<a>")).tr
    with pytest.raises(SchemaError, match="'spoiler'"):
        commands.paste(tr, foreign.slice)
    assert commands.paste(tr.set_meta("onWarning", lambda _: None), foreign)
    assert tr.doc.text_content == "xy"


def test_a_string_is_not_a_clipboard(state_of):
    with pytest.raises(ContentError, match="text=, not 'x'"):
        commands.paste(state_of(doc("<a>")).tr, "x")


def test_an_empty_paragraph_gives_way_to_the_copied_block(check, state_of):
    paste = partial(commands.paste, content=commands.copy(state_of(doc(ul(h("a<a>b"), "c<b>d")))).slice)
    check(doc("<a>"), paste, doc(ul(h("b"), "c<a>")))
    check(doc("x<a>y"), paste, doc("xb", ul("c<a>y")))
