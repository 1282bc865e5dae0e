// Random documents, positions, marks and slices for a schema.
import {Fragment} from "prosemirror-model"

const WORDS = ["a", "to ", "one two", " ", "héllo", "漢字", "x😀y", "👩‍💻", "line\nbreak", "😀\r\nz\n"]

// A `constraint` is checked by prosetree alone, so such attributes are left at their defaults.
export const takesAnyString = attr => !attr.constraint && (attr.validate ?? "string").includes("string")

export function makers(schema, {int, chance, pick}) {
  const markTypes = Object.values(schema.marks)

  function attrsFor(type) {
    const attrs = {}
    for (const [name, attr] of Object.entries(type.spec.attrs ?? {}))
      if (!("default" in attr) || (takesAnyString(attr) && chance(0.3)))
        attrs[name] = attr.validate == "object" ? {key: pick(["p", "q"])} : pick(["p", "q"])
    return attrs
  }
  function randomMark() { const type = pick(markTypes); return type.create(attrsFor(type)) }
  function marksIn(parent) {
    let marks = []
    while (chance(0.3)) { const mark = randomMark(); if (parent.allowsMarkType(mark.type)) marks = mark.addToSet(marks) }
    return marks
  }
  function randomNode(type, depth, marks, most = 4) {
    if (type.isText) return schema.text(pick(WORDS), marks)
    const children = []
    let match = type.contentMatch
    for (let left = depth > 5 ? 0 : int(most > 4 ? most >> 1 : 1, most); left > 0 && match.edgeCount; left--) {
      if (match.validEnd && most <= 4 && chance(0.2)) break
      let edge = type.inlineContent && chance(0.7) ? match.edge(0) : match.edge(int(0, match.edgeCount - 1))
      if (most > 4 && !edge.next.edgeCount) edge = match.edge(0)
      const wide = most > 4 && !edge.next.edgeCount
      children.push(randomNode(edge.type, most > 4 && !wide ? depth + 3 : depth + 1, marksIn(type), wide ? most : 4))
      match = edge.next
    }
    return type.create(attrsFor(type), Fragment.from(children).append(match.fillBefore(Fragment.empty, true)), marks)
  }
  const randomDoc = most => randomNode(schema.topNodeType, 0, [], most)

  const splitsPair = (doc, pos) => /[\ud800-\udbff]$/.test(doc.resolve(pos).nodeBefore?.text ?? "")
  function position(doc, low = 0, high = doc.content.size) {
    let pos = int(low, Math.min(high, doc.content.size))
    // Most special cases are at the edges of nodes, which an even choice seldom hits.
    if (chance(0.3)) { const at = doc.resolve(pos); pos = chance(0.5) && at.start() >= low ? at.start() : at.end() }
    return splitsPair(doc, pos) ? pos + 1 : pos
  }
  function span(doc) {
    const from = position(doc)
    return [from, chance(0.2) ? from : position(doc, from, chance(0.6) ? from + 12 : Infinity)]
  }
  function nodePosition(doc, test = node => !node.isText) {
    const found = []
    doc.descendants((node, pos) => { if (test(node)) found.push(pos) })
    return pick(found)
  }
  function randomSlice() { const doc = randomDoc(4); return doc.slice(...span(doc), chance(0.3)) }
  const randomText = () => schema.text(pick(WORDS))

  return {attrsFor, randomMark, randomNode, randomDoc, randomSlice, randomText, splitsPair, position, span, nodePosition}
}
