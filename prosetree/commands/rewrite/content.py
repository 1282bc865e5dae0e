"""Setting a whole new content, as the small steps that lead to it."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from prosetree.commands.rewrite.three_way.blocks import merge_blocks, unit_of
from prosetree.commands.rewrite.three_way.sequences import choose
from prosetree.conversions import from_blocks, to_blocks
from prosetree.conversions.blocks.model import walk
from prosetree.errors import ContentError, brief
from prosetree.limits import paused_gc
from prosetree.schema import Fragment, Node, is_carrier
from prosetree.schema.blocks.spec import is_block_schema, require_block_schema
from prosetree.transform import Transform, diff_steps
from prosetree.transform.diff.matching import match_with_moves


class _Entry(NamedTuple):
    """A block's container, and the carrier of its list if it has one."""

    container: Node
    carrier: Node | None


def set_content(tr: Transform, doc: Node, *, base: Node | None = None) -> bool:
    """Make `doc` the content, in steps as small as the difference. Returns whether there is any.

    If `doc` shares no id with the present content, as when it was read from Markdown, its blocks take the ids of those
    that they match. `base` is the present content as it came back from the same format before the rewrite: with it,
    only what differs between `base` and `doc` is applied, so whatever the format could not carry is kept.
    """
    schema = tr.doc.type.schema
    for given in (doc,) if base is None else (doc, base):
        if not isinstance(given, Node) or given.type is not tr.doc.type:
            raise ContentError(f"expected a document of the same schema, not {brief(given)}")
        given.check()
    with paused_gc():
        if base is not None:
            require_block_schema(schema, "merging against a base")
            doc = _with_ids_of(tr.doc, _merged(tr.doc, base, doc))
        elif is_block_schema(schema) and not _is_blank(tr.doc) and _ids(tr.doc).isdisjoint(_ids(doc)):
            doc = _with_ids_of(tr.doc, doc)
        steps = diff_steps(tr.doc, doc)
        for step in steps:
            tr.step(step)
    return bool(steps)


def _merged(current: Node, base: Node, edited: Node) -> Node:
    blocks = merge_blocks(to_blocks(current), to_blocks(base), to_blocks(edited))
    front_matter = choose(*[doc.attrs["frontMatter"] for doc in (current, base, edited)])
    if blocks == to_blocks(current) and front_matter == current.attrs["frontMatter"]:
        return current
    return from_blocks(blocks, schema=current.type.schema, front_matter=front_matter)


def _entries(group: Node, carrier: Node | None = None) -> Iterator[_Entry]:
    """Yield the blocks in a group and below it, in the order of `walk`."""
    for container in group:
        holds_list = is_carrier(container, group)
        if not holds_list:
            yield _Entry(container, carrier)
        if container.child_count > 1:
            yield from _entries(container.child(1), container if holds_list else None)


def _is_blank(doc: Node) -> bool:
    """Tell whether `doc` is one empty paragraph, as in a new editor, whose id is not worth keeping."""
    only = doc.child(0).child(0).child(0)
    return doc.child(0).content.size == 4 and only.type.name == "paragraph"


def _ids(doc: Node) -> set[str]:
    return {entry.container.attrs["id"] for entry in _entries(doc.child(0))} - {None}


def _with_ids_of(old: Node, new: Node) -> Node:
    """Return `new` with the ids of the blocks and carriers of `old` that its own are matched with."""
    old_entries, new_entries = list(_entries(old.child(0))), list(_entries(new.child(0)))
    origins = match_with_moves(*[[unit_of(block) for block, _ in walk(to_blocks(doc))] for doc in (old, new)])
    block_ids = {index: old_entries[origin].container.attrs["id"] for index, origin in origins.items()}

    # A carrier goes by the index of its first item, and takes the first old carrier that one of its items was in.
    carrier_ids: dict[int, str] = {}
    first_items: dict[int, int] = {}
    used: set[str] = set()
    for index, entry in enumerate(new_entries):
        if entry.carrier is not None:
            first = first_items.setdefault(id(entry.carrier), index)
            former = old_entries[origins[index]].carrier if index in origins else None
            if former is not None and first not in carrier_ids and former.attrs["id"] not in used:
                carrier_ids[first] = former.attrs["id"]
                used.add(former.attrs["id"])
    return new.copy(Fragment.from_(_Renamer(block_ids, carrier_ids).group(new.child(0))))


class _Renamer:
    def __init__(self, block_ids: Mapping[int, str], carrier_ids: Mapping[int, str]) -> None:
        self._block_ids = block_ids
        self._carrier_ids = carrier_ids
        self._index = 0

    def group(self, group: Node) -> Node:
        containers = []
        for container in group:
            holds_list = is_carrier(container, group)
            block_id = (self._carrier_ids if holds_list else self._block_ids).get(self._index, container.attrs["id"])
            self._index += not holds_list
            content, *children = container.children
            parts = [content, self.group(children[0])] if children else container.content
            containers.append(container.type.create({**container.attrs, "id": block_id}, parts))
        return group.copy(Fragment(containers))
