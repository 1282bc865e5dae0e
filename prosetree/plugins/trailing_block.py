"""The plugin that keeps a paragraph at the end of a block document, so that there is always a place to type."""

from collections.abc import Sequence

from prosetree.plugins.history import is_history_transaction
from prosetree.schema import Node, is_carrier
from prosetree.schema.blocks.spec import require_block_schema
from prosetree.state import EditorState, Plugin, PluginKey, Transaction

_TRAILING: PluginKey[None] = PluginKey("trailing-block")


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
