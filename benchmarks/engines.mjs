// Writes a workload for engines.py, times ProseMirror on it, and prints the figures as JSON.
// usage: node engines.mjs BLOCKS STEPS OUT.json
import {writeFileSync} from "node:fs"
import {Step} from "prosemirror-transform"
import {schema, session, spec} from "./workload.mjs"

const {start, steps, end: doc} = session(...process.argv.slice(2, 4).map(Number))
const workload = JSON.parse(JSON.stringify({schema: spec, doc: start, steps, result: doc}))
writeFileSync(process.argv[4], JSON.stringify(workload))

// Repeats for at least a second, so that the figure is the compiled code's.
function best(run) {
  let least = Infinity
  for (let round = 0, until = performance.now() + 1000; round < 3 || performance.now() < until; round++) {
    const t = performance.now(); run(); least = Math.min(least, performance.now() - t)
  }
  return least
}
console.log(JSON.stringify({
  load_ms: best(() => schema.nodeFromJSON(workload.doc).check()),
  step_us: best(() => workload.steps.reduce((d, step) => Step.fromJSON(schema, step).apply(d).doc, start)) * 1000 / steps.length,
  dump_ms: best(() => doc.toJSON()),
}))
