"""HTML comments, on lines of their own or within one line of text. Tools read them: `<!-- prettier-ignore -->`.

Any other comment, such as one among raw HTML, is left to the reader of that, which drops it with a warning.
"""

from __future__ import annotations

import re
from itertools import chain
from typing import TYPE_CHECKING

from prosetree.conversions.blocks.model import Block, Inline
from prosetree.conversions.markdown.content.syntax import (
    Syntax,
    add_block,
    add_inline,
    line_at,
    lines_after,
    match_line,
)

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.rules_block import StateBlock
    from markdown_it.rules_inline import StateInline

_START = re.compile("<!--")
_COMMENT = re.compile(r"<!--(?!-?>|\s*+-->)((?:(?!--!?>|<!--)[^\r])++)-->")


def _plugin(parser: MarkdownIt) -> None:
    parser.block.ruler.before("html_block", "comment_block", _read_block)
    parser.inline.ruler.before("html_inline", "inline_comment", _read_inline)


def _read_block(state: StateBlock, line: int, end: int, silent: bool) -> bool:
    if not match_line(_START, state, line):
        return False
    last = next((each for each in chain([line], lines_after(state, line, end)) if "-->" in line_at(state, each)), line)
    found = _COMMENT.fullmatch(state.getLines(line, last + 1, state.blkIndent, False).strip())
    return found is not None and add_block(state, Block("comment-block", props={"text": found[1]}), line, last + 1)


def _read_inline(state: StateInline, silent: bool) -> bool:
    found = _COMMENT.match(state.src, state.pos, state.posMax)
    if found is None or "\n" in found[1]:
        return False
    return add_inline(state, Inline("inlineComment", {"text": found[1]}), found.end(), silent)


def spell_comment(text: str) -> str | None:
    """Return a comment; `None` if it is empty, or if its text would end it early."""
    written = f"<!--{text}-->"
    return written if _COMMENT.fullmatch(written) else None


SYNTAX = Syntax(
    types=("comment-block", "inlineComment"),
    plugin=_plugin,
    starts={"comment_block": "<", "inline_comment": "<"},
    is_taken=lambda profile: "html_block" in profile.block_decoders or "html_inline" in profile.inline_decoders,
    has_substitute=False,
)
