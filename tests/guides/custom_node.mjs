// usage: node custom_node.mjs EXTENSION EXPORTER EXPORT HTML
// Gives a real Tiptap editor the guide's EXTENSION and some HTML. Prints the editor's JSON and HTML, and the schema that
// the guide's line EXPORT copies once EXPORTER has been pasted.
import "../editors/dom.mjs"

const {Editor, Node} = await import("@tiptap/core")
const {default: StarterKit} = await import("@tiptap/starter-kit")
const [extension, exporter, exporting, content] = process.argv.slice(2)

const Note = new Function("Node", `${extension}; return Note`)(Node)
new Editor({element: document.body.appendChild(document.createElement("div")), extensions: [StarterKit, Note], content})

const {editor} = document.querySelector(".tiptap")
const copy = schema => console.log(JSON.stringify({schema, json: editor.getJSON(), html: editor.getHTML()}))
new Function("editor", "copy", `${exporter}\n${exporting}`)(editor, copy)
process.exit(0)
