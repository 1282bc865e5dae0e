"""BlockNote's default blocks and styles, as of version 0.51, and its own ProseMirror schema."""

from typing import Any

from prosetree.schema.blocks.spec import Specs
from prosetree.schema.presets.specs import Changes, Suggestions, changed, wants_authors, with_defaults
from prosetree.schema.schema import Schema

_COLORS = {"backgroundColor": "default", "textColor": "default"}
_TEXT = {**_COLORS, "textAlignment": "left"}
_FILE = {"backgroundColor": "default", "name": "", "url": "", "caption": ""}
_VISUAL = {"textAlignment": "left", **_FILE, "showPreview": True, "previewWidth": None}

TEXT_BLOCKS: Specs = {
    "paragraph": _TEXT,
    "heading": {**_TEXT, "level": 1, "isToggleable": False},
    "quote": _COLORS,
    "bulletListItem": _TEXT,
    "numberedListItem": {**_TEXT, "start": None},
    "checkListItem": {**_TEXT, "checked": False},
    "toggleListItem": _TEXT,
    "codeBlock": {"language": "text"},
}
LEAF_BLOCKS: Specs = {
    "divider": {},
    "file": _FILE,
    "image": _VISUAL,
    "video": _VISUAL,
    "audio": {**_FILE, "showPreview": True},
}
DEFAULT_PROPS: Specs = {
    **TEXT_BLOCKS,
    **LEAF_BLOCKS,
    "table": {"textColor": "default"},
    "tableCell": {"colspan": 1, "rowspan": 1, **_TEXT},
}
"""Each type's props with their defaults. One whose default is `None` is left out unless it is set."""

FLAG_STYLES = ("bold", "italic", "underline", "strike", "code")
BACKGROUNDS = {
    "gray": "#ebeced",
    "brown": "#e9e5e3",
    "red": "#fbe4e4",
    "orange": "#f6e9d9",
    "yellow": "#fbf3db",
    "green": "#ddedea",
    "blue": "#ddebf1",
    "purple": "#eae4f2",
    "pink": "#f4dfeb",
}
"""The pale tints that BlockNote means by these names behind text."""

_SUGGESTIONS = "insertion deletion modification"
_SUGGESTION = {"inclusive": False, "excludes": _SUGGESTIONS, "attrs": {"id": {"default": None, "validate": "number"}}}


def blocknote_schema(
    *, suggestions: Suggestions = True, nodes: Changes | None = None, marks: Changes | None = None
) -> Schema:
    """Return the ProseMirror schema of BlockNote's default editor, under which its steps apply.

    `nodes` and `marks` are the ProseMirror specs of an application's custom blocks, inline content and styles. They
    add or replace types, and remove those that they give as `None`.

    BlockNote always has the marks of suggestions. `suggestions="authors"` adds an attribute `author` to them.
    """
    block = {"group": "blockContent", "defining": True}
    cell = {
        "content": "tableContent+",
        "isolating": True,
        "attrs": with_defaults({**DEFAULT_PROPS["tableCell"], "colwidth": None}),
    }
    all_nodes = {
        **{
            name: {**block, "content": "inline*", "code": name == "codeBlock", "attrs": with_defaults(props)}
            for name, props in TEXT_BLOCKS.items()
        },
        **{
            name: {**block, "isolating": name != "divider", "attrs": with_defaults(props)}
            for name, props in LEAF_BLOCKS.items()
        },
        "doc": {"content": "blockGroup", "marks": _SUGGESTIONS},
        "blockGroup": {"group": "childContainer", "content": "blockGroupChild+", "marks": _SUGGESTIONS},
        "blockContainer": {
            "group": "blockGroupChild bnBlock",
            "content": "blockContent blockGroup?",
            "marks": _SUGGESTIONS,
            "defining": True,
            "attrs": with_defaults({"id": None}),
        },
        "table": {
            "group": "blockContent",
            "content": "tableRow+",
            "marks": _SUGGESTIONS,
            "isolating": True,
            "attrs": with_defaults(DEFAULT_PROPS["table"]),
        },
        "tableRow": {"content": "(tableCell | tableHeader)+", "marks": _SUGGESTIONS},
        "tableCell": cell,
        "tableHeader": cell,
        "tableParagraph": {"group": "tableContent", "content": "inline*"},
        "text": {"group": "inline"},
        "hardBreak": {"group": "inline", "inline": True, "selectable": False, "linebreakReplacement": True},
    }
    modified = with_defaults(dict.fromkeys(["id", "type", "attrName", "previousValue", "newValue"]))
    styles = {
        **{name: {} for name in FLAG_STYLES},
        "code": {"code": True, "excludes": "_"},
        "textColor": {"attrs": {"stringValue": {"default": None}}},
        "backgroundColor": {"attrs": {"stringValue": {"default": None}}},
    }
    others: dict[str, dict[str, Any]] = {
        "insertion": _SUGGESTION,
        "deletion": _SUGGESTION,
        "modification": {"inclusive": False, "excludes": "deletion insertion", "attrs": modified},
        "link": {"inclusive": False, "attrs": with_defaults({"href": None})},
    }
    if wants_authors(suggestions):
        for name in _SUGGESTIONS.split():
            others[name] = {**others[name], "attrs": {**others[name]["attrs"], **with_defaults({"author": None})}}
    all_marks = changed(styles | others, marks, "marks")
    # BlockNote sorts custom styles after its own and before the other marks.
    in_order = dict(sorted(all_marks.items(), key=lambda item: item[0] in others))
    return Schema({"nodes": changed(all_nodes, nodes, "nodes"), "marks": in_order})
