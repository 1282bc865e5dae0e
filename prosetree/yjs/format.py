"""The format `yjs`: the whole state of a Y.Doc as one update, which is what Hocuspocus and y-websocket store."""

from prosetree.conversions.report import OnWarning
from prosetree.schema import Node, Schema, block_schema
from prosetree.yjs.binding import read_ydoc, update_ydoc
from prosetree.yjs.updates import new_ydoc, open_update


def from_yjs(
    data: bytes,
    *,
    schema: Schema | None = None,
    on_warning: OnWarning | None = None,
    fragment: str | None = None,
    skip_unknown: bool = False,
) -> Node:
    """Read the document that an update holds. The options are those of `read_ydoc`."""
    ydoc = open_update(data)
    return read_ydoc(ydoc, schema or block_schema(), fragment, on_warning=on_warning, skip_unknown=skip_unknown)


def to_yjs(doc: Node, *, on_warning: OnWarning | None = None, fragment: str | None = None) -> bytes:
    """Return the update that makes a new Y.Doc hold `doc`. To change one that exists, use `update_ydoc`."""
    return update_ydoc(new_ydoc(), doc, fragment, on_warning=on_warning)
