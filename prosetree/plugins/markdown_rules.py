"""The input rules that turn typed Markdown into blocks and marks."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeAlias

from prosetree import commands
from prosetree.commands.blocks.blocknote_terms import blocknote_type
from prosetree.commands.nested.block_types import apply_marker, insert_divider
from prosetree.commands.text.deletion import clear_for_text
from prosetree.conversions.blocks.substitutes import later_types_in
from prosetree.plugins.input_rules import OPAQUE, InputRule
from prosetree.schema import block_info, utf16_length
from prosetree.schema.blocks.positions import has_blocks
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.schema.presets.meanings import meanings_of
from prosetree.state import TextSelection, Transaction

_Props: TypeAlias = Mapping[str, Any] | None
_PropsOfMatch: TypeAlias = _Props | Callable[[re.Match[str]], _Props]

_URL_START = re.compile(r"://|\bwww\.|\bmailto:|\w@\w")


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
    schema, line = tr.doc.type.schema, tr.selection.resolved_head.parent
    if is_block_schema(schema):
        applied = line.type.name == "paragraph" and commands.set_block_type(tr, type, props)
    elif has_blocks(schema):
        is_numbered_heading = line.type.name == "heading" and type in ("Ordered", "Unordered")
        fits = (
            line.type.is_in_group("blockContent") and blocknote_type(type) in schema.nodes and not is_numbered_heading
        )
        applied = fits and commands.set_block_type(tr, type, props)
    else:
        applied = apply_marker(tr, type, props or {})
    if applied:
        _delete_marker(tr, marker_size)
    return applied


def _delete_marker(tr: Transaction, size: int) -> None:
    """Delete what is right before the caret, unless it went with the content of a block that became a leaf."""
    if isinstance(tr.selection, TextSelection) and tr.selection.resolved_head.parent_offset >= size:
        tr.set_selection(TextSelection.create(tr.doc, tr.selection.head - size, tr.selection.head))
        clear_for_text(tr)


def markdown_rules() -> list[InputRule]:
    """Return the rules for headings, lists, todos, quotes, fences, math, dividers, inline pairs and the em dash.

    A rule for a type that the schema lacks does nothing. Only the block schema has the em dash, and only the others
    link a typed URL, as their editors do.
    """
    return [
        block_rule(r"^(#{1,6}) $", "heading", _heading_level, triggers=" "),
        block_rule(r"^[-+*] $", "Unordered", triggers=" "),
        block_rule(r"^([0-9]{1,9})[.)] $", "Ordered", _first_number, triggers=" "),
        block_rule(r"^> $", "Blockquote", triggers=" "),
        InputRule(r"^\[([ xX]?)\] $", _todo, triggers=" "),
        block_rule(r"^(?:```|~~~)([\w+#.-]*)[ \n]$", "code-block", _language, triggers=" \n"),
        InputRule(r"^\$\$[ \n]$", _formula, triggers=" \n"),
        InputRule(r"^(?:---|—-|\*\*\* |___ )$", _divider, triggers="- "),
        InputRule(r"[*_~`]$", _inline_pair, triggers="*_~`"),
        InputRule(r"--$", _em_dash, triggers="-"),
        InputRule(rf"\b(https?://[^\s{OPAQUE}]+) $", _link, triggers=" "),
    ]


def _formula(tr: Transaction, _match: re.Match[str], from_: int, to: int) -> bool:
    schema = tr.doc.type.schema
    return is_block_schema(schema) and "math" in later_types_in(schema) and _retype(tr, to - from_, "math", None)


def _heading_level(match: re.Match[str]) -> _Props:
    return {"level": len(match[1])}


def _language(match: re.Match[str]) -> _Props:
    return {"language": match[1]}


def _first_number(match: re.Match[str]) -> _Props:
    return None if int(match[1]) == 1 else {"listStart": int(match[1])}


def _todo(tr: Transaction, match: re.Match[str], from_: int, to: int) -> bool:
    """A todo's checkbox takes the place of a bullet, as in "- [ ] "."""
    props: dict[str, Any] = {"checked": bool(match[1].strip())}
    if is_block_schema(tr.doc.type.schema) and commands.active_block(tr).props.get("listType") == "Unordered":
        props["listType"] = None
    return _retype(tr, to - from_, "todo", props)


def _divider(tr: Transaction, _match: re.Match[str], from_: int, to: int) -> bool:
    schema = tr.doc.type.schema
    if not has_blocks(schema):
        if not insert_divider(tr):
            return False
        _delete_marker(tr, to - from_)
        return True
    if tr.doc.resolve(to).parent.type.name != "paragraph" or not (block_id := block_info(tr.doc, to).id):
        return False
    if "divider" not in schema.nodes:
        return False
    _delete_marker(tr, to - from_)
    commands.split_block(tr)
    return commands.update_block(tr, block_id, type="divider")


def _in_url(text: str, index: int) -> bool:
    """Tell whether the character at `index` goes on a URL or an e-mail address, where no sign is Markdown."""
    word = re.split(rf"[\s{OPAQUE}]", text[:index])[-1]
    return _URL_START.search(word) is not None


def _link(tr: Transaction, match: re.Match[str], from_: int, _to: int) -> bool:
    """Link a URL once a space is typed after it, as Tiptap and BlockNote do."""
    schema, url = tr.doc.type.schema, match[1].rstrip(".,;:!?'\"")
    url = url if url.count(")") <= url.count("(") else url.rstrip(")")
    kind, end = meanings_of(schema).mark("link"), from_ + utf16_length(url)
    if is_block_schema(schema) or kind is None or tr.doc.range_has_mark(from_, end, kind) or url.endswith("://"):
        return False
    caret = tr.selection
    tr.set_selection(TextSelection.create(tr.doc, from_, end))
    linked = commands.apply_link(tr, url)
    tr.set_selection(TextSelection.create(tr.doc, caret.head))
    return linked


def _inline_pair(tr: Transaction, match: re.Match[str], _from: int, to: int) -> bool:
    from prosetree.conversions.markdown.pairs import find_complete_pair

    text = match.string
    pair = find_complete_pair(text)
    if pair is None or pair.end < len(text):
        return False
    # An underscore or a tilde after a URL is likelier to be part of it than to close a pair around it.
    if _in_url(text, pair.start) or (pair.delimiter[0] in "_~" and _in_url(text, pair.end)):
        return False
    caret, meanings = tr.doc.resolve(to), meanings_of(tr.doc.type.schema)
    marks = [kind.create() for kind in map(meanings.mark, pair.styles) if kind]
    if len(marks) < len(pair.styles) or not caret.parent.type.allows_marks(marks):
        return False
    start, width = to - utf16_length(text[pair.start :]), len(pair.delimiter)
    tr.delete(to - width, to).delete(start, start + width)
    for mark in marks:
        tr.add_mark(start, to - 2 * width, mark)
    tr.set_stored_marks([mark for mark in caret.marks() if mark not in marks])
    return True


def _em_dash(tr: Transaction, match: re.Match[str], from_: int, to: int) -> bool:
    from prosetree.conversions.markdown.pairs import find_unmatched_opener

    if not is_block_schema(tr.doc.type.schema) or _in_url(match.string, match.start()):
        return False
    opener = find_unmatched_opener(match.string)
    if opener is not None and "code" in opener.styles:
        return False
    tr.insert_text("—", from_, to)
    return True
