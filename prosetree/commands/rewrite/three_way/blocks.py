"""Merging blocks: their order and nesting, their props, and their tables."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import attrs

from prosetree.commands.rewrite.three_way.passages import find_passages
from prosetree.commands.rewrite.three_way.sequences import choose, merge_units, merge_values
from prosetree.commands.rewrite.three_way.tables import merge_tables
from prosetree.commands.rewrite.three_way.words import merge_inline, merge_passages
from prosetree.conversions.blocks.model import Block, InlineContent, Table, walk
from prosetree.transform.diff.matching import Unit, adds_words


class _Line(NamedTuple):
    """A block without its children, and how deep it is."""

    block: Block
    depth: int


class _Piece(NamedTuple):
    """What is merged as one: a line, or the lines of a passage."""

    lines: Sequence[_Line]
    unit: Unit


def merge_blocks(current: Sequence[Block], base: Sequence[Block], edited: Sequence[Block]) -> list[Block]:
    """Return `current` with the changes that lead from `base` to `edited`."""
    versions = [
        [_Line(attrs.evolve(block, children=()), depth) for block, depth in walk(blocks)]
        for blocks in (current, base, edited)
    ]
    merged = merge_units(_pieces(versions), lambda piece: piece.unit, _merge_piece, _adopt_piece)
    return _nest([line for piece in merged for line in piece.lines])


def unit_of(block: Block) -> Unit:
    """Describe a block, without its children, for matching."""
    return Unit(block.id, (block.type, block.content, block.props), block.text or str(block.props.get("url", "")))


def _pieces(versions: Sequence[Sequence[_Line]]) -> list[list[_Piece]]:
    """Return each version with the lines of each passage as one piece, which matches that of the other versions."""
    units = [[unit_of(line.block) for line in lines] for lines in versions]
    pieces = [
        [_Piece([line], unit) for line, unit in zip(*each, strict=True)] for each in zip(versions, units, strict=True)
    ]
    tables = {index for index, line in enumerate(versions[0]) if isinstance(line.block.content, Table)}
    for spans in reversed(list(find_passages(units, tables))):
        current, base, edited = (lines[span.start : span.stop] for lines, span in zip(versions, spans, strict=True))
        if not all(_holds_text(line.block) for line in (*base, *edited)):
            continue
        if len(current) == 1 and spans[0].start in tables:
            base, edited = [_as_table(base)], [_as_table(edited)]
        elif not all(_holds_text(line.block) for line in current):
            continue
        unit = Unit(None, spans, f"\0{spans[1].start}")
        for version, span, lines in zip(pieces, spans, (current, base, edited), strict=True):
            version[span.start : span.stop] = [_Piece(lines, unit)]
    return pieces


def _holds_text(block: Block) -> bool:
    return not isinstance(block.content, Table) and (bool(block.content) or block.type == "paragraph")


def _as_table(lines: Sequence[_Line]) -> _Line:
    return _Line(Block("table", Table([line.block.text.split("\t") for line in lines])), lines[0].depth)


def _merge_piece(current: _Piece, base: _Piece, edited: _Piece) -> _Piece:
    if not len(current.lines) == len(base.lines) == len(edited.lines) == 1:
        return edited._replace(lines=list(_merge_passage(current.lines, base.lines, edited.lines)))
    ours, shared, theirs = current.lines[0], base.lines[0], edited.lines[0]
    recast = len({type(line.block.content) for line in (ours, shared, theirs)}) > 1
    if recast and theirs.block.content != shared.block.content and adds_words(base.unit, current.unit):
        # Words cannot be carried between a table and text, so both stay.
        return edited._replace(lines=[ours, _Line(attrs.evolve(theirs.block, id=None), ours.depth)])
    return edited._replace(lines=[_merge_line(ours, shared, theirs)])


def _merge_passage(current: Sequence[_Line], base: Sequence[_Line], edited: Sequence[_Line]) -> Iterator[_Line]:
    def holding(line: _Line, content: InlineContent) -> _Line:
        return line._replace(block=attrs.evolve(line.block, content=content))

    versions = current, base, edited
    contents = [[line.block.content for line in lines if isinstance(line.block.content, tuple)] for lines in versions]
    written_as_lines = len(current) == 1 < len(base) and "\n" in current[0].block.text
    for starts, content in merge_passages(contents, one_block=written_as_lines):
        found = [
            holding(lines[index], content) for lines, index in zip(versions, starts, strict=True) if index is not None
        ]
        if len(found) == len(versions):
            yield _merge_line(*found)
        else:
            yield found[0] if starts[0] is not None else _adopt_line(found[0], current[0], base[0])


def _adopt_piece(new: _Piece, current: _Piece, base: _Piece) -> _Piece:
    return new._replace(lines=[_adopt_line(line, current.lines[-1], base.lines[-1]) for line in new.lines])


def _merge_line(current: _Line, base: _Line, edited: _Line) -> _Line:
    ours, shared, theirs = current.block, base.block, edited.block
    kind, content = choose(ours.type, shared.type, theirs.type), choose(ours.content, shared.content, theirs.content)
    if shared.content not in (ours.content, theirs.content):
        content = _merge_content(ours.content, shared.content, theirs.content)
    if ours.type != shared.type and not (ours.content and type(ours.content) is type(content)):
        # The format wrote this block as another kind, and the edit does not fit the original.
        kind, content = (ours.type, ours.content) if theirs.content == shared.content else (theirs.type, theirs.content)
    elif theirs.type != shared.type and not (theirs.content and type(theirs.content) is type(content)):
        content = theirs.content
    props = merge_values(ours.props, shared.props, theirs.props)
    if isinstance(content, Table) and content.rows and "columnWidths" in props:
        columns = sum(cell.props.get("colspan", 1) for cell in content.rows[0])
        if content != ours.content and columns != len(props["columnWidths"]):
            del props["columnWidths"]
    return _Line(Block(kind, content, props=props, id=ours.id), edited.depth + current.depth - base.depth)


def _adopt_line(new: _Line, current: _Line, base: _Line) -> _Line:
    return _Line(new.block, new.depth + current.depth - base.depth)


def _nest(lines: Sequence[_Line]) -> list[Block]:
    """Rebuild the tree; a block deeper than it can be goes as deep as it can."""
    levels: list[list[Block]] = [[]]

    def close_down_to(depth: int) -> None:
        while len(levels) > depth + 1:
            children = levels.pop()
            if children:
                levels[-1][-1] = attrs.evolve(levels[-1][-1], children=children)

    for block, depth in lines:
        close_down_to(max(depth, 0))
        levels[-1].append(block)
        levels.append([])
    close_down_to(0)
    return levels[0]


def _merge_content(
    current: InlineContent | Table, base: InlineContent | Table, edited: InlineContent | Table
) -> InlineContent | Table:
    if isinstance(current, Table) and isinstance(base, Table) and isinstance(edited, Table):
        return merge_tables(current, base, edited)
    if isinstance(current, Table) or isinstance(base, Table) or isinstance(edited, Table):
        return edited
    return merge_inline(current, base, edited)
