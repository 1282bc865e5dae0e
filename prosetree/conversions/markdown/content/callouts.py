"""Callouts, in the three syntaxes that are in use. A callout remembers its own, since a site understands only one.

> [!tip]- Title            !!! tip "Title"          :::tip[Title]
> GitHub, Obsidian             MkDocs               Docusaurus, VitePress
                                                    :::
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from itertools import chain
from typing import TYPE_CHECKING, Any

from prosetree.conversions.blocks.model import Block
from prosetree.conversions.markdown.content.syntax import (
    READY_BLOCK,
    Syntax,
    Written,
    add_text,
    fence_after,
    indented,
    line_at,
    lines_after,
    match_line,
    open_block,
    quoted,
)
from prosetree.limits import late_pattern

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.rules_block import StateBlock

ALERTS = ("note", "tip", "important", "warning", "caution")
"""The kinds that GitHub shows, provided that the marker has its line to itself."""
KIND = late_pattern(r"[^\W\d_][\w-]{0,60}+")
QUOTE_MARKER = late_pattern(rf"\[!(?P<kind>{KIND.pattern})\](?P<fold>[+-]?)(?:[ \t]++(?P<title>.*+))?$", re.MULTILINE)
_MKDOCS = late_pattern(
    rf'(?P<fold>!!!|\?\?\?\+?) (?P<kind>{KIND.pattern})(?: ++"(?P<title>.+)")?[ \t]*+$', re.MULTILINE
)
_ATTRIBUTES = late_pattern(r"\{(?![{%#/])")
_COLONS = late_pattern(
    rf":{{3,}}+(?P<gap> ?)(?P<kind>{KIND.pattern})"
    rf"(?:\[(?P<label>.+)\]|[ \t]++(?!{_ATTRIBUTES.pattern})(?P<title>.++))?[ \t]*+$",
    re.MULTILINE,
)
_COLON_LINE = late_pattern(r"(:{3,}+)[ \t]*+(.?)")
_COLON_RUNS = late_pattern(r"^[ \t]*+(:{3,}+)", re.MULTILINE)
_NEEDS_GAP = late_pattern(r"---|[|<]|(?!1[.)] )\d++[.)]")
"""How a body begins that GitHub would join to the marker's line."""
_FOLDS = {"+": "open", "-": "closed", "???+": "open", "???": "closed"}
_QUOTE_FOLDS = {None: "", "open": "+", "closed": "-"}
_MKDOCS_FOLDS = {None: "!!!", "open": "???+", "closed": "???"}


def _plugin(parser: MarkdownIt) -> None:
    parser.block.ruler.before("table", "quoted_callout", _read_quoted)
    parser.block.ruler.before("lheading", "indented_callout", _read_indented)
    parser.block.ruler.before("lheading", "fenced_callout", _read_fenced)


def _callout(kind: str, fold: str | None, syntax: str | None) -> Block:
    props = {"kind": kind.lower(), "fold": _FOLDS.get(fold or ""), "syntax": syntax}
    return Block("callout", props={name: value for name, value in props.items() if value})


def _read_quoted(state: StateBlock, line: int, end: int, silent: bool) -> bool:
    """Take the first line of a quote that has just been opened, and make that quote a callout."""
    opener = state.tokens[-1] if state.tokens else None
    if not (opener and opener.type == "blockquote_open" and (found := match_line(QUOTE_MARKER, state, line))):
        return False
    kind, title = found["kind"], (found["title"] or "").strip()
    is_usual = kind.isupper() == _is_alert(kind.lower(), found["fold"], title)
    syntax = None if is_usual else "[!KIND]" if kind.isupper() else "[!kind]"
    opener.type, opener.meta = f"{READY_BLOCK}_open", {"block": _callout(kind, found["fold"], syntax)}
    add_text(state, title, line)
    state.line = line + 1
    return True


def _is_alert(kind: str, fold: object, title: str) -> bool:
    return kind in ALERTS and not fold and not title


def _read_indented(state: StateBlock, line: int, end: int, silent: bool) -> bool:
    if not (found := match_line(_MKDOCS, state, line)):
        return False
    first, outer, indent = state.skipEmptyLines(line + 1), state.blkIndent, state.sCount[line] + 4
    if not found["title"] and (first >= end or state.sCount[first] < indent):
        return False  # such as "??? what"
    with open_block(state, _callout(found["kind"], found["fold"], "!!!"), (found["title"] or "").strip(), line):
        state.blkIndent, state.line = indent, line + 1
        state.md.block.tokenize(state, line + 1, end)
        state.blkIndent, state.line = outer, min(state.line, end)
    return True


def _read_fenced(state: StateBlock, line: int, end: int, silent: bool) -> bool:
    found = match_line(_COLONS, state, line)
    if found is None or (last := _closing_line(state, line, end)) is None:
        return False
    title = (found["label"] or found["title"] or "").strip()
    syntax = "::: kind" if found["gap"] else ":::kind[]" if found["label"] else ":::kind"
    with open_block(state, _callout(found["kind"], None, syntax), title, line):
        outer, state.lineMax = state.lineMax, last
        state.md.block.tokenize(state, line + 1, last)
        state.lineMax, state.line = outer, last + 1
    return True


def _closing_line(state: StateBlock, line: int, end: int) -> int | None:
    """Return the line of as many colons that closes the one at `line`, passing over code and inner pairs.

    What is found out about inner lines is remembered, so that many unclosed ones do not each search to the end.
    """
    known: dict[int, int | None] = vars(state).setdefault("closing_lines", {})
    if line not in known:
        stack: list[tuple[int, int]] = []
        counts: Counter[int] = Counter()
        fence = ""
        for each in chain([line], lines_after(state, line, end)):
            text = line_at(state, each)
            fence = fence_after(fence, text)
            if fence or not (colons := _COLON_LINE.match(text)):
                continue
            length = len(colons[1])
            if colons[2]:
                stack.append((each, length))
                counts[length] += 1
                known[each] = None
            elif counts[length]:
                while (top := stack.pop())[1] != length:
                    counts[top[1]] -= 1
                counts[length] -= 1
                known[top[0]] = each
                if not stack:
                    break
    last = known[line]
    return last if last is not None and last < end and state.sCount[last] >= state.blkIndent else None


def _read_until(written: Written, position: int) -> int | None:
    text = written.text
    is_opener = written.is_line_start(position) and (text[position] == ":" or _MKDOCS.match(text, position))
    return len(text) if is_opener else None


def spell_callout(props: Mapping[str, Any], title: str, body: str) -> tuple[str, bool]:
    """Return a callout, given the Markdown of its title and its children, and whether that is in its own syntax."""
    kind, fold, syntax = props["kind"], props.get("fold"), props.get("syntax") or ""
    if syntax == "!!!" and (title or body):
        head = f'{_MKDOCS_FOLDS[fold]} {kind} "{title}"' if title else f"{_MKDOCS_FOLDS[fold]} {kind}"
        return f"{head}\n{indented(body)}" if body else head, True
    if syntax.startswith(":::") and not fold:
        colons = ":" * max([3, *[len(run) + 1 for run in _COLON_RUNS.findall(body)]])
        plain = f" \\{title}" if _ATTRIBUTES.match(title) else title and f" {title}"
        head = colons + " " * (syntax == "::: kind") + kind + (title and f"[{title}]" if "[" in syntax else plain)
        return "\n".join(filter(None, [head, body, colons])), bool(title) or "[" not in syntax
    is_usually_upper = _is_alert(kind, fold, title)
    is_upper = {"[!KIND]": True, "[!kind]": False}.get(syntax, is_usually_upper) and kind.upper().lower() == kind
    head = f"[!{kind.upper() if is_upper else kind}]{_QUOTE_FOLDS[fold]} {title}".rstrip(" ")
    gap = "\n\n" if _NEEDS_GAP.match(body) else "\n"
    is_own = not syntax or (syntax.startswith("[") and is_upper != is_usually_upper)
    return quoted(head + gap + body if body else head), is_own


SYNTAX = Syntax(
    types=("callout",),
    plugin=_plugin,
    starts={"quoted_callout": "[", "indented_callout": "!?", "fenced_callout": ":"},
    signs=(":::", "!!!", "???"),
    opener=late_pattern(r":::|!!!|\?\?\?"),
    read_until=_read_until,
    is_taken=lambda profile: "blockquote" in profile.block_decoders,
)
