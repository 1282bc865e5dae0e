"""Editing under schemas without containers. The keys under Tiptap's schema are in `key_cases`."""

import pickle
from functools import partial

import pytest

from prosetree import (
    Block,
    ContentError,
    Editor,
    PositionError,
    SchemaError,
    UnknownBlockError,
    block_schema,
    commands,
    loads,
    tiptap_schema,
)
from tests.commands.notation import parse
from tests.commands.other_schemas import BASIC, BLOCKNOTE, ODD, TIPTAP, WITH_IDS, after, editor_of
from tests.editor.calls import calls_made


def run(command, *args, **kwargs):
    return lambda editor: editor.run(command, *args, **kwargs)


toggle = partial(run, commands.toggle_block_type)


def insert(*args, **kwargs):
    return lambda editor: editor.insert_content(*args, **kwargs)


@pytest.mark.parametrize(
    ("before", "action", "expected"),
    [
        ('"a[b]"', "Mod-b", 'p("a" strong("[b") "]")'),
        ('"a[b]"', "Mod-u", '"a[b]"'),
        ('"a|"', "Shift-Enter", 'p("a" br "|")'),
        ('"|"', ("type", "3. *a*\nb"), 'ol{"order": 3}(li(p(em("a"))) li"b|")'),
        ('"|"', ("type", "```py\na"), 'pre"a|"'),
        ('"|"', ("type", "[x] ~~a~~"), '"[x] ~~a~~|"'),
        ('p("a" br "b|")', lambda editor: editor.replace_text("a\nb", "c\nd"), 'p("c" br "d|")'),
    ],
)
def test_the_basic_schema_goes_by_meanings(before, action, expected):
    assert after(BASIC, before, action) == expected


@pytest.mark.parametrize(
    ("before", "action", "expected"),
    [
        ('title"a|b" line"c"', "Enter", 'title"a" line"|b" line"c"'),
        ('title"|a" line"c"', "Enter", 'title"" line"|a" line"c"'),
        ('title"a" line"|b"', "Backspace", 'title"a" line"|b"'),
        ('title"a" line"|b" line"c"', "Backspace", 'title"a|b" line"c"'),
        ('title"a" line"b|"', "Shift-Enter", 'title"a" line"b|"'),
        ('title"" section(head"a|" line"b")', "Enter", 'title"" section(head"a" line"|" line"b")'),
        ('title"" steps(step"a|b")', "Enter", 'title"" steps(step"a" step"|b")'),
        ('title"" steps(step"a" step"|")', "Enter", 'title"" steps(step"a") line"|"'),
        ('title"" steps(step"a" step"|b" step"c")', "Backspace", 'title"" steps(step"a") line"|b" steps(step"c")'),
        ('title"" line"a[" line"b]"', toggle("Ordered"), 'title"" steps(step"a[" step"b]")'),
        ('title"" figure(picture caption"a|")', "Enter", 'title"" figure(picture caption"a") line"|"'),
        ('title"" grid(row(cell"a|") row(cell"b"))', "Enter", 'title"" grid(row(cell"a") row(cell"[b]"))'),
        ('title"" grid(row(cell"a|"))', ("paste", {"text": "x\ny"}), 'title"" grid(row(cell"ax y|"))'),
    ],
)
def test_an_odd_schema_gets_what_it_allows(before, action, expected):
    assert after(ODD, before, action) == expected


def test_a_required_title_is_not_added_to_what_is_pasted():
    titled = tiptap_schema(nodes={"doc": {"content": "heading block*"}})
    assert after(titled, 'h"t" "a|b"', ("paste", {"text": "x\ny"})) == 'h"t" "ax" "y|b"'
    assert after(titled, 'h"t|"', insert("- x", "markdown", at=3)) == 'h"t|" ul(li"x")'


def test_a_format_that_has_no_place_gives_a_warning():
    pasted = ("paste", {"html": "<b>x</b>"})
    assert after(ODD, 'title"a|" line""', pasted, warnings=["dropped-style"]) == 'title"ax|" line""'
    assert after(TIPTAP, 'pre"a" p(bold("|b"))', "Backspace", warnings=["dropped-style"]) == 'pre"a|b"'


@pytest.mark.parametrize(
    ("before", "action", "expected"),
    [
        ('p{"textAlign": "right"}"a|"', toggle("heading", {"level": 2}), 'h{"textAlign": "right", "level": 2}"a|"'),
        ('h"a|"', toggle("heading"), '"a|"'),
        ('"a[" h"b" "c]"', toggle("bulletList"), 'ul(li("a[" h"b") li"c]")'),
        ('ul(li"a" li"b|")', toggle("Unordered"), 'ul(li"a") "b|"'),
        ('ul(li"a" li"b|")', toggle("Ordered"), 'ol(li"a" li"b|")'),
        ('ul(li"a" li"b|")', toggle("taskList"), 'tasks(task"a" task"b|")'),
        ('"a|"', toggle("Blockquote"), 'quote"a|"'),
        ('quote("a" "b|")', toggle("blockquote"), 'quote"a" "b|"'),
        ('"a|"', run(commands.insert_table, 1, 2), '"a" table(tr(td"|" td""))'),
        ('table(tr(th"a|") tr(td"b"))', run(commands.add_column), 'table(tr(th"a|" th"") tr(td"b" td""))'),
        ('table(tr(td"a[" td("b]" hr)))', run(commands.merge_cells), 'table(tr(td{"colspan": 2}("|a" "b" hr)))'),
        ('"x" table(tr(td"a|"))', run(commands.remove_row), '"x|"'),
        ('"a[b]"', run(commands.apply_link, "/x"), 'p("a" link{"href": "/x"}("[b") "]")'),
        (
            'table(tr(td"|" td""))',
            ("paste", {"html": "<table><tr><td>x<td>y<tr><td>z<td></table>"}),
            'table(tr(td"x" td"y") tr(td"z|" td""))',
        ),
    ],
)
def test_a_toolbars_commands(before, action, expected):
    assert after(TIPTAP, before, action) == expected


@pytest.mark.parametrize(
    ("schema", "before", "action", "expected"),
    [
        (TIPTAP, '"a|b"', insert("*x*", "markdown"), 'p("a" italic("x") "|b")'),
        (TIPTAP, '"|ab"', insert("<p>x</p><p>y</p>", "html", at=2), '"|a" "x" "y" "b"'),
        (TIPTAP, '"a|"', insert("# x", "markdown", at=0), 'h"x" "a|"'),
        (TIPTAP, '"|a"', insert("x", "text", at=3), '"|a" "x"'),
        (TIPTAP, '"|abc"', insert("x", "text", at=2, to=3), '"|axc"'),
        (TIPTAP, 'ul(li"|a" li"b")', insert("- x", "markdown", at=6), 'ul(li"|a" li"x" li"b")'),
        (TIPTAP, '"a|"', insert(TIPTAP.node("mention", {"id": "7"})), 'p("a" mention{"id": "7"} "|")'),
        (TIPTAP, '"|a"', insert([Block("todo", "x")], at=3), '"|a" tasks(task"x")'),
        (TIPTAP, '"|a"', insert(parse(BLOCKNOTE, 'ul"x"')[0], at=3), '"|a" ul(li"x")'),
        (TIPTAP, '"a|"', insert({"type": "text", "text": "x"}, "prosemirror"), '"ax|"'),
        (BLOCKNOTE, '"a|b"', insert("*x*", "markdown"), 'p("a" italic("x") "|b")'),
        (BLOCKNOTE, '"a|"', insert("- x\n  - y", "markdown", at=0), 'ul"x"(ul"y") "a|"'),
        (BLOCKNOTE, '"|ab"', insert("# x", "markdown", at=4), '"|a" h"x" "b"'),
    ],
)
def test_inserting_content(schema, before, action, expected):
    assert after(schema, before, action) == expected


@pytest.mark.parametrize("schema", [TIPTAP, BLOCKNOTE, block_schema()])
def test_one_insertion_does_not_replace_the_one_before(schema):
    editor = Editor(schema=schema, without=["trailing-block"])
    for source in ("a", "---", "---", "b", "---", "# c"):
        assert editor.insert_content(source, "markdown")
    assert editor.dumps("markdown") == "a\n\n---\n\n---\n\nb\n\n---\n\n# c\n"


def test_inserting_content_under_the_block_schema():
    editor = Editor(loads("one\n\n- two", "markdown"), without=["trailing-block"])
    assert editor.insert_content("**big** ", "text", at=editor.find("two")[0].from_)
    assert editor.insert_content("<h1>Top</h1>", "html", at=0)
    assert editor.insert_content("*1*", "markdown", at=editor.find("one")[0].from_, to=editor.find("one")[0].to)
    assert editor.insert_content("End", "markdown", at=editor.doc.content.size)
    assert editor.dumps("markdown") == "# Top\n\n*1*\n\n- \\*\\*big\\*\\* two\n\nEnd\n"


def test_queries_speak_of_blocks():
    editor = editor_of(TIPTAP, 'h{"level": 2}"a[" ol(li(p(bold("b")))) tasks(task{"checked": true}"c]")')
    heading, item, task = commands.selected_blocks(editor.state)
    assert (heading.type, heading.props["level"], item.props["listType"]) == ("heading", 2, "Ordered")
    assert (task.type, task.props["checked"]) == ("todo", True)
    assert commands.active_block(editor.state) == heading
    editor.select(editor.find("b")[0].to)
    assert commands.active_marks(editor.state) == {"bold"}
    assert commands.available_commands(editor.state) == {"toggle_mark", "split_block", "outdent_blocks", "insert_table"}
    assert [block.text for block in editor.blocks] == ["a", "b", "c"]


def test_unique_ids_stay_with_their_text_and_changes_name_them():
    names = (f"n{number}" for number in range(9))
    editor, changes = editor_of(WITH_IDS, 'h{"id": "a"}"|ab" p{"id": "b"}"c"', make_id=names.__next__), []
    editor.on_change(changes.append)
    editor.press("Enter")
    editor.select(editor.find("a")[0].to)
    editor.press("Enter")
    editor.select(editor.find("c")[0].from_)
    editor.press("Backspace")
    assert list(map(repr, changes)) == [
        "Change(added=('n0',))",
        "Change(added=('n1',), changed=('a',))",
        "Change(changed=('n1',), removed=('b',))",
    ]
    assert (editor.get_block("a").text, editor.get_block("n1").text) == ("a", "bc")
    with pytest.raises(UnknownBlockError, match="'b'"):
        editor.get_block("b")


def test_the_id_of_a_mention_is_not_a_blocks():
    twice = 'p{"id": "a"}(mention{"id": "7"} mention{"id": "7"} "|")'
    assert after(WITH_IDS, twice, ("type", "x"), ids=True) == twice.replace("|", "x|")


@pytest.mark.parametrize(
    ("action", "error", "named"),
    [
        (lambda e: e.insert_blocks([Block()]), SchemaError, "has no blocks with ids and children; work by position"),
        (lambda e: e.get_block("a"), SchemaError, "needs the block schema or BlockNote's"),
        (lambda e: e.nest_blocks(), SchemaError, "needs the block schema or BlockNote's"),
        (run(commands.insert_variable, "x"), SchemaError, "no variables"),
        (run(commands.resize_column, 0, 50), SchemaError, "no widths in percent"),
        (toggle("headng"), SchemaError, "'headng'"),
        (toggle("heading", {"lvel": 1}), SchemaError, "'lvel'"),
        (insert("x"), ContentError, "say which format"),
        (insert("x", "text", at=99), PositionError, "99"),
        (insert("x", "text", at=2, to=1), PositionError, "ends before it starts"),
        (lambda e: (e.on_change(lambda change: change.added), e.type("x")), SchemaError, "unique_ids="),
    ],
)
def test_what_cannot_apply_says_why(action, error, named):
    with pytest.raises(error, match=named):
        action(editor_of(TIPTAP, '"a|"'))


def test_an_editor_pickles_with_its_history():
    editor = Editor(schema=TIPTAP)
    editor.type("- a")
    copied = pickle.loads(pickle.dumps(editor))
    assert copied.press("Enter")
    assert copied.doc.child(0).child_count == 2


def test_the_cost_of_a_key_does_not_grow_with_the_document():
    def cost(count):
        editor = Editor(loads("".join(f"- item{n};\n" for n in range(count)), "markdown", schema=WITH_IDS))
        editor.on_change(repr)
        editor.select(editor.find("item50;")[0].to)
        return calls_made(lambda: [editor.press(key) for key in ("Enter", "Tab", "x", "Shift-Tab", "Delete")])

    assert cost(3_000) < 2 * cost(100)
