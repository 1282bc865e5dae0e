"""Walking away from a position one token at a time, as a caret would. The searches for selections and gaps read this.

From the start of `rule, quote(p("a"))`, a walk forwards passes the rule, enters the quote, enters the paragraph, passes
the text, and leaves the paragraph and the quote. It is lazy, so a search pays only for the way to what it finds.
"""

from collections.abc import Iterator
from typing import Literal, TypeAlias

from prosetree.schema import Node, ResolvedPos

Move: TypeAlias = Literal["enter", "pass", "leave"]


def walk(origin: ResolvedPos, forward: bool, over_text: bool = False) -> Iterator[tuple[Move, Node, int, Node]]:
    """Yield each move up to the document's edge: what it does to which node, and the position and parent after it.

    Atoms are passed, and all other nodes are entered. With `over_text`, inline content is crossed in silence.
    """
    pos, direction = origin.pos, 1 if forward else -1
    for depth in range(origin.depth, -1, -1):
        parent, index = origin.node(depth), origin.index_after(depth) if forward else origin.index(depth) - 1
        if depth < origin.depth:
            pos = origin.after(depth + 1) if forward else origin.before(depth + 1)
            yield "leave", origin.node(depth + 1), pos, parent
        # For each node that has been entered: its parent, and the index and position at which the walk goes on there.
        entered: list[tuple[Node, int, int]] = []
        while True:
            child = None if over_text and parent.inline_content else parent.maybe_child(index)
            if child is None:
                if not entered:
                    break
                left, (parent, index, pos) = parent, entered.pop()
                yield "leave", left, pos, parent
            elif child.is_atom:
                index, pos = index + direction, pos + direction * child.node_size
                yield "pass", child, pos, parent
            else:
                entered.append((parent, index + direction, pos + direction * child.node_size))
                parent, index, pos = child, 0 if forward else child.child_count - 1, pos + direction
                yield "enter", child, pos, child
