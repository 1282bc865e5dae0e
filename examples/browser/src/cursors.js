// Other people's carets and selections, as decorations that move with the text between the server's updates.

import {Plugin, PluginKey} from "prosemirror-state"
import {Decoration, DecorationSet} from "prosemirror-view"

const key = new PluginKey("cursors")
const COLORS = ["#d6336c", "#1c7ed6", "#2b8a3e", "#d9480f", "#7048e8", "#0b7285"]

export const colorOf = peer => COLORS[peer % COLORS.length]

function caret({peer, name}) {
  const element = document.createElement("span")
  element.className = "caret"
  element.dataset.name = name
  element.style.setProperty("--color", colorOf(peer))
  return element
}

function decorations(doc, cursors) {
  const inside = cursors.filter(({anchor, head}) => Math.max(anchor, head) <= doc.content.size)
  return DecorationSet.create(doc, inside.flatMap(cursor => {
    const {peer, name, anchor, head} = cursor
    const widget = Decoration.widget(head, () => caret(cursor), {key: `${peer} ${name}`, side: 1})
    const style = `background: ${colorOf(peer)}2b`
    return [widget, Decoration.inline(Math.min(anchor, head), Math.max(anchor, head), {style})]
  }))
}

export const remoteCursors = new Plugin({
  key,
  state: {
    init: () => DecorationSet.empty,
    apply: (tr, set) => (tr.getMeta(key) ? decorations(tr.doc, tr.getMeta(key)) : set.map(tr.mapping, tr.doc)),
  },
  props: {decorations: state => key.getState(state)},
})

export function showCursors(view, cursors) {
  view.dispatch(view.state.tr.setMeta(key, cursors))
}
