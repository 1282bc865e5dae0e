"""The plugin that keeps the selection out of carriers, whose empty paragraph no user sees."""

from collections.abc import Sequence

from prosetree.commands.tree.selection import usable_selection
from prosetree.schema.blocks.spec import require_block_schema
from prosetree.state import EditorState, Plugin, PluginKey, Transaction

_CARRIERS: PluginKey[None] = PluginKey("skip-carriers")


def skip_carriers() -> Plugin[None]:
    """Return the plugin that moves a selection that has come to end in a carrier on to the carrier's first item."""
    return Plugin(key=_CARRIERS, append_transaction=_leave_carrier)


def _leave_carrier(_transactions: Sequence[Transaction], _old: EditorState, state: EditorState) -> Transaction | None:
    require_block_schema(state.schema, "skipping carriers")
    selection = usable_selection(state)
    return None if selection is state.selection else state.tr.set_selection(selection)
