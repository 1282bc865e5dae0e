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
    # Each node around the walk, with the index of its child to come and the position at which the walk will be out.
    around = [
        (
            origin.node(depth),
            origin.index_after(depth) if forward else origin.index(depth) - 1,
            origin.end(depth) + 1 if forward else origin.start(depth) - 1,
        )
        for depth in range(origin.depth + 1)
    ]
    pos, direction = origin.pos, 1 if forward else -1
    while True:
        parent, index, outside = around.pop()
        child = None if over_text and parent.inline_content else parent.maybe_child(index)
        if child is None:
            if not around:
                return
            pos = outside
            yield "leave", parent, pos, around[-1][0]
            continue
        around.append((parent, index + direction, outside))
        beyond = pos + direction * child.node_size
        if child.is_atom:
            pos = beyond
            yield "pass", child, pos, parent
        else:
            pos += direction
            around.append((child, 0 if forward else child.child_count - 1, beyond))
            yield "enter", child, pos, child
