"""A copy of a shared XML tree, with the node that each element stands for.

Reading a whole Y.Doc takes time in proportion to its size. So the copy is kept, and told of changes: each element on
the path to a change notes how many children at its start and at its end are still untouched. The next reading looks
only between those, and splices the result into the content that it had.

The copy holds none of pycrdt's objects. They point at memory that is freed when their element is deleted, so they are
fetched for the length of one transaction. They are pycrdt's inner objects, called handles here: its wrappers open a
transaction for every call, which takes several times as long as the call.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple, TypeAlias

from prosetree.schema import Mark, Node
from prosetree.schema.fragment.fragment import Fragment
from prosetree.yjs.layout import Formats, from_yjs_value
from prosetree.yjs.updates import refusals_as

Handle: TypeAlias = Any

_FEW = 8
NOT_XML = "this is no editor's fragment: it holds more than XML elements and text"


class Run(NamedTuple):
    """A stretch of an `XmlText` with the same formats, and the marks that they stand for."""

    text: str
    formats: Formats
    marks: tuple[Mark, ...]


class Text:
    """The copy of an `XmlText`: a node for each run, and its formats as pycrdt gave them. A change throws it away."""

    __slots__ = ("formats", "nodes")

    def __init__(self, nodes: list[Node], formats: list[Formats | None]) -> None:
        self.nodes = nodes
        self.formats = formats

    @property
    def runs(self) -> list[Run]:
        pairs = zip(self.nodes, self.formats, strict=True)
        return [Run(node.text_content, from_yjs_value(formats or {}), node.marks) for node, formats in pairs]


class Element:
    """The copy of an `XmlElement`, or of the root. A child that is `None` has not been read yet."""

    __slots__ = ("children", "content", "is_plain", "node", "undeclared", "unknown", "untouched")

    def __init__(self) -> None:
        self.children: list[Element | Text | None] = []
        self.content = Fragment.empty
        self.node: Node | None = None
        """What the element stands for; `None` if it is left out of the document."""
        self.undeclared: str | None = None
        """The name of an attribute that it has, and that the schema does not give its node."""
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


def child_handles(transaction: Handle, parent: Handle, count: int, wanted: int) -> Any:
    """Return what gives a parent's `count` children by their index, for about `wanted` look-ups.

    The children are a linked list, so a few of many are each walked to. One that is no XML is `None`, or an error.
    """
    if wanted <= _FEW < count // 4:
        return _Walker(transaction, parent)
    children = parent.children(transaction) if wanted else []
    return children if len(children) >= count else children + [None] * (count - len(children))


class _Walker:
    def __init__(self, transaction: Handle, parent: Handle) -> None:
        self._transaction = transaction
        self._parent = parent

    def __getitem__(self, index: int) -> Handle:
        with refusals_as(NOT_XML):
            return self._parent.get(self._transaction, index)
