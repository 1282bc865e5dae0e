// usage: node servers.mjs hocuspocus|y-websocket PORT
// Someone else's Yjs server on loopback, which prints its port and keeps its documents in memory.
// The token "reader" may only read, and "stranger" not even that. y-websocket takes it from the URL's query.
import {once} from "node:events"
import {Server} from "@hocuspocus/server"
import * as decoding from "lib0/decoding"
import * as encoding from "lib0/encoding"
import {WebSocketServer} from "ws"
import {readSyncMessage, writeSyncStep1, writeUpdate} from "y-protocols/sync"
import * as Y from "yjs"

async function hocuspocus(port) {
  const server = new Server({
    quiet: true, unloadImmediately: false, debounce: 600_000, maxDebounce: 600_000,
    async onAuthenticate({token, connectionConfig}) {
      if (token == "stranger") throw new Error("unknown token")
      connectionConfig.readOnly = token == "reader"
    },
    async onStoreDocument() {},
  })
  await once(server.httpServer.listen(port, "127.0.0.1"), "listening")
  return server.httpServer.address().port
}

// y-websocket ships no server, so this is the least that y-protocols needs. It ignores a reader's edits silently.
async function yWebsocket(port) {
  const server = new WebSocketServer({host: "127.0.0.1", port}), rooms = new Map()
  const frame = write => encoding.encode(encoder => { encoding.writeVarUint(encoder, 0); write(encoder) })
  server.on("connection", (socket, request) => {
    const url = new URL(request.url, "ws://127.0.0.1"), token = url.searchParams.get("token")
    if (token == "stranger") return socket.close(4403, "unknown token")
    if (!rooms.has(url.pathname)) rooms.set(url.pathname, {ydoc: new Y.Doc(), sockets: new Set()})
    const {ydoc, sockets} = rooms.get(url.pathname)
    const pass = update => socket.send(frame(encoder => writeUpdate(encoder, update)))
    sockets.add(socket)
    ydoc.on("update", pass)
    socket.on("close", () => { sockets.delete(socket); ydoc.off("update", pass) })
    socket.on("message", data => {
      if (data[0] == 1) return sockets.forEach(each => each.send(data))
      if (data[0] != 0 || (token == "reader" && data[1] != 0)) return
      const reply = frame(encoder => readSyncMessage(decoding.createDecoder(data.subarray(1)), encoder, ydoc))
      if (reply.length > 1) socket.send(reply)
    })
    socket.send(frame(encoder => writeSyncStep1(encoder, ydoc)))
  })
  await once(server, "listening")
  return server.address().port
}

console.log(await {hocuspocus, "y-websocket": yWebsocket}[process.argv[2]](Number(process.argv[3])))
