"""Footnotes, with the roles that DPUB-ARIA gives them. `sources.footnotes` brings other programs' to this form.

<a href="#fn-1" role="doc-noteref" data-note="1"><sup>1</sup></a>
<aside id="fn-1" role="doc-footnote" data-note="1"><p><sup data-note-label>1</sup> Text</p>more blocks</aside>
"""

from collections.abc import Callable

from prosetree.conversions.blocks.anchors import footnote_id
from prosetree.conversions.blocks.model import Block, Inline
from prosetree.conversions.html.content.blocks.common import inline_of
from prosetree.conversions.html.content.rules import BlockRule, ElementRule, InlineRule, Rule
from prosetree.conversions.html.dom import Element, is_blank
from prosetree.conversions.html.read.context import DecodeContext, Decoded
from prosetree.conversions.html.write.context import EncodeContext
from prosetree.conversions.html.write.escaping import escape_text, start_tag

_LABEL = "data-note"
_OF_A_LINE = {"textAlignment", "dir", "anchors"}
_SHOWN_LABEL = "data-note-label"


def _decode_reference(context: DecodeContext, element: Element) -> Decoded:
    return Inline("footnoteRef", {"label": element.get(_LABEL)})


def _decode_note(context: DecodeContext, element: Element) -> Decoded:
    props = {"label": element.get(_LABEL)}
    match [node for node in element.children if not is_blank(node)]:
        case [Element(tag="p", children=[Element(tag="sup") as label, *text]), *body] if _SHOWN_LABEL in label.attrs:
            return Block("footnote", context.decode_inline(text), props=props, children=context.decode_blocks(body))
    match context.decode_blocks(element.children):
        case [Block(type="paragraph", children=()) as first, *rest] if first.props.keys() <= _OF_A_LINE:
            props |= {name: value for name, value in first.props.items() if name != "textAlignment"}
            return Block("footnote", first.content, props=props, children=rest)
        case blocks:
            return Block("footnote", props=props, children=blocks)


def _encode_reference(context: EncodeContext, reference: Inline) -> str:
    label = reference.props.get("label", "")
    if context._is_in_link:  # links do not nest
        return f"{start_tag('sup', {'role': 'doc-noteref', _LABEL: label})}{escape_text(label)}</sup>"
    opening = start_tag("a", {"href": f"#{footnote_id(label)}", "role": "doc-noteref", _LABEL: label})
    return f"{opening}<sup>{escape_text(label)}</sup></a>"


def _encode_note(context: EncodeContext, block: Block) -> str:
    label = block.props.get("label", "")
    opening = context.start_tag("aside", block, {"id": footnote_id(label), "role": "doc-footnote", _LABEL: label})
    line = f"<p><sup {_SHOWN_LABEL}>{escape_text(label)}</sup> {context.encode_inline(inline_of(block))}</p>"
    return f"{opening}{line}{context.encode_children(block, nested=True)}</aside>"


def _has_role(role: str) -> Callable[[Element], bool]:
    return lambda element: _LABEL in element.attrs and element.get("role") == role


RULES: list[Rule] = [
    ElementRule("a sup", _decode_reference, when=_has_role("doc-noteref"), gives="footnote footnoteRef", signs=_LABEL),
    ElementRule("aside", _decode_note, when=_has_role("doc-footnote"), gives="footnote footnoteRef"),
    InlineRule("footnoteRef", _encode_reference),
    BlockRule("footnote", _encode_note, {"label"}, holds_children=True),
]
