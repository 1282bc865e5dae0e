"""The schemas other than the block schema that the commands are tested under, and a way to act on `notation`."""

import json
import subprocess
from pathlib import Path

from prosetree import Editor, Schema, basic_schema, blocknote_schema, tiptap_schema
from tests.commands.notation import parse, show

TIPTAP = tiptap_schema()
WITH_IDS = tiptap_schema(unique_ids=["paragraph", "heading", "listItem"])
BASIC = basic_schema(lists=True, tables=True)
BLOCKNOTE = blocknote_schema()
COLUMNS = blocknote_schema(
    nodes={
        "columnList": {
            "group": "bnBlock blockGroupChild",
            "content": "column column+",
            "attrs": {"id": {"default": None}},
        },
        "column": {
            "group": "bnBlock",
            "content": "blockContainer+",
            "marks": "insertion deletion modification",
            "attrs": {"id": {"default": None}, "width": {"default": 1}},
        },
    }
)
# A required title, sections with a fixed head, items and cells that hold text directly, and no line break.
ODD = Schema(
    {
        "nodes": {
            "doc": {"content": "title (line | section | steps | figure | grid)+"},
            "title": {"content": "text*", "marks": ""},
            "line": {"content": "(text | field)*", "meaning": "paragraph"},
            "section": {"content": "head (line | steps)+", "defining": True},
            "head": {"content": "text*", "meaning": "heading"},
            "steps": {"content": "step+", "meaning": "orderedList"},
            "step": {"content": "text*", "meaning": "listItem"},
            "figure": {"content": "picture caption", "isolating": True},
            "picture": {},
            "caption": {"content": "text*"},
            "grid": {"content": "row+", "tableRole": "table"},
            "row": {"content": "cell+", "tableRole": "row"},
            "cell": {"content": "text*", "tableRole": "cell"},
            "field": {"inline": True},
            "text": {},
        },
        "marks": {"loud": {"meaning": "bold"}},
    }
)
SCHEMAS = {"tiptap": TIPTAP, "ids": WITH_IDS, "basic": BASIC, "blocknote": BLOCKNOTE, "columns": COLUMNS, "odd": ODD}


def editor_of(schema, source, **options):
    doc, selection = parse(schema, source)
    editor = Editor(doc, **options)
    if selection:
        editor.dispatch(editor.state.tr.set_selection(selection.from_json(editor.doc, selection.to_json())))
    return editor


def perform(editor, action):
    """An action is the name of a key, `("type", text)`, `("paste", flavours)`, or a function of the editor."""
    if isinstance(action, str):
        return editor.press(action)
    if callable(action):
        return action(editor)
    name, given = action
    return editor.type(given) if name == "type" else editor.paste(**given)


def real_editor(name, cases):
    """Return what a real editor answers to each of some (document, selection, actions), as `act.mjs` describes."""
    lines = [
        json.dumps(
            {"editor": name, "doc": doc.to_json(), "selection": selection and selection.to_json(), "actions": do}
        )
        for doc, selection, do in cases
    ]
    command = ["node", Path(__file__).parents[1] / "editors" / "act.mjs"]
    answers = subprocess.run(command, input="\n".join(lines), capture_output=True, encoding="utf-8", check=True).stdout
    return [json.loads(line) for line in answers.split("\n") if line]


def after(schema, source, *actions, ids=False, warnings=()):
    """Return the notation of what some actions lead to. They must give just `warnings`, and undo must lead back."""
    heard = []
    editor = editor_of(schema, source, on_warning=heard.append)
    start = editor.doc
    for action in actions:
        perform(editor, action)
    editor.doc.check()
    result = show(editor.doc, editor.selection, ids)
    while editor.undo():
        pass
    assert editor.doc == start
    assert [warning.code for warning in heard] == list(warnings), heard
    return result
