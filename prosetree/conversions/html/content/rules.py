"""The kinds of rule that a content module lists in its `RULES`."""

from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any, TypeAlias

import attrs

from prosetree.conversions.blocks.anchors import ANCHORS
from prosetree.conversions.blocks.model import Block, Inline, prop_names
from prosetree.conversions.html.dom import Element
from prosetree.conversions.html.dom.values import DIRECTIONS
from prosetree.conversions.html.read.context import Decoded, TagDecoder
from prosetree.conversions.html.write.context import (
    BlockEncoder,
    EncodeContext,
    GroupEncoder,
    InlineEncoder,
    SpanEncoder,
)

_PLACEMENT_PROPS = frozenset({"listType", "listStart", "listAttrs", "indent"})


def _tag_names(given: str | Iterable[str]) -> frozenset[str]:
    return frozenset(given.split() if isinstance(given, str) else given)


def _with_placement(props: Collection[str]) -> frozenset[str]:
    return _PLACEMENT_PROPS.union(props)


def _yes(value: object) -> bool:
    return True


@attrs.frozen
class ElementRule:
    """Reads the elements that have one of `tags`, given as a collection or as names with spaces between them.

    With `when`, it reads only the elements that pass that test, and is asked before the tag's general rule. So a kind
    of content can claim `<span data-variable>` without touching the rule for `span`. A rule that names the later
    built-in types that it `gives` is asked in the same way, but not if the schema has its own type of such a name.

    `signs` spare the commonest elements the call of `when`: it is false without one of these attributes or `.classes`.
    """

    tags: frozenset[str] = attrs.field(converter=_tag_names)
    decode: TagDecoder
    when: Callable[[Element], bool] | None = None
    gives: frozenset[str] = attrs.field(default=(), converter=_tag_names)
    signs: frozenset[str] = attrs.field(default=(), converter=_tag_names)


@attrs.frozen
class BlockRule:
    """Writes the blocks of one type, without their children.

    `props` are those that `encode` writes. Any other gives a warning, but for a block's place in a list, its
    direction and its anchors, which the walk writes.
    `round_trips` tells whether a block with only those props reads back the same. With `holds_children`,
    `encode` writes the children too, inside its element.
    """

    type: str
    encode: BlockEncoder
    props: frozenset[str] = attrs.field(default=(), converter=_with_placement)
    round_trips: Callable[[Block], bool] = _yes
    holds_children: bool = False

    def encode_and_warn(self, context: EncodeContext, block: Block) -> str | None:
        """Return the HTML for `block`, and warn of the props that it leaves out."""
        html = self.encode(context, block) if block.type == self.type else None  # not an `unknown` one of that name
        if html is not None and not self.props.issuperset(block.props):
            written = self.props | ({ANCHORS, "dir"} if block.props.get("dir") in DIRECTIONS else {ANCHORS})
            warn_of_props(context, block.props, written)
        return html


@attrs.frozen
class GroupRule:
    """Writes runs of siblings, such as a list. `round_trips` is asked of every block, in such a run or not."""

    name: str
    encoder: GroupEncoder
    round_trips: Callable[[Block], bool] = _yes


@attrs.frozen
class InlineRule:
    """Writes the inline nodes of one type. `round_trips` tells whether one reads back the same."""

    type: str
    encode: InlineEncoder
    round_trips: Callable[[Inline], bool] = _yes

    def encode_own(self, context: EncodeContext, node: Inline) -> str | None:
        """Return the HTML for a node of this type, and `None` for an `unknownInline` that only has its name."""
        return self.encode(context, node) if node.type == self.type else None


@attrs.frozen
class StyleRule:
    """Writes one style as a pair of tags. `round_trips` tells whether a value of it reads back the same."""

    name: str
    encode: SpanEncoder
    round_trips: Callable[[Any], bool] = _yes


Rule: TypeAlias = ElementRule | BlockRule | GroupRule | InlineRule | StyleRule


def always(answer: Decoded) -> TagDecoder:
    """Return a decoder that gives `answer` for every element."""
    return lambda context, element: answer


def warn_of_props(context: EncodeContext, props: Mapping[str, Any], written: frozenset[str]) -> None:
    """Warn of those `props` that are not among the `written` ones."""
    if not written.issuperset(props):
        context.warn("dropped-prop", f"HTML has no place for {', '.join(sorted(set(prop_names(props)) - written))}")
