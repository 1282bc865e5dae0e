"""What an edit did to the blocks of a document."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise

from prosetree.alignment import rising
from prosetree.editor.siblings import Sibling, Stretch, unfold
from prosetree.errors import SchemaError
from prosetree.plugins.unique_ids import types_with_ids
from prosetree.schema import Node, is_carrier
from prosetree.schema.blocks.ids import nodes_by_id
from prosetree.schema.blocks.positions import has_blocks
from prosetree.state import EditorState, Transaction
from prosetree.state.changed_ranges import inserted_ranges


class Change:
    """The net effect of one edit, as listeners get it. Each kind of change is a tuple of ids in document order.

    They are worked out on first use, in time that goes with the size of the edit. Carriers are never among them.
    Under a schema whose blocks have no ids they raise a `SchemaError`; the states and transactions are always there.
    """

    def __init__(self, before: EditorState, after: EditorState, transactions: Sequence[Transaction]) -> None:
        self.before = before
        """The editor's state before the edit."""
        self.after = after
        """The editor's state after the edit."""
        self.transactions = tuple(transactions)
        """The transactions that led from the one state to the other, with those that plugins appended."""

    @property
    def added(self) -> tuple[str, ...]:
        """The blocks that are new, children of new blocks included."""
        return _ids(self._comparison.added)

    @property
    def changed(self) -> tuple[str, ...]:
        """The blocks whose own type, content or props differ. What happens to its children does not count."""
        return _ids(self._comparison.changed)

    @property
    def moved(self) -> tuple[str, ...]:
        """The blocks that have another parent, or were put elsewhere among their siblings; not their children."""
        return _ids(self._comparison.moved)

    @property
    def removed(self) -> tuple[str, ...]:
        """The blocks that are gone, children of such blocks included."""
        return _ids(self._comparison.removed)

    @cached_property
    def _comparison(self) -> "_Comparison":
        if not types_with_ids(self.after.schema):
            raise SchemaError(
                "a change can name blocks only by their ids, and this schema's have none; "
                "use tiptap_schema(unique_ids=...) if your editor has them, or read `transactions`"
            )
        maps = [step_map for tr in self.transactions for step_map in tr.mapping.maps]
        return _Comparison(self.before.doc, self.after.doc, inserted_ranges(maps))

    def __repr__(self) -> str:
        if not types_with_ids(self.after.schema):
            return f"Change({sum(len(tr.steps) for tr in self.transactions)} steps)"
        kinds = {"added": self.added, "changed": self.changed, "moved": self.moved, "removed": self.removed}
        return f"Change({', '.join(f'{name}={ids}' for name, ids in kinds.items() if ids)})"


def _ids(blocks: Iterable[Sibling]) -> tuple[str, ...]:
    in_order = sorted(blocks, key=lambda block: block.pos)
    return tuple(dict.fromkeys(block_id for block in in_order if (block_id := block.id)))


class _Comparison:
    """Compares two versions one list of siblings at a time, pairing the blocks by their ids.

    A block with no partner among the siblings is looked up in the other document: if it is there it has moved, and
    otherwise it was added or removed. Of those that stayed with their parent, the fewest that explain the new order
    have moved: from `a b c` to `c a b` that is `c`. Only the children of pairs that differ are compared in turn.
    """

    def __init__(self, old_doc: Node, new_doc: Node, inserted: list[tuple[int, int]]) -> None:
        self.added: list[Sibling] = []
        self.changed: list[Sibling] = []
        self.moved: list[Sibling] = []
        self.removed: list[Sibling] = []
        self._old_doc, self._new_doc = old_doc, new_doc
        self._inserted_edges = [edge for inserted_range in inserted for edge in inserted_range]
        self._pending: list[tuple[Stretch | None, Stretch | None, Sibling | None]] = [
            (_top(old_doc), _top(new_doc), None)
        ]
        while self._pending:
            old, new, parent = self._pending.pop()
            sides = unfold(old, new)
            self._compare_children(*sides)
            if parent and _without_ids(sides[0]) != _without_ids(sides[1]):
                self.changed.append(parent)

    def _compare_children(self, old: list[Sibling | Stretch], new: list[Sibling | Stretch]) -> None:
        places = {part.key: index for index, part in enumerate(old)}
        pairs = [(index, places.pop(key)) for index, part in enumerate(new) if (key := part.key) in places]
        for index in places.values():
            self._depart(old[index])
        earlier, in_order = dict(pairs), dict(self._kept_in_order(pairs, new))
        for index, part in enumerate(new):
            if index not in earlier:
                self._arrive(part)
                continue
            if index not in in_order:
                self.moved += _blocks(part)
            if isinstance(part, Sibling) and isinstance(before := old[earlier[index]], Sibling):
                self._compare(before, part)

    def _kept_in_order(self, pairs: list[tuple[int, int]], new: list[Sibling | Stretch]) -> list[tuple[int, int]]:
        """Of two blocks that swapped places, it is the one that steps put in anew that has moved."""
        if all(first[1] < second[1] for first, second in pairwise(pairs)):
            return pairs
        fixed = rising([pair for pair in pairs if not bisect_right(self._inserted_edges, new[pair[0]].pos) % 2])
        new_indices, old_indices = [index for index, _ in fixed], [index for _, index in fixed]
        return rising(
            [pair for pair in pairs if bisect_right(new_indices, pair[0]) == bisect_right(old_indices, pair[1])]
        )

    def _compare(self, old: Sibling, new: Sibling) -> None:
        if (old.list_type, old.list_start) != (new.list_type, new.list_start):
            self.changed.append(new)
        if old.container is not new.container:
            if not old.container.same_markup(new.container) or old.own_content != new.own_content:
                self.changed.append(new)
            self._pending.append(
                (old.children, new.children, new if not has_blocks(new.container.type.schema) else None)
            )

    def _arrive(self, part: Sibling | Stretch) -> None:
        for block in _blocks(part):
            if earlier := _find(self._old_doc, block):
                self.moved.append(block)
                self._compare(earlier, block)
            else:
                self.added.append(block)
                self._pending.append((None, block.children, None))

    def _depart(self, part: Sibling | Stretch) -> None:
        for block in _blocks(part):
            if not _find(self._new_doc, block):
                self.removed.append(block)
                self._pending.append((block.children, None, None))


def _top(doc: Node) -> Stretch | None:
    if has_blocks(doc.type.schema):
        return Stretch.of(doc.child(0), 0)
    return None if doc.inline_content else Stretch.of(doc, -1)


def _without_ids(parts: list[Sibling | Stretch]) -> list[Node]:
    """Return the nodes that have no id to be reported by, and so count as the content of the block around them."""
    return [part.container for part in parts if isinstance(part, Sibling) and not part.id]


def _blocks(part: Sibling | Stretch) -> Iterable[Sibling]:
    return part.blocks() if isinstance(part, Stretch) else (part,)


def _find(doc: Node, like: Sibling) -> Sibling | None:
    """Return the block of `doc` that has the same id."""
    block_id = like.id
    for found in nodes_by_id(doc, block_id) if block_id else ():
        at = doc.resolve(found.before)
        if not is_carrier(found.node, at.parent):
            return Sibling.at(at)
    return None
