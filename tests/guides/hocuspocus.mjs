// usage: node hocuspocus.mjs before FOLDER
//        node hocuspocus.mjs after FOLDER SNIPPET
// Before the move, an editor works through the real Hocuspocus, whose database extension stores each document as a file
// of FOLDER/stored, and then goes on offline. After it, that editor connects by the guide's SNIPPET, and prints what it has.
import {once} from "node:events"
import {mkdirSync, readFileSync, writeFileSync} from "node:fs"
import {setTimeout as sleep} from "node:timers/promises"
import {Database} from "@hocuspocus/extension-database"
import {HocuspocusProvider} from "@hocuspocus/provider"
import {Server} from "@hocuspocus/server"
import WebSocket from "ws"
import * as Y from "yjs"

globalThis.WebSocket = WebSocket
const [stage, folder, snippet] = process.argv.slice(2)
const ydoc = new Y.Doc(), fragment = ydoc.getXmlFragment("default")

async function settled(provider) {
  while (!provider.isSynced || provider.hasUnsyncedChanges) await sleep(20)
}

async function before() {
  mkdirSync(`${folder}/stored`)
  const store = async ({documentName, state}) => writeFileSync(`${folder}/stored/${documentName}`, state)
  const server = new Server({quiet: true, extensions: [new Database({store})]})
  await once(server.httpServer.listen(0, "127.0.0.1"), "listening")

  const url = `ws://127.0.0.1:${server.httpServer.address().port}`
  const provider = new HocuspocusProvider({url, name: "plan", document: ydoc})
  await settled(provider)
  const paragraph = new Y.XmlElement("paragraph"), text = new Y.XmlText("We do not ship.")
  paragraph.insert(0, [text])
  fragment.insert(0, [paragraph])
  text.delete(3, 7)
  ydoc.getMap("threads").set("t1", "Why?")
  await settled(provider)
  await server.destroy()
  provider.destroy()

  text.insert(7, " today")
  writeFileSync(`${folder}/offline`, Y.encodeStateAsUpdate(ydoc))
}

async function after() {
  Y.applyUpdate(ydoc, readFileSync(`${folder}/offline`))
  await settled(new Function("HocuspocusProvider", "ydoc", `${snippet}; return provider`)(HocuspocusProvider, ydoc))
  console.log(fragment.toString())
}

await {before, after}[stage]()
process.exit(0)
