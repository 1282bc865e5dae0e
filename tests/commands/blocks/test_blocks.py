import itertools

import pytest

from prosetree import commands
from prosetree.conversions import Block, Link, Table, Text, from_blocks, to_blocks
from prosetree.errors import ContentError, LimitError, PositionError, SchemaError, UnknownBlockError
from prosetree.limits import use_limits
from prosetree.schema import Schema, block_schema
from prosetree.state import EditorState, NodeSelection, Selection
from prosetree.testing import BlockBuilders

b = BlockBuilders()
doc, p, block, ul, ol, quote = b.doc, b.p, b.block, b.ul, b.ol, b.quote
h, code, br = b.heading, b["code-block"], b.hardBreak()


def named(text, *children, **given):
    """A paragraph whose id is its first letter."""
    return block(text, *children, id=text[0], **given)


def item(text, list_type="Unordered", **props):
    return Block("paragraph", text, props={"listType": list_type, **props})


def run(command, *args, **kwargs):
    return lambda tr: command(tr, *args, **kwargs)


def table(*rows, **given):
    return b.table(*[b.tableRow(*map(b.tableCell, row)) for row in rows], **given)


X = Block("paragraph", "x")


@pytest.mark.parametrize(
    ("before", "blocks", "place", "after"),
    [
        (doc("a", ul("b")), [X], {}, doc("a", ul("b"), "x")),
        (doc(named("a", "b")), [X], {"before": "a"}, doc("x", block("a", "b"))),
        (doc(named("a", "b")), [X], {"after": "a"}, doc(block("a", "b"), "x")),
        (doc(named("a", "b")), [X], {"into": "a"}, doc(block("a", "b", "x"))),
        (doc(ol(named("a"), "b", start=4)), [X], {"after": "a"}, doc(ol("a", start=4), "x", ol("b"))),
        (doc(ol(named("a"), start=4)), [item("x", "Ordered")], {"before": "a"}, doc(ol("x", "a", start=4))),
        (doc(ul("a"), named("b")), [item("x")], {"before": "b"}, doc(ul("a", "x"), "b")),
        (doc(ul(named("a"))), [item("x", listStart=1)], {"after": "a"}, doc(ul("a"), ul("x"))),
        (doc(named("a", ul("b"))), [X], {"into": "a"}, doc(block("a", ul("b"), "x"))),
        (doc(block("", id="a")), [item("x")], {"into": "a"}, doc(block("", b.group(ul("x"))))),
        (doc(ul(named("a"))), [item("x")], {"into": "a"}, doc(ul(block("a", ul("x"))))),
        (doc("a"), [], {}, None),
    ],
)
def test_insert(check, before, blocks, place, after):
    check(before, run(commands.insert_blocks, blocks, **place), after)


def test_a_root_that_is_a_list_takes_other_blocks(check):
    check(b["doc"](ul(named("a"), "b")), run(commands.insert_blocks, [X], after="a"), doc(ul("a"), "x", ul("b")))
    check(b["doc"](ul(named("a"))), run(commands.remove_blocks, "a"), doc(""))


def test_inserted_blocks_get_ids_that_the_transaction_tells(state_of):
    tr, numbers = state_of(doc("a")).tr, itertools.count()
    commands.insert_blocks(tr, [Block(children=[X]), Block(id="mine")], make_id=lambda: f"n{next(numbers)}")
    assert tr.get_meta("insertedIds") == ("n0", "mine")
    assert commands.get_block(tr.doc, "n1").text == "x"


def test_replace_may_reuse_the_ids_that_go(check):
    before = doc(ul(named("a"), named("b", named("c")), "d"))
    check(before, run(commands.replace_blocks, "b", [Block("heading", "x", id="c")]), doc(ul("a"), h("x"), ul("d")))
    check(before, run(commands.replace_blocks, ["a", "b"], []), doc(ul("d")))


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (doc("a", named("b", "c")), doc("a")),
        (doc(block("a", ul(named("b")))), doc("a")),
        (doc("a", ul(named("b<a>")), ol("c")), doc("a", ol("<a>c"))),
        (doc(ol("a"), named("b"), ol("c")), doc(ol("a", "c"))),
        (doc(ol("a"), named("b"), ol("c", start=2)), doc(ol("a", "c"))),
        (doc(ol("a"), named("b"), ol("c", start=7)), doc(ol("a"), ol("c", start=7))),
        (doc(ol(named("b"), "c", start=7)), doc(ol("c", start=7))),
        (doc(ul("a", named("b")), ul("c")), doc(ul("a"), ul("c"))),
        (doc(block("a", named("b"), ul("c"))), doc(block("a", ul("c")))),
        (doc(ul(named("b"))), doc("")),
    ],
)
def test_remove(check, before, after):
    check(before, run(commands.remove_blocks, "b"), after)


@pytest.mark.parametrize(
    ("before", "place", "after"),
    [
        (doc(named("a"), named("m<a>", "c")), {"before": "a"}, doc(block("m<a>", "c"), "a")),
        (doc(ul(named("m", ul("c")), named("a"))), {"into": "a"}, doc(ul(block("a", ul(block("m", ul("c"))))))),
        (doc(ul(named("a"), "b"), named("m")), {"after": "a"}, doc(ul("a"), "m", ul("b"))),
        (doc(named("m"), named("a", "b")), {"after": "a", "depth": 2}, doc(block("a", block("b", "m")))),
        (doc(named("m"), named("a")), {"after": "a", "depth": 3}, doc(block("a", block("m", indent=2)))),
        (doc("a", named("m"), named("b")), {"before": "b", "depth": 1}, doc(block("a", "m"), "b")),
        (doc(named("m"), block("a", named("b"))), {"before": "b", "depth": 0}, None),
        (doc(named("m", named("a"))), {"after": "a"}, None),
        (doc(ul(named("m")), named("a")), {"before": "a"}, None),
    ],
)
def test_move(check, before, place, after):
    check(before, run(commands.move_blocks, "m", **place), after)


def test_selected_blocks_move_together_and_stay_selected(state_of):
    tr = state_of(doc(named("a"), named("b", named("c")), ul(named("d"), named("e")))).tr
    commands.select_blocks(tr, "d", "b")
    assert commands.move_blocks(tr, None, before="a")
    assert [each.id for each in to_blocks(tr.doc)] == ["b", "d", "a", "e"]
    assert [each.id for each in commands.selected_blocks(tr)] == ["b", "c", "d"]
    assert tr.selection.head < tr.selection.anchor
    assert Selection.from_json(tr.doc, tr.selection.to_json()) == tr.selection


def test_one_selected_block_is_a_node_selection(state_of):
    tr = state_of(doc("a", named("b", "c"))).tr
    commands.select_blocks(tr, "b")
    assert tr.selection == NodeSelection.create(tr.doc, 6)
    assert commands.nest_blocks(tr)
    assert tr.selection.node.attrs["id"] == "b"


def test_nest_needs_a_sibling_and_unnest_a_parent(check):
    check(doc(named("a")), run(commands.nest_blocks, "a"), None)
    check(doc(ul(named("a"))), run(commands.unnest_blocks, "a"), None)


def test_merge_keeps_children_and_refuses_to_lose_more_than_a_type(check):
    merge = run(commands.merge_blocks, "b")
    check(doc(ul("a"), named("b", "c")), merge, doc(ul(block("ab", "c"))))
    check(doc("a", block(b.image("b", url="/b"), id="b")), merge, None)
    check(doc("a", block(table("b"), id="b")), merge, None)
    check(doc(table("a"), named("b")), merge, None)


def only(content, *children, **given):
    return doc(block(content, *children, id="a", **given))


@pytest.mark.parametrize(
    ("before", "change", "after", "warnings"),
    [
        (only("a"), {"content": [Text("x", {"bold": True})]}, doc(p(b.bold("x"))), []),
        (only("a", "b"), {"type": "heading", "props": {"level": "1"}}, doc(block(h("a", level=1), "b")), []),
        (only(p("a", textAlignment="right")), {"type": "todo"}, doc(b.todo("a", textAlignment="right")), []),
        (only(h("a", level=4), indent=1), {"props": {"level": None, "indent": None}}, doc(h("a")), []),
        (only("a"), {"props": {"listType": "Ordered", "listStart": 3}}, doc(ol("a", start=3)), []),
        (doc(ol("x", named("a"))), {"props": {"listStart": 7}}, doc(ol("x"), ol("a", start=7)), []),
        (doc(ol("x", named("a"))), {"props": {"listStart": 2}}, None, None),
        (doc(ol("x"), ol(named("a"), start=7)), {"props": {"listStart": None}}, doc(ol("x", "a")), []),
        (only("a", ul("b")), {"content": ""}, doc(block("", b.group(ul("b")))), []),
        (only(h(), ul("b")), {"type": "paragraph"}, doc(block("", b.group(ul("b")))), []),
        (only("a", "b"), {"children": [item("x")]}, doc(block("a", ul("x"))), []),
        (only("a", foreign={"x": 1, "y": 2}), {"props": {"x": None, "y": 3}}, doc(block("a", foreign={"y": 3})), []),
        (only(p(b.bold("a"), br, "b")), {"type": "code-block"}, doc(code("a\nb")), ["dropped-style"]),
        (only(code("a\nb")), {"type": "paragraph"}, doc(p("a", br, "b")), []),
        (only(b.image("a", url="/a")), {"type": "paragraph"}, doc("a"), ["dropped-prop"]),
        (only(table("ab", "cd")), {"type": "paragraph"}, doc(p("a\tb", br, "c\td")), ["dropped-formatting"]),
        (only("a"), {"type": "table"}, doc(table("a")), []),
        (only("a", "b"), {"type": "divider", "content": ""}, doc(block(b.divider(), "b")), []),
        (only(table("ab", columnWidths=[30, 70])), {"content": Table([["x"]])}, doc(table("x")), []),
        (only("a"), {"type": "paragraph", "content": "a", "props": {"listType": None}, "children": []}, None, None),
    ],
)
def test_update(check, before, change, after, warnings):
    assert check(before, run(commands.update_block, "a", **change), after).get_meta("warnings") == warnings


def test_a_block_that_is_written_back_changes_nothing(state_of):
    blocks = [Block("paragraph", [Link("/a", "a")], props={"listType": "Ordered", "listStart": 4, "own": 1}, id="a")]
    tr = state_of(from_blocks(blocks)).tr
    read = commands.get_block(tr.doc, "a")
    assert read == blocks[0]
    assert not commands.update_block(tr, "a", type=read.type, content=read.content, props=read.props)


@pytest.mark.parametrize(
    ("before", "arguments", "after"),
    [
        (doc(ul("a", named("b", ul("c")))), ("Ordered", 3), doc(ol("a", block("b", ul("c")), start=3))),
        (doc(ul("a", named("b", ul("c")))), ("Blockquote", None), doc(quote("a", block("b", ul("c"))))),
        (doc(block("a", ol(named("b"), "c", start=5))), ("Group", None), doc(block("a", "b", "c"))),
        (doc(ol("z"), "a", named("b"), ul("c")), ("Unordered", None), doc(ol("z"), ul("a", "b", "c"))),
        (doc(block("", named("b"))), ("Unordered", None), doc(block("", b.group(ul("b"))))),
        (doc(ul(named("b"))), ("Unordered", None), None),
    ],
)
def test_update_group(check, before, arguments, after):
    check(before, run(commands.update_group, "b", arguments[0], start=arguments[1]), after)


def test_set_block_type(check):
    heading = run(commands.set_block_type, "heading", {"level": 1})
    check(doc("<a>a", table("x"), ul("b<b>")), heading, doc(h("<a>a", level=1), table("x"), ul(h("b<b>", level=1))))
    check(doc(h("<a>a", level=1)), heading, None)
    check(doc(table(["<a>a"])), heading, None)
    check(doc(ul(h("<a>a"))), run(commands.set_block_type, "paragraph"), doc("<a>a"))
    check(doc("<a>a"), run(commands.set_block_type, "divider"), None)


@pytest.mark.parametrize(
    ("off", "arguments", "on"),
    [
        (doc(ul("a<a>")), ("heading", {"level": 3}), doc(ul(h("a<a>", level=3)))),
        (doc("a<a>"), ("heading", {"level": "1"}), doc(h("a<a>", level=1))),
        (doc(ul("a"), "b<a>", ul("c")), ("Unordered",), doc(ul("a", "b<a>", "c"))),
        (doc(block("<a>a", "b"), "c<b>"), ("Ordered",), doc(ol(block("<a>a", ol("b")), "c<b>"))),
        (doc(block("a<a>", ul("b"))), ("Ordered",), doc(ol(block("a<a>", ul("b"))))),
    ],
)
def test_toggle_block_type(check, off, arguments, on):
    check(off, run(commands.toggle_block_type, *arguments), on)
    check(on, run(commands.toggle_block_type, *arguments), off)


def test_toggling_another_list_type_or_level_sets_it(check):
    check(doc(ul("a", "b<a>")), run(commands.toggle_block_type, "Ordered"), doc(ul("a"), ol("b<a>")))
    check(doc(h("<a>", level=1)), run(commands.toggle_block_type, "heading", {"level": 2}), doc(h("<a>")))


def test_another_schema_is_an_error():
    schema = Schema({"nodes": {"doc": {"content": "paragraph+"}, "paragraph": {"content": "text*"}, "text": {}}})
    tr = EditorState.create(schema.node("doc", None, [schema.node("paragraph")])).tr
    for command in (commands.nest_blocks, run(commands.remove_blocks, "a"), run(commands.insert_blocks, [X])):
        with pytest.raises(SchemaError, match="needs the block schema"):
            command(tr)


def test_a_custom_block_that_holds_only_text_takes_what_it_can(check):
    own = BlockBuilders(block_schema(blocks={"label": {"content": "text*", "marks": "bold"}}))
    before = own.doc(own.p(own.italic("<a>a"), own.hardBreak(), own.variable(name="v")))
    tr = check(before, run(commands.set_block_type, "label"), own.doc(own.label("a v")))
    assert tr.get_meta("warnings") == ["dropped-content", "dropped-style"]


@pytest.mark.parametrize(
    ("command", "error", "message"),
    [
        (run(commands.update_block, "nope", content="x"), UnknownBlockError, "'nope'"),
        (run(commands.remove_blocks, ["a", "nope"]), UnknownBlockError, "'nope'"),
        (run(commands.remove_blocks, "b-list"), UnknownBlockError, "'b-list'"),
        (run(commands.nest_blocks, 7), UnknownBlockError, "7"),
        (run(commands.insert_blocks, [X], after="nope"), UnknownBlockError, "'nope'"),
        (run(commands.insert_blocks, [X], after="a", before="a"), PositionError, "only one of"),
        (run(commands.insert_blocks, [Block("headng")]), SchemaError, "'headng'"),
        (run(commands.insert_blocks, [Block(props={"colour": 1})]), SchemaError, "'colour'"),
        (run(commands.insert_blocks, [Block(children=[Block(id="b")])]), ContentError, "already has .* 'b'"),
        (run(commands.insert_blocks, [Block(id="x"), Block(id="x")]), ContentError, "two of .* 'x'"),
        (run(commands.insert_blocks, [X], make_id=lambda: "a"), ContentError, "already has .* 'a'"),
        (run(commands.insert_blocks, ["text"]), ContentError, "expected Block"),
        (run(commands.update_block, "a", type="tableRow"), SchemaError, "'tableRow'"),
        (run(commands.update_block, "a", content="x", props={"level": 1}), SchemaError, "paragraph prop 'level'"),
        (run(commands.update_block, "a", props={"id": "z"}), SchemaError, "'id'"),
        (run(commands.update_block, "a", type="heading", props={"level": 9}), ContentError, "level"),
        (run(commands.update_block, "a", content="x", props={"listType": "Bullet"}), SchemaError, "'Bullet'"),
        (run(commands.update_block, "a", props={"listStart": "x"}), ContentError, "listStart"),
        (run(commands.update_block, "a", props=["level"]), ContentError, "props"),
        (run(commands.update_block, "a", type="divider"), ContentError, "cannot hold"),
        (run(commands.update_block, "a", content="x", children=[Block(id="a")]), ContentError, "'a'"),
        (run(commands.set_block_type, "quote"), SchemaError, "'quote'"),
        (run(commands.toggle_block_type, "Ordered", {"colour": 1}), SchemaError, "'colour'"),
        (run(commands.move_blocks, "a"), PositionError, "where"),
        (run(commands.move_blocks, "a", after="b", depth=-1), PositionError, "depth"),
        (run(commands.toggle_mark, "blink"), SchemaError, "'blink'"),
        (run(commands.toggle_mark, "highlight", {"colour": "red"}), SchemaError, "'colour'"),
        (run(commands.apply_link, " java\tscript:x"), ContentError, "script"),
        (run(commands.insert_variable, ""), ContentError, "needs a name"),
        (run(commands.insert_blocks, [X], make_id="x"), ContentError, "make_id"),
        (run(commands.set_block_type, "heading", {"lvel": 1}, ids=[]), SchemaError, "'lvel'"),
        (run(commands.insert_text, 5), ContentError, "string"),
        (run(commands.insert_table, 0, 2), ContentError, "rows"),
        (run(commands.insert_table, 10**6, 10**6), LimitError, "table_cells"),
        (run(commands.go_to_cell, "north"), SchemaError, "'north'"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(command, error, message):
    tr = EditorState.create(from_blocks([Block(content="a", id="a"), Block(props={"listType": "Ordered"}, id="b")])).tr
    with pytest.raises(error, match=message):
        command(tr)
    assert not tr.steps


@pytest.mark.parametrize(
    "command",
    [
        run(commands.nest_blocks, "c"),
        run(commands.indent_blocks, "c"),
        run(commands.move_blocks, "c", into="a"),
        run(commands.insert_blocks, [X], into="b"),
        run(commands.paste, doc(block("x", "y")).slice(1, 13)),
    ],
)
def test_no_command_nests_past_the_limit(state_of, command):
    tr = state_of(doc(named("a", ul(named("b<a>"))), named("c", ul("d")))).tr
    with use_limits(block_depth=2), pytest.raises(LimitError, match="block_depth"):
        command(tr)
    assert not tr.steps
