"""Footnotes: `[^label]` in a line, and `[^label]: text` for the note, whose further blocks are indented by four.

A note stays where it was written, and keeps its label. As on GitHub, `[^a-z]` is text unless a note has that label.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

from prosetree.conversions.blocks.model import Block, Inline, walk
from prosetree.conversions.markdown.content.syntax import (
    INTERRUPTS,
    READY_BLOCK,
    Syntax,
    Written,
    add_inline,
    indented,
    match_line,
)

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.rules_block import StateBlock
    from markdown_it.rules_inline import StateInline

_LONGEST_LABEL = 200
_NOT_IN_LABEL = r"\s\[\]<>`\\\0"
_REFERENCE = re.compile(rf"\[\^([^{_NOT_IN_LABEL}]{{1,{_LONGEST_LABEL}}}+)\]")
_DEFINITION = re.compile(f"{_REFERENCE.pattern}:")
_LABELS = "footnote_labels"
"""The key, in the parser's `env`, of the labels that the file defines."""


def _plugin(parser: MarkdownIt) -> None:
    parser.block.ruler.before("reference", "note", _read_note, {"alt": INTERRUPTS})
    parser.inline.ruler.push("note_reference", _read_reference)


def _read_note(state: StateBlock, line: int, end: int, silent: bool) -> bool:
    """Let the plugin parse a note, and then make its first paragraph the note's own text."""
    if not (found := match_line(_DEFINITION, state, line)) or silent:
        return bool(found)
    from markdown_it.token import Token
    from mdit_py_plugins.footnote.index import footnote_def

    tokens, index = state.tokens, len(state.tokens)
    footnote_def(state, line, end, False)
    opener, first = tokens[index : index + 2]
    opener.type, tokens[-1].type = f"{READY_BLOCK}_open", f"{READY_BLOCK}_close"
    opener.meta = {"block": Block("footnote", props={"label": found[1]})}
    if first.type == "paragraph_open" and first.map and first.map[0] <= line + 1:
        tokens[index + 1 : index + 4] = [tokens[index + 2]]
    else:
        tokens.insert(index + 1, Token("inline", "", 0, map=[line, line + 1], level=opener.level + 1, children=[]))
    state.env.setdefault(_LABELS, set()).add(found[1].casefold())
    return True


def _read_reference(state: StateInline, silent: bool) -> bool:
    # The search for the end of a link's text is silent, and gives up if a rule takes a pair of brackets whole.
    found = None if silent else _REFERENCE.match(state.src, state.pos, state.posMax)
    if found is None or found[1].casefold() not in state.env.get(_LABELS, ()):
        return False
    return add_inline(state, Inline("footnoteRef", {"label": found[1]}), found.end(), silent)


def _read_until(written: Written, position: int) -> int | None:
    text = written.text
    if text[position] != "[":  # after a reference, `(` would make a link of it, and `:` a note
        start = text.rfind("[^", max(position - _LONGEST_LABEL - 3, 0), position)
        is_reference = start >= 0 and text[start - 1 : start] != "\\" and _REFERENCE.fullmatch(text, start, position)
        return position + 1 if is_reference and (text[position] == "(" or written.is_line_start(start)) else None
    if written.is_line_start(position) and _DEFINITION.match(text, position):
        return len(text)
    found = _REFERENCE.match(text, position)
    is_defined = found and (written.footnotes is None or found[1].casefold() in written.footnotes)
    return found.end() if found and is_defined else None


def labels_in(blocks: Iterable[Block]) -> set[str]:
    """Return the labels that the notes among `blocks` are written with, case-folded."""
    notes = [block for block, _ in walk(blocks) if block.type == "footnote"]
    return {writable_label(str(note.props.get("label"))).casefold() for note in notes}


def writable_label(label: str) -> str:
    """Return a label without what Markdown does not allow in one."""
    return re.sub(f"[{_NOT_IN_LABEL}\ud800-\udfff]", "-", label)[:_LONGEST_LABEL] or "note"


def spell_note(label: str, text: str, body: str) -> str:
    """Return a note, given the Markdown of its own text and of its children."""
    head = f"[^{label}]: {indented(text).lstrip(' ')}" if text else f"[^{label}]:"
    return f"{head}\n\n{indented(body)}" if body else head


SYNTAX = Syntax(
    types=("footnote", "footnoteRef"),
    plugin=_plugin,
    starts={"note": "[", "note_reference": "["},
    signs=("[^",),
    opener=re.compile(r"\[\^|[(:](?<=\].)"),
    read_until=_read_until,
)
