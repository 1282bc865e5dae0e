"""Where someone who knows Word or Notion expects one thing of a key, under every schema that has the types."""

import pytest

from prosetree import Block, Editor, Table, block_schema, commands, loads
from prosetree.conversions import from_blocks
from tests.commands.other_schemas import BASIC, BLOCKNOTE, TIPTAP, WITH_IDS, perform
from tests.editor.calls import calls_made

SCHEMAS = {"blocks": block_schema(), "tiptap": TIPTAP, "basic": BASIC, "blocknote": BLOCKNOTE}
each_schema = pytest.mark.parametrize("schema", SCHEMAS.values(), ids=SCHEMAS)
URL = "https://example.com/a_b"


def editor_for(schema, source, format="markdown"):
    return Editor(loads(source, format, schema=schema), without=["trailing-block"])


def before(text, offset=0):
    return lambda editor: editor.select(editor.find(text)[0].from_ + offset)


def behind(text):
    return lambda editor: editor.select(editor.find(text)[0].to)


def over(text):
    return lambda editor: editor.select(editor.find(text)[0].from_, editor.find(text)[0].to)


@each_schema
@pytest.mark.parametrize(
    ("source", "actions", "expected"),
    [
        ("a\n\n## b", [behind("a"), "Enter", "Delete"], "a\n\n## b"),
        ("a\n\n- b", [behind("a"), "Enter", "Delete"], "a\n\n- b"),
        ("## a\n\nb", [over("a"), "Backspace", before("b"), "Backspace"], "b"),
        ("- a\n- z", [behind("a"), "Enter", ("paste", {"text": "b\nc"})], "- a\n- b\n- c\n- z"),
        ("5. az", [behind("a"), ("paste", {"html": "<p>b</p><p>c</p>"})], "5. ab\n6. cz"),
        ("see the page", [over("page"), ("paste", {"text": f"{URL}\t"})], f"see the [page]({URL})"),
        ("see the page", [over("page"), ("paste", {"text": "javascript:x"})], "see the javascript:x"),
        ("```\nold\n```", [over("old"), ("paste", {"text": URL})], f"```\n{URL}\n```"),
        ("x\n\n5. a\n6. b\n7. c", [before("b"), "Tab", "Shift-Tab"], "x\n\n5. a\n6. b\n7. c"),
    ],
)
def test_keys(schema, source, actions, expected):
    editor = editor_for(schema, source)
    for action in actions:
        perform(editor, action)
    assert editor.dumps("markdown") == f"{expected}\n"


@pytest.mark.parametrize("schema", [block_schema(), TIPTAP, BLOCKNOTE])
def test_lines_pasted_into_a_task_become_open_tasks(schema):
    editor = editor_for(schema, "- [x] a")
    behind("a")(editor)
    editor.paste(text="b\nc")
    assert editor.dumps("markdown") == "- [x] ab\n- [ ] c\n"


@each_schema
def test_a_url_pasted_over_a_url_replaces_it(schema):
    editor = editor_for(schema, "at https://old.example", "text")
    over("https://old.example")(editor)
    editor.paste(text=URL)
    assert editor.doc.text_content == f"at {URL}"


@each_schema
@pytest.mark.parametrize(
    "text", ["https://a.example/_x_/*y*/~~z~~", "www.xn--bcher-kva.example", "_see https://a.b/c_"]
)
def test_input_rules_leave_a_url_alone(schema, text):
    editor = Editor(schema=schema)
    editor.type(text)
    assert editor.doc.text_content == text


@each_schema
def test_a_pair_around_a_url_still_applies(schema):
    editor = Editor(schema=schema)
    editor.type("**https://a.example**")
    assert editor.doc.text_content == "https://a.example"


@each_schema
def test_bold_goes_off_when_all_the_text_that_can_be_bold_is(schema):
    editor = editor_for(schema, '<p><b>a</b><img src="/s.png"></p><p><b>b</b></p><pre>c</pre>', "html")
    editor.press("Mod-a")
    assert len(commands.active_marks(editor.state)) == 1
    assert editor.press("Mod-b")
    assert "**" not in editor.dumps("markdown")


@pytest.mark.parametrize("schema", [block_schema(), WITH_IDS, BLOCKNOTE])
@pytest.mark.parametrize("source", ["b", "## b", "- [x] b", "3. b"])
def test_enter_at_the_start_leaves_id_and_props_with_the_text(schema, source):
    editor = editor_for(schema, f"a\n\n{source}")
    before("b")(editor)
    old = commands.active_block(editor.state)
    editor.press("Enter")
    new = commands.active_block(editor.state)
    assert (new.id, new.type, new.text) == (old.id, old.type, "b")
    assert {**new.props, "listStart": None} == {**old.props, "listStart": None}
    assert len(editor.blocks) == 3


@pytest.mark.parametrize("start", [2, 5])
@pytest.mark.parametrize("above", ["x", "- x"])
@pytest.mark.parametrize("last", ["a", "b", "c"])
def test_shift_tab_undoes_tab_at_the_head_of_a_numbered_list(start, above, last):
    source = f"{above}\n\n{start}. a\n{start + 1}. b\n{start + 2}. c\n"
    editor = editor_for(block_schema(), source)
    editor.select(editor.find("a")[0].from_, editor.find(last)[0].to)
    assert editor.press("Tab")
    assert editor.press("Shift-Tab")
    assert editor.dumps("markdown") == source


@each_schema
def test_deleting_across_deep_lists_costs_in_proportion(schema):
    def cost(levels):
        editor = editor_for(schema, "".join(f"{'  ' * level}- item{level};\n" for level in range(levels)))
        editor.select(editor.find("item0;")[0].from_ + 2, editor.find(f"item{levels - 1};")[0].from_ + 2)
        calls = calls_made(lambda: editor.press("Backspace"))
        assert editor.doc.text_content == f"item{levels - 1};"
        return calls

    assert cost(48) < 6 * cost(12)


def test_so_does_deleting_from_one_deep_list_into_another():
    def cost(levels):
        lists = ["".join(f"{'  ' * level}- {name}{level};\n" for level in range(levels)) for name in "ab"]
        editor = editor_for(block_schema(), f"{lists[0]}\nbetween\n\n{lists[1]}{'  ' * (levels - 1)}- kept")
        editor.select(editor.find(f"a{levels - 1};")[0].to, editor.find(f"b{levels - 1};")[0].to)
        calls = calls_made(lambda: editor.press("Backspace"))
        assert editor.dumps("markdown") == f"{lists[0]}{'  ' * (levels - 1)}- kept\n"
        return calls

    assert cost(48) < 6 * cost(12)


@each_schema
@pytest.mark.parametrize("action", [lambda editor: commands.available_commands(editor.state), "ArrowDown"])
def test_neither_a_toolbar_nor_an_arrow_reads_the_whole_table(schema, action):
    def cost(side):
        editor = Editor(from_blocks([Block("table", Table([["x"] * side] * side))], schema=schema))
        editor.press("ArrowDown")
        editor.type("a")
        return calls_made(lambda: perform(editor, action))

    small, middle, large = cost(10), cost(20), cost(30)
    assert large - middle <= max(middle - small, 0) + 100  # It may read a row. A call a cell would add 200.
