import copy
import pickle
import subprocess
import sys
from itertools import count

import pytest

from prosetree import (
    Block,
    ContentError,
    Editor,
    Extension,
    PluginError,
    PositionError,
    Schema,
    SchemaError,
    Text,
    TransformError,
    UnknownBlockError,
    commands,
)
from prosetree.conversions import from_blocks, to_blocks
from prosetree.plugins import history, keymap, undo_depth
from prosetree.schema import Fragment, Slice
from prosetree.state import Plugin, PluginKey, Props, StateField
from prosetree.testing import BlockBuilders

b = BlockBuilders()


def editing(*texts, **options):
    """An editor of paragraphs whose ids are their texts."""
    return Editor(from_blocks([Block("paragraph", text, id=text) for text in texts]), **options)


def texts(editor):
    return [block.text for block in editor.blocks]


def fail(*_arguments):
    raise RuntimeError("broken")


def test_a_first_session():
    editor = editing("hello", "world")
    start = editor.doc
    with editor.transaction():
        [new] = editor.insert_blocks([Block("heading", "Plan", props={"level": 1})], before=editor.blocks[0].id)
        editor.update_block(new.id, content="Our plan")
    assert editor.blocks[0] == Block("heading", "Our plan", props={"level": 1}, id=new.id)
    editor.select(3, 6)
    assert editor.type("x")
    assert not editor.press("Mod-b")
    assert editor.paste(html="<p>hi</p>")
    assert texts(editor) == ["xhi plan", "hello", "world"]
    assert [editor.undo() for _ in range(4)] == [True, True, True, False]
    assert editor.doc == start
    assert editor.redo()
    assert texts(editor)[0] == "Our plan"


def test_an_empty_editor_has_one_paragraph_with_an_id():
    editor = Editor(make_id=lambda: "first")
    assert editor.blocks == [Block(id="first")]
    assert not editor.undo()


def test_a_document_in_order_is_taken_as_it_is():
    doc = from_blocks([Block("paragraph", "a", props={"listType": "Ordered"}), Block("divider")])
    editor = Editor(doc)
    assert editor.doc is doc
    assert editor.selection.resolved_head.parent.text_content == "a"


def test_missing_and_repeated_ids_are_mended_for_good_even_when_edits_are_refused():
    numbering = count()
    doc = b.doc(b.block("a", id="n0"), b.block("b", id="n0"), b.heading("c"))
    editor = Editor(doc, make_id=lambda: f"n{next(numbering)}", plugins=[Plugin(filter_transaction=lambda *_: False)])
    assert [block.id for block in editor.blocks] == ["n0", "n1", "n2"]
    assert undo_depth(editor.state) == 0


def test_ids_of_inserted_blocks_come_from_make_id_and_pass_over_those_in_use():
    numbering = count()
    editor = editing("0", "1", make_id=lambda: str(next(numbering)))
    assert [block.id for block in editor.insert_blocks([Block(), Block()], after="0")] == ["2", "3"]


def test_blocks_with_no_place_go_before_an_empty_last_paragraph():
    editor = Editor()
    editor.insert_blocks(Block("heading", "a"))
    editor.insert_blocks(Block("paragraph", "b"))
    assert texts(editor) == ["a", "b", ""]
    editor = editing("a")
    editor.insert_blocks(Block("paragraph", "b"))
    assert texts(editor) == ["a", "b"]


def test_each_block_method_is_one_undo_step():
    editor = editing("a", "b", "c")
    edits = [
        lambda: editor.nest_blocks("b"),
        lambda: editor.unnest_blocks("b"),
        lambda: editor.move_blocks("c", before="a"),
        lambda: editor.replace_blocks("a", Block("paragraph", "d")),
        lambda: editor.update_block("b", content="bb"),
        lambda: editor.update_block("b", content="bbb"),
        lambda: editor.remove_blocks("c"),
    ]
    docs = []
    for edit in edits:
        docs.append(editor.doc)
        assert edit()
    assert texts(editor) == ["d", "bbb"]
    while docs:
        assert editor.undo()
        assert editor.doc == docs.pop()


def test_blocks_is_a_sequence_that_stays_as_it_was():
    editor = editing("a", "b", "c")
    blocks = editor.blocks
    editor.remove_blocks("a")
    assert (len(blocks), blocks[-1].id, [block.id for block in blocks[::-2]]) == (3, "c", ["c", "a"])
    assert editor.blocks == to_blocks(editor.doc) != blocks
    with pytest.raises(IndexError, match="no block 3"):
        blocks[3]


def test_type_takes_line_ends_for_enter_and_press_types_plain_characters():
    editor = Editor()
    editor.type("a😀\r\nb\n")
    for key in ("C", "Space", "-", "Shift+Enter"):
        assert editor.press(key)
    assert texts(editor) == ["a😀", "b", "C -\n"]
    assert not editor.press("F5")
    assert not editor.type("")


@pytest.mark.parametrize(("option", "following"), [(True, "paragraph"), (False, "heading")])
def test_paragraph_after_heading(option, following):
    editor = Editor(paragraph_after_heading=option)
    editor.type("# a\nb")
    assert editor.blocks[1].type == following


@pytest.mark.parametrize("redo_key", ["Ctrl+Shift+Z", "Ctrl+Y"])
def test_the_history_keys(redo_key):
    editor = Editor()
    editor.type("a")
    assert editor.press("Ctrl+Z")
    assert texts(editor) == [""]
    assert editor.press(redo_key)
    assert texts(editor) == ["a"]


def test_a_cut_block_keeps_its_id_and_a_copy_gets_another():
    editor = editing("a", "b", "c", make_id=lambda: "copy")
    assert editor.copy() is None
    editor.select_blocks("a")
    clipboard = editor.cut()
    for _ in range(2):
        editor.select(editor.doc.content.size)
        editor.paste(clipboard)
    assert [(block.text, block.id) for block in editor.blocks] == [("b", "b"), ("c", "c"), ("a", "a"), ("a", "copy")]


def test_the_clipboard_keys():
    editor = editing("abc")
    assert [editor.press(key) for key in ("Ctrl+C", "Ctrl+X", "Ctrl+V")] == [False] * 3
    editor.select(3, 4)
    assert [editor.press(key) for key in ("Ctrl+X", "Ctrl+C", "Ctrl+V", "Ctrl+V")] == [True, False, True, True]
    editor.select(5, 7)
    assert editor.press("Ctrl+C")
    editor.select(3)
    assert editor.press("Ctrl+V")
    assert texts(editor) == ["bcaabc"]


@pytest.mark.parametrize(
    "pasted", [{"html": "<h1>a</h1><ul><li>b</ul>"}, {"content": Slice(Fragment([b.heading("a"), b.ul("b")]))}]
)
@pytest.mark.parametrize(("join_groups", "expected"), [(True, ["a"]), (False, ["a", "b"])])
def test_a_pasted_list_joins_the_block_before_it_unless_told_not_to(pasted, join_groups, expected):
    editor = Editor(without=["trailing-block"])
    editor.paste(**pasted, join_groups=join_groups)
    assert texts(editor) == expected


@pytest.mark.parametrize(("ends", "expected"), [((4,), "😀x😀"), ((4, 4), "😀x😀"), ((4, 6), "x"), ((6, 5), "😀x")])
def test_a_selection_never_cuts_a_character_in_half(ends, expected):
    editor = editing("😀😀")
    editor.select(*ends)
    editor.type("x")
    assert texts(editor) == [expected]


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda editor: pickle.loads(pickle.dumps(editor))])
def test_a_copy_has_the_state_and_the_history_but_a_life_of_its_own(duplicate):
    editor, heard = editing("a"), []
    editor.paste(markdown="*b*\n\nc")
    editor.dumps("markdown")
    editor.on_change(lambda change: heard.append(change))
    with editor.transaction():
        editor.type("\n# ")
        twin = duplicate(editor)
    state = editor.state
    assert twin.state == state
    assert twin.press("Backspace")
    assert texts(twin) == ["b", "c", "# a"]
    assert [twin.undo() for _ in range(4)] == [True, True, True, False]
    assert texts(twin) == ["a"]
    assert editor.state is state
    assert len(heard) == 1


def test_warnings_of_edits_and_conversions_reach_the_editor_s_handler():
    codes = []
    editor = Editor(from_blocks([Block("paragraph", [Text("a", {"bold": True})], id="a")]), on_warning=codes.append)
    editor.dumps("text")
    written = len(codes)
    editor.update_block("a", type="code-block")
    editor.select(editor.doc.content.size)
    editor.paste(html='<a href="javascript:x">b</a>')
    assert written
    assert [warning.code for warning in codes[written:]] == ["dropped-style", "unsafe-url"]


def test_importing_and_typing_load_no_parser():
    code = "import sys, prosetree; prosetree.Editor().type('# a'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"tinycss2", "markdown_it", "regex", "prosetree.conversions.html", "prosetree.collab"}.intersection(
        loaded
    )


class TestTransaction:
    def test_is_one_undo_step_apart_from_the_typing_around_it(self):
        editor = Editor()
        editor.type("a")
        with editor.transaction():
            editor.type("b\n# c")
        editor.type("d")
        seen = []
        while editor.undo():
            seen.append(texts(editor))
        assert seen == [["ab", "c", ""], ["a"], [""]]

    def test_is_all_or_nothing(self):
        editor = editing("a")
        state, heard = editor.state, []
        editor.on_change(heard.append)

        def edit():
            with editor.transaction():
                editor.update_block("a", content="b")
                editor.remove_blocks("nowhere")

        with pytest.raises(UnknownBlockError):
            edit()
        assert editor.state is state
        assert not heard

    def test_nests(self):
        editor, heard = editing("a", "b", "c"), []
        editor.on_change(heard.append)

        def inner(block_id, then):
            with editor.transaction():
                editor.remove_blocks(block_id)
                then()

        with editor.transaction():
            inner("a", lambda: None)
            with pytest.raises(RuntimeError):
                inner("b", fail)
        assert texts(editor) == ["b", "c"]
        assert [(change.removed, len(change.transactions)) for change in heard] == [(("a",), 1)]
        assert undo_depth(editor.state) == 1

    def test_a_listener_that_comes_late_hears_of_the_rest(self):
        editor, heard = editing("a", "b", "c"), []
        with editor.transaction():
            editor.remove_blocks("a")
            editor.on_change(heard.append)
            editor.remove_blocks("b")
        assert [change.removed for change in heard] == [("b",)]

    def test_fails_if_a_plugin_refuses_a_part(self):
        editor = editing("a", plugins=[Plugin(filter_transaction=lambda tr, _: "!" not in tr.doc.text_content)])
        assert not editor.type("!")

        def edit():
            with editor.transaction():
                editor.type("b!")

        with pytest.raises(PluginError, match="refused"):
            edit()
        assert texts(editor) == ["a"]


class TestHooks:
    def test_own_keys_come_first_and_fall_through(self):
        editor = editing(
            "a", plugins=[keymap({"Enter": lambda _: False, "Mod-b": lambda tr: bool(tr.insert_text("!"))})]
        )
        assert editor.press("Mod-b")
        assert editor.press("Enter")
        assert texts(editor) == ["!", "a"]

    def test_what_a_declining_hook_did_is_thrown_away(self):
        editor = Editor(plugins=[Plugin(props=Props(handle_text_input=lambda tr, _: not tr.insert_text("?")))])
        editor.type("a")
        assert texts(editor) == ["a"]

    def test_text_input(self):
        shout = Props(handle_text_input=lambda tr, text: text == "a" and commands.insert_text(tr, "A"))
        editor = Editor(plugins=[Plugin(props=shout)])
        editor.type("bar")
        assert texts(editor) == ["bAr"]

    def test_pasted_content_is_transformed_then_normalized_then_offered(self):
        offered = []
        props = Props(
            transform_pasted=lambda _state, _slice: Slice(b.p("other").content),
            handle_paste=lambda tr, slice: offered.append(slice) or commands.insert_text(tr, "taken"),
        )
        editor = Editor(plugins=[Plugin(props=props)])
        editor.paste(text="a")
        assert texts(editor) == ["taken"]
        assert [str(slice.content) for slice in offered] == ['<blockContainer(paragraph("other"))>']

    def test_a_plugin_replaces_the_default_with_its_key(self):
        editor = editing("a", plugins=[history(depth=1)])
        editor.update_block("a", content="b")
        editor.update_block("a", content="c")
        assert [editor.undo(), editor.undo()] == [True, False]

    def test_defaults_can_be_left_out(self):
        editor = Editor(without=["input-rules", "history"])
        editor.type("# a")
        assert texts(editor) == ["# a"]
        assert not editor.undo()


class TestExtension:
    SPOILER = Extension(
        "spoiler",
        marks={"spoiler": {}},
        markdown=lambda profile: profile.with_delimiter("spoiler", "%%"),
        keys={"Mod-h": lambda tr: commands.toggle_mark(tr, "spoiler")},
    )

    def test_a_document_of_the_plain_schema_is_adopted(self):
        editor = editing("abc", extensions=[self.SPOILER])
        editor.select(4, 5)
        editor.press("Mod-h")
        assert editor.dumps("markdown").strip() == "a%%b%%c"
        assert Editor(editor.doc, extensions=[self.SPOILER]).doc is editor.doc
        assert Editor(editor.doc).schema is editor.schema

    def test_two_cannot_have_one_type(self):
        with pytest.raises(SchemaError, match="'spoiler' and 'other' both have a type 'spoiler'"):
            Editor(extensions=[self.SPOILER, Extension("other", marks={"spoiler": {}})])


def explode_on_b(tr, *_rest):
    if "b" in tr.doc.text_content:
        fail()
    return True


@pytest.mark.parametrize(
    "plugin",
    [
        Plugin(filter_transaction=explode_on_b),
        Plugin(state=StateField(lambda _: None, explode_on_b)),
        Plugin(append_transaction=lambda transactions, *_: explode_on_b(transactions[-1]) and None),
        Plugin(props=Props(handle_text_input=lambda tr, text: text == "b" and fail())),
    ],
)
def test_a_failing_plugin_leaves_the_editor_as_it_was(plugin):
    editor = Editor(plugins=[plugin])
    state = editor.state
    with pytest.raises(RuntimeError):
        editor.type("ab")
    assert editor.state is state
    assert editor.type("c")


def test_a_plugin_cannot_edit_behind_the_back_of_the_transaction_that_it_is_shown():
    editor = editing("a", plugins=[Plugin(append_transaction=lambda *_: editor.type("c") and None)])
    with pytest.raises(PluginError, match="use append_transaction"):
        editor.type("b")
    assert texts(editor) == ["a"]


@pytest.mark.parametrize(
    ("hook", "use"), [("decorations", Editor.decorations), ("transform_pasted", lambda editor: editor.paste(text="a"))]
)
def test_a_hook_that_returns_the_wrong_thing_is_named(hook, use):
    with pytest.raises(PluginError, match=f"{hook} must return a "):
        use(Editor(plugins=[Plugin(props=Props(**{hook: lambda *_: None}))]))


@pytest.mark.parametrize("part", ["blocks", "keys", "html", "rules", "plugins"])
def test_a_wrong_part_of_an_extension_is_named(part):
    with pytest.raises(PluginError, match=f"Extension: {part} must be"):
        Extension("x", **{part: 7})


def test_plugins_that_append_without_end_are_stopped_and_named():
    restless = [
        Plugin(key=PluginKey(name), append_transaction=lambda _trs, _old, state: state.tr.insert_text("x"))
        for name in ("ping", "pong")
    ]
    editor = editing("a", plugins=restless)
    with pytest.raises(PluginError, match="ping, pong"):
        editor.type("b")
    assert texts(editor) == ["a"]


def dispatch_stale(editor):
    editor.dispatch(editing("other").state.tr.insert_text("x"))


@pytest.mark.parametrize(
    ("edit", "error", "named"),
    [
        (lambda editor: editor.get_block("zz"), UnknownBlockError, "zz"),
        (lambda editor: editor.update_block("zz", content=""), UnknownBlockError, "zz"),
        (lambda editor: editor.insert_blocks(Block(), after="zz"), UnknownBlockError, "zz"),
        (lambda editor: editor.remove_blocks(["a", "zz"]), UnknownBlockError, "zz"),
        (lambda editor: editor.move_blocks("a", into="zz"), UnknownBlockError, "zz"),
        (lambda editor: editor.select_blocks("zz"), UnknownBlockError, "zz"),
        (lambda editor: editor.insert_blocks([Block(), Block("chart")]), SchemaError, "chart"),
        (lambda editor: editor.update_block("a", type="chart"), SchemaError, "chart"),
        (lambda editor: editor.update_block("a", props={"size": 1}), SchemaError, "size"),
        (lambda editor: editor.insert_blocks(Block("heading", props={"level": 9})), ContentError, "level"),
        (lambda editor: editor.insert_blocks(Block(id="a")), ContentError, "'a'"),
        (lambda editor: editor.select(99), PositionError, "99"),
        (lambda editor: editor.type(5), ContentError, "5"),
        (lambda editor: editor.press("Hyper-a"), PluginError, "Hyper"),
        (lambda editor: editor.press(""), PluginError, "name of a key"),
        (lambda editor: editor.paste("<p>a</p>"), ContentError, "html="),
        (lambda editor: editor.on_change(None), PluginError, "None"),
        (lambda editor: editor.press(["a"]), PluginError, "name of a key"),
        (lambda editor: editor.run("undo"), PluginError, "expected a command"),
        (lambda editor: editor.can("undo"), PluginError, "expected a command"),
        (lambda editor: editor.blocks["a"], PositionError, "get_block"),
        (lambda editor: editor.set_content("# a"), ContentError, "expected a document"),
        (lambda editor: editor.dispatch(editor.state), TransformError, "expected a transaction"),
        (dispatch_stale, TransformError, "another document"),
    ],
)
def test_a_bad_edit_names_its_cause_and_changes_nothing(edit, error, named):
    editor = editing("a")
    state = editor.state
    with pytest.raises(error, match=named):
        edit(editor)
    assert editor.state is state


@pytest.mark.parametrize(
    ("options", "error", "named"),
    [
        ({"doc": "<p>a</p>"}, ContentError, "expected a document"),
        ({"doc": b.p("a")}, ContentError, "expected a document"),
        ({"doc": b["doc"]()}, ContentError, "blockGroup"),
        ({"schema": "tiptap"}, SchemaError, "expected a Schema"),
        ({"doc": b.doc("a"), "schema": Schema({"nodes": {"doc": {}, "text": {}}})}, SchemaError, "another schema"),
        ({"without": ["histroy"]}, PluginError, "histroy"),
        ({"plugins": [history]}, PluginError, "expected a Plugin"),
        ({"plugins": [history(), history()]}, PluginError, "twice"),
        ({"extensions": [history()]}, PluginError, "expected an Extension"),
        ({"extensions": [Extension("x", rules=["a"])]}, PluginError, "expected an InputRule"),
        ({"plugins": history()}, PluginError, "a list of Plugins"),
        ({"extensions": Extension("x")}, PluginError, "a list of Extensions"),
        ({"without": [history]}, PluginError, "expected a str"),
        ({"on_warning": []}, PluginError, "on_warning"),
        ({"make_id": "a"}, PluginError, "make_id"),
        ({"make_id": lambda: 7}, PluginError, "make_id"),
    ],
)
def test_bad_arguments_are_named(options, error, named):
    with pytest.raises(error, match=named):
        Editor(**options)
