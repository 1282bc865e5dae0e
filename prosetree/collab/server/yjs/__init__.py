"""The two WebSocket protocols of Yjs's providers, which docs/protocol.md describes.

Start with `channel`, which is one provider's sync of one document. `y_websocket` puts one channel on a socket, and
`hocuspocus` many. The channels of a document share a `room` with its `awareness`, and all rooms one `queue`.
"""
