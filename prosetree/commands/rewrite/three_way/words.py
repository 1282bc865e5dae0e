"""Merging inline content word by word, also across the boundaries of blocks."""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from operator import attrgetter
from typing import Any, NamedTuple

import attrs

from prosetree.commands.rewrite.three_way.sequences import choose, merge_aligned, merge_values
from prosetree.conversions.blocks.model import Inline, InlineContent, Link, Text, plain_text, runs
from prosetree.schema.values import EMPTY, freeze
from prosetree.transform.diff.alignment import align
from prosetree.transform.diff.inline import WORD, split_words

Starts = tuple[int | None, int | None, int | None]
"""Which block of the current, base and edited version starts at a place, if one does."""


class _Word(NamedTuple):
    """A word or an inline node, with the styles of each of its characters; a link counts as a style here.

    A boundary between blocks is a line break that `starts` a block.
    """

    value: str | Inline
    styles: tuple[Mapping[str, Any], ...]
    starts: Starts | None = None


def merge_inline(current: InlineContent, base: InlineContent, edited: InlineContent) -> InlineContent:
    """Return `current` with the changes that lead from `base` to `edited`."""
    if base in (current, edited):
        return choose(current, base, edited)
    return _join(_merge([_split(content) for content in (current, base, edited)]))


def merge_passages(
    versions: Sequence[Sequence[InlineContent]], one_block: bool = False
) -> list[tuple[Starts, InlineContent]]:
    """Merge the texts of some blocks that each version cuts elsewhere. With `one_block`, the cuts are line breaks."""
    streams: list[list[_Word]] = [[], [], []]
    for version, contents in enumerate(versions):
        for index, content in enumerate(contents):
            current, base, edited = (index if each == version else None for each in range(3))
            boundary = _Word("\n", (EMPTY,), None if one_block else (current, base, edited))
            streams[version] += [boundary, *_split(content)] if index else _split(content)
    blocks: list[tuple[Starts, list[_Word]]] = [((0, 0, 0), [])]
    for word in _merge(streams):
        if word.starts:
            blocks.append((word.starts, []))
        else:
            blocks[-1][1].append(word)
    return [(starts, _join(words)) for starts, words in blocks]


def _merge(versions: Sequence[Sequence[_Word]]) -> list[_Word]:
    keys: list[list[Hashable]] = [[word.value for word in words] for words in versions]
    origins = {right: left for left, right in align(keys[1], keys[2])}
    exported = align(keys[0], keys[1])
    merged = merge_aligned(
        versions, exported, origins, set(origins), _combine, _adopt, attrgetter("value"), moved={}, keep_both=False
    )
    return list(_kept_apart(merged))


def _kept_apart(words: Sequence[_Word]) -> Iterator[_Word]:
    """Put a space between words of the two sides that would run together, as the space between them was deleted."""
    for before, word in pairwise([_Word("", ()), *words]):
        left, right = before.value, word.value
        if isinstance(left, str) and isinstance(right, str) and all(map(WORD.fullmatch, (left, right, left + right))):
            yield _Word(" ", (EMPTY,))
        yield word


def _combine(current: _Word, base: _Word, edited: _Word) -> _Word:
    styles = tuple(map(merge_values, current.styles, base.styles, edited.styles))
    if current.starts and base.starts and edited.starts:
        return _Word(edited.value, styles, (current.starts[0], base.starts[1], edited.starts[2]))
    return _Word(edited.value, styles, (current if bool(edited.starts) == bool(base.starts) else edited).starts)


def _adopt(new: _Word, current: _Word, base: _Word) -> _Word:
    """Give a new word the styles that the format lost on the word that it replaces or follows."""
    lost = {name: value for name, value in current.styles[-1].items() if name not in base.styles[-1]}
    return new._replace(styles=tuple([{**lost, **styles} for styles in new.styles])) if lost else new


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
        for line in re.split("(\n)", plain_text(items)):
            for word in split_words(line):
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
