"""The schema of a Tiptap editor with the starter kit and the usual open-source extensions."""

from collections.abc import Iterable
from typing import Any, Literal

from prosetree.errors import SchemaError, brief
from prosetree.schema.presets.specs import Changes, Suggestions, changed, with_defaults, with_suggestions
from prosetree.schema.schema import Schema, look_up

_INLINE = {"group": "inline", "inline": True}
_ITEM = {"content": "paragraph block*", "defining": True}
_CELL = {
    "content": "block+",
    "isolating": True,
    "attrs": with_defaults({"colspan": 1, "rowspan": 1, "colwidth": None, "align": None}),
}
_FORMULA = {"atom": True, "attrs": with_defaults({"latex": ""})}

# The order is Tiptap's own. It decides which type fills a gap, and how the marks on a text are sorted.
_NODES: dict[str, dict[str, Any]] = {
    "paragraph": {"content": "inline*", "group": "block", "attrs": with_defaults({"textAlign": None})},
    "mention": {
        **_INLINE,
        "atom": True,
        "selectable": False,
        "attrs": with_defaults({"id": None, "label": None, "mentionSuggestionChar": "@"}),
    },
    "blockquote": {"content": "block+", "group": "block", "defining": True},
    "bulletList": {"content": "listItem+", "group": "block list"},
    "codeBlock": {
        "content": "text*",
        "marks": "",
        "group": "block",
        "code": True,
        "defining": True,
        "attrs": with_defaults({"language": None}),
    },
    "doc": {"content": "block+"},
    "hardBreak": {**_INLINE, "selectable": False, "linebreakReplacement": True},
    "heading": {
        "content": "inline*",
        "group": "block",
        "defining": True,
        "attrs": with_defaults({"textAlign": None, "level": 1}),
    },
    "horizontalRule": {"group": "block"},
    "listItem": _ITEM,
    "orderedList": {"content": "listItem+", "group": "block list", "attrs": with_defaults({"start": 1, "type": None})},
    "text": {"group": "inline"},
    "table": {"tableRole": "table", "content": "tableRow+", "group": "block", "isolating": True},
    "tableCell": {"tableRole": "cell", **_CELL},
    "tableHeader": {"tableRole": "header_cell", **_CELL},
    "tableRow": {"tableRole": "row", "content": "(tableCell | tableHeader)*"},
    "taskList": {"content": "taskItem+", "group": "block list"},
    "taskItem": {**_ITEM, "attrs": with_defaults({"checked": False})},
    "image": {
        "group": "block",
        "inline": False,
        "draggable": True,
        "attrs": with_defaults(dict.fromkeys(["src", "alt", "title", "width", "height"])),
    },
    "details": {
        "allowGapCursor": False,
        "content": "detailsSummary detailsContent",
        "group": "block",
        "defining": True,
        "isolating": True,
    },
    "detailsContent": {"content": "block+", "selectable": False, "defining": True},
    "detailsSummary": {"content": "text*", "selectable": False, "defining": True, "isolating": True},
    "blockMath": {"group": "block", **_FORMULA},
    "inlineMath": {**_INLINE, **_FORMULA},
}
_MARKS: dict[str, dict[str, Any]] = {
    "link": {
        "inclusive": True,
        "attrs": with_defaults(
            {"href": None, "target": "_blank", "rel": "noopener noreferrer nofollow", "class": None, "title": None}
        ),
    },
    "textStyle": {"attrs": with_defaults({"color": None})},
    "bold": {},
    "code": {"excludes": "_", "code": True},
    "italic": {},
    "strike": {},
    "underline": {},
    "highlight": {"attrs": with_defaults({"color": None})},
    "subscript": {},
    "superscript": {},
}

_OPTIONAL_STYLES = ("backgroundColor", "fontFamily", "fontSize", "lineHeight")
_OPTIONAL_NODES: dict[str, dict[str, Any]] = {
    "youtube": {
        "group": "block",
        "inline": False,
        "draggable": True,
        "attrs": with_defaults({"src": None, "start": 0, "width": 640, "height": 480}),
    },
    "emoji": {**_INLINE, "selectable": False, "attrs": with_defaults({"name": None})},
}

_ATTRIBUTES_SINCE_3 = {
    "image": ("width", "height"),
    "tableCell": ("align",),
    "tableHeader": ("align",),
    "link": ("title",),
}


def tiptap_schema(
    *,
    include: Iterable[str] = (),
    unique_ids: Iterable[str] = (),
    inline_images: bool = False,
    version: Literal[2, 3] = 3,
    suggestions: Suggestions = False,
    nodes: Changes | None = None,
    marks: Changes | None = None,
) -> Schema:
    """Return the schema of a Tiptap editor, under which its documents load and its steps apply.

    It has the starter kit, tables, nested tasks, images, mentions, details, math, text alignment, highlights, colours,
    subscript and superscript. `include` names further extensions: "fontFamily", "fontSize", "backgroundColor",
    "lineHeight", "youtube" and "emoji". `unique_ids` names the node types that the UniqueID extension gives an `id`.
    `inline_images` is the Image extension's `inline: true`. `version=2` leaves out what only Tiptap 3 has. `nodes` and
    `marks` add or replace types by their ProseMirror specs, and remove those that they give as `None`.

    `suggestions` adds the marks of prosemirror-suggest-changes, and with "authors" an attribute `author` to them.
    """
    if version not in (2, 3):
        raise SchemaError(f"Tiptap's version must be 2 or 3, not {brief(version)}")
    all_nodes, all_marks = (_NODES.copy(), _MARKS.copy()) if version == 3 else _specs_of_version_2()
    included = _names(include, "include")
    for name in included:
        look_up(dict.fromkeys([*_OPTIONAL_STYLES, *_OPTIONAL_NODES]), name, "Tiptap extension")
    all_nodes |= {name: spec for name, spec in _OPTIONAL_NODES.items() if name in included}
    all_marks["textStyle"] = _with_attrs(all_marks["textStyle"], sorted(set(included) & set(_OPTIONAL_STYLES)))
    if inline_images:
        all_nodes["image"] = all_nodes["image"] | _INLINE
    all_nodes = changed(all_nodes, nodes, "nodes")
    for name in _names(unique_ids, "unique_ids"):
        all_nodes[name] = _with_attrs(look_up(all_nodes, name, "node type"), ["id"])
    return with_suggestions(Schema({"nodes": all_nodes, "marks": changed(all_marks, marks, "marks")}), suggestions)


def _specs_of_version_2() -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the nodes and the marks. In Tiptap 2 a formula is ordinary text."""

    def older(name: str, spec: dict[str, Any]) -> dict[str, Any]:
        newer = _ATTRIBUTES_SINCE_3.get(name)
        if not newer:
            return spec
        return spec | {"attrs": {key: each for key, each in spec["attrs"].items() if key not in newer}}

    nodes = {name: older(name, spec) for name, spec in _NODES.items() if name not in ("blockMath", "inlineMath")}
    return nodes, {name: older(name, spec) for name, spec in _MARKS.items()}


def _with_attrs(spec: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    return {**spec, "attrs": {**with_defaults(dict.fromkeys(names)), **spec.get("attrs", {})}}


def _names(given: Iterable[str], argument: str) -> list[str]:
    if isinstance(given, str):
        return [given]
    if not isinstance(given, Iterable):
        raise SchemaError(f"{argument} must be a list of names, not {brief(given)}")
    return list(given)
