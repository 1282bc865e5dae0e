// The page: /?doc=ID&name=NAME, and &token=TOKEN if the server has one.

import {collab, sendableSteps} from "prosemirror-collab"
import {history} from "prosemirror-history"
import {keymap} from "prosemirror-keymap"
import {EditorState} from "prosemirror-state"
import {EditorView} from "prosemirror-view"

import {buttons, checkboxes, keys} from "./commands.js"
import {Connection} from "./connection.js"
import {colorOf, remoteCursors, showCursors} from "./cursors.js"
import {schemaFromServer} from "./schema.js"
import welcomeText from "./welcome.md"

const query = new URLSearchParams(location.search)
const docId = query.get("doc") ?? "welcome"
const name = query.get("name") ?? `Guest ${Math.floor(Math.random() * 900 + 100)}`
const find = selector => document.querySelector(selector)

function documentUrl(parameters = {}) {
  const url = new URL(`documents/${encodeURIComponent(docId)}`, location.href)
  url.search = new URLSearchParams(query.has("token") ? {...parameters, token: query.get("token")} : parameters)
  return url
}

function makeEditor(welcome) {
  const schema = schemaFromServer(welcome.schema)
  const plugins = [collab({version: welcome.version}), history(), keymap(keys(schema)), checkboxes, remoteCursors]
  const view = new EditorView(find("main"), {
    state: EditorState.create({doc: schema.nodeFromJSON(welcome.doc), plugins}),
    editable: () => welcome.access === "write",
    attributes: {role: "textbox", "aria-multiline": "true", "aria-label": "Document"},
    dispatchTransaction(tr) {
      view.updateState(view.state.apply(tr))
      connection.send()
    },
  })
  for (const [id, command] of Object.entries(buttons(schema))) {
    const button = find(`#${id}`)
    button.disabled = !view.editable
    button.onmousedown = event => event.preventDefault()
    button.onclick = () => command(view.state, view.dispatch, view) && view.focus()
  }
  onbeforeunload = event => void (sendableSteps(view.state) && event.preventDefault())
  window.view = view // for the console
  return view
}

function onCursors(cursors) {
  showCursors(connection.editor, cursors)
  find("#people").replaceChildren(...[...cursors, {peer: connection.welcome.peer, name}].map(person => {
    const badge = document.createElement("span")
    badge.textContent = [...person.name][0] ?? "?"
    badge.title = person.name
    badge.style.background = colorOf(person.peer)
    return badge
  }))
}

function onStatus(status, reason) {
  const labels = {saved: "Saved", saving: "Saving…", offline: "Offline, retrying", failed: `Not saved: ${reason}`}
  Object.assign(find("#status"), {className: status, textContent: labels[status]})
  if (status === "failed") connection.editor?.setProps({editable: () => false})
}

find("#title").textContent = docId
find("#export").href = documentUrl({format: "markdown"})
find("#export").download = `${docId}.md`
// This is refused if the document exists, which is as good.
await fetch(documentUrl({format: "markdown"}), {method: "PUT", body: welcomeText})
const connection = new Connection(documentUrl().href.replace(/^http/, "ws"), {makeEditor, name, onCursors, onStatus})
