"""Placing a slice in a document without containers.

ProseMirror's own fitting does the usual case, so a paste lands where it would in the browser. But fitting drops what it
cannot place, and may break a table open to place something. So its result is only kept if it has done neither. The
fallbacks are to put the blocks after the caret's block, and last of all to make lines of text of them, with a warning.
"""

from collections import Counter
from functools import lru_cache

from prosetree.commands.command import warner
from prosetree.commands.nested.kinds import is_item, is_list, is_wall, meaning, sequel, usual_line, wall_depth
from prosetree.commands.nested.moves import Draft, attempt
from prosetree.commands.tables.grid import in_cell
from prosetree.commands.tables.pasting import paste_cells
from prosetree.commands.text.deletion import clear_for_text
from prosetree.commands.tree.boundary_steps import CLOSE, move_boundaries
from prosetree.commands.tree.content import fit_inline, inline_of, join_lines
from prosetree.commands.tree.items import is_code
from prosetree.commands.tree.selection import put_caret
from prosetree.commands.tree.structure import replace_nodes
from prosetree.conversions.paste.open_ends import holder_of, opened
from prosetree.errors import ContentError
from prosetree.schema import Fragment, Node, ResolvedPos, Schema, Slice
from prosetree.state import Transaction
from prosetree.transform import ReplaceAroundStep, ReplaceStep


@lru_cache(maxsize=32)
def excerpt_schema(schema: Schema) -> Schema:
    """Return the schema under which to read a piece of a document: this one, less its demands on a whole document.

    Under a top node of "title block+", any data would otherwise be given a title before it is pasted.
    """
    top = schema.top_node_type
    states = [top.content_match]
    for state in states:
        states += [after for after in dict.fromkeys(edge.next for edge in state.next) if after not in states]
    # The types that can come last go first, so that a paragraph and not the title is what gets filled in.
    names = dict.fromkeys(edge.type.name for state in reversed(states) for edge in state.next)
    takes_any_order = all(len(state.next) == len(names) for state in states) and all(s.valid_end for s in states[1:])
    if takes_any_order or top.inline_content or "blockGroup" in names:
        return schema
    nodes = {**schema.spec["nodes"], top.name: {**top.spec, "content": f"({' | '.join(names)})+"}}
    return Schema({**schema.spec, "nodes": nodes})


def paste_nodes(tr: Transaction, slice: Slice) -> bool:
    """Put a slice in place of the selection, and the caret after it."""
    slice, steps = _without_open_walls(slice), len(tr.steps)
    blocks, selection = holder_of(slice).content, tr.selection
    start, end = selection.resolved_from, selection.resolved_to
    if not start.parent.inline_content and start.same_parent(end) and _put_whole(tr, start.pos, end.pos, blocks):
        return True
    at = clear_for_text(tr)
    only = blocks.child(0) if len(blocks) == 1 else None
    if only and meaning(only) == "table" and in_cell(at) and paste_cells(tr, only):
        return True
    takes_blocks = at.depth > 0 and not is_code(at.parent) and not is_wall(at.parent)
    if not (takes_blocks and (_as_items(tr, at, slice) or _fitted(tr, at, slice) or _put_after(tr, at, blocks))):
        _as_lines(tr, at, blocks)
    return len(tr.steps) > steps


def insert_whole(tr: Transaction, at: ResolvedPos, slice: Slice) -> bool:
    """Insert a slice as whole blocks at a position between blocks, if they can stand there or in a wrapper there."""
    blocks, line = holder_of(slice).content, usual_line(at.parent, at.index())
    if blocks.child(0).is_inline:
        return line is not None and _put_whole(tr, at.pos, at.pos, Fragment.from_(line.create(None, blocks)))
    if is_list(at.parent) and len(blocks) == 1 and _put_whole(tr, at.pos, at.pos, blocks.child(0).content):
        return True
    return _put_whole(tr, at.pos, at.pos, blocks) or (not is_wall(at.parent) and _fitted(tr, at, Slice(blocks)))


def _without_open_walls(slice: Slice) -> Slice:
    """Return a slice that is open into no table. What was copied from inside one cell comes without the table."""
    inner, content = slice, slice.content
    for depth in range(1, min(slice.open_start, slice.open_end) + 1):
        if len(content) != 1:
            break
        node, content = content.child(0), content.child(0).content
        if (
            is_wall(node)
            and meaning(node) != "table"
            and content.size
            and meaning(content.child(0)) != "detailsSummary"
        ):
            inner = Slice(content, slice.open_start - depth, slice.open_end - depth)
    if not (inner.open_start or inner.open_end):
        return inner
    start, end = _opens_wall(inner.content, inner.open_start, 0), _opens_wall(inner.content, inner.open_end, -1)
    return opened(holder_of(inner).content, inner.open_start > 0, inner.open_end > 0) if start or end else inner


def _opens_wall(content: Fragment, depth: int, side: int) -> bool:
    node = content.last_child if side else content.first_child
    return depth > 0 and node is not None and (is_wall(node) or _opens_wall(node.content, depth - 1, side))


def _put_whole(tr: Transaction, from_: int, to: int, blocks: Fragment) -> bool:
    if not attempt(tr, replace_nodes, from_, to, blocks):
        return False
    put_caret(tr, from_ + blocks.size, -1)
    return True


def _put_after(tr: Transaction, at: ResolvedPos, blocks: Fragment) -> bool:
    return any(_put_whole(tr, pos, pos, blocks) for pos in map(at.after, range(at.depth, 0, -1)))


def _as_items(tr: Transaction, at: ResolvedPos, slice: Slice) -> bool:
    """In a list item, make several lines items, and let the items of a pasted list join the caret's list."""
    if at.depth < 3 or not is_item(at.node(-1)):
        return False
    item, content = at.node(-1), slice.content
    if len(content) > 1 and slice.open_start == slice.open_end == 1 and all(n.type is at.parent.type for n in content):
        items = Fragment([sequel(item).copy(Fragment.from_(line)) for line in content])
        if attempt(tr, lambda draft: draft.step(ReplaceStep(at.pos, at.pos, Slice(items, 2, 2)))):
            put_caret(tr, at.pos + items.size - 4)
            return True
    if len(content) > 1 or content.child(0).type is not at.node(-2).type or slice.open_start or slice.open_end:
        return False
    items, from_, to = content.child(0).content, at.before(-1), at.after(-1)
    if item.content.size == 2:
        return _put_whole(tr, from_, to, items)
    if at.pos in (from_ + 2, to - 2):
        pos = from_ if at.pos == from_ + 2 else to
        return _put_whole(tr, pos, pos, items)
    split = attempt(tr, move_boundaries, at.pos, at.pos, [CLOSE, CLOSE, sequel(item), sequel(at.parent)])
    return split and _put_whole(tr, at.pos + 2, at.pos + 2, items)


def _fitted(tr: Transaction, at: ResolvedPos, slice: Slice) -> bool:
    steps = len(tr.steps)
    if not attempt(tr, _fit, at, slice):
        return False
    *_, end = next(iter(tr.mapping.maps[steps]))
    last = slice.content.last_child
    put_caret(tr, end, 1 if last and last.is_block and last.is_leaf else -1)
    return True


def _fit(draft: Draft, at: ResolvedPos, slice: Slice) -> None:
    only = slice.content.child(0) if len(slice.content) == 1 and not (slice.open_start or slice.open_end) else None
    if only:
        draft.replace_range_with(at.pos, at.pos, only)
    else:
        draft.replace_range(at.pos, at.pos, slice)
    placed = [step.slice.content for step in draft.steps if isinstance(step, ReplaceStep | ReplaceAroundStep)]
    lost = _inventory(slice.content) - sum(map(_inventory, placed), Counter())
    wall, growth = wall_depth(at), draft.doc.content.size - draft.before.content.size
    if lost["content"] or draft.doc.resolve(at.start(wall)).end() != at.end(wall) + growth:
        raise ContentError("the slice does not fit here whole")
    if styles := sorted(lost.keys() - {"content"}):
        draft.warn("dropped-style", f"{at.parent.type.name} cannot hold the style {', '.join(styles)}")


def _inventory(content: Fragment) -> Counter[str]:
    """Count the positions of text and leaves under "content", and under each mark's name those that have it."""
    counts: Counter[str] = Counter()

    def visit(node: Node, _pos: int, _parent: Node | None, _index: int) -> None:
        for name in ("content", *(mark.type.name for mark in node.marks)) if node.is_leaf else ():
            counts[name] += node.node_size

    content.descendants(visit)
    return counts


def _as_lines(tr: Transaction, at: ResolvedPos, blocks: Fragment) -> None:
    """Paste into a line that cannot be split, such as code: each block becomes a line of it."""
    warn, kind = warner(tr, None), at.parent.type
    if blocks.child(0).is_inline:
        lines = blocks
    else:
        lines = join_lines(kind.schema, map(inline_of, blocks))
        if any(meaning(block) != "paragraph" and not is_code(block) for block in blocks):
            warn("dropped-formatting", f"the pasted blocks became lines of a {kind.name}")
    fitted = fit_inline(lines, kind, warn)
    if fitted.size and not attempt(tr, replace_nodes, at.pos, at.pos, fitted):
        warn("dropped-content", f"{kind.name} has no place for what was pasted")
