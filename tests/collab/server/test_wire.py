"""The shortcuts of `prosetree serve`'s connections."""

import threading
from unittest.mock import Mock

import pytest
from starlette.websockets import WebSocket
from websockets.sync.client import connect

from prosetree.collab.server import ServerLimits
from prosetree.collab.server.sockets import Socket
from prosetree.collab.server.wire import _LatePause
from tests.collab.harness import PATIENCE, running


def test_frames_of_every_length_and_kind_arrive_and_a_backlog_or_a_close_stops_them():
    frames = [each * size for size in (0, 125, 126, 2**16 - 1, 2**16) for each in (b"\xff", "a", "é")]
    written, is_behind = [], threading.Event()

    async def app(scope, receive, send):
        websocket = WebSocket(scope, receive, send)
        await websocket.accept()
        socket = Socket(websocket, ServerLimits())
        for frame in frames:
            await websocket.receive()
            written.append(socket.try_send(frame))
        await websocket.receive()
        for _ in range(1_000):
            if not socket.try_send(bytes(500_000)):
                is_behind.set()
                break
        await socket.send("in its turn")
        await websocket.close()
        written.append(socket.try_send("too late"))

    with running(app) as site, connect(site.url(), max_size=None, open_timeout=PATIENCE) as client:
        for frame in frames:
            client.send("next")
            assert client.recv(PATIENCE) == frame
        client.send("next")
        assert is_behind.wait(PATIENCE)
        assert list(client)[-2:] == [bytes(500_000), "in its turn"]
    assert written == [True] * len(frames) + [False]


@pytest.mark.parametrize(("more_comes", "calls"), [(False, []), (True, ["pause_reading", "resume_reading"])])
def test_reading_stops_only_when_the_app_falls_behind(more_comes, calls):
    pausing = _LatePause(transport := Mock())
    pausing.note_data()
    pausing.pause_reading()
    if more_comes:
        pausing.note_data()
    pausing.resume_reading()
    pausing.note_data()
    assert [name for name, *_ in transport.method_calls] == calls
