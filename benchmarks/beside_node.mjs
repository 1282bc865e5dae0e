// Node's side of beside_node.py. It writes the inputs of the named jobs to a folder, and prints "ready". Then it prints
// the seconds of each job that it is sent.
// usage: node beside_node.mjs FOLDER BLOCKS SEED JOB...
import {writeFileSync} from "node:fs"
import {join} from "node:path"
import {createInterface} from "node:readline"
import {generateHTML, generateJSON} from "@tiptap/html"
import {renderToHTMLString} from "@tiptap/static-renderer/pm/html-string"
import {prosemirrorToYDoc, yXmlFragmentToProseMirrorRootNode} from "@tiptap/y-tiptap"
import {Step} from "prosemirror-transform"
import * as Y from "yjs"
import {extensions, randomDoc} from "../tests/editors/tiptap.mjs"
import {schema, session, spec} from "./workload.mjs"

const [folder, blocks, seed, ...wanted] = process.argv.slice(2)

function save(name, data) {
  writeFileSync(join(folder, name), data)
  return data
}

function engineJobs() {
  const {start, steps, end} = session(Number(blocks), 1000)
  const json = save("start.json", JSON.stringify(start))
  for (const [name, value] of Object.entries({spec, steps, end})) save(`${name}.json`, JSON.stringify(value))
  return {
    "step": () => steps.reduce((doc, step) => Step.fromJSON(schema, step).apply(doc).doc, start),
    "read-json": () => schema.nodeFromJSON(JSON.parse(json)).check(),
    "write-json": () => JSON.stringify(start),
  }
}

function tiptapJobs() {
  const doc = randomDoc(Number(seed), Number(blocks))
  const json = save("tiptap.json", JSON.stringify(doc))
  const html = save("tiptap.html", generateHTML(JSON.parse(json), extensions))
  const toUpdate = () => Y.encodeStateAsUpdate(prosemirrorToYDoc(doc, "default"))
  const update = save("tiptap.yjs", toUpdate())
  function fromUpdate() {
    const ydoc = new Y.Doc()
    Y.applyUpdate(ydoc, update)
    return yXmlFragmentToProseMirrorRootNode(ydoc.getXmlFragment("default"), doc.type.schema)
  }
  save("from_yjs.json", JSON.stringify(fromUpdate()))
  return {
    "write-html": () => renderToHTMLString({extensions, content: JSON.parse(json)}),
    "read-html": () => generateJSON(html, extensions),
    "read-yjs": fromUpdate,
    "write-yjs": toUpdate,
  }
}

function seconds(job) {
  // Node compiles and collects on other threads, which the clock leaves out and the processor time does not.
  const [cpu, clock] = [process.cpuUsage(), performance.now()]
  job()
  const {user, system} = process.cpuUsage(cpu), elapsed = (performance.now() - clock) / 1e3
  return Math.min((user + system) / 1e6 || elapsed, elapsed)
}

const jobs = engineJobs()
if (wanted.some(name => !(name in jobs))) Object.assign(jobs, tiptapJobs())
console.log("ready")
const warm = new Set()
for await (const name of createInterface({input: process.stdin})) {
  // A turn lasts a tenth of a second at least. A job's first lasts two seconds, in which Node optimizes its code.
  const length = warm.has(name) ? 0.1 : 2
  let least = Infinity
  for (let spent = 0; spent < length;) {
    const time = seconds(jobs[name])
    least = Math.min(least, time)
    spent += time
  }
  warm.add(name)
  console.log(least)
}
