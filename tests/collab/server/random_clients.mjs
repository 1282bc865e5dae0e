// Clients on unmodified prosemirror-collab and prosemirror-history that edit at random over a bad network.
//   node random_clients.mjs SEED EDITS URL...        (one client for each URL)
// Prints a line when all edits are confirmed, reads the final version, and prints each client's document.

import {once} from "node:events"
import {setTimeout as sleep} from "node:timers/promises"

import {collab, getVersion, sendableSteps} from "prosemirror-collab"
import {closeHistory, history, redo, undo} from "prosemirror-history"
import {Schema} from "prosemirror-model"
import {EditorState} from "prosemirror-state"
import {canSplit, liftTarget} from "prosemirror-transform"
import Socket from "ws"

import {Connection} from "./connection.mjs"

const [seed, editCount, ...urls] = process.argv.slice(2)
let randomState = Number(seed)
const random = () => (randomState = (Math.imul(randomState, 1664525) + 1013904223) >>> 0) / 2 ** 32
const below = count => Math.floor(random() * count)
const pick = items => items[below(items.length)]
const counts = {breaks: 0, stale: 0, undone: 0}

// Delays messages both ways without reordering them, and now and then breaks, before or after a message has left.
globalThis.WebSocket = class {
  #queues = {in: Promise.resolve(), out: Promise.resolve()}

  constructor(url) {
    this.socket = new Socket(url)
    this.socket.on("message", data => this.#later("in", () => this.#deliver(data.toString())))
    this.socket.on("close", () => this.onclose())
    this.socket.on("error", () => this.onerror())
  }

  #later(direction, action) {
    const delay = sleep(below(25))
    this.#queues[direction] = this.#queues[direction].then(() => delay).then(action)
  }

  #deliver(data) {
    counts.stale += JSON.parse(data).code === "stale"
    this.onmessage({data})
  }

  send(text) {
    this.#later("out", () => {
      const luck = random()
      if (luck > 0.03) this.socket.send(text, () => luck < 0.1 && this.close())
      else this.close()
      counts.breaks += luck < 0.1
    })
  }

  close() {
    this.socket.terminate()
  }
}

function textPosition(doc) {
  const places = []
  doc.descendants((node, pos) => void (node.isTextblock && places.push(pos + 1 + below(node.content.size + 1))))
  return pick(places)
}

const nearby = (doc, pos) => Math.min(pos + 1 + below(8), doc.content.size - 3)
const someMark = ({marks}) => pick([marks.bold.create(), marks.italic.create(), marks.link.create({href: `/${below(3)}`})])
const type = (tr, pos) => tr.insertText(pick(["a", "bc ", "😀", "é", "👩‍👩‍👧", "中"]), pos)

function someRange(doc) {
  const from = textPosition(doc)
  return [from, Math.max(from, nearby(doc, from))]
}

function outdent(tr, pos) {
  const $pos = tr.doc.resolve(pos)
  const range = $pos.blockRange($pos, node => node.type.name === "blockGroup")
  const depth = range && liftTarget(range)
  return depth ? tr.lift(range, depth) : tr
}

const edits = [
  type, type, type,
  (tr, pos) => tr.delete(pos, Math.max(pos, nearby(tr.doc, pos))),
  (tr, pos) => tr.addMark(pos, Math.max(pos, nearby(tr.doc, pos)), someMark(tr.doc.type.schema)),
  (tr, pos) => tr.removeMark(pos, Math.max(pos, nearby(tr.doc, pos))),
  (tr, pos) => (canSplit(tr.doc, pos, 2) ? tr.split(pos, 2) : tr),
  (tr, pos) => tr.setBlockType(pos, pos, tr.doc.type.schema.nodes[pick(["heading", "paragraph", "todo"])]),
  (tr, pos) => tr.replace(pos, pos, tr.doc.slice(...someRange(tr.doc))),
  (tr, pos) => tr.setNodeAttribute(tr.doc.resolve(pos).before(), "textAlignment", pick(["left", "center"])),
  outdent,
]

function edit({state, dispatch}) {
  if (random() < 0.2) counts.undone += pick([undo, undo, redo])(state, dispatch)
  else dispatch(pick(edits)(random() < 0.5 ? closeHistory(state.tr) : state.tr, textPosition(state.doc)))
}

function join(url) {
  const connection = new Connection(url, {
    name: "node",
    makeEditor({schema, doc, version}) {
      const editor = {
        state: EditorState.create({doc: new Schema(schema).nodeFromJSON(doc), plugins: [collab({version}), history()]}),
        dispatch(tr) {
          editor.state = editor.state.apply(tr)
          connection.send()
        },
      }
      return editor
    },
    onStatus(status, reason) {
      if (status !== "failed") return
      console.error(reason)
      process.exit(1)
    },
  })
  return connection
}

async function until(condition) {
  while (!condition()) await sleep(10)
}

setTimeout(() => process.exit(2), 240_000).unref()
const connections = urls.map(join)
await until(() => connections.every(connection => connection.editor))
console.log("joined")
await Promise.all(connections.map(async ({editor}) => {
  for (let count = 0; count < editCount; count++) {
    edit(editor)
    await sleep(below(60))
  }
  await until(() => !sendableSteps(editor.state))
}))
console.log(JSON.stringify(counts))

const finalVersion = Number(await once(process.stdin, "data"))
await until(() => connections.every(({editor}) => getVersion(editor.state) === finalVersion))
process.stdout.write(JSON.stringify(connections.map(({editor}) => editor.state.doc)) + "\n", () => process.exit(0))
