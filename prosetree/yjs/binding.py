"""A fragment of a Y.Doc as a document: read once, edited once, or followed as it changes."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from weakref import WeakKeyDictionary

import pycrdt

from prosetree.conversions.report import OnWarning, Reporter
from prosetree.errors import ContentError, FormatError, SchemaError, brief
from prosetree.limits import LARGE, paused_gc, with_stack
from prosetree.schema import Fragment, Node, NodeType, Schema, Slice
from prosetree.schema.node import require_document
from prosetree.transform import Transform
from prosetree.yjs.edits import Plan
from prosetree.yjs.fragments import fragment_to_read, fragment_to_write, open_fragment
from prosetree.yjs.mirror import Element, Handle
from prosetree.yjs.reader import Reader
from prosetree.yjs.updates import EMPTY_UPDATE, YDoc, check_update

_WRAPPER = "blockGroup"
_locks: WeakKeyDictionary[YDoc, threading.RLock] = WeakKeyDictionary()


def read_ydoc(
    ydoc: YDoc,
    schema: Schema,
    fragment: str | None = None,
    *,
    on_warning: OnWarning | None = None,
    skip_unknown: bool = False,
) -> Node:
    """Return the document that an editor with this schema shows for a `pycrdt.Doc`, which is not changed.

    `fragment` names the root that holds it; `None` means the one that has content. A node that merged edits have left
    invalid is left out, as editors delete it, and `on_warning` is told. A node, mark or value that the schema does not
    know is an error; with `skip_unknown` it is left out in the same way.
    """
    _require(schema, Schema, "a Schema, as from tiptap_schema()")
    with lock_of(ydoc), paused_gc():  # The copy of the tree is gone again before the collector could walk it.
        name = fragment_to_read(ydoc, schema, fragment)
        source = ydoc if name in ydoc.keys() else pycrdt.Doc()  # noqa: SIM118 (a Doc has no __contains__)
        return Binding(source, schema, name, on_warning=on_warning, skip_unknown=skip_unknown, follow=False).read()


def update_ydoc(
    ydoc: YDoc,
    doc: Node,
    fragment: str | None = None,
    *,
    on_warning: OnWarning | None = None,
    skip_unknown: bool = False,
) -> bytes:
    """Make the smallest edit that turns a `pycrdt.Doc` into `doc`, in one transaction, and return it as an update.

    What stays in place keeps its identity, and with it other people's cursors and what they are typing. If this raises,
    nothing has changed. `fragment` is by default the one that has content, or else the one that the schema's editor
    uses. `on_warning` is told beforehand of what Yjs has no place for. What `read_ydoc` leaves out is left alone,
    unless the edit deletes or replaces the node around it, of which `on_warning` is told too.
    """
    require_document(doc)
    schema = doc.type.schema
    with lock_of(ydoc), paused_gc():
        name = fragment_to_write(ydoc, schema, fragment)
        return Binding(ydoc, schema, name, on_warning=on_warning, skip_unknown=skip_unknown, follow=False).write(doc)


def lock_of(ydoc: YDoc) -> threading.RLock:
    """Return the lock that this package holds while it uses a Y.Doc. Two threads in one transaction would panic."""
    _require(ydoc, pycrdt.Doc, "a pycrdt.Doc; for the bytes of an update, use loads(update, 'yjs')")
    return _locks.setdefault(ydoc, threading.RLock())


def _require(value: object, kind: type, what: str) -> None:
    if not isinstance(value, kind):
        raise (SchemaError if kind is Schema else FormatError)(f"expected {what}; got {brief(value)}")


class Binding:
    """Reads and edits one fragment again and again, each time at the cost of what has changed since.

    It learns of a change when its transaction ends, so it must not be used inside one that has made changes.
    """

    def __init__(
        self,
        ydoc: YDoc,
        schema: Schema,
        fragment: str,
        *,
        on_warning: OnWarning | None = None,
        skip_unknown: bool = False,
        follow: bool = True,
    ) -> None:
        self.ydoc = ydoc
        self.schema = schema
        self.fragment = fragment
        self._lock = lock_of(ydoc)
        self._report = Reporter(on_warning)
        self.skip_unknown = skip_unknown
        self.root = Element()
        self._doc: Node | None = None
        self._top_types = _child_types(schema.top_node_type)
        with self._lock:
            self._handle = open_fragment(ydoc, fragment).integrated
            self._subscription = self._handle.observe_deep(self.root.note) if follow else None

    def _nesting(self) -> int:
        return self.root.content._nesting()

    @with_stack
    def read(self) -> Node:
        """Return the document as it is now. It shares with the last one all that has not changed."""
        with self._transaction():
            if self._doc is None:
                if mismatch := self._mismatch():
                    if not self.skip_unknown:
                        raise SchemaError(mismatch)
                    self._report("other-schema", mismatch)
                self._doc = self._as_document(self.root.content)
            return self._doc

    @with_stack
    def write(self, doc: Node) -> bytes:
        """Make the smallest edit that turns the fragment into `doc`, and return it as an update."""
        if doc.type is not self.schema.top_node_type:
            raise ContentError(f"expected a {self.schema.top_node_type.name} node of this document's schema")
        doc.check()
        with self._lock, _recording(self.ydoc) as updates, self._transaction() as transaction:
            if mismatch := self._mismatch():
                raise SchemaError(f"nothing was written, since its editors would delete it: {mismatch}")
            plan = Plan(transaction, self._report)
            with paused_gc(doc.content.size > self.root.content.size + LARGE):
                plan.edit_document(self.root, self._handle, doc)
                plan.carry_out()
        return updates[0] if updates else EMPTY_UPDATE

    @contextmanager
    def _transaction(self) -> Iterator[Handle]:
        """Open a transaction, in which the copy of the tree is up to date."""
        with self._lock, self.ydoc.transaction() as transaction:
            if self.root.untouched:
                reader = Reader(transaction._txn, self.schema, self._report, self.skip_unknown)
                try:
                    with paused_gc(not self.root.children):  # The first reading makes the whole tree.
                        reader.read_content(self.root, self._handle)
                except SchemaError as error:
                    if mismatch := self._mismatch():
                        raise SchemaError(f"{str(error).partition(';')[0]}; {mismatch}") from None
                    raise
                self.root.untouched = self._doc = None
            yield transaction._txn

    def _mismatch(self) -> str | None:
        """Say so if the fragment is the document of another kind of editor, as its outermost elements show.

        Presets share names such as `paragraph`, so Tiptap's document can be read under a block schema without an
        unknown type. But no merge of valid edits gives a document that has only children which it can never have. A
        type that is just unknown proves nothing, since it may be an extension, unless it is a block editor's wrapper.
        """
        top, content = self.schema.top_node_type, self.root.content
        if content.size:
            if any(child.type in self._top_types for child in content):
                return None
            found = content.child(0).type.name
        elif self.root.children and _WRAPPER not in self.schema.nodes:
            with self.ydoc.transaction() as transaction:
                first = self._handle.get(transaction._txn, 0)
                if type(first).__name__ != "XmlElement" or (found := first.tag()) != _WRAPPER:
                    return None
        else:
            return None
        return (
            f"the fragment {self.fragment!r} is of another schema: it begins with a {found}, and a {top.name} holds "
            f"{top.spec.get('content')!r}; use the editors' own, such as tiptap or blocknote"
        )

    def _as_document(self, content: Fragment) -> Node:
        """Return a valid document. An editor fits the shared content into an empty one, as it does with a paste."""
        top = self.schema.top_node_type
        if top.valid_content(content):
            return top.create(None, content)
        empty = top.create_and_fill()
        if empty is None:
            raise SchemaError(f"the shared content is no valid {top.name}, and the schema has no empty one")
        doc = Transform(empty).replace(0, empty.content.size, Slice(content)).doc if content.size else empty
        if doc.text_content != content.text_between(0, content.size):
            self._report("dropped-content", f"some of the shared content does not fit into a {top.name}")
        doc.check()
        return doc


def _child_types(kind: NodeType) -> set[NodeType]:
    """Return the types that a node can have as children, at whatever index."""
    matches = [kind.content_match]
    for match in matches:
        matches += {edge.next for edge in match.next}.difference(matches)
    return {edge.type for match in matches for edge in match.next}


@contextmanager
def _recording(ydoc: YDoc) -> Iterator[list[bytes]]:
    """Yield a list that afterwards holds the update of the changes in the body, if there were any.

    The update of a transaction is small. It does not exist yet if the caller has opened one around ours, and then the
    difference between two states must do, which repeats all the deletions that the Y.Doc has ever seen.
    """
    updates: list[bytes] = []
    if ydoc._txn is not None:
        state = ydoc.get_state()
        yield updates
        update = ydoc.get_update(state)
        updates += [] if check_update(update).is_empty else [update]
        return
    subscription = ydoc.observe(lambda event: updates.append(event.update))
    try:
        yield updates
    finally:
        ydoc.unobserve(subscription)
