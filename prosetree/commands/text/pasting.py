"""Placing pasted blocks in a document of containers: the block schema's, or BlockNote's.

The block at the caret is split, the pasted blocks go between its halves, and each open end of the slice is merged with
the half beside it. Pasting `<p>x</p><p>y</p>` into `a|b` goes through `a`, `x`, `y`, `b` and ends as `ax`, `yb`.
"""

from collections.abc import Iterator

from prosetree.commands.command import Warn, warner
from prosetree.commands.tables.grid import in_cell
from prosetree.commands.tables.pasting import paste_cells
from prosetree.commands.text.deletion import clear_for_text
from prosetree.commands.tree.carriers import new_group
from prosetree.commands.tree.content import fit_inline, inline_of, join_lines
from prosetree.commands.tree.items import (
    PLAIN,
    Item,
    Tracked,
    first_item,
    is_code,
    is_prose,
    item_from,
    item_until,
    items_between,
    last_item,
)
from prosetree.commands.tree.selection import put_caret
from prosetree.commands.tree.split_merge import merge, split
from prosetree.commands.tree.structure import check_depth, insert_group, remove_alone, replace_nodes
from prosetree.commands.tree.targets import selection_ends
from prosetree.conversions.paste import normalize_slice
from prosetree.conversions.paste.open_ends import holder_of, opened
from prosetree.conversions.paste.shape import slice_document
from prosetree.schema import Fragment, Node, ResolvedPos, Slice, is_carrier
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.state import Transaction


def as_containers(slice: Slice) -> Slice:
    """Return a slice that is not empty as a run of valid containers, open at the ends where it was open into text."""
    first = slice.content.child(0)
    schema = first.type.schema
    if is_block_schema(schema):
        return normalize_slice(slice)
    if first.is_inline:
        slice = Slice(Fragment.from_(schema.nodes["paragraph"].create(None, slice.content)), 1, 1)
    deepest = Slice.max_open(slice.content)
    containers = Fragment(_containers_in(slice.content, slice.open_start, slice.open_end))
    return opened(containers, 0 < slice.open_start >= deepest.open_start, 0 < slice.open_end >= deepest.open_end)


def _containers_in(content: Fragment, open_start: int, open_end: int) -> Iterator[Node]:
    """Yield the blocks in a slice of BlockNote's schema. Of an ancestor that it starts in, only children are left."""
    for index, node in enumerate(content):
        start, end = open_start * (index == 0), open_end * (index == len(content) - 1)
        nodes = node.type.schema.nodes
        if node.type.is_in_group("blockContent"):
            yield nodes["blockContainer"].create(None, _whole(node, start, end))
        elif node.type.name != "blockContainer":
            if node.is_textblock:  # the line of a cell
                yield nodes["blockContainer"].create(None, nodes["paragraph"].create(None, node.content))
            else:
                yield from _containers_in(node.content, max(start - 1, 0), max(end - 1, 0))
        elif not (start or end):
            yield node
        elif node.first_child and node.first_child.type.name == "blockGroup":
            yield from _containers_in(node.content, max(start - 1, 0), max(end - 1, 0))
        elif node.first_child:
            own = _whole(node.first_child, max(start - 1, 0), max(end - 1, 0) * (node.child_count == 1))
            children = list(_containers_in(node.content.cut_by_index(1), 0, max(end - 1, 0)))
            yield node.copy(Fragment([own, nodes["blockGroup"].create(None, children)] if children else [own]))


def _whole(content: Node, open_start: int, open_end: int) -> Node:
    """Return a content node that a slice has cut as a valid one. Text from inside one cell is a paragraph."""
    if not (open_start or open_end) or content.inline_content or content.is_leaf:
        return content
    if min(open_start, open_end) > 2 and content.child_count == content.child(0).child_count == 1:
        return content.type.schema.nodes["paragraph"].create(None, inline_of(content))
    return holder_of(Slice(Fragment.from_(content), open_start, open_end)).child(0)


def insert_between(tr: Transaction, at: ResolvedPos, slice: Slice) -> None:
    """Insert the blocks of `as_containers` whole, at the place between blocks that is nearest to a position."""
    group, later = slice_document(slice).child(0), item_from(at)
    beside = later or item_until(at) or first_item(tr.doc)
    if at.parent.type.name == "blockGroup":
        pos = at.pos
    else:
        pos = later.before if later else first_item(tr.doc).last_sibling().after
    check_depth(group, beside.depth, beside)
    insert_group(tr, pos, group)


def paste_containers(tr: Transaction, slice: Slice) -> None:
    """Put the blocks of `as_containers` in place of the selection."""
    pasted = slice_document(slice)
    start, _ = selection_ends(tr)
    check_depth(pasted.child(0), start.depth, start)
    at = clear_for_text(tr)
    item = Item.around(at) or first_item(tr.doc)
    head, tail, warn = first_item(pasted), last_item(pasted), warner(tr, item.id)
    if is_code(at.parent) or in_cell(at) or not is_prose(at.parent):
        _paste_lines(tr, item, at, pasted, warn)
        return
    joins = slice.open_start > 0 and is_prose(head.content.node) and not _takes_over(head, item)
    if joins and slice.open_end and head.before == tail.before:
        _paste_lines(tr, item, at, pasted, warn)
    else:
        _paste_blocks(tr, item, _seated(pasted, item, slice.open_start > 0), joins, slice.open_end > 0)


def _takes_over(head: Item, item: Item) -> bool:
    """Tell whether the first pasted block replaces the empty paragraph at the caret, to keep its type and props."""
    if not item.is_empty_paragraph:
        return False
    if head.list_type != item.list_type:
        return head.list_type != PLAIN
    return head.type != "paragraph" or head.content.node.attrs != head.content.node.type.default_attrs


def _seated(pasted: Node, item: Item, is_open: bool) -> Node:
    """Return the group of the pasted blocks, indented as far as the block at the caret and, if plain, in its quote.

    Lines, which are bare paragraphs in an open slice, become items like the one at the caret.
    """
    group = pasted.child(0)
    if (levels := item.indent - first_item(pasted).indent) > 0:
        group = _indented(group, levels)
    are_lines = is_open and all(each.child_count == 1 and each.child(0).type.name == "paragraph" for each in group)
    if are_lines and (item.type == "todo" or item.type.endswith("ListItem")):
        kind = item.content.node.type
        lines = [each.copy(Fragment.from_(kind.create(each.child(0).attrs, each.child(0).content))) for each in group]
        group = group.copy(Fragment(lines))
    is_quoted = item.list_type == "Blockquote" and not any(is_carrier(container, group) for container in group)
    if is_quoted or (are_lines and item.list_type != PLAIN):
        return new_group(group.type.schema, item.list_type, 1, group)
    return group


def _indented(group: Node, levels: int) -> Node:
    def indent(node: Node) -> Node:
        if is_carrier(node, group):
            return node.copy(node.content.replace_child(1, _indented(node.child(1), levels)))
        return node.type.create({**node.attrs, "indent": node.attrs["indent"] + levels}, node.content)

    return group.copy(Fragment(map(indent, group)))


def _paste_lines(tr: Transaction, item: Item, at: ResolvedPos, pasted: Node, warn: Warn) -> None:
    """Paste where the block cannot be split."""
    blocks = list(items_between(first_item(pasted), last_item(pasted)))
    contents = [block.content.node for block in blocks]
    tables = [content for content in contents if content.type.name == "table"]
    if in_cell(at) and len(contents) == len(tables) == 1 and paste_cells(tr, tables[0]):
        return
    if all(is_prose(content) or (content.type.name == "table" and is_code(at.parent)) for content in contents):
        if len(blocks) > 1 and any(block.type != "paragraph" or block.list_type != PLAIN for block in blocks):
            warn("dropped-formatting", f"the pasted blocks became lines of a {at.parent.type.name}")
        lines = join_lines(tr.doc.type.schema, map(inline_of, contents))
        replace_nodes(tr, at.pos, at.pos, fit_inline(lines, at.parent.type, warn))
    else:
        _, last = insert_group(tr, item.after, pasted.child(0))
        _put_caret_after(tr, last.last_descendant())


def _paste_blocks(tr: Transaction, item: Item, group: Node, joins: bool, open_end: bool) -> None:
    """Paste between the two halves of a block; `joins` and `open_end` say whether to merge with each."""
    left, at = Tracked(tr, item), tr.selection.resolved_head
    is_split = joins or at.parent_offset > 0
    right = Tracked(tr, split(tr, item, at.pos) if is_split else item)
    first, last = insert_group(tr, right.item.before, group)
    head, tail = Tracked(tr, first), Tracked(tr, last.last_descendant())
    length = tail.item.content.node.content.size
    if not right.item.content.node.child_count and (is_split or item.is_empty_paragraph):
        remove_alone(tr, right.item)
    elif open_end and is_prose(tail.item.content.node) and not is_code(tail.item.content.node):
        merge(tr, tail.item, right.item)
    if tail.item.content.node.is_textblock:
        put_caret(tr, tail.item.content.start + length)
    else:
        _put_caret_after(tr, tail.item)
    if joins:
        merge(tr, left.item, head.item)


def _put_caret_after(tr: Transaction, item: Item) -> None:
    put_caret(tr, item.content.after, 1 if item.content.node.is_leaf else -1)
