"""What the server and the client both know of the protocol between them."""

from collections.abc import Iterable

import attrs

from prosetree.transform import Mapping, Step

PROTOCOL_VERSION = 1


@attrs.frozen
class Cursor:
    """The selection of the connection numbered `peer`, and the name that it gave."""

    peer: int
    name: str
    anchor: int
    head: int


def map_cursors(cursors: Iterable[Cursor], steps: Iterable[Step]) -> list[Cursor]:
    """Return the cursors as they are after the steps."""
    mapping = Mapping(step.get_map() for step in steps)
    return [Cursor(each.peer, each.name, mapping.map(each.anchor), mapping.map(each.head)) for each in cursors]
