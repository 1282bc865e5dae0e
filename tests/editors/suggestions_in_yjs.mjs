// Mounts a real Tiptap or BlockNote editor on a Y.Doc that holds suggestions. It types "!" at the start, marks its
// last block as deleted, and then accepts or rejects all. The input is {editor, update, accepts}. The output has the
// Y.Doc after the typing and the marking (`typed`) and after the decision (`decided`), and the HTML that was `shown`.
import "./dom.mjs"
import {readFileSync} from "node:fs"
import * as Y from "yjs"

const suggestChanges = await import("@handlewithcare/prosemirror-suggest-changes")
const {editor: name, update, accepts} = JSON.parse(readFileSync(0, "utf8"))
const ydoc = new Y.Doc(), element = document.body.appendChild(document.createElement("div"))
Y.applyUpdate(ydoc, Buffer.from(update, "base64"))

async function tiptap() {
  const {Editor, Mark, Node} = await import("@tiptap/core")
  const {default: Collaboration} = await import("@tiptap/extension-collaboration")
  const {default: StarterKit} = await import("@tiptap/starter-kit")
  const marks = Object.entries({insertion: "ins", deletion: "del", modification: "span"}).map(([name, tag]) => {
    const {inclusive, excludes, attrs} = suggestChanges[name]
    const addAttributes = () => Object.fromEntries(Object.keys(attrs).map(attr => [attr, {default: null}]))
    return Mark.create({name, inclusive, excludes, addAttributes, renderHTML: () => [tag, 0]})
  })
  const doc = Node.create({name: "doc", topNode: true, content: "block+", marks: "insertion deletion modification"})
  const kit = StarterKit.configure({document: false, undoRedo: false, trailingNode: false})
  return new Editor({element, extensions: [doc, kit, ...marks, Collaboration.configure({document: ydoc})]}).view
}

async function blocknote() {
  const {BlockNoteEditor} = await import("@blocknote/core")
  const collaboration = {fragment: ydoc.getXmlFragment("prosemirror"), user: {name: "reader", color: "#000000"}}
  const editor = BlockNoteEditor.create({collaboration, trailingBlock: false})
  editor.mount(element)
  return editor.prosemirrorView
}

const view = await {tiptap, blocknote}[name]()
await new Promise(resolve => setTimeout(resolve, 50))
const state = () => Buffer.from(Y.encodeStateAsUpdate(ydoc)).toString("base64")
const shown = view.dom.innerHTML, depth = name == "blocknote" ? 1 : 0
view.dispatch(view.state.tr.insertText("!", 2 * depth + 1))
const parent = depth ? view.state.doc.firstChild : view.state.doc, mark = view.state.schema.mark("deletion", {id: 99})
const last = view.state.doc.content.size - depth - parent.lastChild.nodeSize
view.dispatch(view.state.tr.addNodeMark(last, mark))
const typed = state()
view.dispatch(view.state.tr.removeNodeMark(last, mark))
suggestChanges[accepts ? "applySuggestions" : "revertSuggestions"](view.state, tr => view.dispatch(tr))
console.log(JSON.stringify({shown, typed, decided: state()}))
process.exit(0)
