"""What one rewrite's suggestions share: their author, the next free id, and the list of what must be reported."""

from collections.abc import Callable, Iterable, Sequence
from math import isfinite
from typing import Any, NamedTuple, TypeVar

from prosetree.conversions.suggestions.marks import suggested_nodes, suggestion_marks
from prosetree.conversions.suggestions.resolving import ACCEPT, REJECT
from prosetree.schema import Fragment, Mark, Node

_Result = TypeVar("_Result")


class Notice(NamedTuple):
    """A change that was left out because no mark can carry it, or else one that displaced an earlier suggestion."""

    from_: int
    to: int
    base: Any
    current: Any
    new: Any
    is_left_out: bool


class Marker:
    """Makes the marks for a document. With `text_only`, nothing but text may carry one, as in Yjs."""

    def __init__(self, doc: Node, author: str | None, text_only: bool) -> None:
        self.schema, self.text_only, self._author = doc.type.schema, text_only, author
        self.notices: list[Notice] = []
        ids = [mark.attrs["id"] for node, _ in suggested_nodes(doc) for mark in suggestion_marks(node)]
        self._last_id = int(max([0, *[id for id in ids if isinstance(id, int | float) and isfinite(id)]]))

    def new_id(self) -> int:
        """Return the next number, as the browser would choose it."""
        self._last_id += 1
        return self._last_id

    def mark(self, name: str, id: int, **attrs: Any) -> Mark:
        kind = self.schema.marks[name]
        return kind.create({**attrs, "id": id, **({"author": self._author} if "author" in kind.attrs else {})})

    def marked(self, nodes: Iterable[Node], mark: Mark, parent: Node) -> list[Node] | None:
        """Return children of `parent` with a further mark, or `None` if one of them cannot take it."""
        result = []
        for node in nodes:
            marks = mark.add_to_set(node.marks)
            fits = len(marks) > len(node.marks) and parent.type.allows_mark_type(mark.type)
            if not fits or (self.text_only and not node.is_text):
                return None
            result.append(node.mark(marks))
        return result

    def attempt(self, way: Callable[[], _Result | None]) -> _Result | None:
        """Call `way`. If it gives `None`, take back the ids that it used and the notices that it gave."""
        last_id, count = self._last_id, len(self.notices)
        result = way()
        if result is None:
            self._last_id = last_id
            del self.notices[count:]
        return result

    def notice(self, pos: int, old: Sequence[Node], new: Sequence[Node], *, is_left_out: bool) -> None:
        """Note that the blocks `old`, which start at `pos`, were to become `new`."""
        end = pos + sum(node.node_size for node in old)
        base, current = _text(REJECT.blocks(old)), _text(ACCEPT.blocks(old))
        self.notices.append(Notice(pos, end, base, current, _text(new), is_left_out))


def _text(blocks: Sequence[Node]) -> str:
    """Return the text of some blocks, with the name of its type for each leaf."""

    def name(leaf: Node) -> str:
        return leaf.text_content or f"[{leaf.type.name}]"

    content = Fragment.from_array(blocks)
    return content.text_between(0, content.size, "\n", name)


def is_faithful(tracked: Sequence[Node], old: Sequence[Node], new: Sequence[Node]) -> bool:
    """Tell whether accepting all in `tracked` gives what `new` does, and rejecting all what `old` does."""
    return ACCEPT.blocks(tracked) == ACCEPT.blocks(new) and REJECT.blocks(tracked) == REJECT.blocks(old)
