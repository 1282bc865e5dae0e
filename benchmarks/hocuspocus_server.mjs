// Hocuspocus with its database extension and its default settings, which keeps each document in a file of FOLDER.
//   node benchmarks/hocuspocus_server.mjs FOLDER
import {readFile, writeFile} from "node:fs/promises"
import {join} from "node:path"
import {Database} from "@hocuspocus/extension-database"
import {Server} from "@hocuspocus/server"

const file = name => join(process.argv[2], name)
const database = new Database({
  fetch: ({documentName}) => readFile(file(documentName)),
  store: ({documentName, state}) => writeFile(file(documentName), state, {flush: true}),
})
const {httpServer} = new Server({quiet: true, extensions: [database]})
httpServer.listen(0, "127.0.0.1", () => console.log(`Serving at http://127.0.0.1:${httpServer.address().port}/`))
