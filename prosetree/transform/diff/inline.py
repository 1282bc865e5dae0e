"""The steps between two runs of inline content.

The text is compared first, by whole words and with no regard to marks, so that making a word bold replaces no text.
Once both have the same text, their marks are compared position by position.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby
from typing import NamedTuple

from prosetree.alignment import align, gaps
from prosetree.limits import late_pattern
from prosetree.schema import Fragment, Mark, Node, Slice, utf16_length
from prosetree.transform.mark_steps import AddMarkStep, RemoveMarkStep
from prosetree.transform.replace_steps import ReplaceStep
from prosetree.transform.step import Step

# Scripts written without spaces have no words to go by, so each of their characters is one.
_UNSPACED = "\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff"
_COMBINING = "\u0300-\u036f\u0900-\u0963\u200d\ufe0f"
_LETTER = rf"[^\W{_UNSPACED}]"
WORD = late_pattern(rf"{_LETTER}+(?:[{_COMBINING}]+{_LETTER}*)*|[{_UNSPACED}]")
_TOKEN = late_pattern(rf"{WORD.pattern}|\s+|.", re.DOTALL)


class Edit(NamedTuple):
    """A range of old content, and the range of new content that takes its place."""

    old_start: int
    old_end: int
    new_start: int
    new_end: int


def split_words(text: str) -> list[str]:
    """Split text into words, stretches of space and single other characters."""
    return _TOKEN.findall(text)


def word_edits(old: Sequence[str | Node], new: Sequence[str | Node], bridge_spaces: bool = True) -> list[Edit]:
    """Return where two lists of words and inline nodes differ, in positions.

    With `bridge_spaces`, changes with only a space between them are one.
    """
    old_at, new_at = ([0, *accumulate(map(_size, tokens))] for tokens in (old, new))
    edits: list[Edit] = []
    previous_stop = -2
    for left, right in gaps(align(old, new), len(old), len(new)):
        edit = Edit(old_at[left.start], old_at[left.stop], new_at[right.start], new_at[right.stop])
        if bridge_spaces and left.start == previous_stop + 1 and old[previous_stop] == " ":
            first = edits.pop()
            edit = edit._replace(old_start=first.old_start, new_start=first.new_start)
        edits.append(edit)
        previous_stop = left.stop
    return edits


def _size(token: str | Node) -> int:
    return utf16_length(token) if isinstance(token, str) else token.node_size


def _tokens(content: Fragment) -> list[str | Node]:
    """Return the words and the other inline nodes of `content`, without marks. A word may span text nodes."""
    tokens: list[str | Node] = []
    for is_text, nodes in groupby(content, lambda node: node.is_text):
        if is_text:
            tokens += split_words("".join(node.text_content for node in nodes))
        else:
            tokens += [node.mark(()) for node in nodes]
    return tokens


def text_steps(old: Fragment, new: Fragment, start: int) -> Iterator[Step]:
    """Yield the steps that give `old`, which stands at `start`, the words and inline nodes of `new`."""
    for edit in word_edits(_tokens(old), _tokens(new)):
        from_ = start + edit.new_start  # The earlier steps have made all before this edit like `new`.
        yield ReplaceStep(from_, from_ + edit.old_end - edit.old_start, Slice(new.cut(edit.new_start, edit.new_end)))


def mark_steps(old: Fragment, new: Fragment, start: int) -> list[Step]:
    """Return the steps that give `old` the marks of `new`, which has the same text."""
    # For each mark, the ranges that lose it and those that gain it. Ranges that touch are joined.
    removed: dict[Mark, list[list[int]]] = {}
    added: dict[Mark, list[list[int]]] = {}
    for from_, to, before, after in _overlaps(old, new):
        for ranges, marks, others in ((removed, before, after), (added, after, before)):
            for mark in marks:
                if mark not in others:
                    spans = ranges.setdefault(mark, [])
                    if spans and spans[-1][1] == from_:
                        spans[-1][1] = to
                    else:
                        spans.append([from_, to])
    return [
        kind(start + from_, start + to, mark)
        for kind, ranges in ((RemoveMarkStep, removed), (AddMarkStep, added))
        for mark, spans in ranges.items()
        for from_, to in spans
    ]


def _overlaps(old: Fragment, new: Fragment) -> Iterator[tuple[int, int, tuple[Mark, ...], tuple[Mark, ...]]]:
    """Yield each stretch in which neither fragment changes node, with the marks that each has there."""
    old_nodes, new_nodes = iter(old), iter(new)
    pos = old_end = new_end = 0
    while pos < min(old.size, new.size):
        if old_end == pos:
            one = next(old_nodes)
            old_end += one.node_size
        if new_end == pos:
            other = next(new_nodes)
            new_end += other.node_size
        yield pos, min(old_end, new_end), one.marks, other.marks
        pos = min(old_end, new_end)
