"""BlockNote, as its `blocksToFullHTML` writes it. Its icons are drawn with shapes of our own.

BlockNote puts every block, custom ones too, in an element that names its type and holds its props, and reads nothing
else. So any type of its schemas has a template, and a custom one needs its own only to look as it does in the editor.
"""

from contextlib import suppress
from typing import Any

from prosetree.conversions.html.dom import Element
from prosetree.conversions.html.templates.editors.common import TEMPLATES, kebab_case, unless_equal, when
from prosetree.conversions.html.templates.editors.tiptap import column_widths
from prosetree.conversions.html.templates.expansion import Values, as_text
from prosetree.conversions.html.templates.template import Computed, Kind, Template
from prosetree.errors import SchemaError
from prosetree.schema import MarkType, Node

EMPTY_LINE = '<span class="ProseMirror-trailingBreak" style="display: inline-block;"></span>'
"""What holds the line of an empty block open."""

_INLINE = {"class": "bn-inline-content"}
_LINE = ["p", _INLINE, 0]
_HEADING = ["h{level}", _INLINE, 0]
_SVG = "http://www.w3.org/2000/svg"
_ARROW = {"xmlns": _SVG, "height": "24px", "viewBox": "0 -960 960 960", "width": "24px", "fill": "CURRENTCOLOR"}
_FILE_ICON = [
    "svg",
    {"xmlns": _SVG, "viewBox": "0 0 24 24", "fill": "currentColor"},
    ["path", {"d": "M5 2h9l5 5v15H5z"}],
]
_NUMBERS = ("start", "previewWidth")


def _toggle(line: list[Any]) -> list[Any]:
    arrow = ["svg", _ARROW, ["path", {"d": "M340-740l400 260-400 260z"}]]
    button = ["button", {"class": "bn-toggle-button", "type": "button"}, arrow]
    return ["div", ["div", {"class": "bn-toggle-wrapper", "data-show-children": "true"}, button, line]]


def _file_block(name: str) -> dict[str, Any]:
    """Return what a file, image, video or audio block shows: a preview, its name, or a button to add one."""
    wrapper: dict[str, Any] = {"class": "bn-file-block-content-wrapper"}
    icon = ["div", {"class": "bn-add-file-button-icon"}, _FILE_ICON]
    button = ["div", {"class": "bn-add-file-button"}, icon, ["p", {"class": "bn-add-file-button-text"}, f"Add {name}"]]
    icon = ["div", {"class": "bn-file-icon"}, _FILE_ICON]
    shown: Any = ["div", {"class": "bn-file-name-with-icon"}, icon, ["p", {"class": "bn-file-name"}, "{name}"]]
    if name == "audio":
        player = ["audio", {"class": "bn-audio", "src": "{url}", "controls": "", "draggable": "false"}]
        shown = when("showPreview", player, shown)
    elif name != "file":
        own = {"alt": "{name}"} if name == "image" else {"controls": ""}
        media = {"class": "bn-visual-media", "src": "{url}", **own, "draggable": "false", "width": "{previewWidth}"}
        handles = [
            ["div", {"class": "bn-resize-handle", "style": f"{side}: 4px; display: none"}] for side in ("left", "right")
        ]
        preview = [
            "div",
            {"class": "bn-visual-media-wrapper"},
            ["img" if name == "image" else "video", media],
            *handles,
        ]
        shown = when("showPreview", preview, shown)
        width = when("url", when("showPreview", when("previewWidth", "{previewWidth}px", "fit-content")))
        wrapper["style"] = {"position": "relative", "width": width}
    figure = ["figure", wrapper, shown, ["figcaption", {"class": "bn-file-caption"}, "{caption}"]]
    return when("url", when("caption", figure, ["div", wrapper, shown]), ["div", wrapper, button])


_TABLE = {**_INLINE, "style": "--default-cell-min-width: 120px", "data-show-children": "true"}
_INSIDE: dict[str, list[Any]] = {
    "heading": [when("isToggleable", _toggle(_HEADING), _HEADING)],
    "quote": [["blockquote", _INLINE, 0]],
    "checkListItem": [["div", ["input", {"type": "checkbox", "checked": when("checked", ""), "disabled": ""}]], _LINE],
    "toggleListItem": [_toggle(_LINE)],
    "codeBlock": [["pre", ["code", _INLINE, 0]]],
    "divider": [["hr"]],
    **{name: [_file_block(name)] for name in ("file", "image", "video", "audio")},
    "table": [
        [
            "div",
            {"class": "tableWrapper"},
            ["div", {"class": "tableWrapper-inner"}],
            ["table", _TABLE, ["colgroup", "{columns}"], 0],
        ]
    ],
}
_CHANGE = {"data-id": "{id|json}", "data-inline": "true"}
_OTHERS: dict[str, list[Any]] = {
    "blockGroup": ["div", {"class": "bn-block-group", "data-node-type": "blockGroup"}, 0],
    "tableRow": ["tr", 0],
    "tableParagraph": ["p", 0],
    "hardBreak": ["br"],
    **{name: TEMPLATES[name] for name in ("bold", "italic", "underline", "strike", "code")},
    "link": [
        "a",
        {"href": "{href}", "target": "_blank", "rel": "noopener noreferrer nofollow"}
        | {"classname": "bn-inline-content-section", "data-inline-content-type": "link"},
        0,
    ],
    "insertion": ["ins", _CHANGE, 0],
    "deletion": ["del", _CHANGE, 0],
    "modification": [
        "span",
        {"data-type": "modification", "data-id": "{id|json}", "data-mod-type": "{type}", "data-attr-name": "{attrName}"}
        | {"data-mod-prev-val": "{previousValue|json}", "data-mod-new-val": "{newValue|json}"},
        0,
    ],
}


def template_for(kind: Kind) -> Template | None:
    """Return the template for a type of a BlockNote schema."""
    name = kind.name
    if name in _OTHERS:
        return Template(kind, _OTHERS[name])
    if isinstance(kind, MarkType):
        values = {"data-value": "{stringValue}"} if list(kind.attrs) == ["stringValue"] else _props(kind)
        return Template(kind, ["span", {"data-style-type": name, **values, "data-editable": ""}, 0])
    content = [] if kind.is_leaf else [0]
    if name == "blockContainer":
        inner = ["div", {"class": "bn-block", "data-node-type": name, **_props(kind)}, 0]
        return Template(
            kind, ["div", {"class": "bn-block-outer", "data-node-type": "blockOuter", **_props(kind)}, inner]
        )
    if name in ("tableCell", "tableHeader"):
        spans = {each: f"{{{each}}}" for each in ("colspan", "rowspan", "colwidth")}
        return Template(kind, ["td" if name == "tableCell" else "th", {**_props(kind, *spans), **spans}, 0])
    if kind.is_inline:
        return Template(kind, ["span", {"data-inline-content-type": name, **_props(kind)}, *content])
    if not kind.is_in_group("blockContent"):  # a column, or a list of columns
        return Template(
            kind, ["div", {"class": f"bn-block-{kebab_case(name)}", "data-node-type": name, **_props(kind)}, *content]
        )
    return _block(kind.name, kind)


def _block(name: str, kind: Kind) -> Template:
    own: dict[str, Any] = {"class": "bn-block-content", "data-content-type": name, **_props(kind)}
    is_leaf = getattr(kind, "is_leaf", False)
    computed = None
    if name == "numberedListItem":
        own["data-index"] = "{index}"
        computed = Computed(("index",), lambda node, number: {"index": number}, lambda node, number: number)
    elif name == "table":
        computed = Computed(("columns",), _columns, lambda table, number: column_widths(table))
    elif is_leaf and name in _INSIDE and name != "divider":
        own["data-file-block"] = ""
    with suppress(SchemaError):  # an application's own type may have a default type's name, and other props
        if name in _INSIDE:
            return Template(kind, ["div", own, *_INSIDE[name]], computed)
    return Template(kind, ["div", own, *([] if is_leaf else [_LINE])], computed)


def _props(kind: Kind, *left_out: str) -> dict[str, Any]:
    """Return a `data-` attribute for each prop, which is written unless that has its default."""
    return {
        f"data-{kebab_case(name)}": unless_equal(name, attribute.default, "|number" * (name in _NUMBERS))
        if attribute.has_default
        else f"{{{name}}}"
        for name, attribute in kind.attrs.items()
        if name not in left_out
    }


def _columns(table: Node, _number: int) -> Values:
    styles = [{"style": f"width: {as_text(width)}px;"} if width else {} for width in column_widths(table)]
    return {"columns": tuple([Element("col", style, []) for style in styles])}


def item_number(container: Node, before: int | None) -> int | None:
    """Return the number of a container's block if that is a numbered item, given the number of the one before it."""
    block = container.first_child
    if block is None or block.type.name != "numberedListItem":
        return None
    start = block.attrs.get("start")
    return before + 1 if before is not None else start if isinstance(start, int) and start else 1
