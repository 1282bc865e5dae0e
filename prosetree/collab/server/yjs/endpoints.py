"""The way in to both protocols. They are imported at the first connection, since the app also runs without pycrdt."""

import asyncio
from typing import TYPE_CHECKING

from starlette.websockets import WebSocket

from prosetree.collab.server.context import Context
from prosetree.collab.server.sockets import REFUSED, Socket
from prosetree.collab.stores.base import log
from prosetree.errors import ProsetreeError

if TYPE_CHECKING:
    from prosetree.collab.server.yjs.queue import UpdateQueue


class YjsEndpoints:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._queues: dict[asyncio.AbstractEventLoop, UpdateQueue] = {}

    async def serve(self, websocket: WebSocket) -> None:
        """Speak y-websocket's protocol if the URL names a document, and else Hocuspocus's."""
        await websocket.accept()
        socket = Socket(websocket, self._context.limits)
        try:
            import prosetree.yjs  # noqa: F401 (it names the extra that is missing)
        except ProsetreeError as error:
            log.error("prosetree: %s", error)
            return await socket.close(REFUSED, reason="the server lacks the extra prosetree[yjs]")
        from prosetree.collab.server.yjs.hocuspocus import serve_hocuspocus
        from prosetree.collab.server.yjs.queue import UpdateQueue
        from prosetree.collab.server.yjs.y_websocket import serve_y_websocket

        if (loop := asyncio.get_running_loop()) not in self._queues:
            running = {each: queue for each, queue in self._queues.items() if not each.is_closed()}
            self._queues = running | {loop: UpdateQueue(self._context)}
        has_id = "doc_id" in websocket.path_params
        protocol, serve = ("y-websocket", serve_y_websocket) if has_id else ("hocuspocus", serve_hocuspocus)
        with self._context.metrics.connections.labels(protocol).track_inprogress():
            return await serve(self._context, self._queues[loop], socket)
