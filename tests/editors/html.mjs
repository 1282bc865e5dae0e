// usage: node html.mjs EDITOR SEED COUNT
// Prints, for a real editor, the `spec` that the exporter gives, and `cases`: documents with the HTML that it writes.
// With `read` in place of the seed, it prints the documents that the editor reads from a JSON list of HTML on its input.
import {readFileSync} from "node:fs"
import {seeded} from "../oracle/random.mjs"

const [name, seed, count] = process.argv.slice(2)
const source = readFileSync(new URL("../../prosetree/conversions/html/templates/export_schema.js", import.meta.url), "utf8")
const exportSchema = new Function(`${source}; return exportSchema`)()
const seeds = Array.from({length: Number(count ?? 0)}, (_, i) => Number(seed) * 10007 + i)
const warnings = []
const exported = editor => exportSchema(editor, message => warnings.push(message))

async function withHappyDom() {
  const {Window} = await import("happy-dom")
  return new Window().document
}

async function tiptap(more = [], vary = doc => doc) {
  const {getSchema} = await import("@tiptap/core")
  const {generateHTML, generateJSON} = await import("@tiptap/html")
  const {extensions, randomDoc} = await import("./tiptap.mjs")
  const all = [...extensions, ...more]
  const schema = getSchema(all)
  const docs = seeds.map(each => schema.nodeFromJSON(vary(randomDoc(each).toJSON(), seeded(each))).toJSON())
  return {
    spec: exported({schema}),
    cases: docs.map(doc => ({doc, html: generateHTML(doc, all)})),
    read: html => generateJSON(html, all),
  }
}

const text = (text, ...marks) => ({type: "text", text, marks})
const node = (type, attrs, ...content) => ({type, attrs, content})

async function tiptapWithOptions() {
  const {BackgroundColor, FontFamily, FontSize, LineHeight} = await import("@tiptap/extension-text-style")
  const {default: UniqueID} = await import("@tiptap/extension-unique-id")
  const {default: Youtube} = await import("@tiptap/extension-youtube")
  const more = [BackgroundColor, FontFamily, FontSize, LineHeight, Youtube, UniqueID.configure({types: ["heading", "table"]})]
  return tiptap(more, (doc, {int, pick}) => {
    const style = {fontFamily: pick([null, '"Comic Sans", serif']), fontSize: "12px", backgroundColor: pick([null, "red"])}
    const cell = attrs => node("tableCell", attrs, node("paragraph", {}))
    const cells = [cell({colwidth: [int(10, 200)], align: pick([null, "right"])}), cell({colspan: 2, colwidth: pick([null, [40, 0], [30, 60]])})]
    doc.content.push(
      node("heading", {id: `h${int(1, 99)}`, level: 2}, text(" two  spaces\u00a0", {type: "textStyle", attrs: style}), node("hardBreak")),
      node("youtube", {src: pick(["https://www.youtube.com/watch?v=a_1", "https://youtu.be/b2"]), start: pick([0, 5])}),
      node("table", {id: "t"}, node("tableRow", {}, ...cells)),
      node("image", {src: "a.png", width: int(1, 99), height: pick([null, 20])}),
      node("orderedList", {type: pick([null, "a"])}, node("listItem", {}, node("paragraph", {}, text("x", {type: "link", attrs: {href: "/x", target: null}})))),
    )
    return doc
  })
}

async function customTiptap() {
  const {Mark, Node, mergeAttributes} = await import("@tiptap/core")
  const data = (name, usual) => ({
    default: usual,
    parseHTML: element => element.getAttribute(`data-${name}`),
    renderHTML: attrs => (attrs[name] == null ? {} : {[`data-${name}`]: attrs[name]}),
  })
  const Callout = Node.create({
    name: "callout", group: "block", content: "block+",
    addAttributes: () => ({tone: data("tone", "info"), folded: {default: false, rendered: false, parseHTML: element => element.classList.contains("folded")}}),
    parseHTML: () => [{tag: "aside.callout"}, {tag: "div.admonition"}],
    renderHTML: ({node, HTMLAttributes}) => [
      "aside", mergeAttributes(HTMLAttributes, {class: node.attrs.folded ? "callout folded" : "callout"}), ["div", {class: "body"}, 0],
    ],
  })
  const Chart = Node.create({
    name: "chart", group: "block", atom: true,
    addAttributes: () => ({
      rows: {default: 3},
      series: {default: [], parseHTML: element => JSON.parse(element.dataset.series), renderHTML: attrs => ({"data-series": JSON.stringify(attrs.series)})},
    }),
    parseHTML: () => [{tag: "x-chart"}],
    renderHTML: ({HTMLAttributes}) => ["x-chart", HTMLAttributes],
  })
  const Tag = Node.create({
    name: "hashtag", group: "inline", inline: true, atom: true,
    addAttributes: () => ({topic: data("topic", undefined)}),
    parseHTML: () => [{tag: 'span[data-type="hashtag"]'}],
    renderHTML: ({node, HTMLAttributes}) => ["span", {"data-type": "hashtag", ...HTMLAttributes}, `#${node.attrs.topic}`],
  })
  const Comment = Mark.create({
    name: "comment", excludes: "",
    addAttributes: () => ({thread: data("thread", null)}),
    parseHTML: () => [{tag: "span", getAttrs: element => element.hasAttribute("data-thread") && null}],
    renderHTML: ({HTMLAttributes}) => ["span", HTMLAttributes, 0],
  })
  return tiptap([Callout, Chart, Tag, Comment], (doc, {int, pick, chance}) => {
    const comment = thread => ({type: "comment", attrs: {thread}})
    const line = node("paragraph", {}, text("a", comment("t1")), text("b", comment("t1"), comment("t2")), node("hashtag", {topic: `x${int(1, 9)}`}))
    doc.content.push(
      node("callout", {tone: pick(["info", "warning"]), folded: chance(0.5)}, line, doc.content.pop()),
      node("chart", {rows: int(2, 4), series: pick([[], [1, "two"]])}),
    )
    return doc
  })
}

async function basic() {
  const {DOMParser, DOMSerializer, Schema} = await import("prosemirror-model")
  const {schema: plain} = await import("prosemirror-schema-basic")
  const {addListNodes} = await import("prosemirror-schema-list")
  const {tableNodes} = await import("prosemirror-tables")
  const {generateHTML} = await import("@tiptap/html")
  const {extensions, randomDoc} = await import("./tiptap.mjs")
  const nodes = addListNodes(plain.spec.nodes, "paragraph block*", "block").append(tableNodes({tableGroup: "block", cellContent: "block+"}))
  const schema = new Schema({nodes, marks: plain.spec.marks})
  const document = await withHappyDom()
  const parse = html => DOMParser.fromSchema(schema).parse(Object.assign(document.createElement("div"), {innerHTML: html}))
  const write = doc => DOMSerializer.fromSchema(schema).serializeFragment(doc.content, {document}, document.createElement("div")).innerHTML
  const docs = seeds.map(each => parse(generateHTML(randomDoc(each).toJSON(), extensions)))
  return {spec: exported(schema), cases: docs.map(doc => ({doc: doc.toJSON(), html: write(doc)})), read: html => parse(html).toJSON()}
}

async function blocknote(isCustom) {
  const {BlockNoteSchema, createBlockSpec, createInlineContentSpec, createStyleSpec} = await import("@blocknote/core")
  const {ServerBlockNoteEditor} = await import("@blocknote/server-util")
  const element = (tag, properties) => Object.assign(document.createElement(tag), properties)
  const alert = createBlockSpec(
    {type: "alert", propSchema: {kind: {default: "info", values: ["info", "warning"]}, size: {default: 1}}, content: "inline"},
    {render({props}) {
      const dom = element("div", {className: `alert alert-${props.kind}`})
      return {dom, contentDOM: dom.appendChild(element("span"))}
    }},
  )()
  const tag = createInlineContentSpec(
    {type: "tag", propSchema: {label: {default: ""}}, content: "none"},
    {render: ({props}) => ({dom: element("span", {textContent: `#${props.label}`})})},
  )
  const font = createStyleSpec({type: "font", propSchema: "string"}, {render(value) {
    const dom = element("span")
    dom.setAttribute("style", `font-family: ${value}`)
    return {dom, contentDOM: dom}
  }})
  const custom = {blockSpecs: {alert}, inlineContentSpecs: {tag}, styleSpecs: {font}}
  const server = ServerBlockNoteEditor.create(isCustom ? {schema: BlockNoteSchema.create().extend(custom)} : {})
  // Toggles remember their state there, and the server's window has no origin to keep it for.
  Object.defineProperty(server.jsdom.window, "localStorage", {value: {getItem: () => null, setItem() {}}})
  const cases = []
  for (const each of seeds) {
    const {int, pick, chance} = seeded(each)
    let ids = 0
    const some = (low, high, make) => Array.from({length: int(low, high)}, make)
    const styles = () => pick([{}, {}, {bold: true}, {bold: true, italic: true}, {code: true}, {textColor: "red", backgroundColor: "#fff"}, {underline: true, strike: true}, ...(isCustom ? [{font: "serif"}] : [])])
    const run = () => ({type: "text", text: pick(["one ", " two  spaces", "a\nb", "<&>é😀"]), styles: styles()})
    const inline = () => some(0, 3, () => chance(0.8) ? run() : isCustom && chance(0.5) ? {type: "tag", props: {label: "x"}} : {type: "link", href: "https://example.com/?a&b", content: [{...run(), styles: pick([{}, {bold: true}])}]})
    const look = () => pick([{}, {}, {textAlignment: "center"}, {backgroundColor: "red", textColor: "blue"}])
    const file = () => pick([{}, {url: "https://example.com/a"}, {url: "https://example.com/a", name: "n", caption: "c"}])
    const cell = () => ({type: "tableCell", props: look(), content: some(0, 1, () => ({...run(), styles: pick([{}, {bold: true}])}))})
    const block = depth => ({id: `b${++ids}`, children: depth < 2 && chance(0.3) ? some(1, 3, () => block(depth + 1)) : [], ...pick([
      ...["paragraph", "bulletListItem", "numberedListItem", "numberedListItem", "toggleListItem"].map(type => () => ({type, props: look(), content: inline()})),
      () => ({type: "numberedListItem", props: {start: 4}, content: inline()}),
      () => ({type: "heading", props: {level: int(1, 6), isToggleable: chance(0.3)}, content: inline()}),
      () => ({type: "checkListItem", props: {checked: chance(0.5)}, content: inline()}),
      () => ({type: "quote", content: inline()}),
      () => ({type: "codeBlock", props: pick([{}, {language: "python"}]), content: pick(["", "a\n  b"])}),
      () => ({type: "divider"}),
      () => ({type: "file", props: file()}),
      () => ({type: "audio", props: {...file(), showPreview: chance(0.7)}}),
      () => ({type: pick(["image", "video"]), props: {...file(), ...pick([{}, {previewWidth: 40}, {showPreview: false}])}}),
      () => ({type: "table", content: {type: "tableContent", headerRows: int(0, 1), columnWidths: pick([[], [50, undefined]]), rows: some(1, 2, () => ({cells: [cell(), cell()]}))}}),
      ...(isCustom ? some(4, 4, () => () => ({type: "alert", props: {kind: pick(["info", "warning"]), size: int(1, 2)}, content: inline()})) : []),
    ])()})
    const doc = server._blocksToProsemirrorNode(some(4, 8, () => block(0)))
    cases.push({doc: JSON.parse(JSON.stringify(doc, (_, value) => value ?? null)), html: await server.blocksToFullHTML(server._prosemirrorNodeToBlocks(doc))})
  }
  return {spec: await server._withJSDOM(async () => exported(server.editor)), cases}
}

const editors = {
  tiptap, basic, "tiptap-options": tiptapWithOptions, "tiptap-custom": customTiptap,
  blocknote: () => blocknote(false), "blocknote-custom": () => blocknote(true),
}
const {spec, cases, read} = await editors[name]()
console.log(JSON.stringify(seed === "read" ? JSON.parse(readFileSync(0, "utf8")).map(read) : {spec, cases, warnings}))
