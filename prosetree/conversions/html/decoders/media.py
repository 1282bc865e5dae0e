"""Images, players, embedded pages, files, and the figures that give them captions. Nothing is ever fetched."""

from collections.abc import Iterable
from typing import Any

import attrs

from prosetree.conversions.blocks.model import Block, Inline
from prosetree.conversions.html.decode_context import DecodeContext, Decoded, TagDecoder, Unwrap
from prosetree.conversions.html.decoders.blocks import aligned, unless_too_deep
from prosetree.conversions.html.decoders.values import clean_url, width_of
from prosetree.conversions.html.dom import Element
from prosetree.conversions.safety import is_safe_url
from prosetree.errors import brief

_MEDIA_TYPES = ("image", "video", "file", "embed")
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
        return clean_url(url)
    return None


def _image(context: DecodeContext, element: Element) -> Decoded:
    url = _source(context, element)
    if url is None:
        return element.get("alt")
    props = {"url": url, "alt": element.attrs.get("alt"), "title": element.attrs.get("title")}
    return Inline("inlineImage", _given(props | {"width": width_of(element)}))


def _player(context: DecodeContext, element: Element) -> Decoded:
    is_object = element.tag == "object"  # which shows its content in place of what it cannot load
    url = None if is_object and "data" not in element.attrs else _source(context, element)
    if url is None:
        return Unwrap() if is_object else None
    for name in ("poster", "srcdoc"):
        if element.get(name):
            context.warn("dropped-prop", f"<{element.tag}> was kept without its {name}")
    props = {"url": url, "name": element.attrs.get("title"), "width": width_of(element)}
    return Block(_BLOCK_FOR[element.tag], props=_given(props) | aligned(context))


def _figure(context: DecodeContext, element: Element) -> Decoded:
    caption = next(iter(element.child_elements("figcaption")), None)
    others = [node for node in element.children if node is not caption]
    body = _figure_body(context, attrs.evolve(element, children=others))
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
    return [Block(kind, props=_given(props) | aligned(context))]


def _given(props: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in props.items() if value is not None}


DECODERS: list[tuple[str | Iterable[str], TagDecoder]] = [
    ("img", _image),
    (_BLOCK_FOR, _player),
    ("figure", unless_too_deep(_figure)),
]
