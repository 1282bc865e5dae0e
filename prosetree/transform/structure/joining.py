"""Joining two neighbours into one node, which keeps the markup of the first.

They can be joined if the first takes the content of the second after its own, and their parent can do without the
second. A line break node counts as text here, because `Transform.join` converts it where it has to.
"""

from prosetree.arguments import explains_arguments
from prosetree.schema import Fragment, Node
from prosetree.transform.structure.gaps import Gap


@explains_arguments
def can_join(doc: Node, pos: int) -> bool:
    """Tell whether the nodes before and after `pos` can be joined."""
    at = doc.resolve(pos)
    return not at.text_offset and _neighbours_join(at.parent, at.index(), textblocks_too=True)


@explains_arguments
def join_point(doc: Node, pos: int, dir: int = -1) -> int | None:
    """Return the nearest place where an ancestor of `pos` can join the node before it (after it if `dir` > 0).

    Textblocks are not joined.
    """
    at = doc.resolve(pos)
    if not at.text_offset and _neighbours_join(at.parent, at.index(), textblocks_too=False):
        return pos
    for depth in range(at.depth, 0, -1):
        gap = Gap.after(at, depth) if dir > 0 else Gap.before(at, depth)
        if _neighbours_join(gap.parent, gap.start, textblocks_too=False):
            return at.after(depth) if dir > 0 else at.before(depth)
    return None


def _neighbours_join(parent: Node, index: int, textblocks_too: bool) -> bool:
    """Tell whether the child at `index` can be joined onto the one before it."""
    if not 0 < index < parent.child_count:
        return False
    first = parent.child(index - 1)
    if first.is_leaf or (first.is_textblock and not textblocks_too):
        return False
    end_of_first = Gap(first, first.child_count, first.child_count)
    return end_of_first.takes(_with_newlines(parent.child(index))) and Gap(parent, index, index + 1).may_stay_empty()


def _with_newlines(node: Node) -> Fragment:
    """Return the content of `node` with text in place of its line break nodes."""
    schema = node.type.schema
    linebreak = schema.linebreak_replacement
    if linebreak is None or not node.inline_content or all(child.type is not linebreak for child in node):
        return node.content
    return Fragment(schema.text("\n", child.marks) if child.type is linebreak else child for child in node)
