// Runs prosemirror-suggest-changes. The input has a `schema` and `docs`; for each, the output has what accepting and
// rejecting all gives. With `binding`, a document is a Yjs update in base64, which that binding reads first.
// The package's own marks take the place of the schema's, as in a stock editor, unless `ownMarks` is set.
import {readFileSync} from "node:fs"
import {addSuggestionMarks, applySuggestions, revertSuggestions} from "@handlewithcare/prosemirror-suggest-changes"
import * as tiptapBinding from "@tiptap/y-tiptap"
import {Schema} from "prosemirror-model"
import {EditorState} from "prosemirror-state"
import * as proseMirrorBinding from "y-prosemirror"
import * as Y from "yjs"

const {schema: spec, docs, binding, fragment, ownMarks} = JSON.parse(readFileSync(0, "utf8"))
const schema = new Schema({...spec, marks: ownMarks ? spec.marks : addSuggestionMarks(spec.marks)})

function read(given) {
  if (!binding) return schema.nodeFromJSON(given)
  const ydoc = new Y.Doc()
  Y.applyUpdate(ydoc, Buffer.from(given, "base64"))
  const {yXmlFragmentToProseMirrorRootNode} = binding == "y-tiptap" ? tiptapBinding : proseMirrorBinding
  return yXmlFragmentToProseMirrorRootNode(ydoc.getXmlFragment(fragment), schema)
}

function after(command, doc) {
  let state = EditorState.create({doc})
  try {
    command(state, tr => { state = state.apply(tr) })
  } catch (error) {
    return {error: error.message}
  }
  return state.doc.toJSON()
}

console.log(JSON.stringify(docs.map(read).map(doc => {
  doc.check()
  return {accepted: after(applySuggestions, doc), rejected: after(revertSuggestions, doc)}
})))
