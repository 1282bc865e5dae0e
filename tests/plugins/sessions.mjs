// Prints random editing sessions on ProseMirror's state, history and collab, with the state after each action.
// usage: node sessions.mjs SCHEMA.json SEED SESSIONS CLIENTS    (with 0 clients, one editor without collab)
import {readFileSync} from "node:fs"
import {collab, getVersion, receiveTransaction, sendableSteps} from "prosemirror-collab"
import {closeHistory, history, redo, redoDepth, undo, undoDepth} from "prosemirror-history"
import {Schema} from "prosemirror-model"
import {AllSelection, EditorState, NodeSelection, TextSelection} from "prosemirror-state"
import {canSplit} from "prosemirror-transform"
import {makers} from "../oracle/documents.mjs"
import {seeded} from "../oracle/random.mjs"

const [schemaPath, seed, sessions, clients] = process.argv.slice(2)
const schema = new Schema(JSON.parse(readFileSync(schemaPath, "utf8")))
const random = seeded(Number(seed)), {int, chance, pick} = random
const make = makers(schema, random)

// Each adds to a transaction, and returns the arguments with which it did.
const EDITS = {
  select_text(tr) {
    const ends = make.span(tr.doc)
    if (chance(0.3)) ends.reverse()
    tr.setSelection(TextSelection.between(...ends.map(pos => tr.doc.resolve(pos))))
    return ends
  },
  select_node(tr) {
    const pos = make.nodePosition(tr.doc, NodeSelection.isSelectable)
    tr.setSelection(NodeSelection.create(tr.doc, pos))
    return [pos]
  },
  select_all(tr) { tr.setSelection(new AllSelection(tr.doc)); return [] },
  type(tr) { const text = pick(["a", "bc", "é"]); tr.insertText(text); return [text] },
  type_at(tr) { const args = [pick(["xy", ""]), ...make.span(tr.doc)]; tr.insertText(...args); return args },
  delete(tr) { tr.deleteSelection(); return [] },
  paste(tr) { const slice = make.randomSlice(); tr.replaceSelection(slice); return [slice.toJSON()] },
  insert_node(tr) {
    const doc = make.randomDoc(4), node = doc.nodeAt(make.nodePosition(doc))
    tr.replaceSelectionWith(node, node.isInline)
    return [node.toJSON()]
  },
  split(tr) { if (!canSplit(tr.doc, tr.selection.from)) throw new RangeError(); tr.split(tr.selection.from); return [] },
  add_mark(tr) { const mark = make.randomMark(); tr.addMark(tr.selection.from, tr.selection.to, mark); return [mark.toJSON()] },
  store_mark(tr) { const mark = make.randomMark(); tr.addStoredMark(mark); return [mark.toJSON()] },
  unstore_mark(tr) { const mark = make.randomMark(); tr.removeStoredMark(mark.type); return [mark.type.name] },
}
const CHOICES = [...Object.keys(EDITS), ...Array(6).fill("type"), ...Array(3).fill("select_text")]

function session() {
  const doc = make.randomDoc(4), log = [], actions = []
  const states = Array.from({length: Math.max(clients, 1)}, (_, clientID) =>
    EditorState.create({doc, plugins: [history(), ...clients > 0 ? [collab({clientID})] : []]}))
  let time = 1000

  function edit(state) {
    const tr = state.tr.setTime(time += pick([110, 110, 110, 900]))
    const edits = Array.from({length: pick([1, 1, 2])}, () => pick(CHOICES)).map(name => [name, ...EDITS[name](tr)])
    const action = {kind: "edit", edits, time, close: chance(0.1), recorded: chance(0.9)}
    if (action.close) closeHistory(tr)
    if (!action.recorded) tr.setMeta("addToHistory", false)
    for (const each of [...tr.docs, tr.doc]) each.check()
    return [action, tr]
  }
  function travel(state) {
    const kind = pick(["undo", "undo", "redo"])
    let tr = state.tr
    const applied = {undo, redo}[kind](state, made => { tr = made })
    return [{kind, applied}, tr]
  }
  function exchange(state) {
    const sendable = sendableSteps(state), version = getVersion(state), backward = chance(0.3)
    if (sendable && version === log.length) log.push(...sendable.steps.map(step => [step, sendable.clientID]))
    const news = log.slice(version), steps = news.map(([step]) => step), ids = news.map(([, id]) => id)
    return [{kind: "receive", steps, ids, backward}, receiveTransaction(state, steps, ids, {mapSelectionBackward: backward})]
  }

  while (actions.length < 40) {
    const client = int(0, states.length - 1), act = clients > 0 && chance(0.3) ? exchange : chance(0.25) ? travel : edit
    let action, tr
    try { [action, tr] = act(states[client]) } catch { if (act === edit) continue; else break }
    const state = states[client] = states[client].apply(tr)
    const unconfirmed = clients > 0 ? sendableSteps(state)?.steps ?? [] : null
    actions.push({...action, client, state, depths: [undoDepth(state), redoDepth(state)], unconfirmed})
  }
  return {doc, actions}
}

for (let count = 0; count < sessions; count++) console.log(JSON.stringify(session()))
