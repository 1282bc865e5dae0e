// Plays a person at a real Tiptap or BlockNote editor, in happy-dom. Each line of the input is one case:
//   {editor: "tiptap" | "blocknote", doc, selection, actions: [[name, ...arguments], ...]}
// Each line of the output has the `doc` and the `selection` afterwards, and whether the editor `handled` each action.
// The trailing paragraph is switched off in both, so that only the action itself shows.
import {createInterface} from "node:readline"
import "./dom.mjs"

const {EditorState, Selection} = await import("prosemirror-state")
const {Step} = await import("prosemirror-transform")

const MAKERS = {
  async tiptap() {
    const {Editor} = await import("@tiptap/core")
    const {extensions} = await import("./tiptap.mjs")
    const quiet = extensions.map(each => (each.name === "starterKit" ? each.configure({trailingNode: false}) : each))
    const api = new Editor({element: document.createElement("div"), extensions: quiet})
    return {api, view: api.view, close: () => api.destroy()}
  },
  async blocknote() {
    const {BlockNoteEditor} = await import("@blocknote/core")
    const api = BlockNoteEditor.create({trailingBlock: false})
    api.mount(document.createElement("div"))
    return {api, view: api.prosemirrorView, close: () => api.unmount()}
  },
}

const ACTIONS = {
  press({view}, name) {
    const held = name.split("-")
    const modifiers = {shiftKey: held.includes("Shift"), ctrlKey: held.includes("Mod"), altKey: held.includes("Alt")}
    const event = new KeyboardEvent("keydown", {key: held.at(-1), ...modifiers})
    return view.someProp("handleKeyDown", handle => handle(view, event))
  },
  type(editor, text) {
    const {view} = editor
    for (const character of text) {
      const {from, to} = view.state.selection
      const plain = () => view.state.tr.insertText(character)
      if (character === "\n") ACTIONS.press(editor, "Enter")
      else if (!view.someProp("handleTextInput", handle => handle(view, from, to, character, plain))) view.dispatch(plain())
    }
    return true
  },
  paste({view}, flavours) {
    const clipboardData = new DataTransfer()
    for (const [type, data] of Object.entries(flavours)) clipboardData.setData(type, data)
    view.dom.dispatchEvent(new ClipboardEvent("paste", {clipboardData, cancelable: true}))
    return true
  },
  steps({view}, steps) {
    const {tr, schema} = view.state
    for (const step of steps) tr.step(Step.fromJSON(schema, step))
    view.dispatch(tr)
    return true
  },
  call({api}, method, ...values) {
    api[method](...values)
    return true
  },
}

for await (const line of createInterface({input: process.stdin})) {
  const given = JSON.parse(line)
  // A new one each time, since an open toolbar, for one, changes what a key does.
  const editor = await MAKERS[given.editor]()
  const {view} = editor
  let answer
  try {
    const doc = view.state.schema.nodeFromJSON(given.doc)
    const selection = given.selection && Selection.fromJSON(doc, given.selection)
    view.updateState(EditorState.create({doc, selection, plugins: view.state.plugins}))
    const handled = given.actions.map(([name, ...values]) => Boolean(ACTIONS[name](editor, ...values)))
    view.state.doc.check()
    answer = {doc: view.state.doc, selection: view.state.selection, handled, blocks: editor.api.document}
  } catch (error) {
    answer = {error: String(error)}
  }
  editor.close()
  await new Promise(written => process.stdout.write(`${JSON.stringify(answer)}\n`, written))
}
process.exit(0)
