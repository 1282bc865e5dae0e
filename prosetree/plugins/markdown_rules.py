"""The input rules that turn typed Markdown into blocks and marks."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeAlias

from prosetree import commands
from prosetree.plugins.input_rules import InputRule
from prosetree.schema import block_info, utf16_length
from prosetree.state import TextSelection, Transaction

_Props: TypeAlias = Mapping[str, Any] | None
_PropsOfMatch: TypeAlias = _Props | Callable[[re.Match[str]], _Props]


def block_rule(
    pattern: str | re.Pattern[str], type: str, props: _PropsOfMatch = None, *, triggers: str | None = None
) -> InputRule:
    """Return a rule that removes what matches from a paragraph, and makes the paragraph a block of `type`.

    `type` and `props` are as for `set_block_type`; `props` may be a function of the match.
    """
    return InputRule(pattern, partial(_apply_block_rule, type, props), triggers=triggers)


def _apply_block_rule(
    type: str, props: _PropsOfMatch, tr: Transaction, match: re.Match[str], from_: int, to: int
) -> bool:
    return _retype(tr, to - from_, type, props(match) if callable(props) else props)


def _retype(tr: Transaction, marker_size: int, type: str, props: _Props) -> bool:
    if tr.selection.resolved_head.parent.type.name != "paragraph" or not commands.set_block_type(tr, type, props):
        return False
    _delete_marker(tr, marker_size)
    return True


def _delete_marker(tr: Transaction, size: int) -> None:
    """Delete what is right before the caret, unless it went with the content of a block that became a leaf."""
    if isinstance(tr.selection, TextSelection) and tr.selection.resolved_head.parent_offset >= size:
        tr.set_selection(TextSelection.create(tr.doc, tr.selection.head - size, tr.selection.head))
        commands.delete_selection(tr)


def markdown_rules() -> list[InputRule]:
    """Return the rules for headings, lists, todos, quotes, code fences, dividers, inline pairs and the em dash."""
    return [
        block_rule(r"^(#{1,6}) $", "heading", _heading_level, triggers=" "),
        block_rule(r"^[-+*] $", "Unordered", triggers=" "),
        block_rule(r"^([0-9]{1,9})[.)] $", "Ordered", _first_number, triggers=" "),
        block_rule(r"^> $", "Blockquote", triggers=" "),
        InputRule(r"^\[([ xX]?)\] $", _todo, triggers=" "),
        block_rule(r"^(?:```|~~~)([\w+#.-]*)[ \n]$", "code-block", _language, triggers=" \n"),
        InputRule(r"^(?:---|—-|\*\*\* |___ )$", _divider, triggers="- "),
        InputRule(r"[*_~`]$", _inline_pair, triggers="*_~`"),
        InputRule(r"--$", _em_dash, triggers="-"),
    ]


def _heading_level(match: re.Match[str]) -> _Props:
    return {"level": len(match[1])}


def _language(match: re.Match[str]) -> _Props:
    return {"language": match[1]}


def _first_number(match: re.Match[str]) -> _Props:
    return None if int(match[1]) == 1 else {"listStart": int(match[1])}


def _todo(tr: Transaction, match: re.Match[str], from_: int, to: int) -> bool:
    """A todo's checkbox takes the place of a bullet, as in "- [ ] "."""
    props: dict[str, Any] = {"checked": bool(match[1].strip())}
    if commands.active_block(tr).props.get("listType") == "Unordered":
        props["listType"] = None
    return _retype(tr, to - from_, "todo", props)


def _divider(tr: Transaction, _match: re.Match[str], from_: int, to: int) -> bool:
    if tr.doc.resolve(to).parent.type.name != "paragraph" or not (block_id := block_info(tr.doc, to).id):
        return False
    _delete_marker(tr, to - from_)
    commands.split_block(tr)
    return commands.update_block(tr, block_id, type="divider")


def _inline_pair(tr: Transaction, match: re.Match[str], _from: int, to: int) -> bool:
    from prosetree.conversions.markdown.pairs import find_complete_pair

    text = match.string
    pair = find_complete_pair(text)
    if pair is None or pair.end < len(text):
        return False
    caret = tr.doc.resolve(to)
    marks = [tr.doc.type.schema.mark(name) for name in pair.styles]
    if not caret.parent.type.allows_marks(marks):
        return False
    start, width = to - utf16_length(text[pair.start :]), len(pair.delimiter)
    tr.delete(to - width, to).delete(start, start + width)
    for mark in marks:
        tr.add_mark(start, to - 2 * width, mark)
    tr.set_stored_marks([mark for mark in caret.marks() if mark not in marks])
    return True


def _em_dash(tr: Transaction, match: re.Match[str], from_: int, to: int) -> bool:
    from prosetree.conversions.markdown.pairs import find_unmatched_opener

    opener = find_unmatched_opener(match.string)
    if opener is not None and "code" in opener.styles:
        return False
    tr.insert_text("—", from_, to)
    return True
