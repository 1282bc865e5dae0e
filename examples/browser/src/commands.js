// Just enough editing for the block schema, in which each textblock stands in a container that has an id.

import {
  chainCommands, deleteSelection, joinTextblockBackward, joinTextblockForward, newlineInCode, selectAll, setBlockType,
  toggleMark,
} from "prosemirror-commands"
import {redo, undo} from "prosemirror-history"
import {Plugin} from "prosemirror-state"
import {canSplit} from "prosemirror-transform"

function splitBlock(state, dispatch) {
  const tr = state.tr.deleteSelection()
  const {$from} = tr.selection
  const {blockContainer, paragraph, todo} = state.schema.nodes
  const id = Math.random().toString(36).slice(2, 12)
  const after = [{type: blockContainer, attrs: {id}}, {type: $from.parent.type === todo ? todo : paragraph}]
  if ($from.node(-1)?.type === blockContainer && canSplit(tr.doc, $from.pos, 2, after)) {
    dispatch?.(tr.split($from.pos, 2, after).scrollIntoView())
  }
  return true
}

function breakLine(state, dispatch) {
  dispatch?.(state.tr.replaceSelectionWith(state.schema.nodes.hardBreak.create()).scrollIntoView())
  return true
}

export function keys({marks}) {
  return {
    Enter: chainCommands(newlineInCode, splitBlock),
    "Shift-Enter": chainCommands(newlineInCode, breakLine),
    Backspace: chainCommands(deleteSelection, joinTextblockBackward),
    Delete: chainCommands(deleteSelection, joinTextblockForward),
    "Mod-a": selectAll,
    "Mod-b": toggleMark(marks.bold),
    "Mod-i": toggleMark(marks.italic),
    "Mod-e": toggleMark(marks.code),
    "Mod-z": undo,
    "Mod-y": redo,
    "Mod-Shift-z": redo,
  }
}

export function buttons({nodes, marks}) {
  return {
    paragraph: setBlockType(nodes.paragraph),
    heading: setBlockType(nodes.heading, {level: 2}),
    todo: setBlockType(nodes.todo),
    bold: toggleMark(marks.bold),
    italic: toggleMark(marks.italic),
    code: toggleMark(marks.code),
    highlight: toggleMark(marks.highlight),
    undo,
    redo,
  }
}

// A to-do's box is drawn in its left padding.
export const checkboxes = new Plugin({
  props: {
    handleClickOn(view, _pos, node, nodePos, event) {
      if (node.type.name !== "todo" || !view.editable) return false
      if (event.clientX - view.nodeDOM(nodePos).getBoundingClientRect().left > 22) return false
      view.dispatch(view.state.tr.setNodeAttribute(nodePos, "checked", !node.attrs.checked))
      return true
    },
  },
})
