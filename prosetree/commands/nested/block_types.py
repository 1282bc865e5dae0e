"""A toolbar's buttons for blocks: giving lines another type, and wrapping them in a list or a quote."""

from collections.abc import Mapping
from typing import Any

from prosetree.commands.nested.kinds import LISTS, attribute_for, is_list, meaning, shared_attrs, wall_depth
from prosetree.commands.nested.lists import selected_items, unwrap_items
from prosetree.commands.nested.moves import Draft, attempt, join, lift_out, retype
from prosetree.commands.tree.boundary_steps import CLOSE, Span, move_boundaries
from prosetree.commands.tree.selection import put_caret
from prosetree.commands.tree.structure import replace_nodes
from prosetree.errors import ContentError, SchemaError
from prosetree.schema import Node, NodeType, Schema
from prosetree.schema.presets.meanings import meanings_of
from prosetree.schema.schema import look_up
from prosetree.state import Selection, Transaction
from prosetree.transform import find_wrapping

_MEANING_OF_BLOCK_TYPE = {
    "Unordered": "bulletList",
    "Ordered": "orderedList",
    "Blockquote": "quote",
    "todo": "taskList",
    "code-block": "codeBlock",
}


def find_type(schema: Schema, name: str) -> NodeType | None:
    """Return the block type that has a name or a meaning, or that stands for a type of the block schema."""
    kind = schema.nodes.get(name) if isinstance(name, str) else None
    if kind is None and isinstance(name, str):
        kind = meanings_of(schema).node(_MEANING_OF_BLOCK_TYPE.get(name, name), inline=False)
    return kind if kind and kind.is_block else None


def _attribute_name(kind: NodeType, prop: str) -> str:
    return prop if prop in kind.attrs else attribute_for(kind, "start" if prop == "listStart" else prop) or prop


def attrs_for(kind: NodeType, props: Mapping[str, Any]) -> dict[str, Any]:
    """Return the attributes for props, which go by their own names or their meanings. `None` gives the default."""
    given = {}
    for prop, value in props.items():
        name = _attribute_name(kind, prop)
        attribute = look_up(kind.attrs, name, f"{kind.name} attribute")
        given[name] = attribute.default if value is None and attribute.has_default else value
    return given


def set_type(tr: Transaction, name: str, props: Mapping[str, Any], *, toggle: bool = False) -> bool:
    """Make the selected lines a type, or put them in one. With `toggle`, undo that if they are so already."""
    schema = tr.doc.type.schema
    kind = find_type(schema, name) or look_up({n: k for n, k in schema.nodes.items() if k.is_block}, name, "block type")
    if kind.is_textblock:
        paragraph, given = meanings_of(schema).node("paragraph"), attrs_for(kind, props)
        kind.compute_attrs(given)  # a wrong value is an error, and not just an edit that does not apply
        if _retype_lines(tr, kind, given):
            return True
        undoes = toggle and all(line.type is kind for _, line in _selected_lines(tr))
        return undoes and paragraph is not None and _retype_lines(tr, paragraph, {})
    if kind.is_leaf:
        return _replace_empty_line(tr, kind.create(attrs_for(kind, props)))
    if meanings_of(schema).name_of(kind) in LISTS and (items := selected_items(tr.selection)):
        if tr.doc.resolve(items.start).parent.type is not kind:
            return _retype_list(tr, items, *_list_markup(kind, props))
        return toggle and attempt(tr, unwrap_items, items)
    if (inside := _selected_within(tr.selection, kind)) is not None:
        return toggle and lift_out(tr, inside)
    return wrap_selected(tr, kind, props)


def apply_marker(tr: Transaction, name: str, props: Mapping[str, Any]) -> bool:
    """Do what a typed marker such as "# " or "- " asks for, if the schema has that type and allows it at the caret.

    Unlike `set_type` it never changes the list around the line, and it leaves out the props that the type lacks.
    """
    kind = find_type(tr.doc.type.schema, name)
    if kind is None or kind.is_leaf:
        return False
    given = {
        prop: value
        for prop, value in props.items()
        if value != "" and (prop == "checked" or _attribute_name(kind, prop) in kind.attrs)
    }
    return _retype_lines(tr, kind, attrs_for(kind, given)) if kind.is_textblock else wrap_selected(tr, kind, given)


def insert_divider(tr: Transaction) -> bool:
    """Put a rule before the line at the caret, if the schema has one and allows it there."""
    kind, at = find_type(tr.doc.type.schema, "divider"), tr.selection.resolved_head
    return kind is not None and at.depth > 0 and attempt(tr, replace_nodes, at.before(), at.before(), kind.create())


def _selected_lines(tr: Transaction) -> list[tuple[int, Node]]:
    lines: list[tuple[int, Node]] = []

    def visit(node: Node, pos: int, _parent: Node | None, _index: int) -> bool:
        if node.is_textblock:
            lines.append((pos, node))
        return not node.is_textblock

    tr.doc.nodes_between(tr.selection.from_, tr.selection.to, visit)
    return lines


def _retype_lines(tr: Transaction, kind: NodeType, given: dict[str, Any]) -> bool:
    """Retype each selected line that may have the type where it stands."""
    changed = [attempt(tr, retype, pos, kind, given) for pos, _ in reversed(_selected_lines(tr))]
    return any(changed)


def _replace_empty_line(tr: Transaction, leaf: Node) -> bool:
    at = tr.selection.resolved_head
    if not at.depth or not at.parent.is_textblock or at.parent.child_count or not tr.selection.empty:
        return False
    if not attempt(tr, replace_nodes, at.before(), at.after(), leaf):
        return False
    put_caret(tr, at.before())
    return True


def _selected_within(selection: Selection, kind: NodeType) -> Span | None:
    """Return the selected children of the innermost node of a type that holds the whole selection."""
    start, end = selection.resolved_from, selection.resolved_to
    for depth in range(start.shared_depth(end.pos), wall_depth(start), -1):
        if start.node(depth).type is kind:
            return Span(start.before(depth + 1), end.after(depth + 1))
    return None


def _list_markup(kind: NodeType, props: Mapping[str, Any]) -> tuple[Node, Node]:
    """Return an empty list and an empty item for it. The prop "checked" is the item's."""
    item_type = kind.content_match.default_type
    if item_type is None:
        raise SchemaError(f"the items of a {kind.name} have attributes without a default, so none can be made")
    own = {name: value for name, value in props.items() if name != "checked"}
    ticks = {name: value for name, value in props.items() if name == "checked"}
    return kind.create(attrs_for(kind, own)), item_type.create(attrs_for(item_type, ticks))


def _retype_list(tr: Transaction, items: Span, new_list: Node, new_item: Node) -> bool:
    """Change the whole list that some items are in."""
    at, bookmark = tr.doc.resolve(items.start), tr.selection.get_bookmark()
    old = at.parent
    new_list = new_list.type.create({**new_list.attrs, **shared_attrs(old, new_list.type)})
    if attempt(tr, move_boundaries, at.before(), at.after(), [new_list, Span(at.start(), at.end()), CLOSE]):
        return True
    kind = new_item.type
    members = [kind.create({**new_item.attrs, **shared_attrs(item, kind)}, item.content) for item in old]
    if not attempt(tr, replace_nodes, at.before(), at.after(), new_list.type.create(new_list.attrs, members)):
        return False
    tr.set_selection(bookmark.resolve(tr.doc))  # nothing has changed its size
    return True


def wrap_selected(tr: Transaction, kind: NodeType, props: Mapping[str, Any]) -> bool:
    """Put the selected blocks into a new list, an item for each, or into a quote or other wrapper.

    It goes on from one of its kind that comes right before it, unless it has numbers of its own.
    """
    blocks = tr.selection.resolved_from.block_range(tr.selection.resolved_to)
    if blocks is None:
        return False
    if meanings_of(kind.schema).name_of(kind) in LISTS:
        wrapped = attempt(tr, _wrap_in_list, Span(blocks.start, blocks.end), *_list_markup(kind, props))
    else:
        wrappers = find_wrapping(blocks, kind, kind.compute_attrs(attrs_for(kind, props)))
        wrapped = wrappers is not None and attempt(tr, lambda draft: draft.wrap(blocks, wrappers))
    seam = tr.doc.resolve(blocks.start)
    if wrapped and seam.node_before and seam.node_after and _goes_on(seam.node_before, seam.node_after):
        attempt(tr, join, seam.pos)
    return wrapped


def _wrap_in_list(draft: Draft, blocks: Span, new_list: Node, item: Node) -> None:
    at = draft.doc.resolve(blocks.start)
    if item.inline_content:
        _lines_to_items(draft, blocks, new_list, item)
        return
    move_boundaries(draft, *blocks, [new_list, item, blocks, CLOSE, CLOSE])
    pos = blocks.end + 2
    for block in reversed(at.parent.content.cut(blocks.start - at.start(), blocks.end - at.start()).content[1:]):
        pos -= block.node_size
        attempt(draft, move_boundaries, pos, pos, [CLOSE, item])  # a block that cannot begin an item stays in the last


def _lines_to_items(draft: Draft, blocks: Span, new_list: Node, item: Node) -> None:
    """Wrap for a schema whose items hold their text directly: each line becomes a list, and the lists are joined."""
    at, end = draft.doc.resolve(blocks.start), blocks.end
    for line in reversed(at.parent.content.cut(blocks.start - at.start(), blocks.end - at.start())):
        if not line.is_textblock:
            raise ContentError(f"a {item.type.name} cannot hold a {line.type.name}")
        start = end - line.node_size
        move_boundaries(draft, start, end, [new_list, item, Span(start + 1, end - 1), CLOSE, CLOSE])
        if end < blocks.end:
            join(draft, end + 2)
        end = start


def _goes_on(earlier: Node, later: Node) -> bool:
    if earlier.type is not later.type or not (is_list(later) or meaning(later) == "quote"):
        return False
    start = attribute_for(later.type, "start")
    return start is None or later.attrs[start] == (earlier.attrs[start] or 0) + earlier.child_count
