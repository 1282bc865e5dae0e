"""Inline content as flat runs, and the nesting of their marks that takes the fewest spans."""

from collections.abc import Callable, Container, Iterator
from itertools import groupby, pairwise
from typing import Any, TypeAlias

import attrs

from prosetree.conversions.blocks.model import Inline, InlineContent, runs
from prosetree.conversions.markdown.write.pieces import Literal, Markup
from prosetree.conversions.report import Warn
from prosetree.limits import late_pattern

LINK = "link"
"""The name under which a run's marks hold its link, as (href, title)."""
Item: TypeAlias = str | list[Literal | Markup]
_OUTSIDE_IN = {LINK: -1, "strike": 1, "bold": 2, "italic": 3}
_ABSENT = object()
_BREAK = late_pattern("(\n)")
_UNWRITABLE = late_pattern("[\x00\ud800-\udfff]")


@attrs.define(eq=False)
class Run:
    """Text of one line, a break ("\\n"), or the pieces of an inline node."""

    item: Item
    marks: dict[str, Any]

    @property
    def is_text(self) -> bool:
        """Whether it is text, and so neither a break nor an inline node."""
        return type(self.item) is str and self.item != "\n"


def split_runs(content: InlineContent, write_node: Callable[[Inline], Item], warn: Warn) -> Iterator[Run]:
    """Yield inline content as runs, cut at each line break. `write_node` gives an inline node's pieces."""
    for item, link in runs(content):
        marks = {**item.styles} if link is None else {**item.styles, LINK: (link.href, link.title)}
        if isinstance(item, Inline):
            if written := write_node(item):
                yield Run(written, marks)
            continue
        text = writable_text(item.text, warn)
        if "\n" in text:
            yield from [Run(part, marks) for part in _BREAK.split(text) if part]
        elif text:
            yield Run(text, marks)


def writable_text(text: str, warn: Warn) -> str:
    """Return `text` without the characters that no Markdown file can hold."""
    if ("\x00" not in text and text.isascii()) or not _UNWRITABLE.search(text):
        return text
    warn("replaced-character", "Markdown cannot hold NUL or half a surrogate pair; U+FFFD was written")
    return _UNWRITABLE.sub("\ufffd", text)


def merge_runs(found: list[Run]) -> list[Run]:
    """Join neighbouring text that has the same marks."""
    if all(run.marks != following.marks for run, following in pairwise(found)):
        return found
    joined = []
    for marks, group in groupby(found, lambda run: run.marks if run.is_text else None):
        same = list(group)
        joined += same if marks is None or len(same) == 1 else [Run("".join([str(run.item) for run in same]), marks)]
    return joined


def unstyle_edges(found: list[Run], delimited: Container[str], on_loss: Callable[[str], None]) -> list[Run]:
    """Take marks off what no delimiter can stand beside: the spaces at their ends, and a break where any mark ends."""
    parts = [Run(item, dict(run.marks)) for run in found for item in _edge_spaces_apart(run)]
    for order in parts, parts[::-1]:
        outside: dict[str, Any] = {}
        for run in order:
            if type(run.item) is str and run.item.isspace() and "code" not in run.marks:
                for name, value in list(run.marks.items()):
                    if outside.get(name, _ABSENT) != value and (name in delimited or run.item == "\n"):
                        on_loss(name)
                        del run.marks[name]
            outside = run.marks
    # A mark also ends where a link begins that outlasts it.
    for index in [index for index, (run, _, closing) in enumerate(nest(parts)) if closing and run.item == "\n"]:
        while index >= 0 and parts[index].item == "\n" and parts[index].marks:
            for name in parts[index].marks:
                on_loss(name)
            parts[index].marks = {}
            index -= 1
    return parts


def _edge_spaces_apart(run: Run) -> list[Item]:
    text = run.item
    if not isinstance(text, str) or not run.marks or "code" in run.marks or text.isspace():
        return [text]
    start, end = len(text) - len(text.lstrip()), len(text.rstrip())
    return [part for part in (text[:start], text[start:end], text[end:]) if part]


def nest(found: list[Run]) -> Iterator[tuple[Run, list[str], int]]:
    """Yield each run, the marks that open before it from the outside in, and how many close after it.

    Marks overlap freely, but spans must nest. The mark that lasts longest goes outside, so that it need not be opened
    again: a bold italic "a" and a bold "b" are `***a*b**`. A mark inside one that ends is closed with it and opened
    anew. A link is never cut in two; any mark that would end inside it is closed before it. Code is left to the caller.
    """
    ends = _mark_ends(found)
    stack: list[str] = []
    for index, run in enumerate(found):
        own = ends[index]
        if not own:
            yield run, [], 0
            continue
        opening = [name for name in own if name not in stack]
        if len(opening) > 1:
            opening.sort(key=lambda name: (-own[name], _OUTSIDE_IN.get(name, 0), name))
        stack += opening
        # A span goes on if its mark does, and lasts through any link that begins inside it.
        needed = index + 1
        if needed < len(found) and own.get(LINK, 0) <= index:
            needed = ends[needed].get(LINK, needed)
        kept = 0
        while kept < len(stack) and own[stack[kept]] >= needed:
            kept += 1
        yield run, opening, len(stack) - kept
        del stack[kept:]


def _mark_ends(found: list[Run]) -> list[dict[str, int]]:
    """Return, for each run and each of its marks, the index of the last run that the mark reaches."""
    ends: list[dict[str, int]] = []
    later: dict[str, int] = {}
    later_marks: dict[str, Any] = {}
    for index in range(len(found) - 1, -1, -1):
        marks = found[index].marks
        own = {}
        for name, value in marks.items():
            if name != "code":
                own[name] = later[name] if later_marks.get(name, _ABSENT) == value else index
        ends.append(own)
        later, later_marks = own, marks
    return ends[::-1]
