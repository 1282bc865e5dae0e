// Node's side of beside_node.py. Prints the inputs as one line of JSON, then the seconds of each job that it is sent.
// usage: node beside_node.mjs BLOCKS SEED
import {createInterface} from "node:readline"
import {generateHTML, generateJSON} from "@tiptap/html"
import {renderToHTMLString} from "@tiptap/static-renderer/pm/html-string"
import {prosemirrorToYDoc, yXmlFragmentToProseMirrorRootNode} from "@tiptap/y-tiptap"
import {Step} from "prosemirror-transform"
import * as Y from "yjs"
import {extensions, randomDoc} from "../tests/editors/tiptap.mjs"
import {schema, session, spec} from "./workload.mjs"

const [blocks, seed] = process.argv.slice(2).map(Number)
const {start, steps, end} = session(blocks, 1000)
const json = JSON.stringify(start)
const tiptapDoc = randomDoc(seed, blocks), tiptapJson = JSON.stringify(tiptapDoc)
const html = generateHTML(JSON.parse(tiptapJson), extensions)
const toUpdate = () => Y.encodeStateAsUpdate(prosemirrorToYDoc(tiptapDoc, "default"))
const update = toUpdate()

function fromUpdate() {
  const ydoc = new Y.Doc()
  Y.applyUpdate(ydoc, update)
  return yXmlFragmentToProseMirrorRootNode(ydoc.getXmlFragment("default"), tiptapDoc.type.schema)
}

const jobs = {
  "step": () => steps.reduce((doc, step) => Step.fromJSON(schema, step).apply(doc).doc, start),
  "read-json": () => schema.nodeFromJSON(JSON.parse(json)).check(),
  "write-json": () => JSON.stringify(start),
  "write-html": () => renderToHTMLString({extensions, content: JSON.parse(tiptapJson)}),
  "read-html": () => generateJSON(html, extensions),
  "read-yjs": fromUpdate,
  "write-yjs": toUpdate,
}

function seconds(job) {
  // Node compiles and collects on other threads, which the clock leaves out and the processor time does not.
  const [cpu, clock] = [process.cpuUsage(), performance.now()]
  job()
  const {user, system} = process.cpuUsage(cpu), elapsed = (performance.now() - clock) / 1e3
  return Math.min((user + system) / 1e6 || elapsed, elapsed)
}

console.log(JSON.stringify({
  spec, json, steps, end, html, tiptap_json: tiptapJson, update: Buffer.from(update).toString("base64"), update_doc: fromUpdate(),
}))
for await (const name of createInterface({input: process.stdin})) {
  // A turn lasts a tenth of a second at least, so that short jobs are soon timed in optimized code.
  let least = Infinity
  for (const until = performance.now() + 100; performance.now() < until;) least = Math.min(least, seconds(jobs[name]))
  console.log(least)
}
