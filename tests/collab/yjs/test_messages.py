"""The bytes of each message. test_providers.py holds the server against the real providers."""

import pytest

from prosetree import FormatError
from prosetree.collab.protocol import yjs as wire

SHARED = [
    (wire.SyncRequest(b"\0"), "00000100"),
    (wire.SyncReply(b"\0\0"), "0001020000"),
    (wire.Update(b"x" * 300), "0002ac02" + "78" * 300),
    (wire.Awareness((wire.PeerState(300, 1, "{}"),)), "010701ac0201027b7d"),
    (wire.AwarenessQuery(), "03"),
]
HOCUSPOCUS = [
    (wire.Token("t", "4.8.0"), "0200017405342e382e30"),
    (wire.Token(""), "020000"),
    (wire.TokenRequest(), "0200"),
    (wire.Denied("no"), "0201026e6f"),
    (wire.Authenticated(read_only=True), "020208" + b"readonly".hex()),
    (wire.Stateless("hi"), "05026869"),
    (wire.Close("x"), "070178"),
    (wire.SyncStatus(True), "0801"),
]


@pytest.mark.parametrize(("message", "frame"), [*SHARED, (wire.Denied("no"), "0200026e6f")])
def test_y_websockets_frames(message, frame):
    assert wire.write_y_websocket(message).hex() == frame
    assert wire.read_y_websocket(bytes.fromhex(frame)) == message


@pytest.mark.parametrize(("message", "frame"), SHARED + HOCUSPOCUS)
def test_hocuspocus_puts_the_name_first(message, frame):
    assert wire.write_hocuspocus("é", message).hex() == "02c3a9" + frame
    assert wire.read_hocuspocus(bytes.fromhex("02c3a9" + frame)) == ("é", message)


def test_a_ping_has_no_name_and_an_unknown_type_is_no_error():
    assert wire.write_hocuspocus("", wire.Ping()) == b"\x09"
    assert wire.read_hocuspocus(b"\x0a") == ("", wire.Pong())
    assert wire.read_y_websocket(b"\x64rest") == wire.Unknown(100)


@pytest.mark.parametrize("frame", ["", "00", "0003", "000205aa", "ff" * 20, "0102ff7f", "010501010101ff"])
def test_a_broken_frame_is_refused(frame):
    with pytest.raises(FormatError, match="Yjs message"):
        wire.read_y_websocket(bytes.fromhex(frame))
