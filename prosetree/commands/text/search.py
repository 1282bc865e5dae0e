"""Finding and replacing text, across marks, under any schema."""

import re
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import TypeAlias

import attrs

from prosetree.alignment import common_ends
from prosetree.commands.tree.carriers import avoid_false_carrier
from prosetree.commands.tree.content import line_break_of
from prosetree.errors import FormatError, brief
from prosetree.limits import with_stack
from prosetree.schema import Fragment, Mark, Node, Slice, utf16_length
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.schema.utf16 import utf16_slice
from prosetree.state import Transaction
from prosetree.transform import ReplaceStep
from prosetree.transform.diff.inline import split_words, word_edits

Pattern: TypeAlias = str | re.Pattern[str]
Replacement: TypeAlias = str | Callable[[re.Match[str]], str]

_OBJECT = "\ufffc"


@attrs.frozen
class TextMatch:
    """Text that was found between two positions. `match` has its groups; its own offsets are not positions."""

    from_: int
    to: int
    match: re.Match[str]

    @property
    def text(self) -> str:
        """The text that was found."""
        return self.match[0]


@with_stack
def find(doc: Node, pattern: Pattern, *, from_: int = 0, to: int | None = None) -> list[TextMatch]:
    """Return the matches of a literal string or a compiled expression that lie between two positions.

    Each textblock is searched as one string, with "\\n" for a line break. No match spans another inline node.
    """
    if not isinstance(pattern, str | re.Pattern) or not pattern:
        raise FormatError(f"expected text to look for, or a compiled expression, not {brief(pattern)}")
    expression = re.compile(re.escape(pattern)) if isinstance(pattern, str) else pattern
    end = doc.content.size if to is None else to
    found: list[TextMatch] = []

    def search(node: Node, pos: int, _parent: Node | None, _index: int) -> bool:
        if node.inline_content:
            found.extend(_matches(node, pos + 1, expression))
        return not node.inline_content or any(child.child_count for child in node)

    search(doc, -1, None, 0)
    doc.nodes_between(from_, end, search)
    return sorted((each for each in found if from_ <= each.from_ and each.to <= end), key=lambda each: each.from_)


def _matches(parent: Node, pos: int, expression: re.Pattern[str]) -> Iterator[TextMatch]:
    line_break = line_break_of(parent.type.schema)
    children = parent.children
    text = "".join([child.text or ("\n" if child.type is line_break else _OBJECT) for child in children])
    # Stretches of text are searched one by one, but within the whole string, so that `^` and look-behind hold.
    offset = 0
    stretches = groupby(children, lambda child: child.is_text or child.type is line_break) if children else [(True, ())]
    for is_text, group in stretches:
        nodes = list(group)
        end = offset + sum(len(node.text or _OBJECT) for node in nodes)
        counted, at = offset, pos
        for match in expression.finditer(text, offset, end) if is_text else ():
            at += utf16_length(text[counted : match.start()])
            counted = match.start()
            if end == len(text) or _holds_in_whole_text(match, end):
                yield TextMatch(at, at + utf16_length(match[0]), match)
        offset = end
        pos += sum(node.node_size for node in nodes)


def _holds_in_whole_text(match: re.Match[str], end: int) -> bool:
    """Tell whether a match does not depend on taking the end of its stretch for the end of the text, as `$` would."""
    return match.end() < end or match.re.match(match.string, match.start(), end + 1) is not None


@with_stack
def replace_text(
    tr: Transaction,
    pattern: Pattern,
    replacement: Replacement,
    *,
    from_: int = 0,
    to: int | None = None,
    count: int | None = None,
) -> int:
    """Replace the matches that `find` gives, or the first `count`, and return how many there were.

    With a compiled expression, `replacement` may refer to groups as in `re.sub`; it may also be a function of the
    match. Words that stay keep their formatting, and new words take that of the text they replace.
    """
    if count is not None and (type(count) is not int or count < 0):
        raise FormatError(f"count must be a whole number of at least 0, not {brief(count)}")
    matches = find(tr.doc, pattern, from_=from_, to=to)[:count]
    replacements = [_expand(each.match, replacement, literal=isinstance(pattern, str)) for each in matches]
    has_carriers = is_block_schema(tr.doc.type.schema)
    for found, text in zip(reversed(matches), reversed(replacements), strict=True):
        for edit in reversed(word_edits(split_words(found.text), split_words(text), bridge_spaces=False)):
            start, end = found.from_ + edit.old_start, found.from_ + edit.old_end
            new = utf16_slice(text, edit.new_start, edit.new_end)
            if len({node.marks for node in tr.doc.slice(start, end).content}) > 1:  # as in "m²": keep its like ends
                head, tail = common_ends(utf16_slice(found.text, edit.old_start, edit.old_end), new)
                start, end = start + utf16_length(new[:head]), end - utf16_length(new[len(new) - tail :])
                new = new[head : len(new) - tail]
            tr.step(ReplaceStep(start, end, Slice(_inline(tr.doc, start, end, new, found))))
        if has_carriers and not text and (emptied := tr.doc.resolve(found.from_)).parent.type.name == "paragraph":
            avoid_false_carrier(tr, emptied.before(-1))
    return len(matches)


def _expand(match: re.Match[str], replacement: Replacement, literal: bool) -> str:
    if callable(replacement):
        text = replacement(match)
    elif literal or not isinstance(replacement, str):
        text = replacement
    else:
        try:
            text = match.expand(replacement)
        except (re.error, IndexError) as error:
            raise FormatError(f"cannot use the replacement {brief(replacement)}: {error}") from None
    if not isinstance(text, str):
        raise FormatError(f"a replacement must be text, not {brief(text)}")
    return text


def _inline(doc: Node, start: int, end: int, text: str, found: TextMatch) -> Fragment:
    """Return `text` as nodes for a range, marked as what it replaces or, if nothing, the match's text beside it."""
    resolved = doc.resolve(start)
    model = resolved.node_after if start < end or start == found.from_ < found.to else resolved.node_before
    marks: tuple[Mark, ...] = model.marks if model is not None and found.from_ < found.to else resolved.marks()
    schema, kind = doc.type.schema, resolved.parent.type
    line_break = line_break_of(schema)
    if line_break is None or kind.whitespace == "pre" or kind.content_match.match_type(line_break) is None:
        return Fragment([schema.text(text, marks)] if text else [])
    parts = [part for part in re.split("(\n)", text) if part]
    return Fragment(
        [line_break.create(None, None, marks) if part == "\n" else schema.text(part, marks) for part in parts]
    )
