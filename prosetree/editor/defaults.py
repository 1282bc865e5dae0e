"""An editor's first state: its document and its plugins."""

from collections.abc import Callable, Iterable
from typing import Any

import attrs

from prosetree import plugins
from prosetree.commands import default_keys
from prosetree.commands.tree.selection import in_carrier
from prosetree.editor.extension import Extensions
from prosetree.errors import PluginError, brief
from prosetree.plugins.unique_ids import renew_ids
from prosetree.schema import Node
from prosetree.schema.blocks.ids import index_ids
from prosetree.state import EditorState, Plugin, PluginKey, Selection
from prosetree.state.checks import listed

_KEYS: PluginKey[None] = PluginKey("default-keys")


def initial_state(
    doc: Node | None,
    extensions: Extensions,
    own_plugins: Iterable[Plugin[Any]],
    without: Iterable[str],
    make_id: Callable[[], str],
    paragraph_after_heading: bool,
) -> EditorState:
    """Return the state for the arguments of `Editor`."""
    first = list(listed(own_plugins, Plugin))
    for extension in extensions.members:
        first += [*listed(extension.plugins, Plugin), *([plugins.keymap(extension.keys)] if extension.keys else [])]
    defaults = _default_plugins(extensions, make_id, paragraph_after_heading)
    left_out = {without} if isinstance(without, str) else set(listed(without, str))
    names = [plugin.key.name for plugin in defaults]
    if unknown := left_out.difference(names):
        raise PluginError(f"there is no default plugin {min(map(brief, unknown))}; expected {', '.join(names)}")
    replaced = {plugin.key for plugin in first}
    chosen = first + [plugin for plugin in defaults if plugin.key not in replaced and plugin.key.name not in left_out]

    doc = extensions.adopt(EditorState.create(schema=extensions.schema).doc if doc is None else doc)
    doc.check()
    repair = EditorState.create(doc).tr.set_meta("addToHistory", False).set_meta("trailingBlock", False)
    if "unique-ids" not in left_out:
        renew_ids(repair, make_id)
    index_ids(repair.doc)  # so that the first edit by id is as quick as the rest
    # An authority has to hear of new ids as steps. Otherwise they are there before any plugin looks.
    as_steps = repair.doc_changed and any(plugin.rebases for plugin in chosen)
    doc = doc if as_steps else repair.doc
    state = EditorState.create(doc, selection=Selection.at_start(doc, skip=in_carrier), plugins=chosen)
    return state.apply(repair) if as_steps else state


def _default_plugins(
    extensions: Extensions, make_id: Callable[[], str], paragraph_after_heading: bool
) -> list[Plugin[Any]]:
    keys = default_keys(paragraph_after_heading=paragraph_after_heading)
    keys |= {"Mod-z": plugins.undo, "Mod-Shift-z": plugins.redo, "Mod-y": plugins.redo}
    rules = [rule for extension in extensions.members for rule in extension.rules]
    return [
        plugins.input_rules(rules + plugins.markdown_rules()),
        attrs.evolve(plugins.keymap(keys), key=_KEYS),
        plugins.history(),
        plugins.trailing_block(),
        plugins.unique_ids(make_id),
        plugins.skip_carriers(),
        plugins.normalize_paste(),
        plugins.placeholder(),
        plugins.selected_block(),
        plugins.heading_section(),
    ]
