"""What the server and the client both know of the messages between them: `steps` for our own protocol, `yjs` for the
two that Yjs's providers speak."""

from prosetree.collab.protocol.steps import PROTOCOL_VERSION as PROTOCOL_VERSION
from prosetree.collab.protocol.steps import Cursor as Cursor
from prosetree.collab.protocol.steps import map_cursors as map_cursors
