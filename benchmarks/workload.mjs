// A block document and an editing session on it, which every engine is timed on.
import {readFileSync} from "node:fs"
import {Fragment, Schema, Slice} from "prosemirror-model"
import {ReplaceAroundStep, Transform} from "prosemirror-transform"
import {seeded} from "../tests/oracle/random.mjs"

export const spec = JSON.parse(readFileSync(new URL("../tests/oracle/schemas/blocks.json", import.meta.url), "utf8"))
export const schema = new Schema(spec)
const {blockGroup, blockContainer, paragraph, heading} = schema.nodes
const WORDS = "the quick editor keeps every block in one tree and maps each position through a step café".split(" ")

// Returns a document of so many blocks, `count` steps as JSON, and the document that they lead to.
export function session(blocks, count) {
  const {int, chance, pick} = seeded(blocks)
  const words = n => Array.from({length: n}, () => pick(WORDS)).join(" ") + " "
  let made = 0

  function block(nested) {
    const id = "b" + made++
    const text = [schema.text(words(int(4, 20)))]
    if (chance(0.4)) text.push(schema.text(words(2), [schema.mark("bold")]), schema.text(words(int(2, 10))))
    const content = [(chance(0.1) ? heading : paragraph).create(null, text)]
    if (!nested && chance(0.1)) content.push(blockGroup.create({listType: "Unordered"}, [block(true), block(true), block(true)]))
    return blockContainer.create({id}, content)
  }
  const top = []
  while (made < blocks) top.push(block(false))
  const start = schema.node("doc", null, blockGroup.create(null, top))

  // Five people type in turn; each moves to a new place after about 20 keystrokes.
  function textPosition(doc) {
    for (;;) { const pos = int(0, doc.content.size); if (doc.resolve(pos).parent.isTextblock) return pos }
  }
  const steps = []
  let doc = start, cursors = Array.from({length: 5}, () => textPosition(doc))
  while (steps.length < count) {
    const who = int(0, 4), tr = new Transform(doc), roll = int(1, 100)
    if (chance(0.05) || !doc.resolve(cursors[who]).parent.isTextblock) cursors[who] = textPosition(doc)
    const pos = cursors[who], at = doc.resolve(pos)
    if (roll <= 85) tr.insert(pos, schema.text(pick([..."etaoin "]), at.marks()))
    else if (roll <= 93) { if (at.parentOffset) tr.delete(pos - 1, pos) }
    else if (roll <= 96) tr.addMark(Math.max(at.start(), pos - 8), pos, schema.mark("italic"))
    else if (roll <= 99) tr.split(pos, 2, [{type: blockContainer, attrs: {id: "b" + made++}}, {type: paragraph}])
    else if (at.index(-2) > 0 && at.node(-2).child(at.index(-2) - 1).childCount == 1) {
      const from = at.before(-1), to = at.after(-1)
      const wrapper = new Slice(Fragment.from(blockContainer.create(null, blockGroup.create())), 1, 0)
      tr.step(new ReplaceAroundStep(from - 1, to, from, to, wrapper, 1, true))
    }
    steps.push(...tr.steps.map(step => step.toJSON()))
    cursors = cursors.map(cursor => tr.mapping.map(cursor))
    doc = tr.doc
  }
  return {start, steps, end: doc}
}
