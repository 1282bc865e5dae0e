import pytest

from prosetree import Editor, Extension, PluginError, blocknote_schema, tiptap_schema
from prosetree.plugins import InputRule, input_rules
from prosetree.testing import BlockBuilders, tags, without_ids
from tests.state import classic

b = BlockBuilders()
code_block = b["code-block"]


def editing(*blocks, **options):
    doc = b.doc(*blocks or ["<a>"])
    editor = Editor(doc, without=["trailing-block"], **options)
    editor.select(tags(doc)["a"])
    return editor


RULES = [
    ("# ", [b.heading("x", level=1)]),
    ("###### ", [b.heading("x", level=6)]),
    *[(marker, [b.ul("x")]) for marker in ("- ", "+ ", "* ")],
    ("1. ", [b.ol("x")]),
    ("7) ", [b.ol("x", start=7)]),
    ("> ", [b.quote("x")]),
    *[(marker, [b.todo("x")]) for marker in ("[] ", "[ ] ")],
    ("[x] ", [b.todo("x", checked=True)]),
    ("``` ", [code_block("x")]),
    ("```c++ ", [code_block("x", language="c++")]),
    ("~~~py ", [code_block("x", language="py")]),
    *[(marker, [b.divider(), "x"]) for marker in ("*** ", "___ ")],
    *[(f"😀 {pair}a{pair}", [b.p("😀 ", b.bold("a"), "x")]) for pair in ("**", "__")],
    *[(f"{pair}a 😀 b{pair}", [b.p(b.italic("a 😀 b"), "x")]) for pair in "*_"],
    ("***a***", [b.p(b.bold(b.italic("a")), "x")]),
    ("~~a~~", [b.p(b.strike("a"), "x")]),
    ("`*a* --`", [b.p(b.code("*a* --"), "x")]),
    ("a--", ["a—x"]),
]


@pytest.mark.parametrize(
    ("typed", "blocks"),
    [
        *RULES,
        ("---", [b.divider(), "x"]),
        ("```py\n", [code_block("x", language="py")]),
        ("- [ ] ", [b.todo("x")]),
        ("- # ", [b.ul(b.heading("x", level=1))]),
        ("**a *b* c**", [b.p(b.bold("a ", b.italic("b"), " c"), "x")]),
    ],
)
def test_what_a_rule_makes(typed, blocks):
    editor = editing()
    editor.type(f"{typed}x")
    assert without_ids(editor.doc) == b.doc(*blocks)


@pytest.mark.parametrize("key", ["Backspace", "Mod-z"])
@pytest.mark.parametrize("typed", [typed for typed, _ in RULES])
def test_a_rule_can_be_taken_back(typed, key):
    editor = Editor()
    editor.type(typed)
    assert editor.press(key)
    assert without_ids(editor.doc) == b.doc(typed)
    assert editor.selection.head == editor.selection.resolved_head.end()


def test_backspace_only_deletes_once_something_else_has_happened():
    editor = editing()
    editor.type("a--b")
    editor.press("Backspace")
    editor.press("Backspace")
    assert editor.blocks[0].text == "a"


@pytest.mark.parametrize(
    "typed", ["####### ", "a # ", " - ", "1.5 ", "snake_case_", "2 * 3 *", "** a**", "\\*a*", "~a~", "`a--", "****"]
)
def test_what_stays_as_typed(typed):
    editor = editing()
    editor.type(typed)
    assert without_ids(editor.doc) == b.doc(typed)


@pytest.mark.parametrize("typed", ["# ", "- ", "**a**", "--", "---"])
def test_no_rule_applies_in_code(typed):
    for place in (code_block, lambda text: b.p(b.code(f"a{text}"))):
        editor = editing(place("<a>"))
        editor.type(typed)
        assert without_ids(editor.doc) == b.doc(place(typed))


@pytest.mark.parametrize(
    "place",
    [b.heading, b.image, lambda *text: b.table(b.tableRow(b.tableCell(*text)))],
    ids=["heading", "caption", "cell"],
)
def test_outside_paragraphs_only_inline_rules_apply(place):
    editor = editing(place("<a>"))
    editor.type("- *a*")
    assert without_ids(editor.doc) == b.doc(place("- ", b.italic("a")))


def test_a_block_rule_keeps_the_id_the_text_after_the_caret_and_the_children():
    editor = editing(b.block("<a>text", b.block("child", id="c"), id="a"))
    editor.type("## ")
    assert editor.doc == b.doc(b.block(b.heading("text", level=2), b.block("child", id="c"), id="a"))


@pytest.mark.parametrize("before", [["a", b.hardBreak()], ["a" * 600], [b.variable(name="v")]])
def test_a_block_rule_needs_the_very_start_of_the_block(before):
    editor = editing(b.p(*before, "<a>"))
    editor.type("# ")
    assert without_ids(editor.doc) == b.doc(b.p(*before, "# "))


def test_pasted_text_sets_off_no_rule():
    editor = editing()
    editor.paste(text="# a--")
    assert without_ids(editor.doc) == b.doc("# a--")


SMILE = InputRule(r":\)$", lambda tr, _match, from_, to: bool(tr.insert_text("🙂", from_, to)))


def test_own_rules_come_first_and_may_decline():
    rules = [InputRule("--$", lambda *_: False), InputRule("^# $", SMILE.handler, triggers=" "), SMILE]
    editor = editing(extensions=[Extension("own", rules=rules)])
    editor.type("# --:)")
    assert without_ids(editor.doc) == b.doc("🙂—🙂")


def test_rules_work_in_any_schema():
    state = classic.state_of(classic.doc(classic.p(":<a>")), input_rules([SMILE]))
    assert state.apply(state.tr.insert_text(")").set_meta("typed", ")")).doc.text_content == "🙂"


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: InputRule("(", SMILE.handler), "no regular expression"),
        (lambda: InputRule(b"a$", SMILE.handler), "no regular expression"),
        (lambda: InputRule("a$", "b"), "handler must be a function"),
        (lambda: InputRule("a$", SMILE.handler, triggers=["a"]), "triggers must be a str"),
        (lambda: input_rules(SMILE), "a list of InputRules"),
    ],
)
def test_mistakes_are_named(make, message):
    with pytest.raises(PluginError, match=message):
        make()


@pytest.mark.parametrize("schema", [tiptap_schema(), blocknote_schema()], ids=["tiptap", "blocknote"])
@pytest.mark.parametrize("marker", ["---", "*** ", "___ "])
def test_a_divider_is_typed_under_an_editors_schema(schema, marker):
    editor = Editor(schema=schema)
    editor.type(f"a\n{marker}b")
    assert editor.dumps("markdown") == "a\n\n---\n\nb\n"
