// Times BlockNote's server-util on one document.
// usage: node blocknote_speed.mjs OPERATION < {"blocks": [...], "html": "...", "markdown": "..."}   (prints milliseconds)
import {readFileSync} from "node:fs"
import {ServerBlockNoteEditor} from "@blocknote/server-util"

const {blocks, html, markdown} = JSON.parse(readFileSync(0, "utf8"))
const editor = ServerBlockNoteEditor.create()
const run = {
  "read HTML": () => editor.tryParseHTMLToBlocks(html),
  "write HTML": () => editor.blocksToHTMLLossy(blocks),
  "read Markdown": () => editor.tryParseMarkdownToBlocks(markdown),
  "write Markdown": () => editor.blocksToMarkdownLossy(blocks),
}[process.argv[2]]

// Repeats for three seconds, so that the figure is the compiled code's wherever a run is short enough.
let least = Infinity
for (const until = performance.now() + 3000; performance.now() < until;) {
  const start = performance.now()
  await run()
  least = Math.min(least, performance.now() - start)
}
console.log(least)
