"""A Y.Doc read as a document, and edited to match one, laid out as y-prosemirror and y-tiptap lay it out.

The CRDT is pycrdt, which the extra `yjs` installs. Start with `binding`, which has the public functions.

- `layout`: how nodes, attributes and marks are spelled in Yjs, and `fragments`: under which name.
- `mirror`: a copy of the shared tree, which notes what changes, and `reader`, which reads again only that.
- `edits`: writing. It compares that copy with a document, by way of `pairing` and `text_edits`.
- `updates`, with `scanner`: checking an update's bytes before pycrdt sees them.
- `positions`: cursors, as Yjs names them.
- `format`: the format `yjs` of `loads` and `dumps`.
"""

from prosetree.extras import needs_extra

with needs_extra("yjs", "Yjs"):
    import pycrdt  # noqa: F401

import prosetree.transform  # noqa: F401 (before its modules, or two threads can deadlock)
from prosetree.yjs.binding import read_ydoc, update_ydoc

__all__ = ["read_ydoc", "update_ydoc"]
