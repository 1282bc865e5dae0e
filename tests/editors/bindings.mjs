// The two real Yjs bindings as a service: each line of input is a request in JSON, and gets one line in answer.
// A request names a `binding` and a `schema` (a spec, or "tiptap"), and gives `updates` in base64 to start from.
// With `doc`, the binding then edits the Y.Doc to match it, as it does after each keystroke in an editor.
// The answer has that edit's `update` (and the whole state as `v2`), the Y.Doc's `layout`, the `doc` that the
// binding reads, and whether reading `changed` the Y.Doc: a binding deletes what its schema refuses.
// Each of `positions` is translated: a number into a relative position, and a relative one into a number.
import {createInterface} from "node:readline"
import {Schema} from "prosemirror-model"
import * as tiptapBinding from "@tiptap/y-tiptap"
import * as proseMirrorBinding from "y-prosemirror"
import * as Y from "yjs"
import {schema as tiptapSchema} from "./tiptap.mjs"

const bindings = {"y-tiptap": tiptapBinding, "y-prosemirror": proseMirrorBinding}
const base64 = bytes => Buffer.from(bytes).toString("base64")
const layout = type => type instanceof Y.XmlText
  ? type.toDelta().map(run => [run.insert, run.attributes ?? {}])
  : {tag: type.nodeName, attrs: type.getAttributes?.(), children: type.toArray().map(layout)}

function answer({binding = "y-tiptap", schema = "tiptap", fragment = "default", updates = [], doc, positions}) {
  const {updateYFragment, yXmlFragmentToProseMirrorRootNode, initProseMirrorDoc} = bindings[binding]
  const {absolutePositionToRelativePosition, relativePositionToAbsolutePosition} = bindings[binding]
  schema = schema == "tiptap" ? tiptapSchema : new Schema(schema)
  const ydoc = new Y.Doc(), root = ydoc.getXmlFragment(fragment)
  for (const update of updates) Y.applyUpdate(ydoc, Buffer.from(update, "base64"))
  const before = Y.encodeStateVector(ydoc)
  if (doc) updateYFragment(ydoc, root, schema.nodeFromJSON(doc), initProseMirrorDoc(root, schema).meta)
  const result = {update: base64(Y.encodeStateAsUpdate(ydoc, before)), v2: base64(Y.encodeStateAsUpdateV2(ydoc))}
  result.layout = root.toArray().map(layout)
  if (positions) {
    const {mapping} = initProseMirrorDoc(root, schema)
    result.positions = positions.map(position => typeof position == "number"
      ? absolutePositionToRelativePosition(position, root, mapping)
      : relativePositionToAbsolutePosition(ydoc, root, Y.createRelativePositionFromJSON(position), mapping))
  }
  result.changed = false
  ydoc.on("update", () => { result.changed = true })
  result.doc = yXmlFragmentToProseMirrorRootNode(root, schema).toJSON()
  return result
}

for await (const line of createInterface({input: process.stdin})) {
  let result
  try { result = answer(JSON.parse(line)) } catch (error) { result = {error: String(error.stack)} }
  console.log(JSON.stringify(result, (_, value) => typeof value == "bigint" ? {bigint: String(value)} : value))
}
