// Tiptap's side of tiptap_speed.py. Prints a document and its HTML, then the processor time of each job that it is sent.
import {createInterface} from "node:readline"
import {generateHTML, generateJSON} from "@tiptap/html"
import {renderToHTMLString} from "@tiptap/static-renderer/pm/html-string"
import {extensions, randomDoc} from "../tests/editors/tiptap.mjs"

const [seed, blocks] = process.argv.slice(2).map(Number)
const [doc, long] = [blocks, 10 * blocks].map(count => randomDoc(seed, count).toJSON())
const html = generateHTML(doc, extensions)
console.log(JSON.stringify({doc, html, long}))

const jobs = {write: () => renderToHTMLString({extensions, content: doc}), read: () => generateJSON(html, extensions)}
for await (const job of createInterface({input: process.stdin})) {
  // Node compiles and collects on other threads, which the clock leaves out and the processor time does not.
  const [cpu, clock] = [process.cpuUsage(), performance.now()]
  jobs[job]()
  const {user, system} = process.cpuUsage(cpu)
  console.log(Math.min((user + system) / 1e6, (performance.now() - clock) / 1e3))
}
