"""The plugin that turns a pasted slice into blocks that the schema allows."""

from prosetree.conversions.paste import normalize_slice
from prosetree.schema import Slice
from prosetree.state import EditorState, Plugin, PluginKey, Props

_PASTE: PluginKey[None] = PluginKey("normalize-paste")


def normalize_paste() -> Plugin[None]:
    """Return the plugin that makes whole, valid blocks of whatever is pasted, before a `handle_paste` hook sees it."""
    return Plugin(key=_PASTE, props=Props(transform_pasted=_normalize))


def _normalize(_state: EditorState, slice: Slice) -> Slice:
    return normalize_slice(slice)
