"""Setting aside the blocks that nobody changed, so that a merge does its real work only where something did.

A block is settled if the rewrite left it as it is in the base, and the current document has a block with the same text
at the same place. The result then has the current block, whatever marks and attributes the base had lost. Settled
siblings in a row take part in the merge as a single line.
"""

from collections.abc import Hashable, Iterator, Sequence
from operator import add

from prosetree.alignment import align
from prosetree.commands.rewrite.three_way.parts import BASE, CURRENT, NEW, VERSIONS, Run, role_of
from prosetree.schema import Node
from prosetree.schema.fragment.diff import equal_but_for_ids

_LARGE = 400
"""The size from which it pays to look for settled blocks inside a node that is not settled itself."""
_WINDOW = 32

_Place = list[int]
"""The index of a block among its siblings in each version."""


def settled_runs(docs: Sequence[Node]) -> list[dict[int, Run]]:
    """Return, for each version, the runs of settled blocks by their positions."""
    runs: list[dict[int, Run]] = [{}, {}, {}]
    _search(docs, [0, 0, 0], runs)
    return runs


def _search(parents: Sequence[Node], starts: Sequence[int], runs: list[dict[int, Run]]) -> None:
    if any(parent.inline_content or role_of(parent.type) == "table" for parent in parents):
        return
    siblings = [parent.children for parent in parents]

    def positions(place: Sequence[int]) -> list[int]:
        return [starts[each] + parents[each].content.cut_by_index(0, place[each]).size for each in VERSIONS]

    # An only child is entered at once, rather than read twice. So is a block's container, as it may be a carrier.
    is_entered = parents[BASE].type.name == "blockContainer" or all(len(nodes) == 1 for nodes in siblings)
    found = [] if is_entered else _Siblings(siblings).runs()
    done = [0, 0, 0]
    for place, length in [*found, ([*map(len, siblings)], 0)]:
        between = [siblings[each][done[each] : place[each]] for each in VERSIONS]
        if len(between[CURRENT]) == len(between[BASE]) == len(between[NEW]):
            for step, nodes in enumerate(zip(*between, strict=True)):
                is_worth_it = nodes[BASE].node_size > _LARGE or len(siblings[BASE]) == 1
                if is_worth_it and nodes[CURRENT].type is nodes[BASE].type is nodes[NEW].type:
                    _search(nodes, [pos + 1 for pos in positions([index + step for index in done])], runs)
        if length:
            run = Run(len(runs[BASE]), length)
            for version, pos in enumerate(positions(place)):
                runs[version][pos] = run
        done = [index + length for index in place]


class _Siblings:
    """The three versions of some siblings."""

    def __init__(self, versions: Sequence[Sequence[Node]]) -> None:
        self._versions = versions
        # Where a side has the ids of the base, equal blocks with other ids are other blocks. The ends tell if it has.
        ids = [{node.attrs.get("id") for node in (*nodes[:_WINDOW], *nodes[-_WINDOW:])} - {None} for nodes in versions]
        self._has_ids = [not ids[BASE].isdisjoint(own) for own in ids]
        self._is_same = [Node.eq if has_ids else equal_but_for_ids for has_ids in self._has_ids]

    def runs(self) -> list[tuple[_Place, int]]:
        """Return where each run of settled siblings starts, and its length."""
        runs: list[tuple[_Place, int]] = []
        for place, length in self._stretches():
            if runs and place == [index + runs[-1][1] for index in runs[-1][0]]:
                runs[-1] = runs[-1][0], runs[-1][1] + length
            elif length:
                runs.append((place, length))
        return runs

    def _stretches(self) -> Iterator[tuple[_Place, int]]:
        """Go through the three in step while they are equal. Where they are not, look ahead until they meet again."""
        versions = self._versions
        place, window = [0, 0, 0], _WINDOW
        head = self._count_equal(zip(*versions, strict=False))
        tail = self._count_equal(zip(*[reversed(nodes[head:]) for nodes in versions], strict=False))
        ends = [len(nodes) - tail for nodes in versions]
        yield place, head
        place = [head] * len(versions)
        while True:
            ahead = [versions[each][place[each] : min(place[each] + window, ends[each])] for each in VERSIONS]
            found = [[*map(add, place, offsets)] for offsets in self._settled_among(ahead)]
            yield from ((each, 1) for each in found)
            if all(place[each] + window >= ends[each] for each in VERSIONS):
                break
            if not found:
                window *= 4
                continue
            place, window = [index + 1 for index in found[-1]], _WINDOW
            rest = [map(versions[each].__getitem__, range(place[each], ends[each])) for each in VERSIONS]
            length = self._count_equal(zip(*rest, strict=False))
            yield place, length
            place = [index + length for index in place]
        yield ends, tail

    def _count_equal(self, triples: Iterator[tuple[Node, ...]]) -> int:
        same_in_current, _, same_in_new = self._is_same
        count = 0
        for current, base, new in triples:
            if not (same_in_new(base, new) and same_in_current(base, current)):
                break
            count += 1
        return count

    def _settled_among(self, versions: Sequence[Sequence[Node]]) -> Iterator[_Place]:
        if not all(versions):
            return
        texts = [[_text(node) for node in nodes] for nodes in versions]

        def keys(version: int, side: int) -> list[Hashable]:
            # Blocks without text all look the same, and are better matched once their neighbours are.
            return [
                (text, node.attrs.get("id") if self._has_ids[side] else None) if text.strip("\n") else object()
                for node, text in zip(versions[version], texts[version], strict=True)
            ]

        in_current = dict(align(keys(BASE, CURRENT), keys(CURRENT, CURRENT)))
        for index, in_new in align(keys(BASE, NEW), keys(NEW, NEW)):
            if index in in_current and self._is_same[NEW](versions[BASE][index], versions[NEW][in_new]):
                yield [in_current[index], index, in_new]


def _text(node: Node) -> str:
    """Return the text in a node, with a line end after each node in it but text."""
    return "".join([child.text or _text(child) for child in node]) + "\n"
