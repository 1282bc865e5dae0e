"""Pickles what this release can pickle, for later ones to load: `python -m tests.compatibility.record_pickles v2`.

Each pickle is stored with what `USES` made of it when it was recorded. The uses do more than read a value: they edit
the document, undo the history, send the steps. So a pickle that loads but no longer works is noticed.
"""

import gzip
import json
import pickle
import sys
from pathlib import Path

import prosetree
from prosetree import Block, Cell, Editor, Extension, Inline, Link, Table, Text, collab, commands, plugins
from prosetree.conversions import from_blocks, to_blocks, to_outline
from prosetree.conversions.html import Element, TextNode, Unwrap
from prosetree.conversions.markdown import MarkdownProfile
from prosetree.conversions.outline import indentation_state
from prosetree.schema import Fragment, Schema, Slice, block_by_id, group_info
from prosetree.state import (
    AllSelection,
    Decoration,
    DecorationSet,
    EditorState,
    GapSelection,
    NodeSelection,
    TextSelection,
)
from prosetree.transform import Mapping, NodeTypeWithAttrs, ReplaceStep, StepMap, Transform
from tests.compatibility.record_samples import document, edits

PICKLES = Path(__file__).with_name("pickles")
SPEC = {
    "nodes": {
        "doc": {"content": "block+"},
        "paragraph": {"content": "text*", "group": "block", "attrs": {"tags": {"default": ["a", {"b": 1}]}}},
        "rule": {"group": "block"},
        "text": {},
    },
    "marks": {"em": {}, "link": {"attrs": {"href": {}}, "inclusive": False}},
}


def lines(count):
    return from_blocks([Block("paragraph", f"line {n}", id=f"b{n}") for n in range(count)])


def warm(doc):
    """Return the document after everything that makes it remember something."""
    doc.check()
    editor = Editor(doc)
    assert len(editor.blocks) == len(to_blocks(doc))
    assert block_by_id(doc, editor.blocks[0].id)
    for format in ("html", "markdown", "blocknote"):
        prosetree.dumps(doc, format, on_warning=lambda warning: None)
    return doc


def own_document():
    schema = Schema(SPEC)
    text = schema.text("a😀", [schema.mark("em"), schema.mark("link", {"href": "/x"})])
    return schema.node("doc", None, [schema.node("rule"), schema.node("rule"), schema.node("paragraph", None, text)])


def blocks():
    cells = [[Cell("Both", header=True, props={"colspan": 2})], ["a", Cell([Text("b", {"bold": True})])]]
    inline = ["a ", Link("/x", "link", "Title"), Inline("variable", {"name": "user", "label": "User"})]
    item = Block("paragraph", inline, props={"listType": "Ordered"}, children=[Block("todo", "x", id="c")], id="a")
    return [item, Block("table", Table(cells), id="t")]


def small_values():
    doc, own = lines(2), own_document()
    tr = Transform(own).insert(3, own.type.schema.text("b"))
    outline = to_outline(from_blocks([Block("paragraph", [Text("a", {"bold": True})], id="a")]))
    return [
        *(own.resolve(4), own.resolve(4).block_range(), own.child(2).child(0).marks, own.type, own.child(2).attrs),
        *(own.type.schema.marks["link"], block_by_id(doc, "b1"), group_info(doc, 3).level, group_info(doc, 3).group),
        *(StepMap((1, 2, 3)), StepMap((1, 2, 3)).map_result(2), tr.steps[0].apply(own), NodeTypeWithAttrs(own.type)),
        *(prosetree.ConversionWarning("code", "message", "a"), *outline, indentation_state(outline)),
        *(Element("p", {"class": "a"}, [TextNode("x")]), Unwrap(styles={"bold": True})),
        *(collab.Revision("d", 1, own), collab.Cursor("p", "name", 1, 2), collab.StoredStep(1, "c", tr.steps[0], "{}")),
        collab.EditResult(collab.Revision("d", 1, own), 0),
    ]


def selections():
    own, editor = own_document(), Editor(lines(3))
    editor.select_blocks("b0", "b1")
    found = [TextSelection.create(own, 6, 3), NodeSelection.create(own, 1), AllSelection(own)]
    return [(each, each.get_bookmark()) for each in (*found, GapSelection(own.resolve(1)), editor.selection)]


def edited_state():
    """Return a state with events to undo and to redo, steps to send, and another client's step in between."""
    state = EditorState.create(lines(3), plugins=[plugins.history(), plugins.collab(client_id="me")])
    for text in ("one", "two", "three"):
        state = state.apply(plugins.close_history(state.tr.insert_text(text)))
    theirs = ReplaceStep(14, 14, Slice(Fragment.from_(state.schema.text("theirs"))))
    state = state.apply(plugins.receive_transaction(state, [theirs], ["them"]))
    plugins.undo(tr := state.tr)
    return state.apply(tr)


def edited_editor():
    rule = plugins.block_rule(r"^! $", "heading", {"level": 2})
    note = Extension("note", blocks={"note": {"content": "inline*"}}, keys={"Mod-j": commands.enter}, rules=[rule])
    editor = Editor(lines(3), extensions=[note])
    editor.type("typed")
    editor.press("Enter")
    editor.type("# ")
    return editor


def decorations():
    doc = lines(40)
    many = [Decoration.inline(pos, pos + 2, {"class": "hit"}, spec={"n": pos}) for pos in range(3, 300, 10)]
    return doc, DecorationSet.create(doc, [*many, Decoration.widget(4, {"text": "!"}), Decoration.node(2, 10, {})])


def values():
    doc, own = document(), own_document()
    tr = edits(doc)
    return {
        "documents": [doc, warm(document()), own, lines(40), warm(lines(1100))],
        "schemas": [prosetree.block_schema(), prosetree.block_schema(marks={"glow": {}}), own.type.schema],
        "slices": [doc.slice(5, 40), own.slice(4, 6, True), Slice.empty, Slice(lines(40).child(0).content)],
        "steps": (doc, tr.steps),
        "transform": tr,
        "mapping": Mapping([StepMap((2, 4, 0)), StepMap((0, 0, 1)), StepMap((3, 0, 4))], [0, 2]),
        "blocks": blocks(),
        "read-blocks": to_blocks(warm(from_blocks(blocks()))),
        "small-values": small_values(),
        "selections": selections(),
        "decorations": decorations(),
        "state": edited_state(),
        "transaction": EditorState.create(own).tr.insert_text("x").set_meta("by", "me"),
        "editor": edited_editor(),
        "clipboard": commands.copy(EditorState.create(lines(2), selection=AllSelection(lines(2))).tr),
        "markdown-profile": MarkdownProfile(),
        "errors": [prosetree.ContentError("bad").within("content[0]"), prosetree.LimitError("far")],
    }


def texts(doc):
    return doc.text_between(0, doc.content.size, "|")


def use_document(doc):
    doc.check()
    return doc.to_json(), texts(EditorState.create(doc).tr.insert_text("new").doc)


def use_steps(doc, steps):
    tr = Transform(doc)
    for step in steps:
        tr.step(step)
    result = tr.doc.to_json()
    for step, before in list(zip(tr.steps, tr.docs, strict=True))[::-1]:
        tr.step(step.invert(before))
    return [step.to_json() for step in steps], result, tr.doc == doc


def use_blocks(loaded):
    expected = blocks()
    assert to_blocks(from_blocks(loaded)) == to_blocks(from_blocks(expected))
    assert (loaded[0].content, loaded[0].children[0].id) == (expected[0].content, "c")
    return [block.text for block in loaded]


def use_small_values(loaded):
    assert loaded[:6] == small_values()[:6]
    return [type(each).__name__ for each in loaded], texts(loaded[6].block.node), loaded[9].map(5)


def use_selection(selection, bookmark):
    return selection.to_json(), bookmark.map(StepMap.empty).resolve(selection.resolved_head.doc).to_json()


def use_decorations(doc, found):
    tr = Transform(doc).delete(3, 5)
    return [(each.kind, each.from_, each.to, each.attrs, each.spec) for each in found.map(tr.mapping, tr.doc)]


def use_state(state):
    seen = [[step.to_json() for step in plugins.sendable_steps(state).steps]]
    theirs = ReplaceStep(4, 4, Slice(Fragment.from_(state.schema.text("more"))))
    state = state.apply(plugins.receive_transaction(state, [theirs], ["them"]))
    for command in (plugins.redo, plugins.undo, plugins.undo, plugins.undo):
        tr = state.tr
        assert command(tr)
        state = state.apply(tr)
        seen.append((texts(state.doc), state.selection.to_json()))
    return seen


def use_editor(editor):
    seen = []
    for act, argument in [(editor.press, "Backspace"), (editor.press, "Mod-j"), (editor.type, "! ")]:
        act(argument)
        seen.append([(block.type, block.text) for block in editor.blocks])
    editor.paste(html="<b>pasted</b>")
    seen.append((texts(editor.doc), len(list(editor.decorations())) > 0))
    while editor.undo():
        pass
    return seen, texts(editor.doc)


def use_markdown_profile(profile):
    doc = prosetree.loads("# a *b*\n\n- c\n\n| d |\n| - |", "markdown", profile=profile)
    return texts(doc), prosetree.dumps(doc, "markdown", profile=profile).split()[:5]


USES = {
    "documents": lambda docs: [*map(use_document, docs), block_by_id(docs[-1], "b1000").block.before],
    "schemas": lambda schemas: [(each.to_json(), each.top_node_type.create_and_fill().to_json()) for each in schemas],
    "slices": lambda slices: [(each.to_json(), each.size) for each in slices],
    "steps": lambda pair: use_steps(*pair),
    "transform": lambda tr: (use_steps(tr.before, tr.steps), tr.delete(3, 5).doc.to_json(), tr.mapping.map(20)),
    "mapping": lambda mapping: [(mapping.map(pos), mapping.invert().map(pos, -1)) for pos in range(9)],
    "blocks": use_blocks,
    "read-blocks": use_blocks,
    "small-values": use_small_values,
    "selections": lambda pairs: [use_selection(*pair) for pair in pairs],
    "decorations": lambda pair: use_decorations(*pair),
    "state": use_state,
    "transaction": lambda tr: (tr.get_meta("by"), tr.state.apply(tr.insert_text("y")).to_json()),
    "editor": use_editor,
    "clipboard": lambda clipboard: (clipboard.slice.to_json(), clipboard.html, clipboard.text),
    "markdown-profile": use_markdown_profile,
    "errors": lambda errors: [(type(error).__name__, str(error)) for error in errors],
}


def record(folder):
    folder.mkdir(parents=True)
    for name, value in values().items():
        data = pickle.dumps(value, 4)
        answer = json.dumps(USES[name](pickle.loads(data))).encode()
        (folder / f"{name}.pickle.gz").write_bytes(gzip.compress(data, mtime=0))
        (folder / f"{name}.json.gz").write_bytes(gzip.compress(answer, mtime=0))


if __name__ == "__main__":
    record(PICKLES / sys.argv[1])
