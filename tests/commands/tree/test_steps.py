"""Steps are as small as the change, and so is the work, however wide the group."""

import sys
from functools import cache

import pytest

from prosetree import commands
from prosetree.conversions import Block, Table, Text, from_blocks, to_blocks
from prosetree.conversions.blocks.model import walk
from prosetree.schema import block_by_id
from prosetree.state import EditorState, TextSelection
from prosetree.testing import BlockBuilders, tags
from prosetree.transform import Transform

b = BlockBuilders()


def named(name, *children):
    return b.block(f"{name} {name}", *children, id=name)


DOC = b.doc(b.ol(named("a"), named("b", b.ul(named("c"), named("d")))), named("e"), b.ol(named("f"), named("g")))
COMMANDS = {
    "nest": lambda tr: commands.nest_blocks(tr, "e"),
    "nest a first item": lambda tr: commands.nest_blocks(tr, "f"),
    "unnest": lambda tr: commands.unnest_blocks(tr, "c"),
    "join lists": lambda tr: commands.set_block_type(tr, "Ordered", ids="e"),
    "leave a list": lambda tr: commands.set_block_type(tr, "paragraph", ids="a"),
    "change a list": lambda tr: commands.update_group(tr, "a", "Blockquote"),
    "change a type": lambda tr: commands.update_block(tr, "b", type="code-block", props={"indent": 1}),
    "insert": lambda tr: commands.insert_blocks(tr, [Block()], after="c"),
    "move in": lambda tr: commands.move_blocks(tr, "e", into="d"),
    "move out": lambda tr: commands.move_blocks(tr, "d", before="e", depth=0),
    "merge": lambda tr: commands.merge_blocks(tr, "e"),
    "merge a parent": lambda tr: commands.merge_blocks(tr, "b"),
}


def rebased(tr, other):
    """Apply the steps of `tr` after those of `other`, as a client does that hears of `other` first."""
    result = Transform(tr.doc)
    for step, before in reversed(list(zip(tr.steps, tr.docs, strict=True))):
        result.step(step.invert(before))
    for step in other.steps:
        result.step(step)
    for mirror, step in zip(reversed(range(len(tr.steps))), tr.steps, strict=True):
        mapped = step.map(result.mapping.slice(mirror + 1))
        if mapped and result.maybe_step(mapped).doc:
            result.mapping.set_mirror(mirror, len(result.steps) - 1)
    return result.doc


@pytest.mark.parametrize("command", COMMANDS.values(), ids=COMMANDS)
def test_concurrent_typing_survives_in_either_order(command):
    tr, typing = EditorState.create(DOC).tr, EditorState.create(DOC).tr
    assert command(tr)
    for name in "abcdefg":
        typing.insert_text("!", block_by_id(typing.doc, name).content.start + 1)
    merged = rebased(tr, typing)
    assert merged == rebased(typing, tr)
    assert merged.text_content == "".join(f"{name}! {name}" for name in "abcdefg")


@pytest.mark.parametrize("command", COMMANDS.values(), ids=COMMANDS)
def test_a_block_inserted_at_the_same_time_is_never_overwritten(command):
    tr, new = EditorState.create(DOC).tr, b.block("new")
    command(tr)
    for pos in range(DOC.content.size):
        if DOC.resolve(pos).parent.type.name == "blockGroup":
            assert "new" in rebased(tr, Transform(DOC).insert(pos, new)).text_content


@pytest.mark.parametrize(
    ("command", "kinds"),
    [
        (lambda tr: commands.nest_blocks(tr, "g"), ["replaceAround", "attr"]),
        (lambda tr: commands.unnest_blocks(tr, "d"), ["replaceAround"] * 3),
        (lambda tr: commands.update_group(tr, "f", "Unordered"), ["attr"]),
        (lambda tr: commands.update_block(tr, "a", props={"textAlignment": "right"}), ["attr"]),
        (lambda tr: commands.update_block(tr, "a", type="heading"), ["replaceAround"]),
        (lambda tr: commands.update_block(tr, "a", content=["a ", Text("a", {"bold": True})]), ["addMark"]),
        (lambda tr: commands.merge_blocks(tr, "g"), ["replace"]),
    ],
)
def test_kinds_of_step(command, kinds):
    tr = EditorState.create(DOC).tr
    command(tr)
    assert [step.to_json()["stepType"] for step in tr.steps] == kinds


def test_new_content_leaves_the_text_that_stays():
    doc = b.doc(b.block("one two th<a>ree four fi<b>ve", id="a"))
    tr = EditorState.create(doc).tr
    commands.update_block(tr, "a", content="one 2 three 4 five!")
    assert [tr.doc.text_between(3, tr.mapping.map(pos)) for pos in tags(doc).values()] == [
        "one 2 th",
        "one 2 three 4 fi",
    ]


def test_a_new_table_or_new_children_change_only_what_differs():
    children = [Block(content=name, id=name) for name in "xyz"]
    tr = EditorState.create(from_blocks([Block("table", Table([["a", "b"]]), children=children, id="t")])).tr
    commands.update_block(tr, "t", content=Table([["a", "bc"]]), children=[children[0], children[2]])
    assert [tuple(step.get_map().ranges[1:]) for step in tr.steps] == [(5, 0), (0, 1)]


def test_a_child_that_changes_keeps_the_positions_in_it():
    doc = b.doc("top", b.block("parent", b.block("one t<a>wo", id="x"), b.block("thr<b>ee", id="y"), id="p"))
    children = [Block("heading", "1 two", id="x"), Block(content="three!", props={"listType": "Ordered"}, id="y")]
    tr = EditorState.create(doc).tr
    commands.update_block(tr, "p", children=children)
    assert list(commands.get_block(tr.doc, "p").children) == to_blocks(from_blocks(children))
    carets = [tr.doc.resolve(tr.mapping.map(pos)) for pos in tags(doc).values()]
    assert [at.parent.text_content[at.parent_offset :] for at in carets] == ["wo", "ee!"]


@cache
def wide(shape, count):
    props = {} if shape == "plain" else {"listType": "Ordered"}
    blocks = [Block(content="text", props=props, id=f"b{index}") for index in range(count)]
    return from_blocks([Block(content="top", props=props, children=blocks, id="top")] if shape == "nested" else blocks)


def calls_made(doc, name, command, offset):
    pos = block_by_id(doc, name).content.start + offset
    state = EditorState.create(doc, selection=TextSelection.create(doc, pos))
    assert command(state.tr, name)
    calls = []
    sys.setprofile(lambda *_: calls.append(None))
    try:
        command(state.tr, name)
    finally:
        sys.setprofile(None)
    return len(calls)


WIDE_COMMANDS = {
    "backspace": (lambda tr, _: commands.delete_backward(tr), 0),
    "delete": (lambda tr, _: commands.delete_forward(tr), 4),
    "enter": (lambda tr, _: commands.enter(tr), 2),
    "tab": (lambda tr, _: commands.indent_blocks(tr), 0),
    "toggle": (
        lambda tr, _: commands.toggle_block_type(tr, "Unordered") and commands.toggle_block_type(tr, "Ordered"),
        0,
    ),
    "paste": (lambda tr, _: commands.paste(tr, text="a\nb"), 2),
    "update": (lambda tr, name: commands.update_block(tr, name, content="new"), 0),
    "move": (lambda tr, name: commands.move_blocks(tr, name, before="b0"), 0),
    "toolbar": (lambda tr, _: commands.available_commands(tr), 0),
}


@pytest.mark.parametrize("shape", ["plain", "list", "nested"])
@pytest.mark.parametrize(("command", "offset"), WIDE_COMMANDS.values(), ids=WIDE_COMMANDS)
def test_work_does_not_grow_with_the_siblings(shape, command, offset):
    few, many = (calls_made(wide(shape, count), f"b{count // 2}", command, offset) for count in (200, 5_000))
    assert many < 2.5 * few


@pytest.mark.parametrize("name", ["backspace", "enter", "tab", "toggle", "update", "toolbar"])
def test_work_does_not_grow_with_the_children(name):
    few, many = (calls_made(wide("nested", count), "top", *WIDE_COMMANDS[name]) for count in (200, 5_000))
    assert many < 2.5 * few


def test_the_levels_of_lists_deep_in_a_long_list_are_kept_right():
    items = [*["item"] * 300, b.block("parent", b.block("plain", b.ol("deep")))]
    tr = EditorState.create(b.doc(b.block("top", b.ul(*items), id="top"))).tr
    commands.set_block_type(tr, "Ordered", ids="top")
    assert tr.doc == b.doc(b.ol(b.block("top", b.ul(*items), id="top")))


def test_the_deepest_document_can_be_edited():
    block = Block(content="text", id="b99")
    for depth in reversed(range(99)):
        block = Block(props={"listType": None}, children=[Block(props={"listType": "Ordered"}), block], id=f"b{depth}")
    tr = EditorState.create(from_blocks([Block(content="top", id="top"), block])).tr
    assert commands.unnest_blocks(tr, "b50")
    ends = (block_by_id(tr.doc, name).content.start + 2 for name in ("top", "b99"))
    assert commands.delete_selection(tr.set_selection(TextSelection.create(tr.doc, *ends)))
    assert tr.doc.text_content == "toxt"
    assert len(list(walk(to_blocks(tr.doc)))) == 1
