// The server's schema says what a document may hold. This adds how each type looks, and how it is pasted.

import {Schema} from "prosemirror-model"

const safe = url => (/^(https?:|mailto:|data:image\/|[/#])/i.test(url) ? url : null)
const plain = (tag, ...others) => ({toDOM: () => [tag, 0], parseDOM: [tag, ...others].map(tag => ({tag}))})
const cell = tag => ({toDOM: ({attrs}) => [tag, {colspan: attrs.colspan, rowspan: attrs.rowspan}, 0]})

const looks = {
  blockGroup: {
    toDOM: ({attrs}) => ["div", {class: `group ${attrs.listType}`, style: `counter-reset: item ${attrs.start - 1}`}, 0],
  },
  blockContainer: {toDOM: () => ["div", {class: "block"}, 0]},
  paragraph: plain("p"),
  heading: {
    toDOM: ({attrs}) => [`h${attrs.level}`, 0],
    parseDOM: [1, 2, 3, 4, 5, 6].map(level => ({tag: `h${level}`, attrs: {level}})),
  },
  todo: {toDOM: ({attrs}) => ["p", {class: attrs.checked ? "todo done" : "todo"}, 0]},
  "code-block": {toDOM: () => ["pre", 0], parseDOM: [{tag: "pre", preserveWhitespace: "full"}]},
  image: {toDOM: ({attrs}) => ["figure", ["img", {src: safe(attrs.url), alt: attrs.alt}], ["figcaption", 0]]},
  divider: {toDOM: () => ["hr"], parseDOM: [{tag: "hr"}]},
  table: {toDOM: () => ["table", ["tbody", 0]]},
  tableRow: {toDOM: () => ["tr", 0]},
  tableCell: cell("td"),
  tableHeader: cell("th"),
  hardBreak: {toDOM: () => ["br"], parseDOM: [{tag: "br"}]},
  link: {
    toDOM: ({attrs}) => ["a", {href: safe(attrs.href), rel: "noreferrer"}, 0],
    parseDOM: [{tag: "a[href]", getAttrs: element => ({href: element.getAttribute("href")})}],
  },
  bold: plain("strong", "b"),
  italic: plain("em", "i"),
  underline: plain("u"),
  strike: plain("s", "del"),
  code: plain("code"),
  subscript: plain("sub"),
  superscript: plain("sup"),
  highlight: plain("mark"),
}

const anyNode = (name, spec) => () => [spec.inline ? "span" : "div", {"data-type": name}, spec.content ? 0 : name]
const anyMark = name => () => ["span", {"data-type": name}, 0]

function dressed(specs, fallback) {
  const dress = (name, spec) => (name === "text" ? spec : {...spec, toDOM: fallback(name, spec), ...looks[name]})
  return Object.fromEntries(Object.entries(specs).map(([name, spec]) => [name, dress(name, spec)]))
}

export function schemaFromServer(spec) {
  return new Schema({...spec, nodes: dressed(spec.nodes, anyNode), marks: dressed(spec.marks, anyMark)})
}
