"""The WebSocket protocol for steps, which docs/protocol.md describes.

Start with `session`, which is one connection. The connections to one document share a `room`, with its cursors
(`presence`) and the queue for writing (`turns`), in which the batches of a `pool` take one turn together.
"""
