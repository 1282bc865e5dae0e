"""An editor's first state: its document and its plugins."""

from collections.abc import Callable, Iterable
from typing import Any

import attrs

from prosetree import plugins
from prosetree.commands.keys import default_keys, other_editors_keys
from prosetree.commands.tree.selection import in_carrier
from prosetree.editor.extension import Extensions
from prosetree.errors import PluginError, brief
from prosetree.plugins.unique_ids import renew_ids, types_with_ids
from prosetree.schema import Node, Schema
from prosetree.schema.blocks.ids import index_ids
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.state import EditorState, Plugin, PluginKey, Selection
from prosetree.state.checks import listed

_KEYS: PluginKey[None] = PluginKey("default-keys")
_FOR_THE_BLOCK_SCHEMA = frozenset({"trailing-block", "skip-carriers", "normalize-paste"})


def default_plugins(
    schema: Schema, extensions: Extensions, make_id: Callable[[], str], paragraph_after_heading: bool
) -> list[Plugin[Any]]:
    """Return the built-in plugins, in their order."""
    keys = default_keys(paragraph_after_heading=paragraph_after_heading)
    keys |= {} if is_block_schema(schema) else other_editors_keys()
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


def given_plugins(own: Iterable[Plugin[Any]], extensions: Extensions) -> list[Plugin[Any]]:
    """Return the caller's plugins, and then those of the extensions with their keys."""
    given = list(listed(own, Plugin))
    for extension in extensions.members:
        given += [*listed(extension.plugins, Plugin), *([plugins.keymap(extension.keys)] if extension.keys else [])]
    return given


def names_left_out(without: Iterable[str], defaults: list[Plugin[Any]], schema: Schema) -> set[str]:
    """Return the names of the default plugins that the caller does not want, or that the schema has no use for."""
    left_out = {without} if isinstance(without, str) else set(listed(without, str))
    names = [plugin.key.name for plugin in defaults]
    if unknown := left_out.difference(names):
        raise PluginError(f"there is no default plugin {min(map(brief, unknown))}; expected {', '.join(names)}")
    if not is_block_schema(schema):
        left_out |= _FOR_THE_BLOCK_SCHEMA
    return left_out if types_with_ids(schema) else left_out | {"unique-ids"}


def initial_state(doc: Node, chosen: list[Plugin[Any]], make_id: Callable[[], str] | None) -> EditorState:
    """Return an editor's first state. With `make_id`, each block that lacks an id of its own gets one."""
    doc.check()
    repair = EditorState.create(doc).tr.set_meta("addToHistory", False).set_meta("trailingBlock", False)
    if make_id:
        renew_ids(repair, make_id)
    if types_with_ids(doc.type.schema):
        index_ids(repair.doc)  # so that the first edit by id is as quick as the rest
    # An authority has to hear of new ids as steps. Otherwise they are there before any plugin looks.
    as_steps = repair.doc_changed and any(plugin.rebases for plugin in chosen)
    doc = doc if as_steps else repair.doc
    state = EditorState.create(doc, selection=Selection.at_start(doc, skip=in_carrier), plugins=chosen)
    return state.apply(repair) if as_steps else state
