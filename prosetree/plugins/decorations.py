"""The decorations that follow the selection. They keep no state, and are worked out only when they are asked for."""

from collections.abc import Mapping
from functools import partial

from prosetree.errors import PluginError, brief
from prosetree.schema import Node, is_carrier
from prosetree.state import Decoration, DecorationSet, EditorState, Plugin, PluginKey, Props

_PLACEHOLDER: PluginKey[None] = PluginKey("placeholder")
_SELECTED: PluginKey[None] = PluginKey("selected-block")
_SECTION: PluginKey[None] = PluginKey("heading-section")


def placeholder(texts: Mapping[str, str] | None = None) -> Plugin[None]:
    """Return the plugin that gives the empty block at the caret the class "is-empty" and a "data-placeholder".

    `texts` has the hint for each type of block that is to show one.
    """
    texts = {"paragraph": "Enter text", "heading": "Heading", "todo": "To do"} if texts is None else texts
    if not isinstance(texts, Mapping):
        raise PluginError(f"expected a dict of placeholder texts by block type, not {brief(texts)}")
    return Plugin(key=_PLACEHOLDER, props=Props(decorations=partial(_hint, dict(texts))))


def _hint(texts: Mapping[str, str], state: EditorState) -> DecorationSet:
    caret = state.selection.resolved_anchor
    text = texts.get(caret.parent.type.name)
    if not text or not state.selection.empty or caret.parent.child_count:
        return DecorationSet.empty
    hint = Decoration.node(caret.before(), caret.after(), {"class": "is-empty", "data-placeholder": text})
    return DecorationSet.create(state.doc, [hint])


def selected_block() -> Plugin[None]:
    """Return the plugin that gives the class "selected-block" to each block whose content is selected as a whole.

    Text that is selected within one block does not count.
    """
    return Plugin(key=_SELECTED, props=Props(decorations=_selected_containers))


def _selected_containers(state: EditorState) -> DecorationSet:
    selection, found = state.selection, []
    start, end = selection.resolved_from, selection.resolved_to
    if selection.empty or (start.parent.inline_content and start.same_parent(end)):
        return DecorationSet.empty

    def visit(node: Node, pos: int, parent: Node | None, _index: int) -> bool:
        if node.type.name == "blockContainer" and parent and not is_carrier(node, parent):
            content = node.child(0)
            inset = 1 if content.is_textblock else 0
            if start.pos <= pos + 1 + inset and pos + 1 + content.node_size - inset <= end.pos:
                found.append(Decoration.node(pos, pos + node.node_size, {"class": "selected-block"}))
        return not node.type.is_in_group("blockContent")

    state.doc.nodes_between(start.pos, end.pos, visit)
    return DecorationSet.create(state.doc, found)


def heading_section() -> Plugin[None]:
    """Return the plugin that gives the class "selection-in-section" to the innermost heading block around the caret.

    That is a heading that the selection starts in, or in whose children it does.
    """
    return Plugin(key=_SECTION, props=Props(decorations=_section))


def _section(state: EditorState) -> DecorationSet:
    start = state.selection.resolved_from
    for depth in range(start.depth, 0, -1):
        node = start.node(depth)
        if node.type.name == "blockContainer" and node.child(0).type.name == "heading":
            section = Decoration.node(start.before(depth), start.after(depth), {"class": "selection-in-section"})
            return DecorationSet.create(state.doc, [section])
    return DecorationSet.empty
