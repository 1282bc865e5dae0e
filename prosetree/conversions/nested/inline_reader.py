"""The inline nodes and marks of a schema as inline content."""

from collections.abc import Mapping
from itertools import groupby
from operator import itemgetter
from typing import Any

import attrs

from prosetree.conversions.blocks.model import Inline, InlineContent, Link, Text
from prosetree.conversions.blocks.substitutes import is_built_in, own_types
from prosetree.conversions.nested.attributes import preferred_type, to_props
from prosetree.conversions.nested.marks import Target, is_known_style, to_styles
from prosetree.conversions.report import Reporter
from prosetree.schema import Mark, Node, Schema
from prosetree.schema.presets.meanings import meanings_of
from prosetree.schema.values import EMPTY, FlatDict

_NO_STYLES: tuple[Mapping[str, Any], None] = (EMPTY, None)


class InlineReader:
    """Reads the inline content of one schema."""

    def __init__(self, schema: Schema, report: Reporter) -> None:
        self._schema = schema
        self._meaning = meanings_of(schema).name_of
        self._warn = report
        self._styles: dict[tuple[Mark, ...], tuple[Mapping[str, Any], Target | None]] = {(): _NO_STYLES}
        self._known_props: dict[tuple[object, ...], dict[str, Any]] = {}

    def _props(self, node: Node) -> dict[str, Any]:
        """Return a known node's props. If another type is preferred for its meaning, `variant` names its own."""
        kind, values = node._type, node._attrs
        # Most nodes have the attributes of an earlier one. The types of the values keep `True` and 1 apart.
        key: tuple[object, ...] = ()
        if values is kind.default_attrs:
            key = (kind,)
        elif type(values) is FlatDict:
            key = (kind, *values.values(), *map(type, values.values()))
        props = self._known_props.get(key)
        if props is None:
            props = to_props(kind, values)
            if preferred_type(self._schema, self._meaning(kind) or "", kind.is_inline) is not kind:
                props["variant"] = kind.name
            if key:
                self._known_props[key] = props
        return props.copy()

    def inline(self, parent: Node) -> InlineContent:
        """Return the inline content of a node."""
        found = self._runs(parent)
        if len(found) == 1 and found[0][1] is None:
            return (found[0][0],)
        content: list[Text | Link | Inline] = []
        for link, group in groupby(found, itemgetter(1)):
            items = _merged([item for item, _ in group])
            content += items if link is None else [Link(link[0], items, link[1])]
        return tuple(content)

    def _runs(self, parent: Node) -> list[tuple[Text | Inline, Target | None]]:
        """Return each piece of inline content with the link that it is in."""
        found: list[tuple[Text | Inline, Target | None]] = []
        keeps_line_ends = parent._type.whitespace == "pre"
        for node in parent._content:
            known = self._styles.get(node._marks)
            if known is None:
                known = self._styles[node._marks] = to_styles(node._marks)
            styles, link = known
            if (text := node._text) is not None:
                if "\n" in text and not keeps_line_ends:
                    self._warn("changed-text", f"a line end in the text of a {parent.type.name} became a line break")
                found.append((Text(text, styles), link))
            elif self._meaning(node.type) == "hardBreak":
                if keeps_line_ends or self._props(node):
                    self._warn("changed-text", f"a {node.type.name} in a {parent.type.name} became a plain line break")
                found.append((Text("\n", styles), link))
            elif node.child_count and self._meaning(node.type) != "math":
                found += self._wrapped_runs(node, styles, link, found[-1][0] if found else None)
            else:
                found.append((self.inline_node(node, styles), link))
        return found

    def inline_node(self, node: Node, styles: Mapping[str, Any] = EMPTY) -> Inline:
        """Return an inline node that is no text and no line break."""
        meaning = self._meaning(node.type)
        if meaning == "math":
            props = self._props(node)
            tex = props.pop("latex")
            return Inline("inlineMath", {"tex": node.text_content if node.child_count else tex, **props}, styles)
        if meaning in ("image", "mention", "emoji"):
            return Inline("inlineImage" if meaning == "image" else meaning, self._props(node), styles)
        props = to_props(node.type, node.attrs, as_custom=True)
        if is_built_in(node.type.name) and node.type.name not in own_types(self._schema):
            return Inline("unknownInline", {"name": node.type.name, "data": {"attrs": props}}, styles)
        return Inline(node.type.name, props, styles)

    def _wrapped_runs(
        self, node: Node, styles: Mapping[str, Any], link: Target | None, before: Text | Inline | None
    ) -> list[tuple[Text | Inline, Target | None]]:
        """Return the content of an inline node, in a style that is named after the node."""
        name = node.type.name
        own = {name: to_props(node.type, node.attrs, as_custom=True) or True}
        if not node.inline_content or is_known_style(name):
            self._warn("dropped-content", f"only the text of the inline node {name} is kept")
            return [(Text(node.text_between(0, node.content.size, " "), styles), link)]
        if before is not None and before.styles.get(name) == own[name]:
            self._warn("changed-structure", f"two {name} nodes in a row became one")
        return [
            (attrs.evolve(item, styles={**styles, **item.styles, **own}), inner_link or link)
            for item, inner_link in self._runs(node)
        ]


def _merged(items: list[Text | Inline]) -> list[Text | Inline]:
    """Join neighbouring texts of the same styles, which line breaks have kept apart."""
    styles = None
    for item in items:
        if item.styles == styles:
            break
        styles = item.styles
    else:
        return items
    groups: list[list[Text | Inline]] = []
    for item in items:
        last = groups[-1][-1] if groups else None
        if type(item) is Text and type(last) is Text and last.styles == item.styles:
            groups[-1].append(item)
        else:
            groups.append([item])
    return [
        Text("".join([item.text for item in group]), group[0].styles) if group[1:] else group[0] for group in groups
    ]
