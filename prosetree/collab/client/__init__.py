"""A Python program's connection to a shared document. Start with `client`.

`joining` gives it a `session` of one of two kinds: `steps`, or `yjs` with its `awareness`. `link` is their WebSocket.
"""

from prosetree.collab.client.client import Client as Client
