// BlockNote with y-websocket's provider, set up as BlockNote's own guide does it.
import {BlockNoteEditor} from "@blocknote/core"
import {BlockNoteView} from "@blocknote/mantine"
import {createElement} from "react"
import {createRoot} from "react-dom/client"
import {WebsocketProvider} from "y-websocket"
import * as Y from "yjs"

import "@blocknote/mantine/style.css"
import "./page.css"
import {server, user} from "./user.js"

const ydoc = new Y.Doc()
const provider = new WebsocketProvider(`${server}/yjs`, "blocknote", ydoc)
const editor = BlockNoteEditor.create({
  collaboration: {provider, fragment: ydoc.getXmlFragment("prosemirror"), user},
})

createRoot(document.querySelector("main")).render(createElement(BlockNoteView, {editor, theme: "light"}))
