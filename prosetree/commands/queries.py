"""What a toolbar needs to know. Each function takes a state, or a transaction as it stands."""

from collections.abc import Iterator
from functools import partial

from prosetree.arguments import explains_arguments
from prosetree.commands.blocks.nesting import indent_blocks, nest_blocks, outdent_blocks, unnest_blocks
from prosetree.commands.blocks.updating import toggle_block_type
from prosetree.commands.command import Command, can
from prosetree.commands.nested.kinds import ITEMS, LISTS, is_list, meaning
from prosetree.commands.tables import editing
from prosetree.commands.tables.grid import has_merged_cells, selected_cells, shortest_row, spans_of
from prosetree.commands.text.deletion import delete_selection
from prosetree.commands.text.entering import insert_variable, split_block, typing_marks
from prosetree.commands.text.marks import apply_link, mark_sets, remove_link, toggle_mark
from prosetree.commands.tree.items import find_item, items_between
from prosetree.commands.tree.selection import usable_selection
from prosetree.commands.tree.targets import selection_ends
from prosetree.conversions import Block
from prosetree.conversions.report import Reporter
from prosetree.errors import SchemaError, UnknownBlockError, brief
from prosetree.limits import with_stack
from prosetree.schema import Fragment, Node, ResolvedPos
from prosetree.schema.blocks.ids import nodes_by_id
from prosetree.schema.blocks.positions import has_containers, require_blocks
from prosetree.state import EditorState, Selection, Transaction

_TOOLS: dict[str, Command] = {
    "toggle_mark": partial(toggle_mark, name="bold"),
    "apply_link": partial(apply_link, href="#?"),
    "remove_link": remove_link,
    "insert_variable": partial(insert_variable, name="any"),
    "toggle_block_type": partial(toggle_block_type, type="heading"),
    "split_block": split_block,
    "delete_selection": delete_selection,
    "indent_blocks": indent_blocks,
    "outdent_blocks": outdent_blocks,
    "nest_blocks": nest_blocks,
    "unnest_blocks": unnest_blocks,
    "insert_table": editing.insert_table,
}
_HOLDERS = (*LISTS, *ITEMS, "quote")


@with_stack
def get_block(doc: Node, id: str) -> Block:
    """Return the block with an id, as `to_blocks` gives it. Raise an `UnknownBlockError` if there is none.

    Under a schema without containers, it finds the nodes that have an `id`, as with Tiptap's UniqueID extension.
    """
    if has_containers(doc.type.schema):
        return find_item(doc, id).block()
    for found in nodes_by_id(doc, id):
        if not is_list(found.node):
            return _read_in_place(doc.resolve(found.before), found.node)
    if not any("id" in kind.attrs for kind in doc.type.schema.nodes.values() if kind.is_block):
        require_blocks(doc.type.schema, "finding a block")
    raise UnknownBlockError(f"there is no block with the id {brief(id)}")


def _read_in_place(before: ResolvedPos, node: Node) -> Block:
    """Return the block for one node of a schema without containers. The item or quote around it gives it its props."""
    from prosetree.conversions.nested.reader import NestedReader

    for depth in range(before.depth, 0, -1):
        holder = before.node(depth)
        if meaning(holder) not in _HOLDERS or is_list(node) or meaning(node) == "quote":
            break
        node = holder.copy(Fragment.from_(node))
    return NestedReader(node.type.schema, Reporter(lambda _warning: None)).siblings([node])[0]


def _selected_lines(state: EditorState | Transaction) -> Iterator[Block]:
    """Yield the textblocks and leaves that the selection touches, under a schema without containers."""
    selection, doc, found = state.selection, state.doc, list[int]()

    def visit(node: Node, pos: int, _parent: Node | None, _index: int) -> bool:
        if node.is_textblock or node.is_atom:
            found.append(pos)
        return not (node.is_textblock or node.is_atom)

    doc.nodes_between(selection.from_, selection.to, visit)
    if not found and (near := Selection.near(selection.resolved_from)) != selection:
        doc.nodes_between(near.from_, near.to, visit)
    for before in map(doc.resolve, found):
        yield _read_in_place(before, before.parent.child(before.index()))


@with_stack
def active_block(state: EditorState | Transaction) -> Block:
    """Return the block in which the selection starts, without its children: its type, props and `listType`."""
    if has_containers(state.doc.type.schema):
        return selection_ends(state)[0].block(children=False)
    return next(_selected_lines(state), Block())


@with_stack
def selected_blocks(state: EditorState | Transaction) -> list[Block]:
    """Return each block that the selection touches, at any depth, in reading order and without its children."""
    if has_containers(state.doc.type.schema):
        return [item.block(children=False) for item in items_between(*selection_ends(state))]
    return list(_selected_lines(state))


@explains_arguments
def active_marks(state: EditorState | Transaction) -> frozenset[str]:
    """Return the names of the marks that all the selected text has, or for a caret, that typed text would get."""
    selection = usable_selection(state)
    found = {typing_marks(state)} if selection.empty else mark_sets(state.doc, selection.from_, selection.to)
    names = [frozenset(mark.type.name for mark in marks) for marks in found]
    return frozenset.intersection(*names) if names else frozenset()


@with_stack
def available_commands(state: EditorState | Transaction) -> frozenset[str]:
    """Return the names of those of a toolbar's commands that apply to the selection. `can` asks about any other."""
    return frozenset(name for name, command in _TOOLS.items() if _applies(state, command)) | _table_tools(state)


def _applies(state: EditorState | Transaction, command: Command) -> bool:
    try:
        return can(state, command)
    except SchemaError:  # the schema has no such type, or no blocks to nest
        return False


def _table_tools(state: EditorState | Transaction) -> set[str]:
    """Return the table commands that apply. Trying one reads the whole table, so only merged cells lead to that."""
    ends = selected_cells(state)
    if ends is None:
        return set()
    first, last = ends
    names, table = {"add_row", "add_column", "remove_row", "remove_column"}, first.node(-2)
    may_be_empty = first.node(-1).type.content_match.valid_end
    if first.pos == last.pos and spans_of(first.parent) == (1, 1) and (may_be_empty or shortest_row(table) > 1):
        return names
    if may_be_empty and not has_merged_cells(table) and first.parent.attrs.keys() >= {"colspan", "rowspan"}:
        return names | {"merge_cells"}
    tried = ("remove_column", "merge_cells", "split_cell")
    return names - set(tried) | {name for name in tried if can(state, getattr(editing, name))}
