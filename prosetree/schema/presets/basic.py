"""The schema of prosemirror-schema-basic, with the nodes of prosemirror-schema-list and prosemirror-tables."""

from typing import Any

from prosetree.schema.presets.specs import Changes, Suggestions, changed, with_suggestions
from prosetree.schema.schema import Schema

_TEXT = {"validate": "string"}
_OPTIONAL_TEXT = {"default": None, "validate": "string|null"}
_ONE = {"default": 1, "validate": "number"}
_WIDTHS = {"default": None, "validate": "object|null", "constraint": {"listOf": "number"}}
_CELL = {"content": "block+", "isolating": True, "attrs": {"colspan": _ONE, "rowspan": _ONE, "colwidth": _WIDTHS}}

_NODES: dict[str, dict[str, Any]] = {
    "doc": {"content": "block+"},
    "paragraph": {"content": "inline*", "group": "block"},
    "blockquote": {"content": "block+", "group": "block", "defining": True},
    "horizontal_rule": {"group": "block"},
    "heading": {"content": "inline*", "group": "block", "defining": True, "attrs": {"level": _ONE}},
    "code_block": {"content": "text*", "marks": "", "group": "block", "code": True, "defining": True},
    "text": {"group": "inline"},
    "image": {
        "inline": True,
        "group": "inline",
        "draggable": True,
        "attrs": {"src": _TEXT, "alt": _OPTIONAL_TEXT, "title": _OPTIONAL_TEXT},
    },
    "hard_break": {"inline": True, "group": "inline", "selectable": False},
}
_LIST_NODES: dict[str, dict[str, Any]] = {
    "ordered_list": {"content": "list_item+", "group": "block", "attrs": {"order": _ONE}},
    "bullet_list": {"content": "list_item+", "group": "block"},
    "list_item": {"content": "paragraph block*", "defining": True},
}
_TABLE_NODES: dict[str, dict[str, Any]] = {
    "table": {"tableRole": "table", "content": "table_row+", "group": "block", "isolating": True},
    "table_row": {"tableRole": "row", "content": "(table_cell | table_header)*"},
    "table_cell": {"tableRole": "cell", **_CELL},
    "table_header": {"tableRole": "header_cell", **_CELL},
}
_MARKS: dict[str, dict[str, Any]] = {
    "link": {"attrs": {"href": _TEXT, "title": _OPTIONAL_TEXT}, "inclusive": False},
    "em": {},
    "strong": {},
    "code": {"code": True},
}


def basic_schema(
    *,
    lists: bool = False,
    tables: bool = False,
    suggestions: Suggestions = False,
    nodes: Changes | None = None,
    marks: Changes | None = None,
) -> Schema:
    """Return the schema of prosemirror-schema-basic.

    `lists` adds the nodes of prosemirror-schema-list, with items that hold "paragraph block*". `tables` adds those of
    prosemirror-tables, with cells that hold "block+". `nodes` and `marks` add or replace types by their ProseMirror
    specs, and remove those that they give as `None`.

    `suggestions` adds the marks of prosemirror-suggest-changes, and with "authors" an attribute `author` to them.
    """
    all_nodes = _NODES | (_LIST_NODES if lists else {}) | (_TABLE_NODES if tables else {})
    schema = Schema({"nodes": changed(all_nodes, nodes, "nodes"), "marks": changed(_MARKS, marks, "marks")})
    return with_suggestions(schema, suggestions)
