"""The changes to blocks, as suggestions.

The two documents are walked together. Siblings are matched, and each pair is tracked in the finest way that works: in
its text, or by a modification of its type and attributes. Failing that it is deleted and inserted whole, as is a block
without a partner. If the schema has no room for both, as a container has none for two paragraphs, the parent is.

A whole block carries its mark itself. Where it cannot, as in Yjs, all its text does, and so does the break that parts
it from a neighbour. What fits neither way is left out, and reported.

Earlier suggestions stay. Only where a new one cannot stand beside them are they withdrawn, which is reported too.
"""

from collections.abc import Sequence
from itertools import accumulate

import attrs

from prosetree.alignment import common_ends
from prosetree.commands.suggestions.marker import Marker, is_faithful
from prosetree.commands.suggestions.pairing import paired, splits_and_joins
from prosetree.commands.suggestions.text import anchored, marked_throughout, split_or_joined, tracked_text
from prosetree.conversions.suggestions.marks import edge_depth, holds_suggestions, link_between, suggestion_marks
from prosetree.conversions.suggestions.resolving import ACCEPT, REJECT
from prosetree.schema import Fragment, Mark, Node
from prosetree.schema.presets.meanings import meanings_of
from prosetree.schema.values import same_value


@attrs.define(eq=False)
class _Run:
    """Old siblings that open suggestions tie together, or just one. `live` is what accepting makes of them."""

    nodes: list[Node]
    pos: int
    live: list[Node] = attrs.field(factory=list)


@attrs.define
class _Gap:
    """Old siblings that have no partners, and the new ones in their place. `index` counts the old ones before."""

    pos: int
    index: int
    old: list[Node] = attrs.field(factory=list)
    new: list[Node] = attrs.field(factory=list)


class Tracker:
    """Tracks the changes between nodes. Each method gives `None` if only replacing more can do it."""

    def __init__(self, marker: Marker, shared_id: int | None = None) -> None:
        self._marker = marker
        self._shared_id = shared_id  # For changes that stand or fall together, as those to a table's shape do.
        self._meanings = meanings_of(marker.schema)

    def node(self, old: Node, new: Node, parent: Node, pos: int) -> Node | None:
        """Return `old`, which is at `pos`, with the suggestions that lead to `new`."""
        return old if old == new else self._marker.attempt(lambda: self._node(old, new, parent, pos))

    def _node(self, old: Node, new: Node, parent: Node, pos: int) -> Node | None:
        if (shell := self._modified(old, new, parent)) is None:
            return None
        if old.is_leaf:
            return shell
        if old.inline_content:
            content = tracked_text(self._marker, old, new, pos)
        elif self._meanings.name_of(old.type) != "table" or _has_same_grid(old, new):
            content = self.children(old, new, pos + 1)
        elif self._marker.text_only:
            return None
        else:
            content = Tracker(self._marker, self._marker.new_id()).children(old, new, pos + 1)
        if content is None or not shell.type.valid_content(content):
            return None
        tracked = shell.copy(content)
        return tracked if old.type is new.type or is_faithful([tracked], [old], [new]) else None

    def _new_id(self) -> int:
        return self._shared_id or self._marker.new_id()

    def _modified(self, old: Node, new: Node, parent: Node) -> Node | None:
        """Return a node without content that has the type and attributes of `new`, and remembers those of `old`."""
        pending = suggestion_marks(old)
        if tuple(mark for mark in old.marks if mark not in pending) != new.marks:
            return None
        if old.type is new.type and same_value(old.attrs, new.attrs):
            return old.copy()
        is_retyped = old.type is not new.type
        if pending or (is_retyped and not _may_become(old, new, parent)):
            return None
        changes: list[tuple[str, str | None, object, object]] = []
        if is_retyped:
            changes.append(("nodeType", None, old.type.name, new.type.name))
        for name, value in old.attrs.items():
            # On rejecting a new type, the browser starts from the old type's defaults.
            is_lost = is_retyped and not same_value(value, old.type.attrs[name].default)
            if is_lost or (name in new.attrs and not same_value(value, new.attrs[name])):
                changes.append(("attr", name, value, new.attrs.get(name)))
        shell, id = [new.copy()], self._new_id()
        for kind, attr, previous, value in changes:
            mark = self._marker.mark(
                "modification", id, type=kind, attrName=attr, previousValue=previous, newValue=value
            )
            if not (shell := self._marker.marked(shell, mark, parent) or []):
                return None
        return shell[0]

    def children(self, old: Node, new: Node, start: int) -> Fragment | None:
        """Return the children of `old`, which start at `start`, with the suggestions that lead to those of `new`."""
        olds, news = old.children, new.children
        head, tail = common_ends(olds, news)
        head, tail = max(head - 1, 0), max(tail - 1, 0)  # A neighbour may have to carry the mark of a break.
        runs = _runs(olds[head : len(olds) - tail], start + old.content.cut_by_index(0, head).size)
        middle = news[head : len(news) - tail]
        while True:
            in_the_way: list[_Run] = []
            parts = self._marker.attempt(lambda: self._parts(old, runs, middle, head, in_the_way))  # noqa: B023
            if not in_the_way:
                break
            for run in in_the_way:
                self._marker.notice(run.pos, run.nodes, [], is_left_out=False)
            runs = [each for run in runs for each in (_withdrawn(run) if run in in_the_way else [run])]
        if parts is None or (tracked := self._fill_gaps(old, parts)) is None:
            return None
        return old.content.cut_by_index(0, head).append(tracked).append(old.content.cut_by_index(len(olds) - tail))

    def _parts(
        self, parent: Node, runs: list[_Run], news: Sequence[Node], index: int, in_the_way: list[_Run]
    ) -> list[list[Node] | _Gap] | None:
        """Return the tracked runs that have partners, and the gaps between them. Or fill `in_the_way`."""
        live = [node for run in runs for node in run.live]
        is_row = self._meanings.name_of(parent.type) == "tableRow"
        by_place = len(live) == len(news) and (is_row or len(live) == 1)
        pairs = [(each, each) for each in range(len(live))] if by_place else paired(live, news)
        partners = dict(pairs)
        reflows = {} if is_row else splits_and_joins(live, news, pairs)
        parts: list[list[Node] | _Gap] = []
        number = first = done = 0  # The next run, its first place in `live`, and the next place in `news`.

        def gap() -> _Gap:
            if not parts or not isinstance(last := parts[-1], _Gap):
                end = runs[-1].pos + sum(node.node_size for node in runs[-1].nodes) if runs else 0
                parts.append(last := _Gap(runs[number].pos if number < len(runs) else end, index))
            return last

        while number < len(runs):
            run, count, tracked = runs[number], 1, None
            if first in reflows and run.live:
                size, places = reflows[first]
                lines = [node for each in runs[number : number + size] for node in each.nodes]
                if not any(map(holds_suggestions, lines)):
                    tracked = self._reflowed(lines, news[places.start : places.stop], parent, run.pos)
                    count = 1 if tracked is None else size
            if tracked is None:
                start = partners.get(first, -1) if run.live else done
                places = range(start, start + len(run.live))
                if [partners.get(first + step) for step in range(len(run.live))] == list(places):
                    tracked = self._run(run, news[places.start : places.stop], parent)
            if tracked is not None:
                if places.start > done:
                    gap().new += news[done : places.start]
                parts.append(tracked)
                done = places.stop
            elif len(run.nodes) > 1 or self._cannot_be_deleted(run.nodes[0]):
                in_the_way.append(run)
            elif is_row and by_place:
                return None
            else:
                gap().old += run.nodes
            for each in runs[number : number + count]:
                first, index = first + len(each.live), index + len(each.nodes)
            number += count
        if done < len(news):
            gap().new += news[done:]
        return None if in_the_way else parts

    def _reflowed(self, olds: Sequence[Node], news: Sequence[Node], parent: Node, pos: int) -> list[Node] | None:
        """Return a split or a join. Joined lines have the first one's type and attributes, so those may be modified."""

        def first(id: int) -> Node | None:
            return Tracker(self._marker, id)._modified_line(olds[0], news[0], parent)

        return self._marker.attempt(lambda: split_or_joined(self._marker, olds, news, first, pos))

    def _modified_line(self, old: Node, new: Node, parent: Node) -> Node | None:
        shell = self._modified(old, new, parent)
        if shell is None or old.inline_content:
            return shell
        inner = self._modified_line(old.child(0), new.child(0), old)
        return None if inner is None else shell.copy(Fragment.from_(inner))

    def _cannot_be_deleted(self, node: Node) -> bool:
        """Tell whether earlier suggestions are where the mark of a deletion would have to go."""
        return holds_suggestions(node) if self._marker.text_only else bool(suggestion_marks(node))

    def _run(self, run: _Run, news: Sequence[Node], parent: Node) -> list[Node] | None:
        if run.live == list(news):
            return run.nodes
        if len(run.nodes) != len(news):
            return None

        def each_alone() -> list[Node] | None:
            places = accumulate((node.node_size for node in run.nodes), initial=run.pos)
            results = [self.node(old, new, parent, pos) for old, new, pos in zip(run.nodes, news, places, strict=False)]
            tracked = [node for node in results if node is not None]
            if len(tracked) < len(results):
                return None
            return tracked if len(tracked) == 1 or is_faithful(tracked, run.nodes, news) else None

        return self._marker.attempt(each_alone)

    def _fill_gaps(self, parent: Node, parts: list[list[Node] | _Gap]) -> Fragment | None:
        is_top = parent.type is self._marker.schema.top_node_type
        result: list[list[Node]] = []
        for number, gap in enumerate(parts):
            if not isinstance(gap, _Gap):
                result.append(gap)
                continue
            following = parts[number + 1] if number + 1 < len(parts) else []
            before, after = result[-1] if result else [], following if isinstance(following, list) else []
            has_room = _has_room(parent, gap)
            # The browser's package fails to remove a document's last block by its own mark, but can by its text's.
            blocks = self._replaced(gap, before, after, parent, is_top and not after) if has_room else None
            if blocks is None and not is_top and not (has_room and (before or after)):
                return None
            if blocks is None:
                self._marker.notice(gap.pos, gap.old, gap.new, is_left_out=True)
            result.append(gap.old if blocks is None else blocks)
        return Fragment.from_array([node for nodes in result for node in nodes])

    def _replaced(
        self, gap: _Gap, before: list[Node], after: list[Node], parent: Node, prefers_text: bool
    ) -> list[Node] | None:
        """Return the blocks of a gap, marked. A neighbour in `before` or `after` may get an anchor, in place."""

        def on_nodes() -> list[Node] | None:
            id = self._new_id()
            deleted = self._marker.marked(gap.old, self._marker.mark("deletion", id), parent)
            inserted = self._marker.marked(gap.new, self._marker.mark("insertion", id), parent)
            return None if deleted is None or inserted is None else deleted + inserted

        def on_text() -> list[Node] | None:
            if self._meanings.name_of(parent.type) == "tableRow":
                return None
            id = self._marker.new_id()
            return self._beside(before, -1, gap, id) or self._beside(after, 0, gap, id)

        first, second = (on_text, on_nodes) if prefers_text else (on_nodes, on_text)
        return self._marker.attempt(first) or self._marker.attempt(second)

    def _beside(self, neighbours: list[Node], side: int, gap: _Gap, id: int) -> list[Node] | None:
        """Mark the text of a gap, and its break from the last of `neighbours`, or for the `side` 0 the first."""
        if not neighbours:
            return None
        depths = {edge_depth(node, side) for node in (*gap.old, *gap.new)} | {edge_depth(neighbours[side], side)}
        if (len(depths) > 1 or (gap.old and gap.new)) and _has_blank_edge(neighbours[side], side):
            return None  # The browser might remove the blank line instead of the marked one.
        if gap.old and gap.new and _has_blank_edge(gap.old[-1] if side else gap.new[0], side):
            return None  # Likewise for a blank line between what is deleted and what is inserted.
        halves: list[tuple[list[Node], Mark]] = [
            (gap.old, self._marker.mark("deletion", id)),
            (gap.new, self._marker.mark("insertion", id)),
        ]
        blocks = list(neighbours)
        for nodes, mark in halves if side else reversed(halves):
            results = [marked_throughout(self._marker, node, mark) for node in nodes]
            marked = [node for node in results if node is not None]
            if nodes:
                if len(marked) < len(nodes) or (neighbour := anchored(blocks[side], side, mark)) is None:
                    return None
                blocks[side] = neighbour
                blocks = blocks + marked if side else marked + blocks
        old, new = ([*neighbours, *nodes] if side else [*nodes, *neighbours] for nodes in (gap.old, gap.new))
        if not is_faithful(blocks, old, new):
            return None
        count = len(neighbours)
        neighbours[:] = blocks[:count] if side else blocks[-count:]
        return blocks[count:] if side else blocks[:-count]


def _has_blank_edge(block: Node, side: int) -> bool:
    """Tell whether a block's first line, for the `side` 0, or else its last, has nothing but suggested text."""
    while not block.inline_content and block.child_count:
        block = block.child(side % block.child_count)
    return all(map(suggestion_marks, block))


def _has_room(parent: Node, gap: _Gap) -> bool:
    """Tell whether the old and the new blocks fit side by side, also while the browser removes them one by one."""
    end = min(gap.index + len(gap.old), parent.child_count)
    if not parent.can_replace(end, end, Fragment.from_array(gap.new)):
        return False
    # In practice only the first child is special, as the paragraph of a list item is.
    may_lead = parent.type.content_match.match_type
    return gap.index > 0 or all(may_lead(node.type) is not None for node in (*gap.old, *gap.new))


def _may_become(old: Node, new: Node, parent: Node) -> bool:
    """Tell whether a change of type can be a modification: both types hold the same, and stand in the same places."""
    is_alike = (old.inline_content, old.is_leaf) == (new.inline_content, new.is_leaf)
    same_groups = old.type.spec.get("group") == new.type.spec.get("group")
    has_room = parent.first_child is not old or parent.can_replace_with(0, 1, new.type)
    holds_both = new.type.valid_content(old.content) and old.type.valid_content(new.content)
    return is_alike and same_groups and has_room and holds_both and not old.type.has_required_attrs()


def _has_same_grid(old: Node, new: Node) -> bool:
    """Tell whether any row can come or go on its own, and leave the table a rectangle."""
    rows = [*ACCEPT.blocks(old), *new]
    spans = [[(cell.attrs.get("colspan", 1), cell.attrs.get("rowspan", 1)) for cell in row] for row in rows]
    if all(each == spans[0] and all(rowspan == 1 for _, rowspan in each) for each in spans):
        return True
    return spans[: len(spans) - new.child_count] == spans[len(spans) - new.child_count :]


def _runs(nodes: Sequence[Node], pos: int) -> list[_Run]:
    runs: list[_Run] = []
    for node in nodes:
        if runs and any(link_between(runs[-1].nodes[-1], node, name) for name in ("insertion", "deletion")):
            runs[-1].nodes.append(node)
        else:
            runs.append(_Run([node], pos))
        pos += node.node_size
    for run in runs:
        run.live = ACCEPT.blocks(run.nodes)
    return runs


def _withdrawn(run: _Run) -> list[_Run]:
    return [_Run([node], run.pos, [node]) for node in REJECT.blocks(run.nodes)]
