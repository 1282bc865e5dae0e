"""The default profile, and the documents that come back unchanged from it."""

import re
from collections.abc import Mapping
from typing import Any

from prosetree.conversions.blocks.model import Block, Table
from prosetree.conversions.html.decoders import TAG_DECODERS
from prosetree.conversions.html.decoders.values import clean_url
from prosetree.conversions.html.encoders.blocks import (
    BLOCK_ENCODERS,
    LANGUAGE,
    WRITTEN_CELL_PROPS,
    WRITTEN_PROPS,
    block_fallback,
)
from prosetree.conversions.html.encoders.groups import GROUP_ENCODERS
from prosetree.conversions.html.encoders.inline import INLINE_ENCODERS, SPAN_ENCODERS, span_fallback
from prosetree.conversions.html.escaping import UNWRITABLE
from prosetree.conversions.html.profile import HtmlProfile
from prosetree.conversions.html.sources import SOURCE_RULES
from prosetree.conversions.html.support import SupportSet, atoms_of
from prosetree.conversions.safety import is_safe_color, is_safe_url
from prosetree.errors import FormatError, brief

_WIDTH = re.compile(r"[0-9]{1,6}(\.[0-9]{1,4})?")


def _supports_block(block: Block) -> bool:
    props = block.props
    if block.type not in WRITTEN_PROPS or not WRITTEN_PROPS[block.type].issuperset(props):
        return False
    if props.get("listType") == "Blockquote" and props.get("indent"):
        return False
    if props.get("language") and not LANGUAGE.fullmatch(props["language"]):
        return False
    if isinstance(block.content, Table) and not _supports_table(block.content, props.get("columnWidths")):
        return False
    return (
        not UNWRITABLE.search(block.text)
        and _supports_props(props, media=block.type in ("image", "video"))
        and all(atom.type in INLINE_ENCODERS and _supports_props(atom.props, media=True) for atom in atoms_of(block))
    )


def _supports_props(props: Mapping[str, Any], *, media: bool) -> bool:
    url = props.get("url", "")
    return (
        is_safe_url(url, media=media)
        and url == clean_url(url)
        and _is_width(props.get("width", 1))
        and not any(isinstance(value, str) and UNWRITABLE.search(value) for value in props.values())
    )


def _is_width(value: object) -> bool:
    return _WIDTH.fullmatch(str(value)) is not None


def _supports_table(table: Table, widths: list[Any] | None) -> bool:
    covered_until = 0
    for index, row in enumerate(table.rows):
        covered_until = max([covered_until, *[index + cell.props.get("rowspan", 1) for cell in row]])
        if not index < covered_until <= len(table.rows):
            return False
    props_are_written = all(WRITTEN_CELL_PROPS.issuperset(cell.props) for row in table.rows for cell in row)
    return props_are_written and widths != [] and all(map(_is_width, widths or ()))


def _supports_span(name: str, value: Any) -> bool:
    if name == "link":
        return bool(value["href"].strip()) and _supports_props({**value, "url": value["href"]}, media=False)
    if name == "textColor" or (name == "highlight" and value is not True):
        return is_safe_color(value) and value != "default"
    return name in SPAN_ENCODERS


DEFAULT_PROFILE = HtmlProfile(
    support_set=SupportSet(_supports_block, _supports_span),
    tag_decoders={tag: (decoder,) for tag, decoder in TAG_DECODERS.items()},
    source_rules=SOURCE_RULES,
    block_encoders=BLOCK_ENCODERS,
    inline_encoders=INLINE_ENCODERS,
    span_encoders=SPAN_ENCODERS,
    group_encoders=GROUP_ENCODERS,
    block_fallback=block_fallback,
    span_fallback=span_fallback,
)


def chosen_profile(profile: HtmlProfile | None) -> HtmlProfile:
    """Return the profile that a caller gave, or the default one."""
    if not isinstance(profile, HtmlProfile | None):
        raise FormatError(f"expected an HtmlProfile, not {brief(profile)}")
    return profile or DEFAULT_PROFILE
