"""A range of a document as clipboard data."""

from itertools import groupby

import attrs

from prosetree.conversions.paste.open_ends import text_of
from prosetree.conversions.paste.shape import normalize_slice, slice_text
from prosetree.conversions.report import OnWarning, Reporter
from prosetree.conversions.suggestions.views import settled_slice
from prosetree.limits import with_stack
from prosetree.schema import Fragment, Node, ResolvedPos, Slice, is_carrier
from prosetree.schema.blocks.definitions import has_caption
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.schema.blocks.table_grid import GridCell, grid_of
from prosetree.schema.fragment import check_range
from prosetree.schema.node import require_document


@attrs.frozen
class Clipboard:
    """What a copy gives: the normalized slice, clean HTML from which a paste gets that slice back, and plain text."""

    slice: Slice
    html: str
    text: str


@with_stack
def copy_range(doc: Node, from_: int, to: int, *, on_warning: OnWarning | None = None) -> Clipboard:
    """Copy what lies between two positions, without the blocks that the range is merely inside of.

    Everything comes back on pasting but script URLs, for which `on_warning` is called. Under another schema
    than the block schema, the slice and the HTML are what a ProseMirror editor would copy. Open suggestions are
    copied as if they were accepted, with a warning.
    """
    from prosetree.conversions.paste.clipboard_html import write_clipboard_html

    copied = copy_slice(doc, from_, to, on_warning=on_warning)
    html = write_clipboard_html(copied, Reporter(on_warning)) if copied.content.size else ""
    is_blocks = is_block_schema(doc.type.schema)
    return Clipboard(copied, html, slice_text(copied) if is_blocks or not copied.content.size else text_of(copied))


def copy_slice(doc: Node, from_: int, to: int, *, on_warning: OnWarning | None = None) -> Slice:
    """Return just the slice of `copy_range`."""
    require_document(doc)
    check_range(from_, to, doc.content.size)
    if from_ == to:
        return Slice.empty
    if not is_block_schema(doc.type.schema):
        return settled_slice(doc.slice(from_, to, include_parents=True), doc, Reporter(on_warning))
    start = doc.resolve(from_)
    if _leaves_false_carrier(start) and to > start.after():
        start = doc.resolve(start.after())
    cut = Slice(_cut(doc, start.pos, to).content, start.depth, doc.resolve(to).depth)
    return normalize_slice(settled_slice(cut, doc, Reporter(on_warning)))


def _leaves_false_carrier(start: ResolvedPos) -> bool:
    """Tell whether a cut here leaves an empty paragraph above a list, which would pass for that list's carrier."""
    if not start.parent.type.is_in_group("blockContent"):
        return False
    container = start.node(-1)
    return is_carrier(_cut(container, start.parent_offset + 1, container.content.size), start.node(-2))


def _cut(node: Node, from_: int, to: int) -> Node:
    """Like `Node.cut`, but the positions may lie outside the node, and the cells of a table keep their columns."""
    from_, to = max(from_, 0), min(to, node.content.size)
    if from_ == 0 and to == node.content.size:
        return node
    if from_ > 0 and has_caption(node.type):  # the range begins after the picture or the player
        node = node.type.schema.nodes["paragraph"].create(None, node.content)
    if from_ >= to:
        return node.copy()
    if node.is_textblock:
        return node.cut(from_, to)
    if node.type.name == "table":
        return _cut_table(node, from_, to)
    first, last = node.child_after(from_), node.child_before(to)
    content = node.content.cut_by_index(first["index"], last["index"] + 1)
    for edge in (first,) if first["index"] == last["index"] else (first, last):
        start = edge["offset"] + 1
        child = _cut(node.child(edge["index"]), from_ - start, to - start)
        content = content.replace_child(edge["index"] - first["index"], child)
    return node.copy(content)


def _cut_table(table: Node, from_: int, to: int) -> Node:
    """Return the cells in a range of a table. If they are in several rows, empty cells make those rows whole."""
    grid = grid_of(table)
    copied: dict[GridCell, Node] = {}
    pos = 0
    for row, places in zip(table, grid.cells, strict=True):
        pos += 1
        for cell, place in zip(row, places, strict=True):
            if pos < to and pos + cell.node_size > from_:
                copied[place] = _cut(cell, from_ - pos - 1, to - pos - 1)
            pos += cell.node_size
        pos += 1
    if not copied:
        return table.copy()
    first, last = next(iter(copied)), next(reversed(copied))

    def cell_at(place: GridCell) -> Node:
        cell = copied.get(place) or table.child(place.row).child(place.index).copy()
        rowspan = min(place.row + place.rowspan, last.row + 1) - max(place.row, first.row)
        return cell.type.create({**cell.attrs, "rowspan": rowspan}, cell.content, cell.marks)

    widths = table.attrs["columnWidths"]
    if first.row == last.row:
        lines = [list(copied)]
        widths = widths if (first.column, last.column + last.colspan) == (0, len(grid.slots[first.row])) else None
    else:
        top = [place for place, _ in groupby(grid.slots[first.row]) if place]  # spans from above included
        lines = [top, *grid.cells[first.row + 1 : last.row + 1]]
    rows = [table.child(row).copy(Fragment(map(cell_at, line))) for row, line in enumerate(lines, first.row)]
    return table.type.create({**table.attrs, "columnWidths": widths}, rows)
