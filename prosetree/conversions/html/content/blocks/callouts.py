"""Callouts: a box of some kind, such as a warning, with a title and a body.

    <aside class="callout" role="note" data-callout="tip"><p class="callout-title">Title</p>body</aside>

Without a title, a `callout-label` shows the kind. GitHub, Obsidian, MkDocs, Sphinx, Docusaurus, VitePress and Quarto
all build theirs in this way, and differ only in the names of the classes.
"""

import re

from prosetree.conversions.blocks.model import Block, plain_text
from prosetree.conversions.html.content.blocks.common import inline_of
from prosetree.conversions.html.content.rules import BlockRule, ElementRule, Rule
from prosetree.conversions.html.dom import Element, HtmlNode, is_blank
from prosetree.conversions.html.read.context import DecodeContext, Decoded
from prosetree.conversions.html.write.context import EncodeContext
from prosetree.conversions.html.write.escaping import escape_text
from prosetree.limits import late_pattern
from prosetree.schema.blocks.definitions import CALLOUT_FOLDS, CALLOUT_SYNTAXES

_KINDS = "note|tip|important|warning|caution|info|danger|hint|attention|error|seealso|todo|success|question|failure|bug"
_KIND_IN_CLASS = late_pattern(
    r"(?<!\S)(?:markdown-alert|theme-admonition)-([a-z]++)(?!\S)"
    r"|(?<!\S)admonition ([a-z][\w-]*+)|([a-z][\w-]*+) admonition(?!\S)|(?<!\S)(admonition)(?!\S)"
    rf"|(?<!\S)({_KINDS}) custom-block(?!\S)|(?<!\S)custom-block ({_KINDS})(?!\S)|(?<!\S)callout-({_KINDS})(?!\S)"
)
_TITLE_CLASS = late_pattern(
    r"(?:alert|admonition|callout|custom-block)-(?:title|label|header|heading)|admonitionHeading"
)
_ICON_CLASS = late_pattern(r"icon|callout-fold|screen-reader-only", re.IGNORECASE)
_SAME_KIND = {"admonition": "note", "seealso": "see also"}


def _kind_of(element: Element) -> str | None:
    if "data-callout" in element.attrs:
        return element.get("data-callout")
    names = element.get("class")
    found = _KIND_IN_CLASS.search(names) if 0 < len(names) < 300 else None
    return found[found.lastindex or 0] if found else None


def _decode(context: DecodeContext, element: Element) -> Decoded:
    kind = _kind_of(element) or ""
    first = next((node for node in element.children if not is_blank(node)), None)
    is_title = isinstance(first, Element) and _TITLE_CLASS.search(first.get("class"))
    heading = first if isinstance(first, Element) and is_title else None
    title = context.decode_inline(_without_icons(heading)) if heading else ()
    is_ours = element.get("role") == "note" and "data-callout" in element.attrs
    if is_ours:
        title = () if heading and "callout-label" in heading.classes else title
    elif plain_text(title).lower() in (kind.lower(), _SAME_KIND.get(kind)):
        title = ()
    fold = {"+": "open", "-": "closed"}.get(element.get("data-callout-fold"), element.get("data-callout-fold"))
    props = {
        "kind": kind if is_ours else "note" if kind in ("admonition", "") else kind.lower(),
        "fold": fold if fold in CALLOUT_FOLDS else None,
        "syntax": element.get("data-syntax") if element.get("data-syntax") in CALLOUT_SYNTAXES else None,
    }
    body = context.decode_blocks([node for node in element.children if node is not heading])
    return Block(
        "callout", title, props={name: each for name, each in props.items() if each is not None}, children=body
    )


def _without_icons(heading: Element) -> list[HtmlNode]:
    def is_icon(node: HtmlNode) -> bool:
        return isinstance(node, Element) and (node.tag == "svg" or bool(_ICON_CLASS.search(node.get("class"))))

    return [node for node in heading.children if not is_icon(node)]


def _encode(context: EncodeContext, block: Block) -> str:
    kind = block.props.get("kind", "note")
    attributes = {
        "class": "callout",
        "role": "note",
        "data-callout": kind,
        "data-callout-fold": block.props.get("fold"),
        "data-syntax": block.props.get("syntax"),
    }
    if block.content:
        title = f'<p class="callout-title">{context.encode_inline(inline_of(block))}</p>'
    else:
        title = f'<p class="callout-label">{escape_text(kind.capitalize())}</p>'
    opening = context.start_tag("aside", block, attributes)
    return f"{opening}{title}{context.encode_children(block, nested=True)}</aside>"


RULES: list[Rule] = [
    ElementRule("aside div", _decode, when=lambda element: _kind_of(element) is not None, gives="callout"),
    BlockRule("callout", _encode, {"kind", "fold", "syntax"}, holds_children=True),
]
