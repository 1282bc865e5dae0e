r"""Formulas: `$x$`, GitHub's $`x`$ and `\(x\)` in a line, and `$$`, `\[` or a `math` fence around a block.

Most dollar signs are not math. A formula runs from one to the next, so the rule looks at that one stretch only, which
keeps it linear, and `_is_formula` judges it by what is in it and beside it:

    $a*b$   $n$th   H$_2$O   $\sim$100              formulas
    $5 and $10   5$/6$   $HOME/$USER   a$b$c        text
"""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from prosetree.conversions.blocks.model import Block, Inline
from prosetree.conversions.markdown.content.syntax import (
    INTERRUPTS,
    Syntax,
    Written,
    add_block,
    add_inline,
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

LANGUAGE = "math"
"""The language of a fence that holds a formula."""

_PLAIN = r"(?:[^$`\\]++|\\(?![a-z]{4,8}\{[^{}$`]{0,200}+\$)[^`])*+"
# A formula may have formulas in its \text{...}, but only a few, or each of their dollars would start a long search.
_TEX = rf"{_PLAIN}(?:\\[a-z]{{4,8}}(?:\{{[^{{}}`]{{0,400}}+\}})?{_PLAIN}){{0,8}}+"
_INLINE = late_pattern(
    rf"\$`(?P<quoted>[^`]++)`\$|\$\$(?P<display>{_TEX})\$\$|\$(?P<plain>{_TEX})\$"
    r"|\\\((?P<bracketed>(?:[^\\`]++|\\[^()])++)\\\)"
)
_SURELY_TEX = late_pattern(r"\\[A-Za-z]{2}|[_^]\{|\w\^\w")
_NO_TEX = late_pattern(
    r"""^[)"',;:]|[("]$"""  # the sign itself is spoken of: ($) or ($)
    r"|^[\d.,]++[kKmM]? [a-z]{2,}+ [^\\]*+$"  # 5 or 10
    r"|^[^\[]*?\]\(|</[A-Za-z]\w*+>"  # it runs out of a link or an element
)
_VARIABLE = late_pattern(r"[A-Z_][A-Z\d_]++|[a-z_]{3,}+|\d++|\{\w++\}|\(.*\)|.*[^\w})|']", re.DOTALL)
_BLOCK_START = late_pattern(r"\$\$(?!\$)|\\\[[ \t]*+$", re.MULTILINE)
_LIVE_MARKUP = late_pattern(r"<[A-Za-z][\w+.-]*+(?:\s++[A-Za-z_:/>]|[/>:])|<[/!?]|!\[|\]\([^)]{0,200}?[:&]|\]:")
"""What a reader that knows no math would take for a tag, an image or a link."""
_NO_DOLLAR_BLOCK = late_pattern(r"\$\$|^[ \t]*+(?:$|<|`{3}|~{3})", re.MULTILINE)


def _plugin(parser: MarkdownIt) -> None:
    parser.block.ruler.before("lheading", "display_math", _read_block, {"alt": INTERRUPTS})
    parser.inline.ruler.before("escape", "bracketed_math", _read_bracketed)
    parser.inline.ruler.push("inline_math", _read_inline)


def _read_block(state: StateBlock, line: int, end: int, silent: bool) -> bool:
    """Read from a line that starts with `$$` to the next `$$`, if that ends its line."""
    if not (opener := match_line(_BLOCK_START, state, line)):
        return False
    closer, first = "$$" if opener[0] == "$$" else "\\]", line_at(state, line)[2:]
    last, text, has_gap = line, first, False
    following = lines_after(state, line, end)
    while closer not in text:
        last = next(following, end)
        text = line_at(state, last) if last < end else ""
        has_gap = has_gap or not text
        if last == end or (has_gap and first) or text == "\\[":
            return False
    if text.find(closer) != len(text) - 2 or (has_gap and text != closer) or first == "$$":
        return False
    if silent:
        return True
    lines = state.getLines(line + 1, last + 1, state.sCount[line], False) if last > line else ""
    if last > line and text == closer:
        tex = f"{first.lstrip()}\n{lines}".rpartition("\n")[0].removeprefix("\n")
    else:
        tex = f"{first}\n{lines}".rstrip()[:-2].strip()
    return add_block(state, Block("math", tex), line, last + 1)


def _read_bracketed(state: StateInline, silent: bool) -> bool:
    return state.src.startswith("\\(", state.pos) and _read_formula(state, silent)


def _read_inline(state: StateInline, silent: bool) -> bool:
    return state.src[state.pos] == "$" and _read_formula(state, silent)


def _read_formula(state: StateInline, silent: bool) -> bool:
    found = _formula_at(state.src, state.pos, state.posMax)
    return found is not None and add_inline(state, *found, silent)


def _formula_at(text: str, start: int, limit: int) -> tuple[Inline, int] | None:
    """Return the formula that begins at `start`, and where it ends."""
    found = _INLINE.match(text, start, limit)
    if found is None or not (tex := found[kind := str(found.lastgroup)]).strip():
        return None
    if kind == "plain" and not _is_formula(tex, text[start - 1 : start], text[found.end() : found.end() + 1]):
        return None
    if kind == "bracketed" and not _SURELY_TEX.search(tex):  # in CommonMark, these are just parentheses
        return None
    if "\n" in tex and "%" not in tex:  # a comment in TeX needs its line end
        tex = " ".join([part.strip(" \t") for part in tex.split("\n")])
    props = {"tex": tex.strip(), "display": True} if kind == "display" else {"tex": tex.strip()}
    return Inline("inlineMath", props), found.end()


def _is_formula(tex: str, before: str, after: str) -> bool:
    """Tell whether `tex`, between two dollar signs that have the characters `before` and `after` them, is math."""
    if tex[0].isspace() or tex[-1].isspace():
        return tex[0] == tex[-1] == " " and not _is_word(before + after) and _SURELY_TEX.search(tex) is not None
    if tex[0] in "\\^" or (tex[0] == "_" and (len(tex) == 2 or tex[1:2] == "{")):
        return tex[-1] != "\\"
    if _is_word(before) or after.isdigit() or _NO_TEX.search(tex):
        return False
    is_glued = _is_word(after) or after in ("{", "(")
    return not (is_glued and _VARIABLE.fullmatch(tex))


def _is_word(characters: str) -> bool:
    """Tell whether any is a Latin letter or a digit. Chinese and Japanese put no space beside a formula."""
    return any(each.isascii() and each.isalnum() for each in characters)


def _read_until(written: Written, position: int) -> int | None:
    text = written.text
    opener = _BLOCK_START.match(text, position) if written.is_line_start(position) else None
    if opener and (opener.end() == len(text) or text.find("$$", opener.end()) >= 0):
        return len(text)
    if text.startswith("$$", position) and _formula_at(text, position + 1, len(text)):
        return position + 2  # it would double the dollar sign of a formula that follows
    found = _formula_at(text, position, len(text))
    return found[1] if found else None


def spell_inline(formula: Inline, before: str, after: str) -> str | None:
    """Return a formula as it reads back between the characters `before` and `after`; `None` if no spelling does.

    For a line's start or end, give "\\n".
    """
    tex, is_display = formula.props["tex"], formula.props.get("display")
    needs_quotes = _LIVE_MARKUP.search(tex) or tex.rfind("{") > tex.rfind("}")  # an open group might take in more
    spellings = [] if needs_quotes else [f"$${tex}$$" if is_display else f"${tex}$"]
    if "\n" in tex or "\r" in tex or (is_display and before == after == "\n"):
        return None
    for spelling in [*spellings, f"$`{tex}`$"]:
        line = before + spelling + after
        if _formula_at(line, len(before), len(line)) == (formula, len(before) + len(spelling)):
            return spelling
    return None


def spell_block(tex: str) -> str | None:
    """Return a formula between lines of `$$`; `None` if it needs a fence."""
    return None if _NO_DOLLAR_BLOCK.search(tex) or _LIVE_MARKUP.search(tex) else f"$$\n{tex}\n$$"


SYNTAX = Syntax(
    types=("inlineMath", "math"),
    plugin=_plugin,
    starts={"display_math": "$\\", "bracketed_math": "\\", "inline_math": "$"},
    signs=("$",),
    opener=late_pattern(r"\$"),
    read_until=_read_until,
    is_taken=lambda profile: is_reserved(profile, "$"),
)
