"""Small plugins that keep a block document fit to edit."""

from collections.abc import Sequence

from prosetree.commands.tree.selection import usable_selection
from prosetree.conversions.paste import normalize_slice
from prosetree.plugins.history import is_history_transaction
from prosetree.schema import Node, Slice, is_carrier
from prosetree.schema.blocks.spec import require_block_schema
from prosetree.state import EditorState, Plugin, PluginKey, Props, Transaction

_TRAILING: PluginKey[None] = PluginKey("trailing-block")
_CARRIERS: PluginKey[None] = PluginKey("skip-carriers")
_PASTE: PluginKey[None] = PluginKey("normalize-paste")


def trailing_block() -> Plugin[None]:
    """Return the plugin that adds an empty paragraph when an edit leaves anything but a paragraph at the very end.

    It stays out of edits elsewhere in the document, of undo and redo, of steps received from an authority, and of
    transactions whose metadata "trailingBlock" is `False`.
    """
    return Plugin(key=_TRAILING, append_transaction=_append_paragraph)


def _append_paragraph(transactions: Sequence[Transaction], old: EditorState, state: EditorState) -> Transaction | None:
    require_block_schema(state.schema, "the trailing block")
    group = state.doc.child(0)
    last = group.child(group.child_count - 1)
    if _is_paragraph(last, group) or last is old.doc.child(0).last_child:
        return None
    cause: Transaction = transactions[0].get_meta("appendedTransaction") or transactions[0]
    if is_history_transaction(cause) or cause.get_meta("rebased") is not None:
        return None
    if cause.get_meta("trailingBlock") is False or group.attrs["listType"] != "Group":
        return None
    nodes = state.schema.nodes
    tr = state.tr.insert(group.node_size - 1, nodes["blockContainer"].create(None, nodes["paragraph"].create()))
    return tr.set_stored_marks(state.stored_marks)


def _is_paragraph(container: Node, group: Node) -> bool:
    return container.child(0).type.name == "paragraph" and not is_carrier(container, group)


def skip_carriers() -> Plugin[None]:
    """Return the plugin that moves a selection that has come to end in a carrier on to the carrier's first item."""
    return Plugin(key=_CARRIERS, append_transaction=_leave_carrier)


def _leave_carrier(_transactions: Sequence[Transaction], _old: EditorState, state: EditorState) -> Transaction | None:
    selection = usable_selection(state)
    return None if selection is state.selection else state.tr.set_selection(selection)


def normalize_paste() -> Plugin[None]:
    """Return the plugin that makes whole, valid blocks of whatever is pasted, before a `handle_paste` hook sees it."""
    return Plugin(key=_PASTE, props=Props(transform_pasted=_normalize))


def _normalize(_state: EditorState, slice: Slice) -> Slice:
    return normalize_slice(slice)
