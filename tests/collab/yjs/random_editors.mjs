// usage: node random_editors.mjs tiptap|blocknote SEED EDITS PORT...
// Four real editors, two with each provider, edit the document "y" at random. Each reaches one of the servers through
// a proxy of its own, which delays, cuts and blocks the line. Prints "ready" once all have the document, and "edited"
// when they are done. After a line of input it waits for all to have the server's state, and prints their documents.
import {once} from "node:events"
import {connect, createServer} from "node:net"
import {createInterface} from "node:readline"
import {setTimeout as sleep} from "node:timers/promises"
import {HocuspocusProvider, HocuspocusProviderWebsocket} from "@hocuspocus/provider"
import WebSocket from "ws"
import {WebsocketProvider} from "y-websocket"
import * as Y from "yjs"
import "../../editors/dom.mjs"
import {seeded} from "../../oracle/random.mjs"

const {TextSelection} = await import("prosemirror-state")
const [family, ...numbers] = process.argv.slice(2), [seed, edits, ...ports] = numbers.map(Number)
const lines = createInterface({input: process.stdin})[Symbol.asyncIterator]()

async function unreliableLine(port, {int}) {
  const sockets = new Set(), line = {blocked: false, slowest: 40, cut: () => sockets.forEach(each => each.destroy())}
  const proxy = createServer(near => {
    if (line.blocked) return near.destroy()
    const far = connect(port, "127.0.0.1")
    for (const [from, to] of [[near, far], [far, near]]) {
      let last = Promise.resolve()
      sockets.add(from)
      from.on("data", data => { last = Promise.all([last, sleep(int(0, line.slowest))]).then(() => to.write(data)) })
      from.on("close", () => { sockets.delete(from); to.destroy() }).on("error", () => {})
    }
  })
  await once(proxy.listen(0, "127.0.0.1"), "listening")
  return Object.assign(line, {url: `ws://127.0.0.1:${proxy.address().port}`})
}

const PROVIDERS = [
  (url, ydoc) => new WebsocketProvider(`${url}/yjs`, "y", ydoc, {WebSocketPolyfill: WebSocket, disableBc: true, maxBackoffTime: 200}),
  (url, document) => {
    const websocketProvider = new HocuspocusProviderWebsocket(
      {url: `${url}/hocuspocus`, WebSocketPolyfill: WebSocket, delay: 50, minDelay: 50, maxDelay: 200})
    const provider = new HocuspocusProvider({websocketProvider, name: "y", document})
    provider.attach()
    return provider
  },
]

const EDITORS = {
  async tiptap(ydoc, provider) {
    const {Editor} = await import("@tiptap/core"), {extensions} = await import("../../editors/tiptap.mjs")
    const {yCursorPlugin, ySyncPlugin} = await import("@tiptap/y-tiptap")
    const shared = extensions.map(each => each.name == "starterKit" ? each.configure({undoRedo: false, trailingNode: false}) : each)
    const editor = new Editor({element: document.createElement("div"), extensions: shared})
    editor.registerPlugin(ySyncPlugin(ydoc.getXmlFragment("default")))
    editor.registerPlugin(yCursorPlugin(provider.awareness))
    return editor.view
  },
  async blocknote(ydoc, provider) {
    const {BlockNoteEditor} = await import("@blocknote/core")
    const collaboration = {provider, fragment: ydoc.getXmlFragment("prosemirror"), user: {name: "A", color: "#ff0000"}}
    const editor = BlockNoteEditor.create({trailingBlock: false, collaboration})
    editor.mount(document.createElement("div"))
    return editor.prosemirrorView
  },
}

async function until(what, holds) {
  for (const deadline = Date.now() + 60_000; !await holds(); await sleep(50)) {
    if (Date.now() > deadline) throw new Error(`gave up waiting until ${what}`)
  }
}

function editOnce(view, {int, chance, pick}, word) {
  const {doc} = view.state, anchor = int(0, doc.content.size), head = Math.min(anchor + pick([0, 0, 0, 4]), doc.content.size)
  const selection = TextSelection.between(doc.resolve(anchor), doc.resolve(head))
  const splitsPair = ({parent, parentOffset: at}) => /[\udc00-\udfff]/.test(parent.textBetween(at, Math.min(at + 1, parent.content.size)))
  if (!selection.$from.parent.inlineContent || splitsPair(selection.$from) || splitsPair(selection.$to)) return
  view.dispatch(view.state.tr.setSelection(selection))
  if (chance(0.6)) return view.dispatch(view.state.tr.insertText(` ${word}${pick(["", "", "é", "😀"])} `))
  const held = pick(["Enter", "Enter", "Backspace", "Mod-b", "Mod-i", "Tab", "Shift-Tab", "Shift-Enter", "Mod-Shift-8"]).split("-")
  const event = new KeyboardEvent("keydown", {key: held.at(-1), shiftKey: held.includes("Shift"), ctrlKey: held.includes("Mod")})
  view.someProp("handleKeyDown", handle => handle(view, event))
}

const people = []
for (let index = 0; index < 4; index++) {
  const dice = seeded(seed * 10 + index), ydoc = new Y.Doc()
  const line = await unreliableLine(ports[(index >> 1) % ports.length], seeded(seed * 10 + index + 5))
  const provider = PROVIDERS[index % 2](line.url, ydoc)
  await until("a provider has synced", () => provider.synced)
  provider.awareness.setLocalStateField("user", {name: `person ${index}`, color: "#ff0000"})
  people.push({dice, ydoc, line, provider, view: await EDITORS[family](ydoc, provider)})
}
await until("everyone sees everyone", () => people.every(({provider}) => provider.awareness.getStates().size == 4))
console.log("ready")

await Promise.all(people.map(async ({dice, line, view}, index) => {
  for (let count = 0; count < edits; count++) {
    editOnce(view, dice, `p${index}w${count}`)
    if (dice.chance(line.blocked ? 0.15 : 0.03)) line.blocked = !line.blocked
    if (line.blocked || dice.chance(0.03)) line.cut()
    await sleep(dice.int(0, 60))
  }
  line.blocked = false
}))
console.log("edited")

await lines.next()
await until("all have the server's state", async () => {
  const stored = new Y.Doc(), response = await fetch(`http://127.0.0.1:${ports[0]}/documents/y?format=yjs`)
  Y.applyUpdate(stored, new Uint8Array(await response.arrayBuffer()))
  const isInStep = ({ydoc, provider}) => provider.synced && !provider.hasUnsyncedChanges && Y.equalSnapshots(Y.snapshot(ydoc), Y.snapshot(stored))
  return people.every(isInStep)
})
// The bindings do not share a line break's marks, so only the editor that made the break shows them.
const shared = (key, value) => value?.type == "hardBreak" ? {type: value.type} : value
process.stdout.write(`${JSON.stringify(people.map(({view}) => view.state.doc), shared)}\n`, () => process.exit(0))
