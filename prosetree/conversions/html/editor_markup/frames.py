"""The frame of each block type: the elements that editor markup puts around a block's text, such as `<h2>`.

A frame is only for show, since a block's type and attributes are on the element around it. So a type that is not here
is still written and read back whole, in a plain frame.
"""

import re
from collections.abc import Callable
from typing import Any

from prosetree.conversions.html.dom import Element, tags
from prosetree.conversions.html.editor_markup.attributes import printable
from prosetree.conversions.html.editor_markup.content_reader import frame_elements
from prosetree.conversions.html.write.escaping import escape_text, start_tag
from prosetree.schema import Attrs, Node, NodeType
from prosetree.schema.blocks.definitions import url_attributes

_CLASS_WORD = re.compile(r"[\w+#.-]+", re.ASCII)
_LANGUAGE = re.compile(r"(?<!\S)language-(\S+)")


def frame_around(content: Node, values: Attrs) -> tuple[str, str]:
    """Return the HTML before and after the text or the rows of a content node, whose safe attributes are `values`."""
    usual = _media_frame if url_attributes(content.type) else _custom_frame
    return _FRAMES.get(content.type.name, usual)(content, values)


def media_preview(content: Element) -> Element | None:
    """Return the element that shows a media block's URL, if another editor wrote one."""
    found = frame_elements(content, "img", "video", "audio", "iframe")
    return next((each for each in found if not {"data-inline-type", "data-view"} & each.attrs.keys()), None)


def attrs_in_frame(kind: NodeType, content: Element) -> dict[str, Any]:
    """Return the attributes that the elements in a content element show, for editors that state them only there."""
    if kind.name == "heading" and (headings := frame_elements(content, *tags.HEADINGS)):
        return {"level": int(headings[0].tag[1])}
    if kind.name == "code-block":
        classes = " ".join(each.get("class") for each in frame_elements(content, "pre", "code"))
        return {"language": found[1]} if (found := _LANGUAGE.search(classes)) else {}
    if kind.name in ("image", "video", "embed") and (preview := media_preview(content)):
        return {"url": preview.get("src"), "alt": preview.attrs.get("alt")}
    return {}


def _paragraph_frame(_content: Node, _values: Attrs) -> tuple[str, str]:
    return '<p class="block-paragraph">', "</p>"


def _heading_frame(_content: Node, values: Attrs) -> tuple[str, str]:
    return f'<h{values["level"]} class="block-heading">', f"</h{values['level']}>"


def _code_frame(_content: Node, values: Attrs) -> tuple[str, str]:
    language = f"language-{values['language']}" if _CLASS_WORD.fullmatch(values["language"]) else None
    return f"<pre>{start_tag('code', {'class': language})}", "</code></pre>"


def _todo_frame(_content: Node, values: Attrs) -> tuple[str, str]:
    return f'<p><input type="checkbox" disabled{" checked" * values["checked"]}>', "</p>"


def _table_frame(_content: Node, values: Attrs) -> tuple[str, str]:
    columns = "".join(f'<col style="width: {width}%">' for width in values["columnWidths"] or ())
    return f"<table>{f'<colgroup>{columns}</colgroup>' if columns else ''}<tbody>", "</tbody></table>"


def _media_frame(content: Node, values: Attrs) -> tuple[str, str]:
    """Show the media, or a link to it, above its caption. An embedded page is never loaded."""
    shown = {name: printable(value) if isinstance(value, str) else value for name, value in values.items()}
    view, url = {"data-view": "media"}, shown[next(iter(url_attributes(content.type)))]
    url = url if url and isinstance(url, str) else None
    if content.type.name == "image":
        media = start_tag("img", {**view, "src": url, **{name: shown[name] for name in ("alt", "title", "width")}})
    elif content.type.name == "video":
        media = start_tag("video", {**view, "src": url, "width": shown["width"], "controls": True}) + "</video>"
    else:
        link = start_tag("a", {**view, "href": url, "rel": "noreferrer"})
        media = f"{link}{escape_text(str(shown.get('name') or url or ''))}</a>"
    if content.is_leaf:
        return f"<figure>{media}", "</figure>"
    return f"<figure>{media}<figcaption>", "</figcaption></figure>"


def _custom_frame(content: Node, _values: Attrs) -> tuple[str, str]:
    if content.is_leaf:
        return "", ""
    return ("<pre><code>", "</code></pre>") if content.type.whitespace == "pre" else ("<p>", "</p>")


_FRAMES: dict[str, Callable[[Node, Attrs], tuple[str, str]]] = {
    "paragraph": _paragraph_frame,
    "heading": _heading_frame,
    "code-block": _code_frame,
    "todo": _todo_frame,
    "table": _table_frame,
    "divider": lambda _content, _values: ("<hr>", ""),
}
