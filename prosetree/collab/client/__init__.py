"""A Python program's connection to a shared document. Start with `client`; `link` is its WebSocket."""

from prosetree.collab.client.client import Client as Client
