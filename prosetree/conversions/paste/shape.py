"""The one shape that pasted content has, whatever it came from: a run of valid block containers.

A slice that is cut from deep in a document brings its ancestors along, as empty shells. Pasting those would recreate
the depth of the source, so they are taken off. What is left is repaired by `blocks.normalizer`, and each end is opened
into its text, or closed. The paste command then has only this one shape to place.
"""

from collections.abc import Iterable, Iterator

from prosetree.conversions.blocks.normalizer import CELLS, Normalizer
from prosetree.conversions.plain_text import to_text
from prosetree.errors import ContentError, brief
from prosetree.limits import with_stack
from prosetree.schema import Fragment, Node, Slice, is_carrier
from prosetree.schema.blocks.definitions import has_caption
from prosetree.schema.blocks.spec import require_block_schema

"""The types whose text is only a caption, which does not bring the rest of its block along."""


@with_stack
def normalize_slice(slice: Slice, *, join_groups: bool = True) -> Slice:
    """Return any slice of the block schema as a run of valid containers with the same text, lists in carriers.

    An end that was open into a textblock stays open into it, and any other is closed. `open_start` is then 2; if the
    first container is a carrier, that stands for the text of its first item. Ancestors that the slice's start only
    passed through are left out. With `join_groups`, a bare group becomes the children of a childless block before it.
    """
    if not isinstance(slice, Slice):
        raise ContentError(f"expected a Slice, not {brief(slice)}")
    first = slice.content.first_child
    if first is None:
        return Slice.empty
    schema = first.type.schema
    require_block_schema(schema, "pasting")
    normalizer = Normalizer(schema, join_groups=join_groups)
    nodes = _only_textblock(slice) or _without_ancestors(slice, normalizer)
    return open_slice(
        normalizer.normalize_fragment(nodes),
        _reaches_text(slice.content, slice.open_start, 0),
        _reaches_text(slice.content, slice.open_end, -1),
    )


def open_slice(containers: Iterable[Node], start: bool, end: bool) -> Slice:
    """Return valid containers as a slice, open at the ends that are asked for if a textblock is there."""
    content = Fragment(containers)
    if not content.size:
        return Slice.empty
    first, last, end_depth = content.child(0), content.child(content.child_count - 1), 2
    if is_top_carrier(first):
        first = first.child(1).child(0)
    while last.child_count == 2:
        group = last.child(1)
        last, end_depth = group.child(group.child_count - 1), end_depth + 2
    open_start = 2 if start and first.child(0).is_textblock else 0
    return Slice(content, open_start, end_depth if end and last.child(0).is_textblock else 0)


def foreign_slice(doc: Node, join_groups: bool) -> Slice:
    """Return a document that was read from another program's data, open where a plain paragraph is at an end.

    With `join_groups`, its lists count as bare groups. Front matter is kept as a code block.
    """
    schema, top = doc.type.schema, doc.child(0)
    normalizer = Normalizer(schema, join_groups=join_groups)
    blocks = normalizer.wrap_group(top, None, top)
    nodes = [block.child(1) if join_groups and is_top_carrier(block) else block for block in blocks]
    if front_matter := doc.attrs["frontMatter"]:
        nodes.insert(0, schema.node("code-block", None, schema.text(front_matter)))
    containers = normalizer.normalize_fragment(nodes)
    first, last = containers[0], containers[-1]
    if len(containers) == 1 and _is_paragraph(first) and first.content.size == 2:
        return Slice.empty
    return open_slice(containers, _is_paragraph(first), _is_paragraph(last) and last.child_count == 1)


def _is_paragraph(container: Node) -> bool:
    return container.child(0).type.name == "paragraph" and not is_top_carrier(container)


def is_top_carrier(container: Node) -> bool:
    """Tell whether a container at the top of a normalized slice is a carrier."""
    return is_carrier(container, container.type.schema.nodes["blockGroup"].create())


def slice_document(slice: Slice) -> Node:
    """Return the document that holds a normalized slice, which must not be empty."""
    schema = slice.content.child(0).type.schema
    return schema.top_node_type.create(None, schema.nodes["blockGroup"].create(None, slice.content))


def slice_text(slice: Slice) -> str:
    """Return the text of a normalized slice: a line for each block or table row, and a tab between cells."""
    return to_text(slice_document(slice), on_warning=lambda _: None) if slice.content.size else ""


def _edge(content: Fragment, side: int) -> Iterator[Node]:
    """Yield the first (`side` 0) or last (-1) node of `content`, then that of its content, and so on."""
    while node := content.last_child if side else content.first_child:
        yield node
        content = node.content


def _reaches_text(content: Fragment, open_depth: int, side: int) -> bool:
    cut_and_next = zip(range(open_depth + 1), _edge(content, side), strict=False)
    return any(node.is_inline or (node.is_textblock and depth < open_depth) for depth, node in cut_and_next)


def _only_textblock(slice: Slice) -> list[Node]:
    """Return the block whose text both ends of a slice are open into, if there is one."""
    parent, content = None, slice.content
    for _ in range(min(slice.open_start, slice.open_end)):
        if content.child_count != 1:
            break
        node = content.child(0)
        if node.type.name in CELLS or has_caption(node.type):
            return [node.type.schema.nodes["paragraph"].create(None, node.content)]
        if node.is_textblock:
            return [parent if parent and parent.type.name == "blockContainer" else node]
        parent, content = node, node.content
    return []


def _without_ancestors(slice: Slice, normalizer: Normalizer) -> list[Node]:
    """Return a slice's nodes, with what is left of each ancestor of its start raised to the top, innermost first."""
    remains: list[tuple[Node | None, Fragment]] = []
    parent, content = None, slice.content
    for _, node in zip(range(slice.open_start), _edge(content, 0), strict=False):
        if not _is_ancestor(node):
            break
        remains.append((parent, content.cut_by_index(1)))
        parent, content = node, node.content
    remains.append((parent, content))

    raised: list[Node] = []
    open_list = None
    for parent, content in reversed(remains):
        if parent is None or parent.attrs.get("listType", "Group") == "Group":
            raised += content
            open_list = None if content.size else open_list
        elif items := normalizer.normalize_fragment(content, parent):
            if open_list is not None and open_list.attrs["listType"] == parent.attrs["listType"]:
                items = [*raised.pop().child(1), *items]
            open_list = parent.copy(Fragment(items))
            raised.append(normalizer.carrier(open_list))
    return raised


def _is_ancestor(node: Node) -> bool:
    """Tell whether a node that is cut at its start holds blocks, and has no content of its own left."""
    if node.type.name == "blockContainer":
        return node.first_child is None or node.first_child.type.name == "blockGroup"
    return node.type.name in ("doc", "blockGroup")
