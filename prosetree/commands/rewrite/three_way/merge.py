"""The steps of the three-way merge, in order. The package's docstring gives the idea."""

from prosetree.commands.rewrite.conflicts import Referee
from prosetree.commands.rewrite.three_way.building import Builder
from prosetree.commands.rewrite.three_way.disputes import settle
from prosetree.commands.rewrite.three_way.matching import match_tokens
from prosetree.commands.rewrite.three_way.nesting import merged_paths
from prosetree.commands.rewrite.three_way.parts import BASE, CURRENT, NEW, SIDES, read_parts, read_tokens
from prosetree.commands.rewrite.three_way.settled import settled_runs
from prosetree.commands.rewrite.three_way.slots import overlay
from prosetree.commands.rewrite.three_way.tables import merge_columns, pair_tables
from prosetree.commands.rewrite.three_way.text import merged_lines
from prosetree.schema import Node
from prosetree.schema.fragment.diff import equal_but_for_ids


def merge(current: Node, base: Node, new: Node, referee: Referee) -> Node:
    """Return `current` with the changes that lead from `base` to `new`. All three are valid, and of one schema."""
    if equal_but_for_ids(current, new):
        return current  # as when a rewrite is sent twice
    docs = current, base, new
    roots = [read_parts(doc, runs) for doc, runs in zip(docs, settled_runs(docs), strict=True)]

    tables = {side: pair_tables(roots[BASE], roots[side]) for side in SIDES}
    deleted_columns = []
    for table, ours in tables[CURRENT].items():
        if table in tables[NEW]:
            deleted_columns += merge_columns([ours, table, tables[NEW][table]], referee)

    tokens = [[token for line in root.lines() for token in read_tokens(line)] for root in roots]
    scripts = [match_tokens(roots[BASE], roots[side], tables[side]) for side in SIDES]
    slots = settle(overlay(tokens[BASE], scripts, referee), deleted_columns, referee)

    lines = merged_lines(slots, referee)
    return Builder(roots, referee).document(lines, merged_paths(roots, slots, lines, referee))
