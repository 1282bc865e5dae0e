"""Each type of block, without its children."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from prosetree.conversions.blocks.model import Block, Cell, InlineContent, Table, Text
from prosetree.conversions.html.decoders.blocks import INLINE_IMAGE_MARK
from prosetree.conversions.html.encode_context import BlockEncoder, EncodeContext
from prosetree.conversions.html.encoders.inline import image_tag, safe_source
from prosetree.conversions.html.escaping import escape_text, start_tag
from prosetree.conversions.html.flow import lone_image
from prosetree.conversions.html.policies import PRESERVED
from prosetree.conversions.report import Reporter
from prosetree.errors import brief
from prosetree.schema.blocks.spec import ALIGNMENTS

LANGUAGE = re.compile(r"""[^\s"'<>&`=\0]+""")
"""What can be the rest of one class name."""
_PLACEMENT = frozenset({"listType", "listStart", "indent"})
_MEDIA = _PLACEMENT | {"url", "name", "width", "textAlignment"}
WRITTEN_PROPS = {
    "paragraph": _PLACEMENT | {"textAlignment"},
    "heading": _PLACEMENT | {"level", "textAlignment"},
    "todo": _PLACEMENT | {"checked", "textAlignment"},
    "code-block": _PLACEMENT | {"language"},
    "divider": _PLACEMENT,
    "table": _PLACEMENT | {"columnWidths"},
    "image": _PLACEMENT | {"url", "alt", "title", "width", "textAlignment"},
    "video": _MEDIA,
    "file": _MEDIA,
    "embed": _MEDIA,
}
WRITTEN_CELL_PROPS = frozenset({"colspan", "rowspan", "textAlignment"})


def _warn_of_props(context: EncodeContext, props: Mapping[str, Any], written: frozenset[str]) -> None:
    if not written.issuperset(props):
        context.warn("dropped-prop", f"HTML has no place for {', '.join(sorted(props.keys() - written))}")


def _style(props: Mapping[str, Any]) -> str | None:
    alignment = props.get("textAlignment")
    return f"text-align: {alignment}" if alignment in ALIGNMENTS else None


def _element(
    context: EncodeContext, tag: str, block: Block, inner: str, more: Mapping[str, object] | None = None
) -> str:
    if not _PLACEMENT.issuperset(block.props):
        _warn_of_props(context, block.props, WRITTEN_PROPS[block.type])
        if style := _style(block.props):
            more = {"style": style, **(more or {})}
    return f"{context.start_tag(tag, block, more)}{inner}</{tag}>"


def _inline(block: Block) -> InlineContent:
    return (Text(block.text),) if isinstance(block.content, Table) else block.content


def _paragraph(context: EncodeContext, block: Block) -> str:
    content = _inline(block)
    mark = {INLINE_IMAGE_MARK: True} if lone_image(content) else None
    return _element(context, "p", block, context.encode_inline(content), mark)


def _heading(context: EncodeContext, block: Block) -> str:
    return _element(context, f"h{int(block.props.get('level', 2))}", block, context.encode_inline(_inline(block)))


def _todo(context: EncodeContext, block: Block) -> str:
    box = start_tag("input", {"type": "checkbox", "disabled": True, "checked": bool(block.props.get("checked"))})
    return _element(context, "p", block, f"{box} {context.encode_inline(_inline(block))}" if block.content else box)


def _code_block(context: EncodeContext, block: Block) -> str:
    language = block.props.get("language")
    if language and not LANGUAGE.fullmatch(language):
        context.warn("dropped-prop", f"the language {brief(language)} cannot be part of a class name")
        language = None
    return _element(
        context, "pre", block, code_element(context.encode_inline(_inline(block), preserve_newlines=True), language)
    )


def code_element(html: str, language: str | None) -> str:
    unseen_newline = "\n" if html.endswith("\n") else ""
    opening = start_tag("code", {"class": f"language-{language}"}) if language else "<code>"
    return f"{opening}{html}{unseen_newline}</code>"


def _divider(context: EncodeContext, block: Block) -> str:
    _warn_of_props(context, block.props, WRITTEN_PROPS["divider"])
    return context.start_tag("hr", block)


def _figure(context: EncodeContext, block: Block, shown: str, more: Mapping[str, object] | None = None) -> str:
    caption = f"<figcaption>{context.encode_inline(_inline(block))}</figcaption>" if block.content else ""
    return _element(context, "figure", block, shown + caption, more)


def _image(context: EncodeContext, block: Block) -> str:
    return _figure(context, block, image_tag(context, block.props))


def _video(context: EncodeContext, block: Block) -> str:
    props = block.props
    attributes = {
        "src": safe_source(context, props, media=True),
        "title": props.get("name"),
        "width": props.get("width"),
    }
    return _figure(context, block, start_tag("video", attributes | {"controls": True}) + "</video>")


def _linked(context: EncodeContext, block: Block) -> str:
    """A file or an embed. Whether another site may run in a frame is the page's decision, so both are links."""
    url, name, width = safe_source(context, block.props, media=False), block.props.get("name"), block.props.get("width")
    link = start_tag("a", {"href": url, "title": name, "rel": "noreferrer"}) + escape_text(name or url or "") + "</a>"
    styles = [_style(block.props), None if width is None else f"width: {float(width):.10g}px"]
    return _figure(context, block, link, {"style": "; ".join(filter(None, styles)) or None, "data-type": block.type})


def _table(context: EncodeContext, block: Block) -> str:
    rows = block.content.rows if isinstance(block.content, Table) else ()
    widths = block.props.get("columnWidths") or ()
    columns = "".join([start_tag("col", {"style": f"width: {float(width):.10g}%"}) for width in widths])
    head = _head_length(rows)
    written = [f"<tr>{''.join([_cell(context, cell) for cell in row])}</tr>" for row in rows]
    groups = {"colgroup": columns, "thead": "".join(written[:head]), "tbody": "".join(written[head:])}
    inner = "".join([f"<{tag}>{content}</{tag}>" for tag, content in groups.items() if content])
    return _element(context, "table", block, inner)


def _head_length(rows: Sequence[Sequence[Cell]]) -> int:
    """Return how many rows make the head: the first rows of header cells, such that no span reaches out of them."""
    length = reach = 0
    for index, row in enumerate(rows):
        if not all(cell.header for cell in row):
            break
        reach = max([reach, *[index + cell.props.get("rowspan", 1) for cell in row]])
        if reach == index + 1:
            length = reach
    return length


def _cell(context: EncodeContext, cell: Cell) -> str:
    tag, props = "th" if cell.header else "td", cell.props
    if not props:
        return f"<{tag}>{context.encode_inline(cell.content)}</{tag}>"
    _warn_of_props(context, props, WRITTEN_CELL_PROPS)
    opening = start_tag(tag, {"colspan": props.get("colspan"), "rowspan": props.get("rowspan"), "style": _style(props)})
    return f"{opening}{context.encode_inline(cell.content)}</{tag}>"


def _preserved(context: EncodeContext, block: Block) -> str | None:
    from prosetree.conversions.html.reading import read_html  # which needs these encoders, for the default profile

    data = block.props.get("data")
    raw = data.get("rawHtml") if isinstance(data, Mapping) else None
    if not isinstance(raw, str):
        return None
    if context.raw_html:
        return raw
    context.warn("dropped-raw-html", "preserved HTML is written only with raw_html=True, so what it shows was written")
    shown = read_html(raw, Reporter(lambda warning: None), context.profile.with_unknown_tag_policy("strip"))
    return context.encode_blocks([each for each in shown if each.type != "unknown"])


def block_fallback(context: EncodeContext, block: Block) -> str:
    name = block.props.get("name") if block.type == "unknown" else block.type
    context.warn("dropped-formatting", f"HTML has no form for the block {name!r}, so it was written as a paragraph")
    return f"{context.start_tag('p', block)}{context.encode_inline(_inline(block))}</p>"


BLOCK_ENCODERS: dict[str, BlockEncoder] = {
    "paragraph": _paragraph,
    "heading": _heading,
    "todo": _todo,
    "code-block": _code_block,
    "divider": _divider,
    "table": _table,
    "image": _image,
    "video": _video,
    "file": _linked,
    "embed": _linked,
    PRESERVED: _preserved,
}
