"""Random valid nodes and marks of any schema.

A node's children are a random walk through its content expression. The walk may stop where the expression is not yet
satisfied, or be cut off by the limit on depth; it is then finished by the way that needs the fewest nodes. Those ways
are worked out once for a schema, and types that no finite document can hold are never chosen.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import inf
from typing import Any

from prosetree.conversions.suggestions.marks import has_suggestion_marks
from prosetree.errors import SchemaError
from prosetree.schema import ContentMatch, Fragment, Mark, MarkType, Node, NodeType, Schema
from prosetree.schema.blocks.definitions import SUGGESTION_MARKS
from prosetree.testing.attribute_values import values_for
from prosetree.testing.dice import Dice

_WORDS = ["a", "to", "one two", " ", "é", "漢字", "😀", "👩‍💻", "*", "<b>", "&", '"', "1.", "\\", "_"]


def random_text(dice: Dice) -> str:
    """Return one to three words."""
    return "".join(dice.some(_WORDS, 1, 3))


class NodeMaker:
    """Makes the nodes and marks of one schema. `node_maker` keeps one for each."""

    def __init__(self, schema: Schema) -> None:
        self._schema = schema
        kinds: list[NodeType | MarkType] = [*schema.nodes.values(), *schema.marks.values()]
        self._values = {kind: {name: values_for(kind, name) for name in kind.attrs} for kind in kinds}
        self._mark_types = [kind for kind in schema.marks.values() if self._has_values(kind)]
        if has_suggestion_marks(schema):  # Marks strewn at random spell no suggestions.
            self._mark_types = [kind for kind in self._mark_types if kind.name not in SUGGESTION_MARKS]
        self._allowed_marks = {
            kind: list(filter(kind.allows_mark_type, self._mark_types)) for kind in schema.nodes.values()
        }
        self._edges = _edges_by_state(schema)
        self._nodes_needed = {state: 0 if state.valid_end else inf for state in self._edges}
        self._way_out: dict[ContentMatch, tuple[NodeType, ContentMatch]] = {}
        self._find_ways_out()
        for edges in self._edges.values():
            edges[:] = [edge for edge in edges if self._cost(*edge) < inf]

    def _has_values(self, kind: NodeType | MarkType) -> bool:
        return all(values or kind.attrs[name].has_default for name, values in self._values[kind].items())

    def _cost(self, kind: NodeType, following: ContentMatch) -> float:
        """Return the fewest nodes that finish some content, if a `kind` comes next and leads to `following`."""
        if not self._has_values(kind):
            return inf
        return 1 + self._nodes_needed[kind.content_match] + self._nodes_needed[following]

    def _find_ways_out(self) -> None:
        improved = True
        while improved:
            improved = False
            for state, edges in self._edges.items():
                for edge in edges:
                    if (cost := self._cost(*edge)) < self._nodes_needed[state]:
                        self._nodes_needed[state], self._way_out[state] = cost, edge
                        improved = True

    def document(self, dice: Dice, max_depth: int) -> Node:
        """Return a document. Below `max_depth` it has only inline content, and what the schema requires."""
        top = self._schema.top_node_type
        if self._cost(top, ContentMatch.empty) == inf:
            raise SchemaError(
                f"no {top.name} can be made up: it needs content without end, or an attribute with no value to try"
            )
        return self._node(dice, top, (), max_depth)

    def mark(self, dice: Dice) -> Mark:
        """Return a mark of any type."""
        if not self._mark_types:
            raise SchemaError("no mark can be made up: the schema has none, or their attributes have no value to try")
        kind = dice.pick(self._mark_types)
        return kind.create(self._attrs(dice, kind))

    def _attrs(self, dice: Dice, kind: NodeType | MarkType) -> dict[str, Any]:
        given = {}
        for name, values in self._values[kind].items():
            if not kind.attrs[name].has_default:
                given[name] = dice.pick(values)
            elif values and (index := dice.below(4 * len(values)) - 3 * len(values)) >= 0:  # one time in four
                given[name] = values[index]
        return given

    def _marks(self, dice: Dice, parent: NodeType) -> tuple[Mark, ...]:
        marks: tuple[Mark, ...] = ()
        if allowed := self._allowed_marks[parent]:
            for kind in dice.some(allowed, 0, 2):
                marks = kind.create(self._attrs(dice, kind)).add_to_set(marks)
        return marks

    def _node(self, dice: Dice, kind: NodeType, marks: Sequence[Mark], depth: int) -> Node:
        if kind.is_text:
            return self._schema.text(random_text(dice), marks)
        return kind.create(self._attrs(dice, kind), self._content(dice, kind, depth), marks)

    def _content(self, dice: Dice, parent: NodeType, depth: int) -> Fragment:
        children: list[Node] = []
        state = parent.content_match

        def add_child(dice: Dice) -> None:
            nonlocal state
            if edges := self._edges[state]:
                # Text, which most schemas name first, is at least half of all inline content.
                kind, following = dice.pick([edges[0]] * len(edges) + edges if parent.inline_content else edges)
                child = self._node(dice, kind, self._marks(dice, parent), depth - 1)
                if not (kind.is_text and children and children[-1].same_markup(child)):  # or the two become one
                    state = following
                children.append(child)

        may_have_content = depth > 0 or parent.is_textblock or (depth == 0 and parent.inline_content)
        if self._edges[state] and may_have_content and (dice.chance(0.96) or not state.valid_end):
            dice.several(1, 4 if parent.inline_content else 3, add_child)
        while not state.valid_end:
            kind, state = self._way_out[state]
            children.append(self._node(Dice(dice.draw), kind, (), min(depth, 0) - 1))
        return Fragment.from_(children)


def _edges_by_state(schema: Schema) -> dict[ContentMatch, list[tuple[NodeType, ContentMatch]]]:
    found: dict[ContentMatch, list[tuple[NodeType, ContentMatch]]] = {}
    waiting = [ContentMatch.empty, *(kind.content_match for kind in schema.nodes.values())]
    while waiting:
        if (state := waiting.pop()) not in found:
            found[state] = list(state.next)
            waiting += [following for _, following in found[state]]
    return found


node_maker = lru_cache(maxsize=32)(NodeMaker)
