"""What GFM cannot say, from the HTML writer, in a form that Markdown's own rules leave alone."""

from __future__ import annotations

import html
from functools import cached_property
from typing import TYPE_CHECKING, Any

from prosetree.conversions.blocks.model import PLACEMENT, Block, Inline, Link, Text
from prosetree.conversions.markdown.write.pieces import Literal, Markup
from prosetree.conversions.report import ConversionWarning, Reporter, Warn
from prosetree.limits import late_pattern
from prosetree.schema import Schema

if TYPE_CHECKING:
    from prosetree.conversions.html import EncodeContext, HtmlProfile

_STAND_IN = "\U0010fffd"
_TAG = late_pattern("(<[^<>]*>)")
_BEGINS_HTML_BLOCK = late_pattern(r"<(?:p|h[1-6]|table|figure|div|hr|pre|aside|section|details|blockquote)[ >]")
_ROW_START = late_pattern("(?=<tr>|</?thead>|</?tbody>|</table>)")
_UNSAID_PLACEMENT = ("indent", *sorted(PLACEMENT - {"listType", "listStart"}))


class HtmlFallback:
    """Asks the HTML writer, which is imported when it is first needed."""

    def __init__(self, profile: HtmlProfile | None, raw_html: bool, warn: Warn, schema: Schema) -> None:
        self._schema = schema
        self._given_profile = profile
        self._raw_html = raw_html
        self._warn = warn
        self._warnings: list[ConversionWarning] = []

    @cached_property
    def _context(self) -> EncodeContext:
        from prosetree.conversions.html import EncodeContext
        from prosetree.conversions.html.defaults import chosen_profile
        from prosetree.conversions.html.templates.profile_rules import profile_for

        profile = profile_for(self._schema, chosen_profile(self._given_profile))
        return EncodeContext(profile, Reporter(self._warnings.append), self._raw_html)

    def knows(self, block: Block) -> bool:
        """Tell whether the HTML profile has an encoder for a block of a custom or unknown type."""
        encoders = self._context.profile._block_encoders
        return block.type in encoders or (block.type == "unknown" and block.props["name"] in encoders)

    def block(self, block: Block) -> str:
        """Return a block, without its children, as one HTML block of Markdown: it has no empty line."""
        written = self._context.encode_block(Block(block.type, block.content, props=self._own_props(block)))
        self._pass_on_warnings()
        if not written or (block.type == "unknown" and self._raw_html):
            return written
        written = written.replace("\n", "&#10;")
        if block.type == "table":
            return _ROW_START.sub("\n", written)
        return written if _BEGINS_HTML_BLOCK.match(written) else f"<div>{written}</div>"

    def around_children(self, block: Block) -> tuple[str, str] | None:
        """Return the HTML blocks before and after the children of a custom block, if its element holds those."""
        name = block.props.get("name") if block.type == "unknown" else block.type
        kind = self._schema.nodes.get(name or "")
        if kind is None or "html" not in kind.spec or name not in self._context.profile._blocks_with_children:
            return None
        written = self._context.encode_block(
            Block(block.type, props=self._own_props(block), children=[Block(content=_STAND_IN)], id=block.id)
        )
        self._pass_on_warnings()
        before, _, after = written.replace("\n", "&#10;").rpartition(f"<p>{_STAND_IN}</p>")
        return (before, after) if _BEGINS_HTML_BLOCK.match(before) else (f"<div>{before}", f"{after}</div>")

    def _own_props(self, block: Block) -> dict[str, Any]:
        """Return a block's props less those of its place, and warn of such of these as Markdown cannot say."""
        for name in _UNSAID_PLACEMENT:
            if block.props.get(name):
                self._warn("dropped-prop", f"Markdown has no place for the prop {name}")
        return {name: value for name, value in block.props.items() if name not in PLACEMENT and name != "indent"}

    def atom(self, node: Inline) -> list[Literal | Markup]:
        """Return the tags of an inline node, and the text between them, which is Markdown and needs its escapes."""
        parts = _TAG.split(self._context.encode_inline((Inline(node.type, node.props),)))
        self._pass_on_warnings()
        return [
            Markup(_inline_tag(part)) if index % 2 else Literal(html.unescape(part).replace("\n", " "))
            for index, part in enumerate(parts)
            if part
        ]

    def style_tags(self, name: str, value: object) -> tuple[str, str] | None:
        """Return the tags for a style; `None`, without a warning, if there are none."""
        return self._around(Text(_STAND_IN, {name: value}))

    def link_tags(self, href: str, title: str | None) -> tuple[str, str] | None:
        """Return the tags for a link whose address Markdown's own form would change."""
        return self._around(Link(href, (Text(_STAND_IN),), title))

    def _around(self, item: Text | Link) -> tuple[str, str] | None:
        """Return what the HTML writer puts before and after the stand-in character in `item`."""
        opener, _, closer = self._context.encode_inline((item,)).rpartition(_STAND_IN)
        if not opener:
            self._warnings.clear()
            return None
        self._pass_on_warnings()
        return _inline_tag(opener), closer

    def _pass_on_warnings(self) -> None:
        for warning in self._warnings:
            self._warn(warning.code, warning.message)
        self._warnings.clear()


def _inline_tag(tag: str) -> str:
    """Keep a tag on one line, and keep a link around it from looking like the definition of a reference."""
    return tag.replace("\n", "&#10;").replace("]:", "]&#58;")
