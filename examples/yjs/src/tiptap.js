// Tiptap with Hocuspocus's provider, set up as Tiptap's own guide does it.
import {HocuspocusProvider} from "@hocuspocus/provider"
import {Editor} from "@tiptap/core"
import Collaboration from "@tiptap/extension-collaboration"
import CollaborationCaret from "@tiptap/extension-collaboration-caret"
import {Details, DetailsContent, DetailsSummary} from "@tiptap/extension-details"
import Highlight from "@tiptap/extension-highlight"
import Image from "@tiptap/extension-image"
import {TaskItem, TaskList} from "@tiptap/extension-list"
import Subscript from "@tiptap/extension-subscript"
import Superscript from "@tiptap/extension-superscript"
import {TableKit} from "@tiptap/extension-table"
import TextAlign from "@tiptap/extension-text-align"
import {Color, TextStyle} from "@tiptap/extension-text-style"
import StarterKit from "@tiptap/starter-kit"

import "./page.css"
import "./tiptap.css"
import {server, user} from "./user.js"

const provider = new HocuspocusProvider({url: `${server}/hocuspocus`, name: "tiptap"})

new Editor({
  element: document.querySelector("main"),
  extensions: [
    StarterKit.configure({undoRedo: false}), // Collaboration brings its own
    TableKit, TaskList, TaskItem.configure({nested: true}), Image, Details, DetailsContent, DetailsSummary,
    Highlight.configure({multicolor: true}), TextStyle, Color, Subscript, Superscript,
    TextAlign.configure({types: ["heading", "paragraph"]}),
    Collaboration.configure({document: provider.document}),
    CollaborationCaret.configure({provider, user}),
  ],
})
