// Prints the specs of the real editors' schemas, less their functions, by the name of the case that they stand for.
import {ServerBlockNoteEditor} from "@blocknote/server-util"
import {getSchema} from "@tiptap/core"
import Emoji from "@tiptap/extension-emoji"
import {BackgroundColor, FontFamily, FontSize, LineHeight} from "@tiptap/extension-text-style"
import UniqueID from "@tiptap/extension-unique-id"
import Youtube from "@tiptap/extension-youtube"
import {Schema} from "prosemirror-model"
import {schema as basic} from "prosemirror-schema-basic"
import {addListNodes} from "prosemirror-schema-list"
import {tableNodes} from "prosemirror-tables"
import {extensions, schema as tiptap} from "../../editors/tiptap.mjs"

const options = [BackgroundColor, FontFamily, FontSize, LineHeight, Youtube, Emoji, UniqueID.configure({types: ["heading"]})]
const tables = tableNodes({tableGroup: "block", cellContent: "block+"})
const schemas = {
  tiptap,
  "tiptap with options": getSchema([...extensions, ...options]),
  basic,
  "basic with options": new Schema({
    nodes: addListNodes(basic.spec.nodes, "paragraph block*", "block").append(tables),
    marks: basic.spec.marks,
  }),
  blocknote: ServerBlockNoteEditor.create().editor.pmSchema,
}
const plain = (key, value) => key == "blockConfig" ? undefined : key == "default" ? value ?? null : value
const specOf = ({spec}) => ({nodes: spec.nodes.toObject(), marks: spec.marks.toObject()})
console.log(JSON.stringify(Object.fromEntries(Object.entries(schemas).map(([name, each]) => [name, specOf(each)])), plain))
