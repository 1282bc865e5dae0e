// Records what ProseMirror does on random documents, as JSON Lines for check.py.
// usage: node generate.mjs SCHEMA.json SEED DOCUMENTS [WIDTH] [fitting] > cases.jsonl
// WIDTH is the most top-level blocks a document gets (default 4); a few hundred reaches code for wide fragments.
// With `fitting`, all cases are deletions and replacements, many for each document, as their rare paths need many.
// A case has no `want` where ProseMirror throws, loops or builds an invalid document.
import {createHash} from "node:crypto"
import {readFileSync} from "node:fs"
import {Schema, Slice} from "prosemirror-model"
import * as pm from "prosemirror-transform"
import {makers, takesAnyString} from "./documents.mjs"
import {seeded} from "./random.mjs"

const [specPath, seed, documents, width = 4, focus] = process.argv.slice(2)
const spec = JSON.parse(readFileSync(specPath, "utf8"))
const schema = new Schema(spec)
const random = seeded(Number(seed)), {int, chance, pick} = random
const {attrsFor, randomMark, randomNode, randomDoc, randomSlice, randomText, splitsPair, position, span, nodePosition} =
  makers(schema, random)
const nodeTypes = Object.values(schema.nodes), innerTypes = nodeTypes.filter(type => type != schema.topNodeType)
const textblockTypes = nodeTypes.filter(type => type.isTextblock)
const containerTypes = innerTypes.filter(type => !type.isLeaf && !type.inlineContent)
const emit = value => process.stdout.write(JSON.stringify(value) + "\n")
const json = value => value ? value.toJSON() : null

// A large document is recorded as the hash of its JSON, with sorted keys and in ASCII.
function recorded(doc) {
  if (!doc) return null
  doc.check()
  if (doc.content.size < 100) return json(doc)
  const sorted = (_, value) => value && typeof value == "object" && !Array.isArray(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => a < b ? -1 : 1)) : value
  const text = JSON.stringify(json(doc), sorted).replace(/[^ -~]/g, unit => "\\u" + unit.charCodeAt(0).toString(16).padStart(4, "0"))
  return createHash("sha1").update(text).digest("hex").slice(0, 12)
}

// ProseMirror's slice fitting can loop for ever. It asks a slice for its size in each round, so that is where to stop it.
let fuel = Infinity
const sliceSize = Object.getOwnPropertyDescriptor(Slice.prototype, "size").get
Object.defineProperty(Slice.prototype, "size", {get() {
  if (--fuel < 0) throw new Error("endless")
  return sliceSize.call(this)
}})
function attempt(run) {
  fuel = 1e5
  try { return run() } catch { return undefined } finally { fuel = Infinity }
}
const record = (kind, args, answer) => emit({kind, args, want: attempt(answer)})

const blockRange = (doc, from, to) => doc.resolve(from).blockRange(doc.resolve(to))
const wrappersJSON = wrappers => wrappers?.map(wrapper => wrapper && [wrapper.type.name, wrapper.attrs ?? null]) ?? null
function typesAfter(doc, pos, depth) {
  const at = doc.resolve(pos)
  if (chance(0.5) || depth > at.depth) return undefined
  return Array.from({length: depth}, (_, level) => {
    const old = at.node(at.depth - depth + 1 + level).type
    const type = chance(0.5) ? old : pick(old.isTextblock ? textblockTypes : containerTypes)
    return chance(0.2) ? null : {type, attrs: attrsFor(type)}
  })
}
const freeAttr = node => Object.keys(node.attrs).find(name => takesAnyString(node.type.spec.attrs[name])) ?? "absent"
function anySlice() {
  const slice = randomSlice()
  return chance(0.15) ? Slice.maxOpen(slice.content, chance(0.5)) : slice
}

// Each operation picks its arguments for `doc`, and returns them with a function that applies it (null: not applicable).
const OPERATIONS = {
  insert(doc) { const pos = position(doc), node = randomText(); return [[pos, json(node)], tr => tr.insert(pos, node)] },
  delete(doc) { const at = span(doc); return [at, tr => tr.delete(...at)] },
  delete_range(doc) { const at = span(doc); return [at, tr => tr.deleteRange(...at)] },
  replace(doc) { const at = span(doc), slice = anySlice(); return [[...at, json(slice)], tr => tr.replace(...at, slice)] },
  replace_range(doc) { const at = span(doc), slice = anySlice(); return [[...at, json(slice)], tr => tr.replaceRange(...at, slice)] },
  replace_range_with(doc) {
    const at = span(doc), node = randomNode(pick(innerTypes), 4, [])
    return [[...at, json(node)], tr => tr.replaceRangeWith(...at, node)]
  },
  add_mark(doc) { const at = span(doc), mark = randomMark(); return [[...at, json(mark)], tr => tr.addMark(...at, mark)] },
  remove_mark(doc) {
    const at = span(doc), mark = randomMark(), [which, name] = pick([[mark, json(mark)], [mark.type, mark.type.name], [null, null]])
    return [[...at, name], tr => tr.removeMark(...at, which)]
  },
  add_node_mark(doc) {
    const pos = nodePosition(doc), mark = randomMark()
    return [[pos, json(mark)], tr => tr.addNodeMark(pos, mark)]
  },
  remove_node_mark(doc) {
    const pos = nodePosition(doc, node => !node.isText && node.marks.length)
    if (pos == null) return null
    const mark = pick(doc.nodeAt(pos).marks), [which, name] = pick([[mark, json(mark)], [mark.type, mark.type.name]])
    return [[pos, name], tr => tr.removeNodeMark(pos, which)]
  },
  split(doc) {
    const pos = position(doc), depth = int(1, 3), types = typesAfter(doc, pos, depth)
    return attempt(() => pm.canSplit(doc, pos, depth, types)) && [[pos, depth, wrappersJSON(types)], tr => tr.split(pos, depth, types)]
  },
  join(doc) {
    const near = nodePosition(doc), pos = chance(0.5) ? near : pm.joinPoint(doc, near), depth = pick([1, 1, 1, 2])
    return pos != null && pm.canJoin(doc, pos) && [[pos, depth], tr => tr.join(pos, depth)]
  },
  lift(doc) {
    const at = span(doc), range = blockRange(doc, ...at), target = range && pm.liftTarget(range)
    return target != null && [at, tr => tr.lift(range, target)]
  },
  wrap(doc) {
    const at = span(doc), range = blockRange(doc, ...at), type = pick(containerTypes)
    const wrappers = range && pm.findWrapping(range, type)
    return wrappers && [[...at, type.name], tr => tr.wrap(range, wrappers)]
  },
  set_block_type(doc) {
    const at = span(doc), type = pick(textblockTypes), attrs = chance(0.3) ? null : attrsFor(type)
    return [[...at, type.name, attrs], tr => tr.setBlockType(...at, type, attrs)]
  },
  clear_incompatible(doc) {
    const pos = nodePosition(doc, node => !node.isLeaf)
    if (pos == null) return null
    const type = pick(doc.nodeAt(pos).inlineContent ? textblockTypes : containerTypes)
    return [[pos, type.name], tr => tr.clearIncompatible(pos, type)]
  },
  set_node_markup(doc) {
    const pos = nodePosition(doc), old = doc.nodeAt(pos).type
    const type = chance(0.6) ? null : pick(innerTypes.filter(type => !type.isText && type.isLeaf == old.isLeaf))
    const attrs = attrsFor(type ?? old), marks = pick([null, null, [], [randomMark()]])
    return [[pos, type?.name ?? null, attrs, marks?.map(json) ?? null], tr => tr.setNodeMarkup(pos, type, attrs, marks ?? undefined)]
  },
  set_node_attribute(doc) {
    const pos = nodePosition(doc), args = [pos, freeAttr(doc.nodeAt(pos)), pick(["z", null, 7])]
    return [args, tr => tr.setNodeAttribute(...args)]
  },
  set_doc_attribute(doc) {
    const args = [freeAttr(doc), pick(["z", {nested: [1]}])]
    return [args, tr => tr.setDocAttribute(...args)]
  },
}

const FITTING = ["delete", "delete_range", "replace", "replace_range", "replace_range_with"]

function transformCases(doc, names = Object.keys(OPERATIONS)) {
  const done = []
  for (const name of names) {
    const [args, apply] = OPERATIONS[name](doc) || [], tr = new pm.Transform(doc)
    if (args) record("transform." + name, args, () => {
      apply(tr)
      tr.docs.forEach(passed => passed.check())
      const want = {steps: tr.steps.map(json), doc: recorded(tr.doc), changed: tr.changedRange()}
      if (tr.steps.length) done.push(tr)
      return want
    })
  }
  return done
}

// Up to `count` operations in a row.
function randomTransform(doc, count) {
  const tr = new pm.Transform(doc)
  for (let i = 0; i < count; i++) attempt(() => {
    const trial = new pm.Transform(tr.doc)
    pick(Object.values(OPERATIONS))(tr.doc)[1](trial)
    trial.docs.concat(trial.doc).forEach(passed => passed.check())
    trial.steps.forEach(step => tr.step(step))
  })
  return tr
}

const reread = step => pm.Step.fromJSON(schema, JSON.parse(JSON.stringify(step)))
const applyCase = (kind, doc, step) => record(kind, [json(step)], () => recorded(reread(step).apply(doc).doc))

function invertCase(doc, step) {
  const after = attempt(() => { const result = step.apply(doc).doc; result.check(); return result })
  if (!after) return
  // Where ProseMirror's inverse does not restore the document there is no `want`, and ours has to all the same.
  const inverse = attempt(() => { const back = reread(step.invert(doc)); return back.apply(after).doc.eq(doc) ? back : undefined })
  record("step.invert", [json(step)], () => inverse.toJSON())
  if (inverse) emit({kind: "step.undo_from_client", args: [json(step), json(inverse)], want: recorded(doc)})
}

const markStep = doc => new (pick([pm.AddMarkStep, pm.RemoveMarkStep]))(...span(doc), randomMark())
const markSet = doc =>
  pm.Step.fromJSON(schema, {stepType: "markSet", steps: Array.from({length: int(0, 3)}, () => json(markStep(doc)))})

function stepCases(doc, transforms) {
  const steps = [...transforms.map(tr => tr.steps[0]), markStep(doc), markStep(doc), markSet(doc)]
  steps.push(new (pick([pm.AddNodeMarkStep, pm.RemoveNodeMarkStep]))(nodePosition(doc), randomMark()))
  for (const step of steps) {
    applyCase("step.apply", doc, step)
    invertCase(doc, step)
    const other = pick(transforms), bias = pick([1, 1, -1])
    pm.ReplaceStep.MAP_BIAS = bias
    record("step.map", [json(step), other.steps.map(json), bias], () => json(step.map(other.mapping)))
    pm.ReplaceStep.MAP_BIAS = 1
    const stale = step.map(pm.StepMap.offset(pick([-2, -1, 1, 2, 3])))
    if (stale) { applyCase("step.stale", doc, stale); invertCase(doc, stale) }
  }
}

// Steps that no editor would make: any slice over any range, around any gap.
function wildCases(doc) {
  for (let i = 0; i < 3; i++) {
    const [from, to] = span(doc), gapFrom = position(doc, from, to), gapTo = position(doc, gapFrom, to)
    const slice = pick([anySlice(), doc.slice(...span(doc)), Slice.empty]), structure = chance(0.3)
    const step = chance(0.5) || gapTo > to ? new pm.ReplaceStep(from, to, slice, structure)
      : new pm.ReplaceAroundStep(from, to, gapFrom, gapTo, slice, int(0, slice.size), structure)
    applyCase("step.wild", doc, step)
    invertCase(doc, step)
    const ranges = randomRanges(Math.max(0, from - 2))
    record("step.map_ranges", [json(step), ranges], () => json(step.map(new pm.StepMap(ranges))))
  }
}

function mergeCases(doc) {
  const [from, to] = span(doc), slice = pick([Slice.empty, anySlice()]), mark = randomMark()
  const next = pick([from + slice.size, Math.max(0, from - 2), from]), Marking = pick([pm.AddMarkStep, pm.RemoveMarkStep])
  const pairs = [
    [new pm.ReplaceStep(from, to, slice, chance(0.1)), new pm.ReplaceStep(next, next + pick([0, 2]), pick([Slice.empty, anySlice()]))],
    [new Marking(from, to, mark), chance(0.7) ? new Marking(...span(doc), mark) : markStep(doc)],
  ]
  for (const [first, second] of pairs) record("step.merge", [json(first), json(second)], () => json(reread(first).merge(reread(second))))
}

// Browsers do send steps that cut a surrogate pair, when one emoji is typed next to another.
function surrogateCase(doc) {
  for (let pos = 0; pos < doc.content.size; pos++) if (splitsPair(doc, pos)) {
    const text = schema.text("\udc8e\ud83d", doc.resolve(pos).nodeBefore.marks)
    return applyCase("step.split_surrogate", doc, new pm.Transform(doc).insert(pos, text).steps[0])
  }
}

function randomRanges(start = 0) {
  const ranges = []
  for (let left = int(0, 3); left > 0; left--) {
    const oldSize = int(0, 3)
    ranges.push(start += int(0, 3), oldSize, int(0, 3))
    start += oldSize
  }
  return ranges
}
function changes(map) { const found = []; map.forEach((...range) => found.push(range)); return found }
function mapped(mapping, queries) {
  return queries.map(query => {
    const result = mapping.mapResult(...query)
    return [mapping.map(...query), result.pos, result.deleted, result.deletedBefore, result.deletedAfter, result.deletedAcross]
  })
}

function mappingCases(doc) {
  const tr = randomTransform(doc, 4)
  record("changed_range", [tr.steps.map(json)], () => tr.changedRange())
  const [first, second] = [randomRanges(), randomRanges()]
  record("map.compose", [first, second], () => changes(new pm.StepMap(first).compose(new pm.StepMap(second))))

  // As in a rebase: undo some maps, apply others, and apply the first again as the mirrors of their undoing.
  const own = Array.from({length: int(0, 3)}, () => randomRanges()), other = Array.from({length: int(0, 2)}, () => randomRanges())
  const entries = [...own.map(ranges => [ranges, true, null]).reverse(), ...other.map(ranges => [ranges, false, null]),
    ...own.map((ranges, index) => [ranges, false, chance(0.8) ? own.length - 1 - index : null])]
  const mapping = new pm.Mapping()
  for (const [ranges, inverted, mirror] of entries)
    mapping.appendMap(inverted ? new pm.StepMap(ranges).invert() : new pm.StepMap(ranges), mirror ?? undefined)
  const from = chance(0.5) ? 0 : int(0, entries.length), to = chance(0.5) ? entries.length : int(from, entries.length)
  const queries = Array.from({length: 6}, () => [int(0, 14), pick([-1, 1])])
  record("mapping", [entries, from, to, queries], () => {
    const part = mapping.slice(from, to), joined = new pm.Mapping([pm.StepMap.offset(1)])
    joined.appendMapping(part)
    joined.appendMappingInverted(part)
    return [part, part.invert(), joined].map(each => [mapped(each, queries), each.maps.map((_, n) => each.getMirror(n) ?? null)])
  })
}

function queryCases(doc) {
  const pos = position(doc), at = doc.resolve(pos), [from, to] = span(doc), type = pick(nodeTypes), slice = anySlice()
  const path = Array.from({length: at.depth + 1}, (_, d) => [at.node(d).type.name, at.index(d), at.start(d), at.end(d)])
  const depth = int(1, 3), types = typesAfter(doc, pos, depth), range = blockRange(doc, from, to)
  record("resolve", [pos], () => [path, at.parentOffset, at.textOffset, at.marks().map(json), recorded(at.nodeBefore), recorded(at.nodeAfter)])
  if (to - from < 500) record("slice", [from, to], () => [json(doc.slice(from, to)), doc.textBetween(from, to, "|", "*")])
  record("can_split", [pos, depth, wrappersJSON(types)], () => pm.canSplit(doc, pos, depth, types))
  record("join_point", [pos], () => [pm.canJoin(doc, pos), pm.joinPoint(doc, pos) ?? null, pm.joinPoint(doc, pos, 1) ?? null])
  record("insert_point", [pos, type.name], () => pm.insertPoint(doc, pos, type) ?? null)
  record("drop_point", [pos, json(slice)], () => pm.dropPoint(doc, pos, slice) ?? null)
  if (range) record("block_range", [from, to, type.name], () => [pm.liftTarget(range), wrappersJSON(pm.findWrapping(range, type))])
}

emit({schema: spec})
for (let i = 0; i < Number(documents); i++) {
  const doc = randomDoc(Number(width))
  doc.check()
  emit({doc: json(doc)})
  if (focus == "fitting") {
    for (let round = 0; round < 12; round++) transformCases(doc, FITTING)
    continue
  }
  stepCases(doc, transformCases(doc))
  wildCases(doc)
  mergeCases(doc)
  surrogateCase(doc)
  mappingCases(doc)
  for (let round = 0; round < 3; round++) queryCases(doc)
}
