"""Tiptap 2 and 3, with the options of their extensions left at the defaults."""

from functools import partial
from typing import Any
from urllib.parse import parse_qs

from prosetree.conversions.blocks.model import Inline
from prosetree.conversions.html.dom import Element
from prosetree.conversions.html.templates.editors.common import SPANS, TEMPLATES, fitted, kebab_case, when
from prosetree.conversions.html.templates.expansion import Values, as_text
from prosetree.conversions.html.templates.matching import decode_value
from prosetree.conversions.html.templates.template import Computed, Kind, Template
from prosetree.limits import current_limits, late_pattern
from prosetree.schema import Node, NodeType
from prosetree.schema.presets.meanings import meanings_of

_LEAST_CELL_WIDTH = 25
_TEXT_STYLES = ("color", "fontFamily", "fontSize", "backgroundColor", "lineHeight")
_YOUTUBE = late_pattern(
    r"(?:https?:)?(?://)?(?:(?:www|m|music)\.)?(youtube\.com|youtube-nocookie\.com|youtu\.be)/([^?#]*)\??([^#]*)"
)
_PLAYER_OPTIONS = {
    "allowfullscreen": "true",
    "autoplay": "false",
    "disablekbcontrols": "false",
    "enableiframeapi": "false",
    "endtime": "0",
    "ivloadpolicy": "0",
    "loop": "false",
    "modestbranding": "false",
    "origin": "",
    "playlist": "",
    "rel": "1",
}

_TEMPLATES: dict[str, list[Any]] = {
    **TEMPLATES,
    "taskList": ["ul", {"data-type": "taskList"}, 0],
    "taskItem": [
        "li",
        {"data-checked": "{checked}", "data-type": "taskItem"},
        ["label", ["input", {"type": "checkbox", "checked": when("checked", "checked")}], ["span"]],
        ["div", 0],
    ],
    "details": ["details", {"open": when("open", "")}, 0],
    "detailsSummary": ["summary", 0],
    "detailsContent": ["div", {"data-type": "detailsContent"}, 0],
    "mention": [
        "span",
        {
            "data-type": "mention",
            "data-id": when("id", "{id}"),
            "data-label": when("label", "{label}"),
            "data-mention-suggestion-char": "{trigger}",
        },
        "{shown}",
    ],
    "emoji": ["span", {"data-name": "{name}", "data-type": "emoji"}, "{shown}"],
    "video": ["video", {"src": "{url}", "title": "{name}", "width": "{width}", "height": "{height}", "controls": ""}],
    "highlight": [
        "mark",
        {"data-color": "{color}", "style": when("color", {"background-color": "{color}", "color": "inherit"})},
        0,
    ],
    "textStyle": ["span", {"style": {kebab_case(name): f"{{{name}}}" for name in _TEXT_STYLES}}, 0],
}


def template_for(kind: Kind) -> Template | None:
    """Return the template for a type with a known meaning."""
    meaning = meanings_of(kind.schema).of(kind)
    if meaning is None:
        return None
    if meaning.name in ("tableCell", "tableHeader"):
        # The releases whose cells have no alignment also write spans of 1.
        spans = SPANS if "textAlignment" in meaning.attrs else {name: f"{{{name}}}" for name in SPANS}
        return fitted(kind, ["td" if meaning.name == "tableCell" else "th", {**spans, "colwidth": "{colwidth}"}, 0])
    if meaning.name == "table":
        table = ["table", {"style": "{widths}"}, ["colgroup", "{columns}"], ["tbody", 0]]
        columns = Computed(("widths", "columns"), _columns, lambda table, number: column_widths(table))
        return fitted(kind, table, columns)
    if meaning.name == "math" and isinstance(kind, NodeType):
        tag, label = ("span", "inline-math") if kind.is_inline else ("div", "block-math")
        return fitted(kind, [tag, {"data-latex": "{latex}", "data-type": label}, *([] if kind.is_leaf else [0])])
    if meaning.name == "embed":
        return _embed(kind, meaning.attrs.get("url"))
    shown = Computed(("shown",), _shown) if meaning.name in ("mention", "emoji") else None
    return fitted(kind, _TEMPLATES[meaning.name], shown) if meaning.name in _TEMPLATES else None


def _props(node: Node) -> Values:
    meaning = meanings_of(node.type.schema).of(node.type)
    return {prop: node.attrs[name] for prop, name in meaning.attrs.items()} if meaning else {}


def _shown(node: Node, _number: int) -> Values:
    """Return the text of a mention or an emoji. Outside a live editor, Tiptap begins every mention with "@"."""
    props = _props(node)
    if "name" in props:
        return {"shown": Inline("emoji", {"name": as_text(props["name"])}).text}
    return {"shown": "@" + as_text(next((props[key] for key in ("label", "id") if props.get(key) is not None), ""))}


def column_widths(table: Node) -> list[float | None]:
    """Return the width in pixels of each column of a table, as its first row gives them."""
    widths: list[float | None] = []
    limits, meanings = current_limits(), meanings_of(table.type.schema)
    for cell in table.first_child or ():
        names = meaning.attrs if (meaning := meanings.of(cell.type)) else {}
        span, given = cell.attrs.get(names.get("colspan", "")), cell.attrs.get(names.get("colwidth", ""))
        span = span if isinstance(span, int) else 1
        limits.check("table_cells", len(widths) + span)
        numbers = (
            [each if type(each) in (int, float) and each else None for each in given] if isinstance(given, list) else []
        )
        widths += (numbers + [None] * span)[:span]
    return widths


def _columns(table: Node, _number: int) -> Values:
    """Return a table's `col` elements and its style. It has a fixed width only if each column has."""
    widths = column_widths(table)
    total = as_text(sum(width or _LEAST_CELL_WIDTH for width in widths))
    styles = [
        f"width: {as_text(max(width, _LEAST_CELL_WIDTH))}px;" if width else f"min-width: {_LEAST_CELL_WIDTH}px;"
        for width in widths
    ]
    columns = tuple([Element("col", {"style": style}, []) for style in styles])
    return {"widths": f"{'width' if all(widths) else 'min-width'}: {total}px;", "columns": columns}


def _embed(kind: Kind, url: str | None) -> Template | None:
    size = {"width": "{width}", "height": "{height}"}
    if url is None or "start" not in kind.attrs:
        return fitted(kind, ["iframe", {"src": "{url}", "title": "{name}", **size}])
    player = ["iframe", {**size, **_PLAYER_OPTIONS, "src": "{player}", "start": "{seconds}"}]
    computed = Computed(("player", "seconds"), _player, restore=partial(_watched, url))
    return fitted(kind, ["div", {"data-youtube-video": ""}, player], computed)


def _player(node: Node, _number: int) -> Values:
    """Return the URL of YouTube's player for the URL of a video's page, or of a playlist's."""
    url, start = _props(node)["url"], node.attrs["start"]
    found = _YOUTUBE.match(url) if isinstance(url, str) else None
    if found is None or found[2].startswith("embed/"):
        return {"player": url if found else None, "seconds": start}
    query = {name: values[0] for name, values in parse_qs(found[3]).items()}
    options = f"start={as_text(start)}&rel=1" if start else "rel=1"
    if found[1] == "youtu.be":
        player = f"https://www.youtube.com/embed/{found[2]}"
    elif video := query.get("v") or (found[2].startswith("shorts/") and found[2].removeprefix("shorts/")):
        player = f"https://www.youtube.com/embed/{video}?{options}"
    else:
        playlist = query.get("list")
        player = playlist and f"https://www.youtube-nocookie.com/embed/videoseries?list={playlist}&{options}"  # type: ignore[assignment]
    return {"player": player, "seconds": start}


def _watched(url: str, gathered: dict[str, Any]) -> Values:
    """Return the attributes for a player's URL and start, with the URL of the page that Tiptap would store."""
    player = gathered.get("player")
    found = _YOUTUBE.match(player or "")
    if found and found[2] == "embed/videoseries":
        player = f"https://www.youtube.com/playlist?list={parse_qs(found[3]).get('list', [''])[0]}"
    elif found and found[2].startswith("embed/") and found[3].endswith("rel=1"):
        player = f"https://www.youtube.com/watch?v={found[2].removeprefix('embed/')}"
    elif found and found[2].startswith("embed/") and not found[3]:
        player = f"https://youtu.be/{found[2].removeprefix('embed/')}"
    return {**gathered, url: player, "start": decode_value(gathered.get("seconds", "0"), "number")}
