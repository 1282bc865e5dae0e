"""Inline content as the text and inline nodes of a schema, before it is fitted to a parent."""

from collections.abc import Mapping
from itertools import groupby
from typing import Any

from prosetree.conversions.blocks.model import Inline, InlineContent, Link, Text, own_name_and_props, runs
from prosetree.conversions.blocks.substitutes import is_built_in, own_types, simpler_inline
from prosetree.conversions.nested.attributes import preferred_type, to_attrs
from prosetree.conversions.nested.fitting import Fitter
from prosetree.conversions.nested.marks import Target, to_marks
from prosetree.conversions.report import Warn
from prosetree.schema import Mark, Node, NodeType, Schema
from prosetree.schema.node import text_node
from prosetree.schema.presets.meanings import meanings_of
from prosetree.schema.schema import look_up
from prosetree.schema.values import freeze

_MEANINGS = {"inlineImage": "image", "inlineMath": "math", "mention": "mention", "emoji": "emoji"}
_ONLY_TEXT = frozenset({Text})
_Run = tuple[Text | Inline, Target | None]


def type_for(schema: Schema, meaning: str, props: dict[str, Any], *, inline: bool = False) -> NodeType | None:
    """Return the type to build for a meaning: the one that the prop `variant` names, which is taken, or the usual."""
    if "variant" not in props:
        return preferred_type(schema, meaning, inline)
    name = props.pop("variant")
    variant = schema.nodes.get(name) if isinstance(name, str) else None
    if variant is not None and meanings_of(schema).name_of(variant) == meaning and variant.is_inline == inline:
        return variant
    return preferred_type(schema, meaning, inline)


class InlineBuilder:
    """Builds the inline nodes of one schema. With `strict`, an unknown type, style or prop is an error."""

    def __init__(self, schema: Schema, fitter: Fitter, warn: Warn, strict: bool) -> None:
        self._schema = schema
        self._text = schema.nodes["text"]
        self._fitter = fitter
        self._warn = warn
        self._strict = strict
        self._mark_sets: dict[tuple[Mapping[str, Any], Target | None], tuple[Mark, ...]] = {}
        self._types = {name: kind for name, kind in schema.nodes.items() if kind.is_inline and not kind.is_text}
        self._wrappers = [name for name, kind in self._types.items() if kind.inline_content]

    def nodes(self, content: InlineContent) -> list[Node]:
        """Return the nodes for inline content. Line breaks are still "\\n" in their text."""
        if self._wrappers:
            return self._nodes([(item, _target(link)) for item, link in runs(content)], self._wrappers)
        nodes: list[Node] = []
        for item in content:
            if isinstance(item, Link):
                for inner in item.content:
                    nodes += self._item(inner, _target(item))
            else:
                nodes += self._item(item, None)
        return nodes

    def _nodes(self, found: list[_Run], wrappers: list[str]) -> list[Node]:
        """Text in a style that is named after one of `wrappers`, inline types with content, goes into such a node."""
        if not wrappers:
            return [node for item, link in found for node in self._item(item, link)]
        name, *others = wrappers
        nodes: list[Node] = []
        for value, group in groupby(found, lambda run: run[0].styles.get(name)):
            if not value:
                nodes += self._nodes(list(group), others)
                continue
            inside = self._nodes([(_without_style(item, name), link) for item, link in group], others)
            kind = self._types[name]
            # Marks that the node does not allow inside were on the node itself.
            outer = [mark for mark in inside[0].marks if not kind.allows_mark_type(mark.type)] if inside else []
            inside = [node.mark([mark for mark in node.marks if mark not in outer]) for node in inside]
            own = to_attrs(kind, value if isinstance(value, Mapping) else {}, self._warn, strict=self._strict)
            nodes.append(self._fitter.textblock(kind, own, inside).mark(outer))
        return nodes

    def _item(self, item: Text | Inline, link: Target | None) -> list[Node]:
        if isinstance(item, Text):
            return [text_node(self._text, item.text, self._marks(item.styles, link))] if item.text else []
        node = self.node(item)
        if node is not None:
            return [node.mark(self._marks(item.styles, link))]
        if self._strict and not is_built_in(item.type):
            look_up(self._types, item.type, "inline type")
        name = own_name_and_props(item.type, item.props)[0]
        self._warn("dropped-content", f"the schema has no inline type {name}; any text of it is kept")
        return self.stand_in(item, link)

    def stand_in(self, item: Inline, link: Target | None = None) -> list[Node]:
        """Return the text that stands for an inline node."""
        simpler = simpler_inline(item)
        while isinstance(simpler, Inline):
            simpler = simpler_inline(simpler)
        return [node for text, own in runs((simpler,)) for node in self._item(text, link or _target(own))]

    def node(self, item: Inline) -> Node | None:
        """Return an inline node without its marks, or `None` if the schema has no such type."""
        item = self._as_mention(item)
        props = dict(item.props)
        kind = type_for(self._schema, _MEANINGS[item.type], props, inline=True) if item.type in _MEANINGS else None
        text, is_custom = "", item.type not in _MEANINGS or item.type in own_types(self._schema)
        if kind is None:
            name, own = own_name_and_props(item.type, item.props)
            kind, props = self._types.get(name) if is_custom else None, dict(own)
        elif "tex" in props:
            tex = props.pop("tex")
            text, props = (tex, props) if kind.inline_content else ("", {"latex": tex, **props})
        if kind is None:
            return None
        attrs = to_attrs(kind, props, self._warn, strict=self._strict)
        return self._fitter.create(kind, attrs, [self._schema.text(text)] if text else [])

    def _as_mention(self, item: Inline) -> Inline:
        """Return a mention of BlockNote's in the usual terms: its applications say who is meant in the prop `user`."""
        name, props = own_name_and_props(item.type, item.props)
        kind = preferred_type(self._schema, "mention", True) if name == "mention" else None
        if kind is None or "user" not in props or "user" in kind.attrs or "label" in props:
            return item
        return Inline(name, {"label" if prop == "user" else prop: value for prop, value in props.items()}, item.styles)

    def _marks(self, styles: Mapping[str, Any], link: Target | None) -> tuple[Mark, ...]:
        if not styles and link is None:
            return ()
        if (known := self._mark_sets.get((styles, link))) is not None:
            return known
        warnings: list[tuple[str, str]] = []
        marks = to_marks(self._schema, styles, link, lambda *warning: warnings.append(warning), strict=self._strict)
        for warning in warnings:
            self._warn(*warning)
        if not warnings:
            self._mark_sets[styles, link] = marks
        return marks


def _target(link: Link | None) -> Target | None:
    return None if link is None else (link.href, link.title)


def _without_style(item: Text | Inline, name: str) -> Text | Inline:
    styles = freeze({other: value for other, value in item.styles.items() if other != name})
    return Text(item.text, styles) if isinstance(item, Text) else Inline(item.type, item.props, styles)


def split_at_images(content: InlineContent) -> list[InlineContent | Inline | Link]:
    """Return each inline image, in its link if it has one, and the stretches of other content that are not blank."""
    is_all_text = _ONLY_TEXT.issuperset(map(type, content))
    if is_all_text or not any(type(item) is Inline and item.type == "inlineImage" for item, _ in runs(content)):
        return [content]
    parts: list[InlineContent | Inline | Link] = []
    for are_images, group in groupby(
        runs(content), lambda run: type(run[0]) is Inline and run[0].type == "inlineImage"
    ):
        found = list(group)
        if not are_images:
            for index, strip in ((0, str.lstrip), (-1, str.rstrip)):
                if isinstance(edge := found[index][0], Text):
                    found[index] = Text(strip(edge.text, " \n"), edge.styles), found[index][1]
            found = [run for run in found if isinstance(run[0], Inline) or run[0].text]
        items = [item if link is None else Link(link.href, [item], link.title) for item, link in found]
        if are_images:
            parts += [item for item in items if not isinstance(item, Text)]
        elif items:
            parts.append(tuple(items))
    return parts
