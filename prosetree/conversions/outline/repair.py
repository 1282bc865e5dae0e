"""The outline's normal form, and the repairs that lead to it."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

import attrs

from prosetree.conversions.blocks.round_trip import claim_id
from prosetree.conversions.outline.model import MAX_LEVEL, OutlineBlock, Span, all_of, can_have_level
from prosetree.conversions.report import OnWarning, Reporter
from prosetree.errors import brief
from prosetree.schema.blocks.spec import MAX_START
from prosetree.schema.utf16 import measure


def normalize(blocks: Iterable[OutlineBlock], *, on_warning: OnWarning | None = None) -> list[OutlineBlock]:
    """Return a valid outline, with a warning for each level, span, number and id that had to be repaired.

    Spans of one style that touch or overlap become one, and spans are sorted by start, end and style; as that changes
    no meaning, it gives no warning. Numbers stay as they are: see `renumber`.
    """
    report = Reporter(on_warning)
    taken: set[str] = set()
    repaired = []
    for block in all_of(OutlineBlock, blocks):
        if (block_id := claim_id(block.id, taken, report)) != block.id:
            if not block.id:
                report("missing-id", "this block had no id, so it got one", block_id=block_id)
            block = attrs.evolve(block, id=block_id)
        if block.level and not can_have_level(block, block.level):
            level = MAX_LEVEL if block.indentable and block.level > 0 else 0
            report("bad-level", f"{block.type} cannot be at level {brief(block.level)}; now {level}", block_id=block.id)
            block = attrs.evolve(block, level=level)
        if abs(block.number) > MAX_START:
            report("bad-number", f"the number {brief(block.number)} is out of range; now 1", block_id=block.id)
            block = attrs.evolve(block, number=1)
        if block.spans and (spans := merge_spans(_fitted_spans(block, report))) != block.spans:
            block = attrs.evolve(block, spans=spans)
        repaired.append(block)
    return repaired


def _fitted_spans(block: OutlineBlock, report: Reporter) -> Iterable[Span]:
    """Yield the spans, cut to the text and widened to whole characters."""
    text, length = measure(block.text)
    halves = _second_halves(text) if length != len(text) else ()
    for span in block.spans:
        start, end = max(span.start, 0), min(span.end, length)
        if start < end:
            start, end = start - (start in halves), end + (end in halves)
        if start < end and (start, end) == (span.start, span.end):
            yield span
            continue
        fault = f"the {span.style} span from {brief(span.start)} to {brief(span.end)} does not fit the text"
        report("bad-span", f"{fault}; {f'now {start} to {end}' if start < end else 'dropped'}", block_id=block.id)
        if start < end:
            yield attrs.evolve(span, start=start, end=end)


def _second_halves(text: str) -> set[int]:
    """Return the offsets that fall inside a surrogate pair."""
    wide = [index for index, character in enumerate(text) if character > "\uffff"]
    return {index + before + 1 for before, index in enumerate(wide)}


def style_key(style: str, props: Mapping[str, Any]) -> str:
    """Return a string that equal styles share, and by which styles are ordered."""
    return f"{style} {json.dumps(props, sort_keys=True)}" if props else style


def merge_spans(spans: Iterable[Span]) -> tuple[Span, ...]:
    """Return spans in their normal form: as few as cover the same text, sorted by start, end and style."""
    given = list(spans)
    if len(given) < 2:
        return tuple(given)
    merged: list[tuple[Span, str]] = []
    for key, span in sorted(((style_key(span.style, span.props), span) for span in given), key=_by_style):
        if not merged or merged[-1][1] != key or merged[-1][0].end < span.start:
            merged.append((span, key))
        elif merged[-1][0].end < span.end:
            merged[-1] = (Span(merged[-1][0].start, span.end, span.style, span.props), key)
    merged.sort(key=lambda pair: (pair[0].start, pair[0].end, pair[1]))
    return tuple([span for span, _ in merged])


def _by_style(pair: tuple[str, Span]) -> tuple[str, int]:
    return pair[0], pair[1].start
