"""Editor markup as BlockNote writes it: with its own types and props, and with a list said on each item."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from prosetree.conversions.blocks.model import Block
from prosetree.conversions.html.dom import Element
from prosetree.conversions.html.editor_markup.attributes import other_props
from prosetree.conversions.html.editor_markup.content_reader import MarkupContext, frame_elements
from prosetree.conversions.report import ConversionWarning
from prosetree.conversions.translation import to_blocks
from prosetree.errors import ContentError, FormatError
from prosetree.limits import late_pattern
from prosetree.schema import Schema
from prosetree.schema.json_text import parse_json
from prosetree.schema.presets.blocknote import DEFAULT_PROPS, LEAF_BLOCKS

# For its view's use alone.
_NOT_PROPS = late_pattern("id|index|fileBlock|editable|nodeViewWrapper|isEmptyAndFocused|depth|depthChange|prev[A-Z].*")
_PIXELS = late_pattern(r"(?<![\w-])width:\s*(\d{1,5})")


def is_blocknote(content: Element, schema: Schema) -> bool:
    """Tell whether a content element is BlockNote's, by its class or by a type that only BlockNote has."""
    name = content.get("data-content-type")
    if "data-decorated" in content.attrs:
        return False
    return "bn-block-content" in content.classes or (name in DEFAULT_PROPS and name not in schema.nodes)


def empty_block(content: Element, container: Mapping[str, str], context: MarkupContext) -> Block:
    """Return the block for a content element and its container's attributes as `from_blocknote` would, less content."""
    from prosetree.conversions.blocknote import from_blocknote

    name, warn = content.get("data-content-type"), context.warn_at(content)
    given = other_props(None, {**container, **content.attrs})
    props = {prop: _typed(name, prop, text) for prop, text in given.items() if not _NOT_PROPS.fullmatch(prop)}
    data: dict[str, Any] = {"id": container.get("data-id"), "type": name}
    if name == "table":
        columns = [
            column for group in frame_elements(content, "colgroup")[:1] for column in group.child_elements("col")
        ]
        widths = [_PIXELS.search(column.get("style")) for column in columns]
        pixels = [int(found[1]) if found else None for found in widths]
        data["content"] = {"columnWidths": pixels, "rows": [{"cells": [[] for _ in pixels or [None]]}]}
    elif name not in LEAF_BLOCKS and any("bn-inline-content" in each.classes for each in frame_elements(content)):
        data["content"] = []

    warnings: list[ConversionWarning] = []
    try:
        doc = from_blocknote([{**data, "props": props}], schema=context.schema, on_warning=warnings.append)
    except (ContentError, FormatError) as error:
        warnings = [ConversionWarning("dropped-prop", f"the block became a paragraph: {error.args[0]}")]
        doc = from_blocknote([{"id": data["id"]}], schema=context.schema)
    for warning in warnings:
        warn(warning.code, warning.message)
    return to_blocks(doc)[0]


def _typed(block_type: str, prop: str, text: object) -> object:
    """Return a prop as a number or a boolean, if that is what BlockNote's default type has there."""
    if isinstance(text, str) and not isinstance(DEFAULT_PROPS.get(block_type, {}).get(prop, ""), str):
        with suppress(FormatError):
            return parse_json(text)
    return text
