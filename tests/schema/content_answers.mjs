// Reads {specs, docs} on standard input, and prints what ProseMirror makes of them.
import {readFileSync} from "node:fs"
import {Fragment, Schema} from "prosemirror-model"

const {specs, blockSpec, docs} = JSON.parse(readFileSync(0, "utf8"))

// Every state within three nodes of the start: its edges in order, its filling, and its wrapping for each type.
function describe(schema, match, depth) {
  const edges = Array.from({length: match.edgeCount}, (_, index) => match.edge(index))
  return [
    match.validEnd,
    match.fillBefore(Fragment.empty, true)?.content.map(node => node.type.name) ?? null,
    Object.values(schema.nodes).map(type => match.findWrapping(type)?.map(wrapper => wrapper.name) ?? null),
    edges.map(edge => [edge.type.name, depth ? describe(schema, edge.next, depth - 1) : null]),
  ]
}

function states(spec) {
  let schema
  try { schema = new Schema(spec) } catch { return null }
  return describe(schema, schema.topNodeType.contentMatch, 3)
}

const blocks = new Schema(blockSpec)
const nodes = docs.map(doc => blocks.nodeFromJSON(doc))
nodes.forEach(node => node.check())
console.log(JSON.stringify({
  states: specs.map(states),
  docs: nodes,
  diffs: nodes.slice(1).map((node, index) => [
    nodes[index].content.findDiffStart(node.content), nodes[index].content.findDiffEnd(node.content),
  ]),
}))
