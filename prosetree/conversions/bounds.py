"""The limits that all formats share, above all that a small input must not give a huge output.

In memory, a link around 5,000 paragraphs is one string. Written out, it is there 5,000 times. So a document that was
read is weighed, roughly in bytes of output, against its input. Whatever the server accepts must still read back from
its export, so the weight counts only what every format spells out: a mark once for a run of neighbours. The
repetitions within a run are held against `input_bytes` instead, as the server does with the document's JSON.
"""

import gc
from functools import lru_cache
from operator import length_hint
from typing import Any

from prosetree.errors import LimitError
from prosetree.limits import SHALLOW, current_limits
from prosetree.schema import Mark, Node, NodeType, Schema
from prosetree.schema.blocks.bounds import check_table, span_of
from prosetree.schema.json_text import check_nesting
from prosetree.schema.presets.meanings import meanings_of

_ITEM_WEIGHT = 20
"""The weight of a node, or of an item in an attribute's list. A blank line, which is one byte, can give two nodes."""
_FREE_WEIGHT = 500_000
_FREE_INDENTATION = 1_000
_FILLED_IN_WEIGHT = 100
_JSON_TYPES = frozenset({dict, list, tuple, str, int, float, bool, type(None)})


def bounded(doc: Node, input_size: int) -> Node:
    """Return what was read from an input of this size, or raise a `LimitError` if it is past a limit."""
    check_shape(doc)
    weight, spelled_out = _weigh(doc)
    _check_weight(weight, input_size)
    if spelled_out > _FREE_WEIGHT:
        current_limits().check("input_bytes", spelled_out, "with its links and other attributes written out")
    return doc


def check_shape(doc: Node) -> None:
    """Hold the tables and the deepest lines of a document of any schema against the limits."""
    # Under the block schema, whatever makes a table has checked it.
    tables = () if meanings_of(doc.type.schema).family == "blocks" else _table_types(doc.type.schema)
    doc.check()  # after which its depth is known
    is_shallow = doc._nesting() <= SHALLOW
    if is_shallow and not tables:
        return
    level, depth = [doc], 1
    while level:
        below = []
        for node in level:
            if node._type in tables:
                check_table(node)
            elif node._type.inline_content and depth > SHALLOW:
                check_indentation(node, depth)
            if not node._type.inline_content:
                for child in node._content:
                    # What holds a table with cells has three levels in it.
                    if child._content._levels > 2 or not is_shallow or child._type in tables:
                        below.append(child)
        level, depth = below, depth + 1


@lru_cache(maxsize=64)
def _table_types(schema: Schema) -> frozenset[NodeType]:
    meanings = meanings_of(schema)
    return frozenset({kind for kind in schema.nodes.values() if meanings.name_of(kind) == "table"})


def check_listed_cells(rows: object) -> None:
    """Refuse a table in JSON, whose rows have "cells", before any of them is read. What is malformed is let by."""
    if isinstance(rows, list):
        lists = [row.get("cells") for row in rows if isinstance(row, dict)]
        current_limits().check("table_cells", sum([len(cells) for cells in lists if isinstance(cells, list)]))


def check_filled_in(count: int, input_size: int, place: str) -> None:
    """Raise a `LimitError` before more cells or columns are made up than an input of this size may ask for."""
    _check_weight(_FILLED_IN_WEIGHT * count, input_size, place)


def size_of_parsed(data: object) -> int:
    """Return at least how long parsed JSON would be as text, having held that and its nesting against the limits.

    Unlike text, it can hold one list many times over, or even in itself. Going by levels stops at either in time.
    """
    limits = current_limits()
    size = depth = 0
    level: list[Any] = [data]
    while level:
        check_nesting(depth)
        if not _JSON_TYPES.issuperset(map(type, level)):
            level = list(map(_as_json_type, level))
        size += len(level) + sum(map(length_hint, level))
        limits.check("input_bytes", size)
        level = gc.get_referents(*level)  # the items of all lists and dicts, much faster than a loop gives them
        depth += 1
    return size


def _as_json_type(value: Any) -> object:
    """Return an instance of a subclass as one of its base, and `None` for what is not JSON."""
    bases = [kind for kind in (str, dict, list, tuple) if issubclass(type(value), kind)]
    return bases[0](value) if bases else None


def _check_weight(weight: int, input_size: int, place: str = "") -> None:
    """Raise a `LimitError` if about `weight` bytes of output are too much for an input of `input_size`."""
    factor = current_limits().expansion
    if weight > _FREE_WEIGHT + factor * input_size:
        raise LimitError(
            f"{place}{': ' if place else ''}the input would grow to more than {factor:,} times its size, "
            "by what it repeats or leaves to be filled in (the limit expansion)"
        )


def check_indentation(textblock: Node, depth: int) -> None:
    """Raise a `LimitError` for many short lines deep down, as Markdown and plain text indent each one of them."""
    factor = current_limits().expansion
    if depth > max(factor, SHALLOW):
        lines = sum([1 if child.text is None else child.text.count("\n") for child in textblock])
        if lines * depth > _FREE_INDENTATION + factor * textblock.node_size:
            raise LimitError(
                f"{lines:,} short lines, {depth} nodes deep, would be indented by more than {factor:,} times their "
                "size (the limit expansion)"
            )


def _weigh(doc: Node) -> tuple[int, int]:
    """Return a document's weight, and the size of its attributes and columns if each is written wherever it applies."""
    items = characters = repeated = 0
    mark_sizes: dict[Mark, int] = {}
    parents, tables = [doc], _table_types(doc.type.schema)
    for parent in parents:  # It grows on the way.
        items += parent._content._count
        if parent._type in tables:  # Some formats have an entry for each column.
            repeated += _ITEM_WEIGHT * sum([span_of(cell, "colspan") for cell in parent.child(0)])
        open_marks: tuple[Mark, ...] = ()
        for node in parent._content:
            if node._text is None:
                if node._content._count:
                    parents.append(node)
                if node._attrs and node._attrs is not node._type.default_attrs:
                    for name, value in node._attrs.items():
                        if type(value) is str:
                            if len(value) > _ITEM_WEIGHT and not _is_default(node, name):
                                characters += len(value)
                        elif isinstance(value, list | dict) and not _is_default(node, name):
                            more_characters, more_items = _size_of(value)
                            characters, items = characters + more_characters, items + more_items
            for mark in node._marks:
                if mark.attrs:
                    if (size := mark_sizes.get(mark)) is None:
                        size = mark_sizes[mark] = _size_of(mark.attrs)[0]
                    if mark in open_marks:
                        repeated += size
                    else:
                        characters += size
            open_marks = node._marks
    return characters + _ITEM_WEIGHT * items, characters + repeated


def _is_default(node: Node, name: str) -> bool:
    return bool(node._attrs[name] == (node._type.spec.get("attrs", {}).get(name) or {}).get("default"))


def _size_of(value: Any) -> tuple[int, int]:
    """Return the characters of the strings in a JSON value, and the number of its items."""
    characters, values = 0, [value]
    for each in values:
        if isinstance(each, str):
            characters += len(each)
        elif isinstance(each, dict):
            characters += sum(map(len, each))
            values += each.values()
        elif isinstance(each, list):
            values += each
    return characters, len(values) - 1
