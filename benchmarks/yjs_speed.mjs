// `prosetree serve` beside Hocuspocus: Yjs updates a second, their latency, and the server's memory. For Linux.
//
//   node benchmarks/yjs_speed.mjs [--seconds 12] [--blocks 10000] [--documents 1000] [--python python]
//
// Both servers get the same documents and the same messages of Hocuspocus's protocol, on this machine. So that the
// server is what gets measured, each client has its own socket and receives every update, but keeps no Y.Doc and sends
// no cursor. An update is one typed character. Its latency runs from sending it until the last to join has it.
//
// In the paced rows, keys come at random times whether or not the server keeps up. Flat out, each client sends its next
// key when the last is acknowledged. Twelve seconds is the least in which Hocuspocus stores a busy document once.
import {spawn} from "node:child_process"
import {once} from "node:events"
import {mkdtempSync, readFileSync, rmSync, writeFileSync} from "node:fs"
import {tmpdir} from "node:os"
import {join} from "node:path"
import {setTimeout as sleep} from "node:timers/promises"
import {fileURLToPath} from "node:url"
import {parseArgs} from "node:util"
import * as decoding from "lib0/decoding"
import * as encoding from "lib0/encoding"
import WebSocket from "ws"
import * as Y from "yjs"

const defaults = {seconds: "12", blocks: "10000", documents: "1000", python: "python"}
const options = Object.entries(defaults).map(([name, value]) => [name, {type: "string", default: value}])
const {values: args} = parseArgs({options: Object.fromEntries(options)})
const SYNC = 0, AUTH = 2, STATUS = 8, REQUEST = 0, REPLY = 1, UPDATE = 2
const TEXT = "The quick brown fox jumps over the lazy dog, and runs on."

const SERVERS = {
  prosetree: {
    command: folder => [args.python, "-m", "prosetree", "serve", "--schema", "tiptap", "--port", "0", "--store",
      `sqlite:///${folder}/docs.db`],
    async create({host}, name, body) {
      const response = await fetch(`http://${host}/documents/${name}?format=yjs&sync=yjs`, {method: "PUT", body})
      if (!response.ok) throw new Error(await response.text())
    },
  },
  Hocuspocus: {
    command: folder => ["node", fileURLToPath(new URL("hocuspocus_server.mjs", import.meta.url)), folder],
    create: ({folder}, name, state) => writeFileSync(join(folder, name), state),
  },
}

// Return a document's state, and for each client the id of the last character of a paragraph of its own.
function makeDocument(blocks, clients) {
  const ydoc = new Y.Doc(), root = ydoc.getXmlFragment("default")
  root.push(Array.from({length: blocks}, () => {
    const paragraph = new Y.XmlElement("paragraph")
    paragraph.insert(0, [new Y.XmlText(TEXT)])
    return paragraph
  }))
  const end = index => Y.createRelativePositionFromTypeIndex(root.get(index).get(0), TEXT.length, -1).item
  const carets = Array.from({length: clients}, (_, number) => end(Math.floor(blocks * number / clients)))
  return {state: Y.encodeStateAsUpdate(ydoc), carets}
}

const bytes = (...parts) => encoding.encode(encoder => parts.forEach(part => {
  if (typeof part == "number") encoding.writeVarUint(encoder, part)
  else if (typeof part == "string") encoding.writeVarString(encoder, part)
  else encoding.writeVarUint8Array(encoder, part)
}))

class Client {
  static count = 0
  id = 1_000_000_000 + Client.count++
  sentAt = []
  delivered = 0
  onAcknowledged = () => {}

  // `watched` has those of the other clients, by id, whose latency this one measures.
  constructor(name, caret, latencies) {
    Object.assign(this, {name, caret, latencies, watched: new Map()})
  }

  async connect(host) {
    this.socket = new WebSocket(`ws://${host}/hocuspocus`, {perMessageDeflate: false})
    await once(this.socket, "open")
    const synced = new Promise(resolve => { this.onSynced = resolve })
    this.socket.on("message", frame => this.receive(frame))
    this.socket.send(bytes(this.name, AUTH, 0, ""))
    this.socket.send(bytes(this.name, SYNC, REQUEST, bytes(0)))
    await synced
  }

  // Send what Yjs sends for one character: one client, one struct that is a string after the caret, and no deletions.
  type() {
    const clock = this.sentAt.push(performance.now()) - 1
    const after = bytes(this.caret.client, this.caret.clock, "x", 0)
    const update = Buffer.concat([bytes(1, 1, this.id, clock), Buffer.of(0x84), after])
    this.caret = {client: this.id, clock}
    this.socket.send(bytes(this.name, SYNC, UPDATE, update))
  }

  receive(frame) {
    if (frame.length == 1) return this.socket.send(Buffer.of(10)) // a ping
    const decoder = decoding.createDecoder(frame)
    decoding.readVarUint8Array(decoder)
    const type = decoding.readVarUint(decoder)
    if (type == STATUS) return this.onAcknowledged()
    const step = type == SYNC && decoding.readVarUint(decoder)
    if (step === REPLY) this.onSynced()
    if (step !== UPDATE || !this.watched.size) return
    for (const [id, end] of Y.parseUpdateMeta(decoding.readVarUint8Array(decoder)).to) {
      const author = this.watched.get(id)
      while (author && author.delivered < end) this.latencies.push(performance.now() - author.sentAt[author.delivered++])
    }
  }
}

function usage(pid) {
  const [user, system] = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ").slice(11, 13).map(Number)
  const peak = Number(readFileSync(`/proc/${pid}/status`, "utf8").match(/VmHWM:\s*(\d+)/)[1])
  return {milliseconds: (user + system) * 10, megabytes: peak / 1024}
}

// Type for a while, at `rate` keys a second in all or else flat out, and wait until every key has arrived.
async function measure(clients, latencies, pid, seconds, rate) {
  latencies.length = 0
  const before = usage(pid), start = performance.now(), end = start + seconds * 1000
  for (const client of clients) client.onAcknowledged = () => !rate && performance.now() < end && client.type()
  if (rate) {
    for (let due = start; due < end; due -= Math.log(1 - Math.random()) * 1000 / rate) {
      if (due > performance.now()) await sleep(due - performance.now())
      clients[Math.floor(Math.random() * clients.length)].type()
    }
  } else {
    for (const client of clients) client.type()
    await sleep(seconds * 1000)
  }
  while (clients.some(client => client.delivered < client.sentAt.length)) {
    if (performance.now() > end + 60_000) throw new Error("some updates never arrived")
    await sleep(5)
  }
  const took = (performance.now() - start) / 1000, after = usage(pid), sorted = Float64Array.from(latencies).sort()
  const share = part => sorted[Math.floor(part * (sorted.length - 1))]
  const cost = (after.milliseconds - before.milliseconds) / sorted.length
  return [sorted.length / took, share(0.5), share(0.99), cost, after.megabytes]
}

async function run(server, {documents, blocks, each, loads}) {
  const folder = mkdtempSync(join(tmpdir(), "yjs-speed-")), [command, ...rest] = server.command(folder)
  const child = spawn(command, rest, {stdio: ["ignore", "pipe", "inherit"]}), clients = [], latencies = []
  try {
    const host = String(await once(child.stdout, "data")).match(/127\.0\.0\.1:\d+/)[0]
    const {state, carets} = makeDocument(blocks, each)
    for (let number = 0; number < documents; number++) {
      await server.create({host, folder}, `doc${number}`, state)
      const others = carets.map(caret => new Client(`doc${number}`, caret, latencies)), last = others.pop()
      last.watched = new Map(others.map(client => [client.id, client]))
      others.at(-1).watched.set(last.id, last)
      clients.push(...others, last)
    }
    for (let next = 0; next < clients.length; next += 10) {
      await Promise.all(clients.slice(next, next + 10).map(client => client.connect(host)))
    }
    await measure(clients, latencies, child.pid, 1, loads[0].rate) // to warm up
    const rows = []
    for (const {seconds, rate} of loads) rows.push(await measure(clients, latencies, child.pid, seconds, rate))
    return rows
  } finally {
    child.kill("SIGKILL")
    for (const client of clients) client.socket?.on("error", () => {}).terminate()
    await once(child, "exit")
    rmSync(folder, {recursive: true})
  }
}

const seconds = Number(args.seconds), flatOut = {seconds: seconds / 3}
const cases = [
  {documents: 1, blocks: 100, each: 50, loads: [{seconds: seconds / 2, rate: 250}]},
  {documents: 1, blocks: Number(args.blocks), each: 50, loads: [{seconds, rate: 250}, flatOut]},
  {documents: Number(args.documents), blocks: 20, each: 2, loads: [{seconds, rate: Number(args.documents)}, flatOut]},
]
const shown = value => value.toLocaleString("en", value >= 100 ? {maximumFractionDigits: 0} : {maximumSignificantDigits: 3})
const printRow = cells => console.log(`| ${cells.join(" | ")} |`)
const header = ["documents", "keys", "server", "updates/s", "p50 ms", "p99 ms", "CPU ms an update", "peak MB"]
printRow(header)
printRow(header.map(() => "---"))
for (const each of cases) {
  const results = {}
  for (const [name, server] of Object.entries(SERVERS)) results[name] = await run(server, each)
  const title = `${shown(each.documents)} of ${shown(each.blocks)} blocks, ${each.each} clients each`
  each.loads.forEach(({rate}, index) => {
    for (const [name, rows] of Object.entries(results)) {
      printRow([title, rate ? `${shown(rate)} a second` : "flat out", name, ...rows[index].map(shown)])
    }
  })
}
