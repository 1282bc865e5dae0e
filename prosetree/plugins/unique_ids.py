"""The plugin that gives every block an id that no other block has.

Splitting or pasting a block copies its id. So after each edit the plugin looks at the *arrivals*, the blocks that start
in a range that the edit inserted, and gives a new id to each that has none or shares one. It never walks the document
for a small edit: `block_by_id` finds the other holders of an id.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import islice

from prosetree.conversions.suggestions.marks import edge, holds_suggestions, suggestion_marks
from prosetree.errors import PluginError, brief
from prosetree.limits import with_stack
from prosetree.schema import Fragment, Node, NodeType, Schema, Slice
from prosetree.schema.blocks.ids import new_id, nodes_by_id
from prosetree.schema.presets.meanings import meanings_of
from prosetree.state import EditorState, Plugin, PluginKey, Props, Transaction
from prosetree.state.changed_ranges import inserted_ranges
from prosetree.transform import AttrStep, ReplaceStep, Step, StepMap

_KEY: PluginKey[None] = PluginKey("unique-ids")
_LONG_PASTE = 500
"""A paste of this many positions gets its ids beforehand. A shorter one mostly merges into the text at the caret."""
_MANY = 50
_POSITIONS_A_SEARCH = 500
"""A search for an id costs about as much as walking this far, so for many new blocks one walk is cheaper."""


@lru_cache(maxsize=64)
def types_with_ids(schema: Schema) -> frozenset[NodeType]:
    """Return the block types whose `id` attribute says which block it is, as Tiptap's UniqueID extension has it.

    On a type of the application's own, an `id` may as well name a video or a record. So such a type counts only if it
    holds content, and paragraphs or containers have ids too. Inline nodes, such as mentions, never count.
    """
    meanings = meanings_of(schema)
    have_id = [kind for kind in schema.nodes.values() if kind.is_block and "id" in kind.attrs]
    optional = [kind for kind in have_id if kind.attrs["id"].has_default and not kind.attrs["id"].default]
    if "blockContainer" in schema.nodes:
        return frozenset(kind for kind in optional if not kind.is_in_group("blockContent") and not kind.is_leaf)
    everywhere = meanings.node("paragraph") in optional
    return frozenset(
        kind
        for kind in optional
        if kind is not schema.top_node_type and (meanings.of(kind) or (everywhere and not kind.is_leaf))
    )


def _holds_blocks(node: Node) -> bool:
    """Tell whether a node with an id may lie inside this one."""
    if node.type.name == "blockContainer":
        return node.child_count > 1
    return not (node.inline_content or node.is_leaf or node.type.is_in_group("blockContent"))


def unique_ids(make_id: Callable[[], str] = new_id) -> Plugin[None]:
    """Return the plugin that gives an id from `make_id` to each new block that has none, or has another block's.

    The block that was there first keeps its id. Steps that were received from an authority are left as they are.
    """
    if not callable(make_id):
        raise PluginError(f"make_id must be a function that returns an id, not {brief(make_id)}")
    props = Props(transform_pasted=partial(_with_ids, make_id))
    return Plugin(key=_KEY, props=props, append_transaction=partial(_append_ids, make_id))


@with_stack
def _with_ids(make_id: Callable[[], str], state: EditorState, slice: Slice) -> Slice:
    """Give the blocks of a long paste their ids beforehand, as afterwards each would take a step of its own."""
    if slice.size < _LONG_PASTE:
        return slice
    fresh, selection, kinds = free_ids(state.doc, make_id), state.selection, types_with_ids(state.schema)

    def is_taken(block_id: str) -> bool:
        holder = next(nodes_by_id(state.doc, block_id), None)
        return holder is not None and not (selection.from_ < holder.after and holder.before < selection.to)

    def named(node: Node) -> Node:
        if node.type in kinds and (not node.attrs["id"] or is_taken(node.attrs["id"])):
            node = node.type.create({**node.attrs, "id": next(fresh)}, node.content, node.marks)
        return node.copy(Fragment([named(child) for child in node])) if _holds_blocks(node) else node

    return Slice(Fragment(map(named, slice.content)), slice.open_start, slice.open_end)


def _append_ids(
    make_id: Callable[[], str], transactions: Sequence[Transaction], _old: EditorState, state: EditorState
) -> Transaction | None:
    for tr in transactions:
        if any(map(_may_bring_ids, tr.steps)):
            break
    else:
        return None
    repair = state.tr
    arrivals = _ids_in(state.doc, inserted_ranges(_own_maps(transactions)))
    renewed = _assign(repair, list(_lacking(state.doc, arrivals)), make_id)
    return repair.set_stored_marks(state.stored_marks) if renewed else None


def renew_ids(tr: Transaction, make_id: Callable[[], str] = new_id) -> bool:
    """Give a new id to each block of the whole document that has none, or has that of a block before it."""
    seen: set[str | None] = {None, ""}
    lacking = []
    for pos, block_id in _ids_in(tr.doc, [(0, tr.doc.content.size)]).items():
        if block_id in seen:
            lacking.append(pos)
        seen.add(block_id)
    return _assign(tr, lacking, make_id)


def _may_bring_ids(step: Step) -> bool:
    """Tell quickly whether a step could add a block or change an id, which typing cannot."""
    if isinstance(step, ReplaceStep):
        first = step.slice.content.first_child
        return first is not None and not first.is_inline
    return step.attr == "id" if isinstance(step, AttrStep) else bool(step.get_map().ranges)


def _own_maps(transactions: Sequence[Transaction]) -> Iterator[StepMap]:
    """Yield maps that insert what this editor's own steps brought, and that move it as all later steps do."""
    for tr in transactions:
        first = 0
        if (taken_back := tr.get_meta("rebased")) is not None:
            redone = [index for index in map(tr.mapping.get_mirror, range(taken_back)) if index is not None]
            first = min(redone, default=len(tr.steps))
        for step, step_map in zip(tr.steps[first:], tr.mapping.maps[first:], strict=True):
            yield StepMap((step.pos, 1, 1)) if isinstance(step, AttrStep) and step.attr == "id" else step_map


def _ids_in(doc: Node, ranges: Iterable[tuple[int, int]]) -> dict[int, str | None]:
    """Return the position and id of each node with an id that starts in one of the ranges."""
    found: dict[int, str | None] = {}
    kinds = types_with_ids(doc.type.schema)

    def visit(node: Node, pos: int, _parent: Node | None, _index: int) -> bool:
        if pos >= start and node.type in kinds:
            found[pos] = node.attrs["id"]
        return _holds_blocks(node)

    for start, end in ranges:
        doc.nodes_between(start, end, visit)
    return found


def _lacking(doc: Node, arrivals: dict[int, str | None]) -> Iterator[int]:
    """Yield the arrivals that have no id, or that of an earlier arrival, or of a block that was there before."""
    walking = len(arrivals) > _MANY and doc.content.size < _POSITIONS_A_SEARCH * len(arrivals)
    others = _ids_in(doc, [(0, doc.content.size)] if walking else [])
    seen = {block_id for pos, block_id in others.items() if pos not in arrivals}
    for pos, block_id in arrivals.items():
        holders = nodes_by_id(doc, block_id) if block_id and not walking else ()
        if not block_id or block_id in seen or any(holder.before not in arrivals for holder in holders):
            yield pos
        seen.add(block_id)


def _assign(tr: Transaction, positions: list[int], make_id: Callable[[], str]) -> bool:
    if positions and holds_suggestions(tr.doc):
        positions = [pos for pos in positions if not _is_suggested_twin(tr.doc, pos)]
    for pos, block_id in zip(positions, free_ids(tr.doc, make_id), strict=False):
        tr.step(AttrStep(pos, "id", block_id))
    return bool(positions)


def _is_suggested_twin(doc: Node, pos: int) -> bool:
    """Tell whether a block shares its id only as a suggestion moves or replaces it, so that one of the two will go."""
    node = doc.node_at(pos)
    holders = list(islice(nodes_by_id(doc, node.attrs["id"]), 3)) if node and node.attrs["id"] else []
    fates = [_suggested_as(doc, holder.before) for holder in holders]
    return len(fates) == 2 and any("deletion" in one and "insertion" in other for one, other in (fates, fates[::-1]))


def _suggested_as(doc: Node, pos: int) -> set[str]:
    """Return the marks of the suggestions on a block, around it, and on the start and the end of its text."""
    place = doc.resolve(pos)
    block = place.node_after or doc
    nodes = [*map(place.node, range(place.depth + 1)), block, edge(block, 0), edge(block, -1)]
    return {mark.type.name for node in nodes if node for mark in suggestion_marks(node)}


def free_ids(doc: Node, make_id: Callable[[], str]) -> Iterator[str]:
    """Yield ids that are not in `doc`, passing over those that are, as a counter that starts anew will give."""
    made: set[str] = set()
    repeats = 0
    while repeats < 100:
        block_id = make_id()
        if not isinstance(block_id, str) or not block_id:
            raise PluginError(f"make_id must return a string that is not empty, not {brief(block_id)}")
        repeats = repeats + 1 if block_id in made else 0
        made.add(block_id)
        if not repeats and next(nodes_by_id(doc, block_id), None) is None:
            yield block_id
    raise PluginError(f"make_id keeps returning ids that are in use, such as {brief(block_id)}")
