// Real BlockNote, as a black box.
//
//   node peer.mjs load < documents.json     what the editor makes of each list of partial blocks
//   node peer.mjs load-custom < ...         the same, with custom blocks, inline content and styles
//   node peer.mjs schema                    its ProseMirror schema
//   node peer.mjs session > session.json    a document, the steps of some edits, and the result
import { readFileSync } from "node:fs";
import * as core from "@blocknote/core";
import { ServerBlockNoteEditor } from "@blocknote/server-util";

function customSchema() {
  const view = { render: () => ({ dom: null }) };
  const block = (type, content, propSchema) => core.createBlockSpec({ type, content, propSchema }, view)();
  const inline = (type, content, propSchema) => core.createInlineContentSpec({ type, content, propSchema }, view);
  const style = (type, propSchema) => core.createStyleSpec({ type, propSchema }, view);
  return core.BlockNoteSchema.create({
    blockSpecs: {
      ...core.defaultBlockSpecs,
      alert: block("alert", "inline", { tone: { default: "warning" } }),
      embed: block("embed", "none", { url: { default: "" } }),
    },
    inlineContentSpecs: {
      ...core.defaultInlineContentSpecs,
      mention: inline("mention", "none", { user: { default: "" } }),
      tag: inline("tag", "styled", {}),
    },
    styleSpecs: { ...core.defaultStyleSpecs, font: style("font", "string"), subscript: style("subscript", "boolean") },
  });
}

function open(initialContent, schema) {
  return ServerBlockNoteEditor.create({ initialContent, ...(schema && { schema }) }).editor;
}

function load(schema) {
  const editor = open(undefined, schema);
  return JSON.parse(readFileSync(0, "utf8")).map((blocks) => {
    try {
      editor.replaceBlocks(editor.document, blocks);
      return { blocks: editor.document, doc: editor.prosemirrorState.doc.toJSON() };
    } catch (error) {
      return { error: error.message };
    }
  });
}

function schema() {
  const { nodes, marks } = open().pmSchema;
  const describe = (types) => Object.values(types).map(({ name, spec }) => ({ ...spec, name, parseDOM: undefined }));
  return { nodes: describe(nodes), marks: describe(marks) };
}

function session() {
  const text = (text, styles) => ({ type: "text", text, styles });
  const editor = open([
    { id: "title", type: "heading", content: "Plan" },
    { id: "intro", content: "Ship it 🚀" },
    { id: "old", content: "Remove me" },
  ]);
  const doc = editor.prosemirrorState.doc.toJSON();
  const steps = [];
  const edit = (change) =>
    editor.transact((transaction) => {
      change();
      steps.push(...transaction.steps.map((step) => step.toJSON()));
    });
  const rows = [{ cells: ["Task", "Days"] }, { cells: ["Docs", "2"] }];
  const added = [
    { id: "one", type: "numberedListItem", props: { start: 3 }, content: "Build" },
    { id: "two", type: "checkListItem", content: [{ type: "link", href: "https://example.com", content: "Test" }] },
    { id: "note", type: "quote", content: [text("Slow\n", { backgroundColor: "red" }), text("steady", { code: true })] },
    { id: "more", type: "toggleListItem", props: { textColor: "blue" }, content: "More" },
    { id: "code", type: "codeBlock", props: { language: "python" }, content: "ship()\nrest()" },
    { id: "rule", type: "divider" },
    { id: "chart", type: "image", props: { url: "/a.png", name: "A chart", caption: "Sales", previewWidth: 320 } },
    { id: "talk", type: "audio", props: { url: "/a.mp3", name: "Talk" } },
    { id: "days", type: "table", content: { type: "tableContent", columnWidths: [250, undefined], headerRows: 1, rows } },
  ];
  edit(() => editor.insertBlocks(added, "intro", "after"));
  edit(() => editor.updateBlock("title", { props: { level: 2, textAlignment: "center" } }));
  edit(() => editor.updateBlock("two", { props: { checked: true } }));
  edit(() => editor.removeBlocks(["old"]));
  editor.setTextCursorPosition("intro", "end");
  edit(() => editor.insertInlineContent([text(" today", { bold: true })]));
  editor.setTextCursorPosition("two");
  edit(() => editor.nestBlock());
  return { doc, steps, result: editor.prosemirrorState.doc.toJSON(), blocks: editor.document };
}

const commands = { load, "load-custom": () => load(customSchema()), schema, session };
console.log(JSON.stringify(commands[process.argv[2]]()));
