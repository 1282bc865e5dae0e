"""Indenting and outdenting list items."""

from prosetree.commands.nested.kinds import CELLS, is_item, is_list, meaning, sequel, usual_line
from prosetree.commands.nested.moves import Draft, append_to, attempt, lift, line_span
from prosetree.commands.tree.boundary_steps import Span
from prosetree.limits import current_limits
from prosetree.schema import Node
from prosetree.state import Selection, Transaction


def selected_items(selection: Selection) -> Span | None:
    """Return the range of the items that a selection touches in the innermost list that holds all of it."""
    start, end = selection.resolved_from, selection.resolved_to
    for depth in range(start.shared_depth(end.pos), 0, -1):
        if is_list(start.node(depth)):
            span = Span(start.before(depth + 1), end.after(depth + 1))
            return span if span.start < span.end else None
        if meaning(start.node(depth)) in CELLS:
            break
    return None


def indent_items(tr: Transaction) -> bool:
    """Make the selected items a sublist of the item before them. It does not apply to a list's first item.

    Outside a list, a caret at the start of a line that follows one moves that line into the list's last item.
    """
    items = selected_items(tr.selection)
    if items is None:
        caret = tr.selection.resolved_head
        if not (tr.selection.empty and caret.parent.is_textblock and caret.depth and caret.parent_offset == 0):
            return False
        before = tr.doc.resolve(caret.before()).node_before
        return before is not None and is_list(before) and attempt(tr, append_to, line_span(caret), 2)
    at = tr.doc.resolve(items.start)
    if not at.index():
        return False
    current_limits().check("block_depth", sum(is_list(at.node(depth)) for depth in range(at.depth + 1)) + 1)
    return attempt(tr, _sink, items)


def _sink(draft: Draft, items: Span) -> None:
    """Move items into the item before them: to the end of its sublist if that is of their kind, or into a new one."""
    at = draft.doc.resolve(items.start)
    last = at.parent.child(at.index() - 1).last_child
    if last is not None and last.type is at.parent.type:
        append_to(draft, items, 2)
    else:
        kind = at.parent.type
        append_to(draft, items, 1, sequel(at.parent) if kind.has_required_attrs() else kind.create())


def outdent_items(tr: Transaction) -> bool:
    """Move the selected items to the list around theirs. If there is none that takes them, they stop being items."""
    items = selected_items(tr.selection)
    return items is not None and (attempt(tr, raise_items, items) or attempt(tr, unwrap_items, items))


def raise_items(draft: Draft, items: Span) -> None:
    """Make items of a sublist the next siblings of the item that holds it, and keep the order of all text.

    So the items that followed them become their sublist. Blocks that followed the sublist become an item of their own,
    or where the schema forbids that, the end of the last raised item. It takes no step if the list is no sublist.
    """
    at = draft.doc.resolve(items.start)
    if at.depth < 3 or not is_item(at.node(-1)) or not at.node(-2).type.compatible_content(at.parent.type):
        return
    if items.end < at.end():
        _sink(draft, Span(items.end, at.end()))
        at = draft.doc.resolve(items.start)
    if not attempt(draft, lift, Span(items.start, at.end()), at.depth - 2):
        append_to(draft, Span(at.after(), at.end(-1)), 2)
        lift(draft, Span(items.start, draft.doc.resolve(items.start).end()), at.depth - 2)


def unwrap_items(draft: Draft, items: Span) -> None:
    """Put what items hold in their place, outside their list, which is split around them."""
    at = draft.doc.resolve(items.start)
    end = items.end
    for item in reversed(at.parent.content.cut(items.start - at.start(), items.end - at.start())):
        start = end - item.node_size
        lift(draft, Span(start + 1, end - 1), at.depth - 1, _line_for(item, at.node(-1), at.index(-1)))
        end = start


def _line_for(item: Node, parent: Node, index: int) -> Node | None:
    """Return the line for the text of an item that holds it directly, as under `listItem: {"content": "inline*"}`."""
    kind = usual_line(parent, index) if item.inline_content else None
    return sequel(item, kind) if kind else None
