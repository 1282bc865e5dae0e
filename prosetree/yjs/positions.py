"""Between positions in a document and Yjs's relative positions, in which editors tell each other of their cursors.

A relative position names the character beside it by its id, and pycrdt shows no ids of XML content. But an update
does: an insertion names its neighbours. So this keeps a scratch copy of the Y.Doc, and probes it. To name a position,
it inserts something there and reads the update. To find a named one, it applies an insertion after that id and watches
where it lands. Each probe is deleted at once, and nothing of the copy is ever sent.
"""

from itertools import count
from typing import Any, NamedTuple, TypeAlias

import pycrdt

from prosetree.errors import FormatError
from prosetree.schema import utf16_length
from prosetree.schema.utf16 import utf16_slice
from prosetree.yjs.binding import Binding
from prosetree.yjs.fragments import open_fragment
from prosetree.yjs.mirror import Element, Text
from prosetree.yjs.updates import YDoc, apply_update, first_struct, read_state_vector, refusals_as

RelativePosition: TypeAlias = dict[str, Any]
"""The JSON of a `Y.RelativePosition`: after or before an `item`, or at an end of a `type` or of the root `tname`."""

_AFTER_ITEM, _IN_TYPE, _XML_TEXT = b"\x87", b"\x07\x00", b"\x06"


class _Place(NamedTuple):
    """The indices that lead to a shared type, and an index among its children or an offset in its bytes."""

    path: list[int]
    offset: int


class Positions:
    """Translates the positions of a binding's document. Tell it of every update to the binding's Y.Doc."""

    def __init__(self, binding: Binding) -> None:
        self._binding = binding
        self._scratch: YDoc | None = None
        self._named: dict[int, RelativePosition] = {}
        self._client = self._clock = 0

    def follow(self, update: bytes) -> None:
        if self._scratch is not None:
            apply_update(self._scratch, update)
            if self._client in read_state_vector(self._binding.ydoc.get_state()):
                self._scratch = None

    def relative(self, pos: int) -> RelativePosition | None:
        """Return the name of a position, or `None` if the document is not simply what is shared, as a blank one."""
        if self._binding.read().content is not self._binding.root.content:
            return None
        scratch, (path, offset) = self._open(), _place_of(self._binding.root, pos)
        shared: Any = open_fragment(scratch, self._binding.fragment)
        for index in path:
            shared = shared.children[index]
        updates: list[bytes] = []
        subscription = scratch.observe(lambda event: updates.append(event.update))
        if isinstance(shared, pycrdt.XmlText):
            with scratch.transaction() as transaction:
                shared.integrated.insert(transaction._txn, offset, " ")
        else:
            shared.children.insert(offset, "")
        scratch.unobserve(subscription)
        probe = first_struct(updates[0])
        scratch.apply_update(_deletion(scratch.client_id, probe.clock))
        beside = probe.left or probe.right
        if beside is None:
            found = {"type": _id(*probe.parent)} if probe.parent else {"tname": self._binding.fragment}
            self._named[probe.clock] = {"item": None, "assoc": -1} | found
        elif beside[0] == scratch.client_id:  # an earlier probe, which stood at this very place
            self._named[probe.clock] = self._named[beside[1]]
        elif beside[0] == self._client:
            self._scratch = None
            return self.relative(pos)
        else:
            self._named[probe.clock] = {"item": _id(*beside), "assoc": -1 if probe.left else 0}
        return self._named[probe.clock]

    def absolute(self, relative: Any) -> int | None:
        """Return the position that a peer has named, or `None` if there is no such place."""
        self._binding.read()
        try:
            assoc = relative.get("assoc") or 0
            if relative.get("item"):
                path, offset = self._landing(_AFTER_ITEM, relative["item"])
                return _position_of(self._binding.root, path, offset, step_back=assoc >= 0)
            path = self._landing(_IN_TYPE, relative["type"]).path if relative.get("type") else []
            return _position_of(self._binding.root, path, None if assoc >= 0 else 0, step_back=False)
        except (AttributeError, TypeError, LookupError, ValueError):
            return None

    def _landing(self, how: bytes, target: dict[str, int]) -> _Place:
        """Insert an empty text after an item or into a type, and return where it lands."""
        client, clock = target["client"], target["clock"]
        if not 0 <= clock < read_state_vector(self._binding.ydoc.get_state())[client]:
            raise LookupError
        scratch = self._open()
        places: list[_Place] = []

        def note(events: list[Any]) -> None:
            places.extend(_Place(list(each.path), each.delta[0].get("retain", 0)) for each in events)

        head = _numbers(1, 1, self._client, self._clock)
        subscription = open_fragment(scratch, self._binding.fragment).integrated.observe_deep(note)
        try:
            with refusals_as("no such place"):
                scratch.apply_update(head + how + _numbers(client, clock) + _XML_TEXT + _numbers(0))
                scratch.apply_update(_deletion(self._client, self._clock))
        except FormatError:
            self._scratch = None
            raise
        finally:
            subscription.drop()
        self._clock += 1
        return places[0]

    def _open(self) -> YDoc:
        if self._scratch is None:
            ydoc = self._binding.ydoc
            self._scratch = pycrdt.Doc()
            self._scratch.apply_update(ydoc.get_update())
            # Of insertions after one item, that of the lowest client comes first.
            taken = read_state_vector(ydoc.get_state())
            self._client, self._clock = next(client for client in count() if client not in taken), 0
            self._named = {}
        return self._scratch


def _id(client: int, clock: int) -> dict[str, int]:
    return {"client": client, "clock": clock}


def _numbers(*numbers: int) -> bytes:
    return b"".join(map(pycrdt.write_var_uint, numbers))


def _deletion(client: int, clock: int) -> bytes:
    """Return the update that has no structs, and deletes one item."""
    return _numbers(0, 1, client, 1, clock, 1)


def _size(child: Element | Text | None) -> int:
    if isinstance(child, Text):
        return sum(node.node_size for node in child.nodes)
    return child.node.node_size if child and child.node is not None else 0


def _size_before(element: Element, index: int) -> int:
    if element.is_plain:
        return element.content.cut_by_index(0, index).size
    return sum(map(_size, element.children[:index]))


def _string(text: Text) -> str:
    return "".join(node.text_content for node in text.nodes)


def _place_of(element: Element, pos: int) -> _Place:
    path: list[int] = []
    while True:
        first = 0
        if element.is_plain:
            found = element.content.find_index(pos)
            first, pos = found["index"], pos - found["offset"]
        for index in range(first, len(element.children)):
            child = element.children[index]
            size = _size(child)
            if isinstance(child, Text) and pos <= size:
                return _Place([*path, index], len(utf16_slice(_string(child), 0, pos).encode(errors="ignore")))
            if pos == 0:
                return _Place(path, index)
            if isinstance(child, Element) and pos < size:
                element, pos, path = child, pos - 1, [*path, index]
                break
            pos -= size
        else:
            return _Place(path, len(element.children))


def _position_of(root: Element, path: list[int], offset: int | None, step_back: bool) -> int:
    """Return the position of an offset, or of the end, in a shared type; or that of the character or child before."""
    pos = 0
    shared: Any = root
    for index in path:
        pos += _size_before(shared, index)
        shared = shared.children[index]
        if not isinstance(shared, Text):
            pos += 1
            if shared.node is None:
                raise LookupError
    if isinstance(shared, Text):
        before = _string(shared).encode()[:offset].decode(errors="ignore")
        return pos + utf16_length(before[:-1] if step_back else before)
    return pos + _size_before(shared, max((len(shared.children) if offset is None else offset) - step_back, 0))
