"""Markdown that is for another program to understand, and is kept as it is: MDX, template tags, shortcodes, wikilinks.

Within a line it is text in the style `verbatim`. Lines of it are a `verbatim-block`, which runs to the next empty line,
so the Markdown between an opening and a closing tag is still read. What is safe as plain text, such as `{{ name }}` or
`[[Page]]`, is plain text: that works under every schema.

Anyone may have written such a block, so it is written back only if it still reads as one, and if a renderer that takes
it for HTML would run nothing (`inertness`).
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import TYPE_CHECKING

from prosetree.conversions.blocks.model import Block, Text
from prosetree.conversions.markdown.content.syntax import (
    INTERRUPTS,
    Syntax,
    Written,
    add_block,
    add_inline,
    fence_after,
    is_reserved,
    line_at,
    lines_after,
    match_line,
)
from prosetree.limits import late_pattern

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.rules_block import StateBlock
    from markdown_it.rules_inline import StateInline

STYLE = "verbatim"

# Each of these stops at the next opener of its kind, so that many unclosed ones do not each search to the end.
_TEMPLATE_TAG = "|".join(
    rf"{opener}(?:(?!{opener}|{closer})[^`])++{closer}"
    for opener, closer in [(r"\{\{", r"\}\}"), (r"\{%", r"%\}"), (r"\{#", r"#\}"), (r"\{/\*", r"\*/\}"), ("%%", "%%")]
)
_NAME = r"(?!(?:Br|Hr|Img|Center|Div|Span|Sub|Sup|Font)\b)[A-Z][A-Z\d]*+[a-z][\w.]*+(?=[\s>]|/>|$)"
"""The name of a component, which unlike `<DIV>` has a small letter in it."""
_WORDS = r"(?:\s++[\w:-]++)"
_SPAN = late_pattern(
    rf"(?P<tag>{_TEMPLATE_TAG})|(?P<wikilink>!?\[\[[^\[\]\n`]++\]\](?!\())"
    r"|!?\[[^\[\]\n`]*+\]\([^()\s{\[<]*+\{[{%][^\s(){}\[]*+ (?!\x22)(?:[^()\n\[]|\([^()\n\[]*+\))++\)"  # a link to one
    rf"""|</?(?P<name>{_NAME})(?P<rest>{_WORDS}++=(?:[^<>{{]|\{{[^<]*?\}}(?!\}}))*+|{_WORDS}*+\s*+/)?>"""
)
_MARKDOWN = late_pattern(r"[\\*<~$@\[\]]|&#?\w++;|://|www\.|(?<![^\W_])_|_(?![^\W_])")
"""What would be read as Markdown, or be escaped, in plain text."""

_TAG_LINE = late_pattern(r"\{(?:%|\{[<%#/]|#\s|/\*)|%%")
_CLOSER = late_pattern(r"%\}|\}\}|#\}|\*/\}|(?<=.)%%")
_COMPONENT = late_pattern(rf"</?(?P<name>{_NAME})(?P<prose>>[^<\n]++$)?", re.MULTILINE)
_OTHER_START = late_pattern(
    r"""import (?:["'{*]|[\w$]++(?:, ?[{*]| from ["']))|export (?:(?:const|let|var) [\w${\[]++.{0,80}=|[{*]"""
    r"|default (?:[({\[]|function\b|class\b|[\w$.]++[;(]|[A-Z][\w$]*+$)|(?:async )?function [\w$]++ ?\()"
    r"""|\\begin\{|=== "|(?:!!!|\?\?\?\+?) [a-z]++ .*"|:::""",
    re.MULTILINE,
)
"""MDX's imports and exports, LaTeX's environments, and the boxes of MkDocs, pandoc and MyST that are no callouts."""
_BOX = late_pattern(r':::|(?:!!!|\?\?\?\+?) [a-z]++(?: .*"|$)')
_ANY_START = late_pattern(r"[{%<ie\\=!?:]")
_ENCLOSING = late_pattern(r"\{(?:%-?|\{[<%])\s*+(raw|highlight|comment|verbatim|codeblock|capture|mermaid)\b")
_COMMENT_ENDS = {"%%": "%%", "{#": "#}", "{/": "*/}"}


def _plugin(parser: MarkdownIt) -> None:
    parser.block.ruler.before("html_block", "verbatim_component", _read_component)
    parser.block.ruler.before("lheading", "verbatim_block", _read_block, {"alt": INTERRUPTS})
    parser.inline.ruler.before("link", "verbatim_span", _read_span)


# Within a line


def _read_span(state: StateInline, silent: bool) -> bool:
    # The search for the end of a link's text is silent, and gives up if a rule takes a pair of brackets whole.
    if state.src[state.pos] not in ("{%<" if silent else "{%<[!"):
        return False
    found = _span_at(state.src, state.pos, state.posMax)
    if found is None or (_is_bare(found) and found["name"] not in _closed_names(state)):
        return False
    if found["wikilink"] and " ".join(found[0].strip("![]").split()).lower().upper() in state.env.get("references", ()):
        return False  # a link by reference, in brackets
    return add_inline(state, Text(found[0].replace("\n", " "), {STYLE: True}), found.end(), silent)


def closed_names(text: str) -> set[str]:
    """Return the names of the components that have an end tag in `text`."""
    return set(re.findall(rf"</({_NAME})>", text))


def _closed_names(state: StateInline) -> set[str]:
    if "closed_names" not in vars(state):
        vars(state)["closed_names"] = closed_names(state.src)
    names: set[str] = vars(state)["closed_names"]
    return names


def _is_bare(span: re.Match[str]) -> bool:
    """Tell whether a span is a start tag and no more. Unless it is closed, that is prose, as in `List<String>`."""
    return bool(span["name"]) and not span["rest"] and span[0][1] != "/"


def _span_at(text: str, start: int, limit: int) -> re.Match[str] | None:
    found = _SPAN.match(text, start, limit)
    is_harmless = found and (found["tag"] or found["wikilink"]) and not _MARKDOWN.search(found[0].lstrip("!")[2:-2])
    return None if is_harmless else found


def are_spans(text: str, closed: set[str]) -> bool:
    """Tell whether all of `text` reads back as verbatim, in a block in which the components `closed` end."""
    position = 0
    while found := _span_at(text, position, len(text)):
        if _is_bare(found) and found["name"] not in closed:
            return False
        position = found.end()
    return position == len(text) and "\r" not in text


# As a block


def _read_component(state: StateBlock, line: int, end: int, silent: bool) -> bool:
    found = match_line(_COMPONENT, state, line)
    if found is None or found["prose"]:
        return False
    count = _line_count(_lines(state, line, end), set())
    # GFM reads any tag as HTML. An input of one bare element, and nothing else, gives no reason to take it for MDX.
    is_all = not (line or state.level or state.env.get("is_excerpt")) and state.skipEmptyLines(count) >= end
    if is_all and count > 1 and line_at(state, line) == f"<{found['name']}>" and state.src.count("<") == 2:
        return False
    return _add(state, line, count)


def _read_block(state: StateBlock, line: int, end: int, silent: bool) -> bool:
    if not match_line(_ANY_START, state, line):
        return False
    text = line_at(state, line)
    if silent:  # MDX itself wants an empty line before an import
        return _is_tag_line(text) or (text[0] in ":!?" and bool(_BOX.match(text)))
    if not (_is_tag_line(text) or _OTHER_START.match(text)):
        return False
    count = _line_count(_lines(state, line, end), vars(state).setdefault("unclosed", {}).setdefault(end, set()))
    return (count > 1 or not _is_harmless(text)) and _add(state, line, count)


def _is_tag_line(line: str) -> bool:
    """Tell whether a line begins with a template tag, and either ends with one or goes on in the next line."""
    if not _TAG_LINE.match(line):
        return False
    return line.endswith(("%}", "}}", "#}", "*/}", "%%")) or not _CLOSER.search(line, 1)


def _is_harmless(line: str) -> bool:
    """Tell whether a line on its own comes back as it is from a paragraph."""
    return bool(_TAG_LINE.match(line)) and not _MARKDOWN.search(line) and "`" not in line


def _lines(state: StateBlock, line: int, end: int) -> Iterator[str]:
    for each in chain([line], lines_after(state, line, end)):
        yield state.getLines(each, each + 1, state.blkIndent, False)


def _add(state: StateBlock, line: int, count: int) -> bool:
    text = state.getLines(line, line + count, state.blkIndent, False)
    text = text.lstrip(" ") if state.level else text  # after an item's marker, spaces would move its content
    return add_block(state, Block("verbatim-block", text), line, line + count)


def _line_count(lines: Iterable[str], unclosed: set[str]) -> int:
    """Return how many of `lines` belong to the block that the first one begins.

    It goes on to the next empty line, but not within a fence, nor before an indented line, nor before the end of a tag
    that encloses text which is no Markdown. `unclosed` gathers the ends that were sought in vain.
    """
    first = next(lines := iter(lines)).strip()
    awaited = _awaited_end(first)
    awaited = None if awaited in unclosed else awaited
    count, fence, is_over = 1, "", first.startswith(":::")
    without_end = 0
    for number, line in enumerate(lines, 2):
        if not line.strip(" \t"):
            is_over = is_over or not fence
        elif awaited and re.search(awaited, line):
            count, fence, is_over, awaited, without_end = number, "", False, None, 0
        elif is_over and not line.startswith(("    ", "\t")):
            without_end = without_end or count
            if not awaited:
                break
        elif not without_end:
            count, fence, is_over = number, fence_after(fence, line.strip()), first.startswith(":::")
    if awaited:
        unclosed.add(awaited)
    return count


def _awaited_end(line: str) -> str | None:
    """Return the pattern for the end of what a line opens and does not close, if the text between is no Markdown."""
    if tag := _ENCLOSING.match(line):
        end = rf"\{{(?:%-?\s*+end|\{{[<%]\s*+/\s*+){tag[1]}\b"
    elif line.startswith("\\begin{"):
        end = r"\\end\{"
    else:
        end = re.escape(_COMMENT_ENDS.get(line[:2], ""))
    return end if end and not re.search(end, line[2:]) else None


def is_block(text: str) -> bool:
    """Tell whether `text`, with an empty line after it, reads back as one verbatim block."""
    lines = text.split("\n")
    first = lines[0].strip(" ")
    component = _COMPONENT.match(first)
    begins = (component and not component["prose"]) or _is_tag_line(first) or _OTHER_START.match(first)
    if not begins or "\r" in text or lines[0].startswith("    ") or (len(lines) == 1 and _is_harmless(first)):
        return False
    return _line_count([*lines, "", "more"], set()) == len(lines)


# Writing


def _read_until(written: Written, position: int) -> int | None:
    text = written.text
    if text[position] == "(":  # it would make a link of the wikilink before it
        return position + 1 if text[position - 3 : position - 2] != "\\" else None
    if written.is_line_start(position):
        line = text[position : end if (end := text.find("\n", position)) >= 0 else None]
        is_alone = len(line) == len(text)
        if (_is_tag_line(line) and not (is_alone and _is_harmless(line))) or _OTHER_START.match(line):
            return len(text)
        if position and _BOX.match(line):
            return len(text)
    found = _span_at(text, position, len(text))
    return found.end() if found else None


SYNTAX = Syntax(
    types=("verbatim-block", STYLE),
    plugin=_plugin,
    starts={"verbatim_component": "<", "verbatim_block": "{%<ie\\=!?:", "verbatim_span": "{%<[!"},
    signs=("{", "%%", "[[", "port ", "\\begin", "=== ", ":::", "!!!", "???"),
    opener=late_pattern(r"\{|%(?=%)|\[|\((?<=\]\].)|(?m:^(?:import |export |\\begin|=== |:::|!!!|\?\?\?))"),
    read_until=_read_until,
    is_taken=lambda profile: is_reserved(profile, "%{["),
)
