"""Setting aside the blocks that nobody changed, so that a merge does its real work only where something did.

A block is settled if the rewrite left it as it is in the base, and the current document has a block with the same text
at the same place. The result then has the current block, whatever marks and attributes the base had lost. Settled
siblings in a row take part in the merge as a single line.
"""

from collections.abc import Hashable, Iterator, Sequence

from prosetree.alignment import align
from prosetree.commands.rewrite.three_way.parts import BASE, CURRENT, NEW, VERSIONS, Run, role_of
from prosetree.schema import Node
from prosetree.schema.values import same_value

_LARGE = 400
"""The size from which it pays to look for settled blocks inside a node that is not settled itself."""

_Place = tuple[int, int, int]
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

    # A block's container is taken apart by no one, and its first child may be a carrier's.
    found = [] if parents[CURRENT].type.name == "blockContainer" else list(_runs_among(siblings))
    done = [0, 0, 0]
    for place, length in [*found, ((len(siblings[CURRENT]), len(siblings[BASE]), len(siblings[NEW])), 0)]:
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


def _runs_among(siblings: Sequence[Sequence[Node]]) -> Iterator[tuple[_Place, int]]:
    """Yield where each run of settled siblings starts, and its length."""
    current, base, new = siblings
    ids = [{node.attrs.get("id") for node in nodes} - {None} for nodes in siblings]
    # Where a side has the ids of the base, equal blocks with other ids are other blocks.
    current_ids, new_ids = (not ids[BASE].isdisjoint(ids[side]) for side in (CURRENT, NEW))

    def count_equal(triples: Iterator[tuple[Node, Node, Node]]) -> int:
        count = 0
        for ours, shared, theirs in triples:
            if not (same_block(shared, theirs, new_ids) and same_block(shared, ours, current_ids)):
                break
            count += 1
        return count

    head = count_equal(zip(current, base, new, strict=False))
    rest = [nodes[head:] for nodes in siblings]
    tail = count_equal(zip(reversed(rest[CURRENT]), reversed(rest[BASE]), reversed(rest[NEW]), strict=False))
    middle = [nodes[: len(nodes) - tail] for nodes in rest]
    if head:
        yield (0, 0, 0), head
    start, length = (0, 0, 0), 0
    for place in _settled_places(middle, current_ids, new_ids):
        if length and place != (start[CURRENT] + length, start[BASE] + length, start[NEW] + length):
            yield (start[CURRENT] + head, start[BASE] + head, start[NEW] + head), length
            length = 0
        start, length = start if length else place, length + 1
    if length:
        yield (start[CURRENT] + head, start[BASE] + head, start[NEW] + head), length
    if tail:
        yield (len(current) - tail, len(base) - tail, len(new) - tail), tail


def _settled_places(siblings: Sequence[Sequence[Node]], current_ids: bool, new_ids: bool) -> Iterator[_Place]:
    if not all(siblings):
        return
    texts = [[_text(node) for node in nodes] for nodes in siblings]

    def partners(side: int, with_ids: bool) -> dict[int, int]:
        # Blocks without text all look the same, and are better matched once their neighbours are.
        keys: list[list[Hashable]] = [
            [
                (text, node.attrs.get("id") if with_ids else None) if text.strip("\n") else object()
                for node, text in zip(siblings[each], texts[each], strict=True)
            ]
            for each in (BASE, side)
        ]
        return dict(align(keys[0], keys[1]))

    in_current = partners(CURRENT, current_ids)
    for index, in_new in partners(NEW, new_ids).items():
        if index in in_current and same_block(siblings[BASE][index], siblings[NEW][in_new], new_ids):
            yield in_current[index], index, in_new


def _text(node: Node) -> str:
    """Return the text in a node, with a line end after each node in it but text."""
    return "".join([child._text or _text(child) for child in node._content]) + "\n"


def same_block(one: Node, another: Node, with_ids: bool) -> bool:
    """Tell whether two nodes are equal, or without `with_ids` equal but for the ids of their blocks."""
    if with_ids or one is another:
        return one.eq(another)
    # This runs for every node of a long document, so it reads the slots.
    if one._size != another._size or one._type is not another._type or one._marks != another._marks:
        return False
    attributes, others = one._attrs, another._attrs
    if attributes is not others:
        if "id" in attributes and one._type.is_block:
            attributes = {**attributes, "id": others["id"]}
        if not same_value(attributes, others):
            return False
    if one._type.inline_content:
        return one._content.eq(another._content)
    for child, partner in zip(one._content, another._content, strict=False):
        if not same_block(child, partner, False):
            return False
    return True
