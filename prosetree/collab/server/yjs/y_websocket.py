"""The protocol of y-websocket's provider: one document on a socket, named in the URL, and no acknowledgements."""

from collections.abc import AsyncIterator

from starlette.websockets import WebSocketDisconnect

from prosetree.collab.protocol.yjs import Denied, Message, read_y_websocket, write_y_websocket
from prosetree.collab.server.access import Grant
from prosetree.collab.server.context import Context
from prosetree.collab.server.requests import requested_id
from prosetree.collab.server.sockets import REFUSED, TRY_AGAIN, SlowReaderError, Socket, binary
from prosetree.collab.server.yjs.channel import Channel, as_refusal
from prosetree.collab.server.yjs.queue import UpdateQueue

_FINAL = 4000
"""The provider stops reconnecting after a code from 4400 to 4499, so a refusal closes with this plus its status."""


class _Channel(Channel):
    ASKS_FIRST = True

    def __init__(self, context: Context, queue: UpdateQueue, doc_id: str, socket: Socket) -> None:
        super().__init__(context, queue, socket, doc_id, None)
        self._has_refused = False

    def encode(self, message: Message) -> bytes:
        return write_y_websocket(message)

    async def refuse_reader(self) -> None:
        if not self._has_refused:
            self._has_refused = True
            await self.send(Denied("you may read this document, but not change it"))

    async def authorize_again(self) -> Grant:
        return await self.context.gate.admit(self.socket.websocket, self.doc_id)


async def serve_y_websocket(context: Context, queue: UpdateQueue, socket: Socket) -> None:
    grant = None
    try:
        doc_id = requested_id(socket.websocket)
        grant = await context.gate.admit(socket.websocket, doc_id)
        await socket.serve(_Channel(context, queue, doc_id, socket).run(grant, _messages(socket)))
    except WebSocketDisconnect:
        return
    except SlowReaderError:
        await socket.close(TRY_AGAIN)
    except Exception as error:
        fields, status = context.refuse(as_refusal(error))
        if status >= 500:
            await socket.close(TRY_AGAIN, reason=fields["message"])
        else:
            is_early_reader = status == 404 and grant and not grant.may_write  # a writer may yet create the document
            last_words = write_y_websocket(Denied(fields["message"]))
            await socket.close(REFUSED if is_early_reader else _FINAL + status, last_words, fields["message"])


async def _messages(socket: Socket) -> AsyncIterator[Message]:
    async for frame in socket.frames():
        yield read_y_websocket(binary(frame))
