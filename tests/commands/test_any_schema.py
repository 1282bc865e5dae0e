"""What holds for every edit under every schema: the document stays valid, no text is lost, and undo leads back."""

from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prosetree import Editor, commands
from prosetree.commands.nested.block_types import find_type
from prosetree.plugins.unique_ids import types_with_ids
from prosetree.schema.blocks.positions import has_blocks
from prosetree.state import AllSelection, GapSelection, NodeSelection, Selection, TextSelection
from prosetree.testing import strategies
from prosetree.transform import Step
from tests.commands.other_schemas import SCHEMAS
from tests.marks import slow_except

DOCUMENTS = {name: strategies.documents(schema, max_depth=7) for name, schema in SCHEMAS.items()}
KEYS = ["Enter", "Backspace", "Delete"] * 3 + ["Tab", "Shift-Tab", "Shift-Enter", "Mod-b", "ArrowDown"]
TYPES = ["heading", "paragraph", "Ordered", "Unordered", "Blockquote", "todo", "code-block"]
TABLE_EDITS = [commands.add_row, commands.add_column, commands.merge_cells, commands.split_cell, commands.insert_table]
PASTES = [
    ({"text": "Q\nQ\nQ"}, 3),
    ({"html": "<h2>Q</h2><ul><li>Q<ul><li><b>Q</b></li></ul></li></ul><hr>"}, 3),
    ({"html": "<table><tr><td>Q</td><td>Q</td></tr></table>"}, 2),
    ({"html": "<ol><li>Q</li><li>Q</li></ol>"}, 2),
]
each_schema = pytest.mark.parametrize("name", slow_except(SCHEMAS, "ids", "odd"))
fewer = settings(max_examples=max(settings().max_examples // 4, 20))
RANDOM = st.randoms(use_true_random=True)


def letters(text):
    """Leave out white space, and the bullets that stand in for a kind of list which the schema lacks."""
    return "".join(text.replace("•", "").split())


def text_in(doc, from_=0, to=None):
    found = []

    def visit(node, pos, *_):
        if node.is_text:
            found.append(node.cut(max(from_ - pos, 0), min(end - pos, node.node_size)).text)

    end = doc.content.size if to is None else to
    if from_ < end:
        doc.nodes_between(from_, end, visit)
    return letters("".join(found))


def select_something(editor, random):
    doc = editor.doc
    editor.select(*(random.randint(0, doc.content.size) for _ in range(2)))
    anchor, kind = (
        editor.selection.resolved_anchor,
        random.choice(["caret", "start", "start", "end", "end", "range", "node", "all"]),
    )
    anywhere = doc.resolve(random.randint(0, doc.content.size))
    selection = editor.selection
    if kind == "node" and anywhere.node_after and NodeSelection.is_selectable(anywhere.node_after):
        selection = GapSelection(anywhere) if GapSelection.valid(anywhere) else NodeSelection(anywhere)
    elif kind == "all" and random.random() < 0.3:
        selection = AllSelection(doc)
    elif kind != "range" and anchor.parent.inline_content:
        selection = TextSelection.create(doc, {"start": anchor.start(), "end": anchor.end()}.get(kind, anchor.pos))
    editor.dispatch(editor.state.tr.set_selection(selection))
    return text_in(doc, 0, selection.from_), text_in(doc, selection.to)


def press_a_key(editor, random):
    before, after = select_something(editor, random)
    selection, whole, key = editor.selection, text_in(editor.doc), random.choice(KEYS)
    at = selection.resolved_head
    in_text = selection.empty and at.parent.inline_content and at.pos != (at.end() if key == "Delete" else at.start())
    editor.press(key)
    if in_text and key in ("Backspace", "Delete"):
        assert 0 <= len(whole) - len(text_in(editor.doc)) <= 8  # one grapheme
    elif selection.empty:
        assert only_gains(whole, text_in(editor.doc))
    else:
        assert only_gains(before + after, text_in(editor.doc))


def only_gains(old, new):
    """A label may become text where its node has no place, so text can be added; but it keeps its order."""
    rest = iter(new)
    return all(letter in rest for letter in old)


def type_a_letter(editor, random):
    before, after = select_something(editor, random)
    if editor.type("Q"):
        assert text_in(editor.doc).replace("Q", "") == (before + after).replace("Q", "")
        assert editor.selection.resolved_head.node_before.text.endswith("Q")


def use_the_toolbar(editor, random):
    select_something(editor, random)
    whole = text_in(editor.doc)
    offered = commands.available_commands(editor.state)
    for name in ("add_row", "remove_row", "remove_column", "merge_cells", "split_cell"):
        assert (name in offered) == editor.can(getattr(commands, name)), name
    assert commands.active_block(editor.state).type == commands.selected_blocks(editor.state)[0].type
    if random.random() < 0.5:
        editor.run(random.choice(TABLE_EDITS))
    elif find_type(editor.schema, name := random.choice(TYPES)) or has_blocks(editor.schema):
        editor.run(commands.toggle_block_type, name)
    assert not Counter(whole) - Counter(text_in(editor.doc))


def paste_something(editor, random):
    before, after = select_something(editor, random)
    flavours, count = random.choice(PASTES)
    if editor.paste(**flavours):
        assert text_in(editor.doc).replace("Q", "") == (before + after).replace("Q", "")
        assert text_in(editor.doc).count("Q") >= (before + after).count("Q") + count


def copy_and_paste(editor, random):
    select_something(editor, random)
    copied, text = editor.copy(), text_in(editor.doc, editor.selection.from_, editor.selection.to)
    editor.select(random.randint(0, editor.doc.content.size))
    whole = text_in(editor.doc)
    if copied and editor.selection.empty and editor.paste(copied):
        assert not Counter(whole + text) - Counter(text_in(editor.doc))


def insert_somewhere(editor, random):
    whole = text_in(editor.doc)
    anywhere = editor.doc.resolve(random.randint(0, editor.doc.content.size))
    place = anywhere.pos - anywhere.text_offset  # never between the halves of a character
    assert editor.insert_content(random.choice(["Q", "# Q", "- Q"]), "markdown", at=place)
    assert Counter(text_in(editor.doc)) == Counter(whole + "Q")


def ids_in(doc):
    found, kinds = [], types_with_ids(doc.type.schema)
    doc.descendants(lambda node, *_: found.append(node.attrs["id"]) if node.type in kinds else None)
    return found


def play(doc, random, actions):
    editor = Editor(doc, on_warning=lambda _: None)
    start, changes = editor.doc, []
    editor.on_change(changes.append)
    for _ in range(8):
        random.choice(actions)(editor, random)
        editor.doc.check()
        assert Selection.from_json(editor.doc, editor.selection.to_json()) == editor.selection
        ids = ids_in(editor.doc)
        assert all(ids)
        assert len(set(ids)) == len(ids)
    replayed = start
    for change in changes:
        for step in (step for tr in change.transactions for step in tr.steps):
            replayed = Step.from_json(editor.schema, step.to_json()).apply(replayed).doc
        if types_with_ids(editor.schema):
            old, new = set(ids_in(change.before.doc)), set(ids_in(change.after.doc))
            assert (set(change.added), set(change.removed)) == (new - old, old - new)
    assert replayed == editor.doc
    while editor.undo():
        pass
    assert editor.doc == start


@each_schema
@fewer
@given(data=st.data(), random=RANDOM)
def test_keys_and_buttons_keep_the_document_whole(name, data, random):
    play(data.draw(DOCUMENTS[name]), random, [press_a_key] * 4 + [type_a_letter, use_the_toolbar])


@each_schema
@fewer
@given(data=st.data(), random=RANDOM)
def test_what_is_pasted_or_inserted_arrives_and_takes_nothing_else(name, data, random):
    play(data.draw(DOCUMENTS[name]), random, [paste_something, copy_and_paste, insert_somewhere])
