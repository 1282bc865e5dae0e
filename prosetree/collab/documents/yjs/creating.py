"""The first state of a Yjs document: a new one, or one that has moved to another schema."""

from prosetree.conversions.report import OnWarning, Reporter
from prosetree.errors import ProsetreeError, brief
from prosetree.schema import Node, Schema
from prosetree.yjs import read_ydoc, update_ydoc
from prosetree.yjs.fragments import default_fragment, filled_fragments, fragment_to_read, main_fragment, open_fragment
from prosetree.yjs.updates import new_ydoc, open_update, read_state_vector


def first_state(
    content: Node | bytes, schema: Schema, fragment: str | None, on_warning: OnWarning | None
) -> tuple[Node, bytes, str | None, list[int]]:
    """Return the document, its state, the name of its fragment if that is settled, and the clients that made it.

    An update stays the Y.Doc that it is, so editors that have a copy of it go on where they were.
    """
    if isinstance(content, Node):
        ydoc, doc = new_ydoc(), content
        fragment = default_fragment(schema) if fragment is None else fragment
        update_ydoc(ydoc, doc, fragment, on_warning=on_warning)
    else:
        ydoc = open_update(content)
        roots = sorted(ydoc.keys())
        name = main_fragment(ydoc, schema, fragment) if roots else None
        if name in roots or filled_fragments(ydoc, roots):
            fragment = fragment_to_read(ydoc, schema, name)
            doc = read_ydoc(ydoc, schema, fragment, on_warning=on_warning)
        else:  # An editor may store its settings or its comments before anyone has typed.
            doc = read_ydoc(new_ydoc(), schema)
            if roots:
                message = f"the document is empty: the Y.Doc has no editor's fragment, but only {brief(roots)}"
                Reporter(on_warning)("other-fragment", message)
    return doc, ydoc.get_update(), fragment, list(read_state_vector(ydoc.get_state()))


def state_under_new_schema(state: bytes, doc: Node, fragment: str | None, on_warning: OnWarning) -> tuple[bytes, bytes]:
    """Return the update that makes a Y.Doc hold `doc`, which has another schema, and the state after it.

    If the new schema can read the Y.Doc, the edit is small, and what editors typed offline still finds its place.
    """
    ydoc, schema = open_update(state), doc.type.schema
    before, name = ydoc.get_state(), main_fragment(ydoc, schema, fragment)
    root, unread = open_fragment(ydoc, name), list[ProsetreeError]()
    try:
        read_ydoc(ydoc, schema, name, on_warning=unread.append)
    except ProsetreeError as error:
        unread.append(error)
    if unread:
        del root.children[:]
    update_ydoc(ydoc, doc, name, on_warning=on_warning)
    return ydoc.get_update(before), ydoc.get_update()
