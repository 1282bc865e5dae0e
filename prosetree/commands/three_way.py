"""Carrying a rewrite over to the document that it was made from.

Three versions take part: the `current` blocks, the `base` that came back when they were written out and read again,
and the `edited` ones. Where `base` differs from `current`, the format lost something, and that is kept. Where `edited`
differs from `base`, someone made a change, and that is applied. One merge serves blocks, rows, cells and words.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple, TypeVar

import attrs

from prosetree.conversions.block import Block, Cell, Inline, InlineContent, Link, Table, Text, plain_text, runs, walk
from prosetree.schema.values import freeze
from prosetree.transform.diff.alignment import Pairs, align, gaps
from prosetree.transform.diff.inline import split_words
from prosetree.transform.diff.matching import Unit, match_in_order, match_with_moves

_Item = TypeVar("_Item")
_Styles = Mapping[str, Any]


class _Line(NamedTuple):
    """A block without its children, and how deep it is."""

    block: Block
    depth: int


class _Word(NamedTuple):
    """A word or an inline node, with the styles of each of its characters; a link counts as a style here."""

    value: str | Inline
    styles: tuple[_Styles, ...]


def merge_blocks(current: Sequence[Block], base: Sequence[Block], edited: Sequence[Block]) -> list[Block]:
    """Return `current` with the changes that lead from `base` to `edited`."""
    versions = [
        [_Line(attrs.evolve(block, children=()), depth) for block, depth in walk(blocks)]
        for blocks in (current, base, edited)
    ]
    return _nest(_merge_units(versions, lambda line: unit_of(line.block), _merge_line, _adopt_line))


def unit_of(block: Block) -> Unit:
    """Describe a block, without its children, for matching."""
    return Unit(block.id, (block.type, block.content, block.props), block.text or str(block.props.get("url", "")))


def _merge_units(
    versions: Sequence[Sequence[_Item]],
    describe: Callable[[_Item], Unit],
    combine: Callable[[_Item, _Item, _Item], _Item],
    adopt: Callable[[_Item, _Item, _Item], _Item] = lambda new, _current, _base: new,
) -> list[_Item]:
    current, base, edited = ([describe(item) for item in version] for version in versions)
    origins = match_with_moves(base, edited)
    unchanged = {index for index, origin in origins.items() if edited[index].content == base[origin].content}
    return _merge(versions, match_in_order(current, base), origins, unchanged, combine, adopt)


def _merge(
    versions: Sequence[Sequence[_Item]],
    exported: Pairs,
    origins: Mapping[int, int],
    unchanged: set[int],
    combine: Callable[[_Item, _Item, _Item], _Item],
    adopt: Callable[[_Item, _Item, _Item], _Item],
) -> list[_Item]:
    """Merge three sequences, given the pairs of current and base items, and the base item of each edited one.

    `combine` merges the three versions of an item. `adopt` fits a new item in, given the current and base versions of
    the item that it replaces or follows.
    """
    current, base, edited = versions
    current_of = {right: left for left, right in exported}
    surviving = set(origins.values())
    intact = {origins[index] for index in unchanged}

    # What the format dropped, or wrote as something else, comes back; unless that something else has been edited.
    restored: dict[int, list[_Item]] = {}
    stand_ins: set[int] = set()
    last_survivor = _running_survivor(len(base), surviving)
    for lost, written in gaps(exported, len(current), len(base)):
        if intact.issuperset(written):
            stand_ins.update(written)
            anchor = written.start if written else last_survivor[written.start]
            restored.setdefault(anchor, []).extend(current[lost.start : lost.stop])

    merged = list(restored.get(-1, ()))
    previous = -1
    for index, item in enumerate(edited):
        origin = origins.get(index)
        if origin is None or (origin not in current_of and origin not in stand_ins):
            replaced = previous + 1 if previous + 1 not in surviving else previous
            model = next((each for each in (replaced, previous, previous + 1) if each in current_of), None)
            merged.append(item if model is None else adopt(item, current[current_of[model]], base[model]))
        elif origin in current_of:
            merged.append(combine(current[current_of[origin]], base[origin], item))
        if origin is not None:
            merged += restored.get(origin, ())
            previous = origin
    return merged


def _running_survivor(length: int, surviving: set[int]) -> list[int]:
    """For each index up to `length`, the last surviving index before it, or -1."""
    found = [-1]
    for index in range(length):
        found.append(index if index in surviving else found[-1])
    return found


def choose(current: _Item, base: _Item, edited: _Item) -> _Item:
    """Return the edited value if it was edited, and otherwise the current one."""
    return current if edited == base else edited


def _merge_values(current: _Styles, base: _Styles, edited: _Styles) -> dict[str, Any]:
    values = {name: choose(current.get(name), base.get(name), edited.get(name)) for name in {**current, **edited}}
    return {name: value for name, value in values.items() if value is not None}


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
    block = Block(kind, content, props=_merge_values(ours.props, shared.props, theirs.props), id=ours.id)
    return _Line(block, edited.depth + current.depth - base.depth)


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
        return Table(_merge_units([current.rows, base.rows, edited.rows], _unit_of_row, _merge_row))
    if isinstance(current, Table) or isinstance(base, Table) or isinstance(edited, Table):
        return edited
    return _merge_inline(current, base, edited)


def _unit_of_row(row: tuple[Cell, ...]) -> Unit:
    return Unit(None, row, " ".join(cell.text for cell in row))


def _merge_row(current: tuple[Cell, ...], base: tuple[Cell, ...], edited: tuple[Cell, ...]) -> tuple[Cell, ...]:
    if len(current) == len(base) == len(edited):
        return tuple(map(_merge_cell, current, base, edited))
    return tuple(_merge_units([current, base, edited], lambda cell: Unit(None, cell, cell.text), _merge_cell))


def _merge_cell(current: Cell, base: Cell, edited: Cell) -> Cell:
    return Cell(
        _merge_inline(current.content, base.content, edited.content),
        header=choose(current.header, base.header, edited.header),
        props=_merge_values(current.props, base.props, edited.props),
    )


def _merge_inline(current: InlineContent, base: InlineContent, edited: InlineContent) -> InlineContent:
    if base in (current, edited):
        return choose(current, base, edited)
    versions = [_split(content) for content in (current, base, edited)]
    keys: list[list[Hashable]] = [[word.value for word in words] for words in versions]
    origins = {right: left for left, right in align(keys[1], keys[2])}
    return _join(_merge(versions, align(keys[0], keys[1]), origins, set(origins), _merge_word, _adopt_word))


def _merge_word(current: _Word, base: _Word, edited: _Word) -> _Word:
    return _Word(edited.value, tuple(map(_merge_values, current.styles, base.styles, edited.styles)))


def _adopt_word(new: _Word, current: _Word, base: _Word) -> _Word:
    """Give a new word the styles that the format lost on the word that it replaces or follows."""
    lost = {name: value for name, value in current.styles[-1].items() if name not in base.styles[-1]}
    return _Word(new.value, tuple([{**lost, **styles} for styles in new.styles])) if lost else new


def _split(content: InlineContent) -> list[_Word]:
    words: list[_Word] = []
    for is_text, group in groupby(runs(content), lambda run: isinstance(run[0], Text)):
        items, links = zip(*group, strict=True)
        styles = [
            item.styles if link is None else freeze({**item.styles, "link": [link.href, link.title]})
            for item, link in zip(items, links, strict=True)
        ]
        if not is_text:
            words += [_Word(attrs.evolve(item, styles={}), (own,)) for item, own in zip(items, styles, strict=True)]
            continue
        by_character = tuple([own for item, own in zip(items, styles, strict=True) for _ in item.text])
        start = 0
        for word in split_words(plain_text(items)):
            words.append(_Word(word, by_character[start : start + len(word)]))
            start += len(word)
    return words


def _join(words: Sequence[_Word]) -> InlineContent:
    characters = [
        pair
        for word in words
        for pair in zip(word.value if isinstance(word.value, str) else [word.value], word.styles, strict=True)
    ]
    content: list[Text | Link | Inline] = []
    for (is_text, styles), group in groupby(characters, lambda pair: (isinstance(pair[0], str), pair[1])):
        own = {name: value for name, value in styles.items() if name != "link"}
        values: list[Any] = [value for value, _ in group]
        items = [Text("".join(values), own)] if is_text else [attrs.evolve(value, styles=own) for value in values]
        content += [Link(styles["link"][0], items, styles["link"][1])] if "link" in styles else items
    return tuple(content)
