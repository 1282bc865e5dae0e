"""A copy of a shared XML tree, with the node that each element stands for.

Reading a whole Y.Doc takes time in proportion to its size. So the copy is kept, and told of changes: each element on
the path to a change notes how many children at its start and at its end are still untouched. The next reading looks
only between those, and splices the result into the content that it had.

The copy holds none of pycrdt's objects. They point at memory that is freed when their element is deleted, so they are
fetched for the length of one transaction. They are pycrdt's inner objects, called handles here: its wrappers open a
transaction for every call, which takes several times as long as the call.
"""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeAlias

from prosetree.conversions.report import Reporter
from prosetree.errors import ContentError, FormatError, ProsetreeError, SchemaError, brief
from prosetree.limits import SHALLOW, admit_node_depth
from prosetree.schema import Fragment, Mark, Node, NodeType, Schema
from prosetree.schema.json_text import write_json
from prosetree.yjs.layout import HISTORY, Formats, from_yjs_value, mark_name
from prosetree.yjs.updates import refusals_as

Handle: TypeAlias = Any

_FEW = 8
_NOT_XML = "this is no editor's fragment: it holds more than XML elements and text"


class Run(NamedTuple):
    """A stretch of an `XmlText` with the same formats, and the marks that they stand for."""

    text: str
    formats: Formats
    marks: tuple[Mark, ...]


class Text(NamedTuple):
    """The copy of an `XmlText`. A change throws it away whole."""

    runs: list[Run]
    nodes: list[Node]


class Element:
    """The copy of an `XmlElement`, or of the root. A child that is `None` has not been read yet."""

    __slots__ = ("children", "content", "is_plain", "node", "unknown", "untouched")

    def __init__(self) -> None:
        self.children: list[Element | Text | None] = []
        self.content = Fragment.empty
        self.node: Node | None = None
        """What the element stands for; `None` if it is left out of the document."""
        self.unknown: str | None = None
        """Its tag, if it is left out although its editors may show it, as they would an extension that we lack."""
        self.is_plain = False
        """Whether each child is one node of `content`, so that they have the same indices."""
        self.untouched: tuple[int, int] | None = (0, 0)
        """How many children at the start and at the end are as they were read; `None` if the element itself is."""

    def first_unknown(self) -> str | None:
        """Return the tag of an element, this one or one in it, that the schema does not know."""
        pending = [self]
        for element in pending:
            if element.unknown is not None:
                return element.unknown
            pending += [child for child in element.children if isinstance(child, Element)]
        return None

    def note(self, events: Iterable[Any]) -> None:
        """Take in the events of a transaction below this root.

        Their paths lead through the tree as it is afterwards, so the changes to a parent are taken in first.
        """
        for event in sorted(events, key=lambda event: len(event.path)):
            element = self
            for index in event.path:
                child = element.children[index] if type(index) is int and index < len(element.children) else None
                if not isinstance(child, Element):
                    element._forget(index)
                    break
                element._touch(index, index + 1)
                element = child
            else:
                element._splice(event.delta)

    def _forget(self, index: int | str) -> None:
        if isinstance(index, int) and index < len(self.children):
            self.children[index] = None
            self._touch(index, index + 1)
        else:
            self._touch(0, len(self.children))

    def _splice(self, delta: list[dict[str, Any]]) -> None:
        index = 0
        for change in delta:
            if "retain" in change:
                index += change["retain"]
            else:
                added = len(change.get("insert", ()))
                self.children[index : index + change.get("delete", 0)] = [None] * added
                self._touch(index, index + added)
                index += added
        self._touch(len(self.children), 0)

    def _touch(self, start: int, end: int) -> None:
        count = len(self.children)
        head, tail = self.untouched or (count, count)
        self.untouched = min(head, start), max(0, min(tail, count - end))


def child_handles(transaction: Handle, parent: Handle, wanted: int) -> Callable[[int], Handle]:
    """Return a function that gives a child by its index, for about `wanted` calls. The children are a linked list."""

    def walk_to(index: int) -> Handle:
        with refusals_as(_NOT_XML):
            return parent.get(transaction, index)

    if wanted <= _FEW < parent.len(transaction) // 4:
        return walk_to
    children = parent.children(transaction)
    return lambda index: children[index] if index < len(children) else None


class Reader:
    """Brings a copy up to date, within one transaction.

    Edits that are each valid can merge into something that is not: two people each delete one of a list's two items.
    The bindings delete such a node, so here it is left out, with a warning. A type or a value that the schema does not
    know is another matter, since the schema is probably the wrong one. That is an error, unless `skip_unknown` is set.
    """

    def __init__(self, transaction: Handle, schema: Schema, report: Reporter, skip_unknown: bool) -> None:
        self._transaction = transaction
        self._schema = schema
        self._report = report
        self._skip_unknown = skip_unknown
        self._path: list[int] = []
        self._known_marks: dict[str, tuple[Mark, ...]] = {}

    def read_content(self, element: Element, handle: Handle) -> None:
        """Read the children that have changed, and set the element's `content`."""
        if element.untouched is None:
            return
        children, count = element.children, handle.len(self._transaction)
        if count != len(children):
            children[:], element.is_plain = [None] * count, False
        head, tail = element.untouched if element.is_plain else (0, 0)
        tail = min(tail, count - head)
        nodes, is_plain = self._read_children(children, range(head, count - tail), handle)
        content, old = Fragment(nodes), element.content
        if head or tail:
            content = old.cut_by_index(0, head).append(content).append(old.cut_by_index(old.child_count - tail))
        element.content, element.is_plain = content, is_plain

    def _read_children(
        self, children: list[Element | Text | None], indices: range, parent: Handle
    ) -> tuple[list[Node], bool]:
        if len(self._path) >= SHALLOW:
            admit_node_depth(len(self._path) + 1)
        handle_at = child_handles(self._transaction, parent, len(indices))
        nodes: list[Node] = []
        is_plain = True
        self._path.append(0)
        for index in indices:
            child = children[index]
            if child is None or (isinstance(child, Element) and child.untouched):
                self._path[-1] = index
                child = children[index] = self._read_child(child, handle_at(index))
            if isinstance(child, Element) and child.node is not None:
                nodes.append(child.node)
            else:
                is_plain = False
                nodes += child.nodes if isinstance(child, Text) else ()
        self._path.pop()
        return nodes, is_plain

    def _read_child(self, known: Element | None, handle: Handle) -> Element | Text:
        kind = type(handle).__name__
        if kind == "XmlText":
            return self._read_text(handle)
        if kind != "XmlElement":
            raise self._at_path(FormatError(_NOT_XML))
        element = known or Element()
        element.unknown = None
        element.node = self._read_node(element, handle)
        element.untouched = None
        return element

    def _read_node(self, element: Element, handle: Handle) -> Node | None:
        try:
            kind = self._schema.node_type(handle.tag())
            stored = {name: from_yjs_value(value) for name, value in handle.attributes(self._transaction)}
            empty = kind.create(stored)
        except (SchemaError, ContentError) as error:
            self._unknown(error, "dropped-content")
            element.unknown = handle.tag()
            element.is_plain = False  # its content is not read now, so none of it may be trusted later
            return None
        self._report_undeclared(kind.name, stored, kind.attrs)
        depth = len(self._path)
        try:
            self.read_content(element, handle)
        except FormatError:
            if not self._skip_unknown:
                raise
            del self._path[depth:]
            element.children, element.is_plain, element.unknown = [], False, kind.name
            self._warn("dropped-content", f"this {kind.name} holds more than XML elements and text")
            return None
        return self._filled(kind, empty, element.content)

    def _filled(self, kind: NodeType, empty: Node, content: Fragment) -> Node | None:
        try:
            kind.check_content(content)
        except ContentError as error:
            text = content.text_between(0, content.size, " ")
            lost = f", with the text {brief(text)}" if text.strip() else ""
            self._warn("dropped-content", f"{error}; editors delete it{lost}")
            return None
        return empty.copy(content)

    def _read_text(self, handle: Handle) -> Text:
        runs = []
        for text, formats in handle.diff(self._transaction):
            if type(text) is not str:
                raise self._at_path(FormatError("this is no editor's fragment: its text has objects embedded in it"))
            formats = from_yjs_value(formats) if formats else {}
            runs.append(Run(text, formats, self._marks(formats) if formats else ()))
        return Text(runs, [self._schema.text(run.text, run.marks) for run in runs if run.text])

    def _marks(self, formats: Formats) -> tuple[Mark, ...]:
        """Return the valid set of marks that formats stand for. Yjs keeps no order, so those of a type are sorted."""
        spelling = repr(formats)
        if spelling not in self._known_marks:
            found = [mark for key, attrs in formats.items() if (mark := self._mark(mark_name(key), attrs))]
            if len(found) > 1:
                found.sort(key=lambda mark: (mark.type.rank, write_json(mark.attrs)))
            marks: tuple[Mark, ...] = ()
            for mark in found:
                marks = mark.add_to_set(marks)
            for mark in found:
                if mark not in marks:
                    self._warn("dropped-style", f"the mark {mark.type.name} is on text whose other marks exclude it")
            self._known_marks[spelling] = marks
        return self._known_marks[spelling]

    def _mark(self, name: str, attrs: Any) -> Mark | None:
        # An editor takes any value that is no object, such as the `true` of `{bold: true}`, for a mark's defaults.
        given = attrs if isinstance(attrs, dict) else {}
        try:
            mark = self._schema.mark_type(name).create(given)
        except (SchemaError, ContentError) as error:
            self._unknown(error, "dropped-style")
            return None
        self._report_undeclared(name, given, mark.attrs)
        return mark

    def _report_undeclared(self, owner: str, stored: dict[str, Any], declared: Any) -> None:
        for name, value in stored.items():
            if name not in declared and value is not None and name != HISTORY:
                self._warn("dropped-prop", f"the schema gives {owner} no attribute {name!r}")

    def _unknown(self, error: ProsetreeError, code: str) -> None:
        if not self._skip_unknown:
            raise self._at_path(error) from None
        self._warn(code, str(error))

    def _warn(self, code: str, message: str) -> None:
        self._report(code, message, path=self._place())

    def _at_path(self, error: ProsetreeError) -> ProsetreeError:
        return error.within(self._place())

    def _place(self) -> str:
        return ".".join(f"content[{index}]" for index in self._path)
