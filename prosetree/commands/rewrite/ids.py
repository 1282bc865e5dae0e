"""Giving a document that was read from a format without ids the ids of the one that it replaces."""

from collections.abc import Mapping
from functools import lru_cache

from prosetree.commands.rewrite.three_way.matching import match_lines, match_wrappers
from prosetree.commands.rewrite.three_way.parts import Part, block_ids, read_parts
from prosetree.commands.rewrite.three_way.tables import pair_tables
from prosetree.schema import Fragment, Node, Schema


def with_ids_of(old: Node, new: Node) -> Node:
    """Return `new`, its blocks under the ids of those in `old` that they match, unless the two share an id."""
    if not _has_ids(old.type.schema) or _is_blank(old) or not block_ids(old).isdisjoint(block_ids(new)):
        return new
    before, after = read_parts(old, {}), read_parts(new, {})
    lines = match_lines(before, after, pair_tables(before, after))
    origins = match_wrappers(lines) | {line: origin for origin, line in lines}
    return _renamed(after, origins)


@lru_cache(maxsize=64)
def _has_ids(schema: Schema) -> bool:
    return any(kind.is_block and "id" in kind.attrs for kind in schema.nodes.values())


def _is_blank(doc: Node) -> bool:
    """Tell whether `doc` is one empty line, as in a new editor, whose id is not worth keeping."""
    while doc.child_count == 1 and not doc.inline_content:
        doc = doc.child(0)
    return doc.inline_content and not doc.child_count


def _renamed(part: Part, origins: Mapping[Part, Part]) -> Node:
    node = part.node
    if part.children:
        unseen = node.children[: node.child_count - len(part.children)]  # a carrier's paragraph
        children = (*unseen, *[_renamed(child, origins) for child in part.children])
        if any(new is not old for new, old in zip(children, node, strict=True)):
            node = node.copy(Fragment(children))
    former = origins[part].node.attrs.get("id") if part in origins and "id" in node.attrs else None
    return node if former is None else node.type.create({**node.attrs, "id": former}, node.content, node.marks)
