// The client's side of docs/protocol.md, for any schema. It needs no DOM.

import {getVersion, receiveTransaction, sendableSteps} from "prosemirror-collab"
import {Step} from "prosemirror-transform"

const FIRST_PAUSE = 100, LONGEST_PAUSE = 5000

export class Connection {
  #socket
  #ready = false
  #awaiting = false
  #pause = FIRST_PAUSE
  #sentCursor = null

  // makeEditor(welcome) returns an EditorView, or anything else with `state` and `dispatch`, whose state has
  // collab({version: welcome.version}). Call `send` after each of its transactions.
  constructor(url, {makeEditor, name = null, onCursors = () => {}, onStatus = () => {}}) {
    Object.assign(this, {url, makeEditor, name, onCursors, onStatus, editor: null, closed: false})
    this.#open()
  }

  #open() {
    if (this.closed) return
    const url = new URL(this.url)
    if (this.editor) url.searchParams.set("version", getVersion(this.editor.state))
    const socket = (this.#socket = new WebSocket(url))
    socket.onmessage = event => socket === this.#socket && this.#receive(JSON.parse(event.data))
    socket.onclose = socket.onerror = () => socket === this.#socket && this.#reconnect()
  }

  #reconnect() {
    this.#disconnect()
    this.onStatus("offline")
    setTimeout(() => this.#open(), this.#pause * (0.5 + Math.random() / 2))
    this.#pause = Math.min(2 * this.#pause, LONGEST_PAUSE)
  }

  #disconnect() {
    const socket = this.#socket
    this.#socket = null
    this.#ready = false
    socket?.close()
  }

  close() {
    this.closed = true
    this.#disconnect()
  }

  #receive(message) {
    try {
      this.#handlers[message.type]?.(message)
      this.send()
    } catch (error) {
      this.#fail(error)
    }
  }

  #handlers = {
    welcome: message => {
      this.welcome = message
      this.editor ??= this.makeEditor(message)
      this.#ready = true
      this.#awaiting = false
      this.#sentCursor = null
      this.onCursors([])
      if (!sendableSteps(this.editor.state)) this.#pause = FIRST_PAUSE
    },
    steps: ({steps, clientIDs}) => {
      // Steps that the server has rebased follow others', and only the first of a transaction count as confirmed.
      const firstOwn = Math.max(clientIDs.indexOf(sendableSteps(this.editor.state)?.clientID), 0)
      if (firstOwn) this.#takeIn(steps.slice(0, firstOwn), clientIDs.slice(0, firstOwn))
      this.#takeIn(steps.slice(firstOwn), clientIDs.slice(firstOwn))
    },
    cursors: ({cursors}) => {
      const maps = sendableSteps(this.editor.state)?.steps.map(step => step.getMap()) ?? []
      const local = pos => maps.reduce((at, map) => map.map(at), pos)
      const others = cursors.filter(cursor => cursor.peer !== this.welcome.peer)
      this.onCursors(others.map(cursor => ({...cursor, anchor: local(cursor.anchor), head: local(cursor.head)})))
    },
    accepted: () => {
      this.#awaiting = false
      this.#pause = FIRST_PAUSE
    },
    rejected: message => {
      this.#awaiting = false
      if (message.code !== "stale") this.#handlers.error(message)
      // If the rebase left nothing, an empty batch gives the turn back.
      else if (!sendableSteps(this.editor.state)) this.#submit(getVersion(this.editor.state), [], "")
    },
    error: message => (message.code === "unavailable" ? this.#reconnect() : this.#fail(message)),
  }

  #takeIn(steps, clientIDs) {
    const {state} = this.editor
    const parsed = steps.map(step => Step.fromJSON(state.schema, step))
    const tr = receiveTransaction(state, parsed, clientIDs, {mapSelectionBackward: true})
    // Any step clears the marks that the user has switched on for the next key, also someone else's.
    this.editor.dispatch(state.storedMarks ? tr.setStoredMarks(state.storedMarks) : tr)
  }

  #fail({message}) {
    this.close()
    this.onStatus("failed", message)
  }

  // Send the steps that are not confirmed, or else the cursor. Only one batch is on its way at a time.
  send() {
    if (!this.#ready) return
    const {state} = this.editor
    const sendable = sendableSteps(state)
    this.onStatus(sendable ? "saving" : "saved")
    if (this.#awaiting) return
    if (sendable) return this.#submit(sendable.version, sendable.steps, sendable.clientID)
    const {anchor, head} = state.selection
    if (this.name === null || this.#sentCursor === `${anchor} ${head}`) return
    this.#sentCursor = `${anchor} ${head}`
    this.#socket.send(JSON.stringify({type: "cursor", version: getVersion(state), anchor, head, name: this.name}))
  }

  #submit(version, steps, clientID) {
    const {batchSteps, messageBytes} = this.welcome.limits
    for (let count = Math.min(steps.length, batchSteps); ; count >>= 1) {
      const text = JSON.stringify({type: "steps", version, steps: steps.slice(0, count), clientID, rebase: true})
      if (new TextEncoder().encode(text).length <= messageBytes) {
        this.#awaiting = true
        return this.#socket.send(text)
      }
      if (count <= 1) return this.#fail({message: "this change is too large for the server"})
    }
  }
}
