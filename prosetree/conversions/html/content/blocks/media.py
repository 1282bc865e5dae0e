"""Images, videos, embedded pages, files, and the figures that give them captions. Nothing is ever fetched."""

import re
from collections.abc import Mapping
from typing import Any

import attrs

from prosetree.conversions.blocks.model import Block, Inline
from prosetree.conversions.html.content.blocks.common import (
    alignment_props,
    alignment_style,
    block_element,
    inline_of,
    is_plain_number,
    unless_too_deep,
)
from prosetree.conversions.html.content.rules import (
    BlockRule,
    ElementRule,
    InlineRule,
    Rule,
    warn_of_props,
)
from prosetree.conversions.html.dom import Element
from prosetree.conversions.html.dom.values import clean_url, pixels, width_of
from prosetree.conversions.html.read.context import DecodeContext, Decoded, Unwrap
from prosetree.conversions.html.write.context import EncodeContext
from prosetree.conversions.html.write.escaping import escape_text, start_tag
from prosetree.conversions.safety import is_safe_url
from prosetree.errors import brief
from prosetree.limits import late_pattern

_IMAGE_PROPS = frozenset({"url", "alt", "title", "width", "height"})
_LINKED_PROPS = {"url", "name", "width", "textAlignment"}
_MEDIA_TYPES = ("image", "video", "file", "embed")
LOCAL_URL = late_pattern(r"(?:file|cid|blob|content|webkit-fake-url|applewebdata):|[a-z]:[\\/]|\\\\", re.IGNORECASE)
_BLOCK_FOR = {"video": "video", "audio": "file", "iframe": "embed", "embed": "embed", "object": "embed"}


def _source(context: DecodeContext, element: Element) -> str | None:
    """Return the URL that an element shows, or warn and return `None`."""
    names = ("src", "data", "href")
    holders = (element, *element.child_elements("source"))
    url = next((holder.attrs[name] for holder in holders for name in names if name in holder.attrs), None)
    if url is None:
        url = next(iter(element.get("srcset").split()), None)
    if url is None:
        context.warn("dropped-content", f"<{element.tag}> has no source, so it was left out")
    elif not is_safe_url(url, media=element.tag in ("img", "video")):
        context.warn("unsafe-url", f"<{element.tag}> was left out, as its source {brief(url)} could run a script")
    else:
        url = clean_url(url)
        if LOCAL_URL.match(url):
            context.warn(
                "local-file", f"{brief(url)} is on its author's device or in their mail, so others cannot load it"
            )
        return url
    return None


def _decode_image(context: DecodeContext, element: Element) -> Decoded:
    url = _source(context, element)
    if url is None:
        return element.get("alt")
    props = {"url": url, "alt": element.attrs.get("alt"), "title": element.attrs.get("title")}
    return Inline("inlineImage", _given(props | _size(context, element, "image")))


def _size(context: DecodeContext, element: Element, meaning: str) -> dict[str, Any]:
    height = pixels(element.get("height")) if context._has_room_for(f"{meaning}.height") else None
    return {"width": width_of(element), "height": height}


def _decode_player(context: DecodeContext, element: Element) -> Decoded:
    is_object = element.tag == "object"  # which shows its content in place of what it cannot load
    url = None if is_object and "data" not in element.attrs else _source(context, element)
    if url is None:
        return Unwrap() if is_object else None
    for name in ("poster", "srcdoc"):
        if element.get(name):
            context.warn("dropped-prop", f"<{element.tag}> was kept without its {name}")
    props = {"url": url, "name": element.attrs.get("title"), **_size(context, element, _BLOCK_FOR[element.tag])}
    return Block(_BLOCK_FOR[element.tag], props=_given(props) | alignment_props(context))


def _decode_figure(context: DecodeContext, element: Element) -> Decoded:
    caption = next(iter(element.child_elements("figcaption")), None)
    others = [node for node in element.children if node is not caption]
    body = _figure_body(context, Element(element.tag, element.attrs, others, element.start, element.end))
    if caption is None:
        return body
    if len(body) == 1 and body[0].type in _MEDIA_TYPES and not body[0].content:
        return attrs.evolve(body[0], content=context.decode_inline([caption]))
    words = context.decode_blocks([caption])
    return words + body if element.child_elements()[0] is caption else body + words


def _figure_body(context: DecodeContext, figure: Element) -> list[Block]:
    """Return what a figure shows. A file or an embed is written as a link, in a figure that names the type."""
    kind, links = figure.get("data-type"), figure.child_elements()
    if kind not in ("file", "embed") or [link.tag for link in links] != ["a"]:
        return context.decode_blocks(figure.children)
    url = _source(context, links[0])
    if url is None:
        return context.decode_blocks(links[0].children)
    props = {"url": url, "name": links[0].attrs.get("title"), "width": width_of(figure)}
    return [Block(kind, props=_given(props) | alignment_props(context))]


def _given(props: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in props.items() if value is not None}


def _safe_source(context: EncodeContext, props: Mapping[str, Any], *, media: bool) -> str | None:
    """Return the `url` among a node's props, or warn and return `None`."""
    url: str = props.get("url", "")
    if is_safe_url(url, media=media):
        return url
    context.warn("unsafe-url", f"the source {brief(url)} could run a script, so it was left out")
    return None


def _image_tag(context: EncodeContext, props: Mapping[str, Any]) -> str:
    described = {name: props.get(name) for name in ("alt", "title", "width", "height")}
    if described["height"] is not None and (
        isinstance(described["height"], str) or not is_plain_number(described["height"])
    ):
        context.warn("dropped-prop", f"the height {brief(described.pop('height'))} is not a number of pixels")
    return start_tag("img", {"src": _safe_source(context, props, media=True), **described})


def _figure(context: EncodeContext, block: Block, shown: str, more: Mapping[str, object] | None = None) -> str:
    caption = f"<figcaption>{context.encode_inline(inline_of(block))}</figcaption>" if block.content else ""
    return block_element(context, "figure", block, shown + caption, more)


def _encode_inline_image(context: EncodeContext, image: Inline) -> str:
    warn_of_props(context, image.props, _IMAGE_PROPS)
    return _image_tag(context, image.props)


def _encode_image(context: EncodeContext, block: Block) -> str:
    return _figure(context, block, _image_tag(context, block.props))


def _encode_video(context: EncodeContext, block: Block) -> str:
    props = block.props
    attributes = {
        "src": _safe_source(context, props, media=True),
        "title": props.get("name"),
        "width": props.get("width"),
    }
    return _figure(context, block, start_tag("video", attributes | {"controls": True}) + "</video>")


def _encode_as_link(context: EncodeContext, block: Block) -> str:
    """Write a file or an embed as a link. Whether another site may run in a frame is the page's decision."""
    url, name, width = (
        _safe_source(context, block.props, media=False),
        block.props.get("name"),
        block.props.get("width"),
    )
    link = start_tag("a", {"href": url, "title": name, "rel": "noreferrer"}) + escape_text(name or url or "") + "</a>"
    styles = [alignment_style(block.props), None if width is None else f"width: {float(width):.10g}px"]
    return _figure(context, block, link, {"style": "; ".join(filter(None, styles)) or None, "data-type": block.type})


def _round_trips(node: Block | Inline) -> bool:
    if "height" in node.props:  # which the block schema does not read back
        return False
    url = node.props.get("url", "")
    is_shown_in_place = node.type in ("image", "inlineImage", "video")
    return (
        is_safe_url(url, media=is_shown_in_place)
        and url == clean_url(url)
        and is_plain_number(node.props.get("width", 1))
    )


RULES: list[Rule] = [
    ElementRule("img", _decode_image),
    ElementRule(_BLOCK_FOR, _decode_player),
    ElementRule("figure", unless_too_deep(_decode_figure)),
    InlineRule("inlineImage", _encode_inline_image, _round_trips),
    BlockRule("image", _encode_image, {*_IMAGE_PROPS, "textAlignment"}, _round_trips),
    BlockRule("video", _encode_video, _LINKED_PROPS, _round_trips),
    BlockRule("file", _encode_as_link, _LINKED_PROPS, _round_trips),
    BlockRule("embed", _encode_as_link, _LINKED_PROPS, _round_trips),
]
