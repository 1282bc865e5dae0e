// Prints what ProseMirror finds for selections and decorations in random documents.
// usage: node cases.mjs SCHEMA.json SEED CASES
import {readFileSync} from "node:fs"
import {GapCursor} from "prosemirror-gapcursor"
import {Schema} from "prosemirror-model"
import {NodeSelection, Selection, TextSelection} from "prosemirror-state"
import {Transform} from "prosemirror-transform"
import {Decoration, DecorationSet} from "prosemirror-view"
import {makers} from "../oracle/documents.mjs"
import {seeded} from "../oracle/random.mjs"

const [schemaPath, seed, cases] = process.argv.slice(2)
const schema = new Schema(JSON.parse(readFileSync(schemaPath, "utf8")))
const random = seeded(Number(seed)), {chance, pick} = random
const make = makers(schema, random)

function change(doc) {
  for (;;) {
    try {
      const tr = new Transform(doc).replace(...make.span(doc), make.randomSlice())
      if (chance(0.5)) tr.delete(...make.span(tr.doc))
      for (const each of [...tr.docs, tr.doc]) each.check()
      return tr
    } catch {}
  }
}

function decoration(doc, id) {
  const [from, to] = make.span(doc), kind = pick(["inline", "node", "widget"])
  const spec = {id, kind, inclusiveStart: chance(0.3), inclusiveEnd: chance(0.3), side: pick([-1, 0, 1])}
  if (kind === "widget") return Decoration.widget(from, () => null, spec)
  if (kind === "inline") return Decoration.inline(from, to, {}, spec)
  const pos = make.nodePosition(doc)
  return Decoration.node(pos, pos + doc.nodeAt(pos).nodeSize, {}, spec)
}

for (let count = 0; count < cases; count++) {
  const doc = make.randomDoc(4), tr = change(doc), places = [], gaps = []
  for (let pos = 0; pos <= doc.content.size; pos++) if (GapCursor.valid(doc.resolve(pos))) gaps.push(pos)
  for (let left = 10; left > 0; left--) {
    const pos = make.position(doc), other = make.position(doc), bias = pick([-1, 1]), at = doc.resolve(pos)
    const found = [Selection.findFrom(at, bias), Selection.findFrom(at, bias, true), Selection.near(at, bias),
      TextSelection.between(at, doc.resolve(other), bias), TextSelection.between(at, at, bias)]
    places.push({pos, other, bias, found})
  }
  const selections = [...places.map(place => place.found[3]), ...gaps.map(pos => new GapCursor(doc.resolve(pos))),
    NodeSelection.create(doc, make.nodePosition(doc))].map(selection => ({
    selection,
    content: selection.content(),
    mapped: selection.map(tr.doc, tr.mapping),
    bookmarked: selection.getBookmark().map(tr.mapping).resolve(tr.doc),
  }))
  // Each in a set of its own: in one set, what becomes of a decoration depends on where in the tree it is kept.
  const decorations = Array.from({length: 40}, (_, id) => decoration(doc, id)).map(made => {
    const [mapped] = DecorationSet.create(doc, [made]).map(tr.mapping, tr.doc).find()
    return {from: made.from, to: made.to, spec: made.spec, mapped: mapped ? [mapped.from, mapped.to] : null}
  })
  const ends = [Selection.atStart(doc), Selection.atEnd(doc)]
  console.log(JSON.stringify({doc, steps: tr.steps, gaps, places, ends, selections, decorations}))
}
