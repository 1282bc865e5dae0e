"""A document as the merge sees it: a tree of parts, whose lines are rows of tokens."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import Any, NamedTuple, TypeAlias

import attrs

from prosetree.commands.rewrite.conflicts import Conflict, ConflictKind, Outcome
from prosetree.schema import Fragment, Mark, Node, NodeType, is_carrier, utf16_length
from prosetree.schema.presets.meanings import meanings_of
from prosetree.transform.diff.inline import WORD

CURRENT, BASE, NEW = VERSIONS = 0, 1, 2
"""Whatever exists in up to three versions is a sequence with these indices."""
SIDES = CURRENT, NEW
OUTCOME: Mapping[int, Outcome] = {CURRENT: "current", NEW: "new"}
SIDE: Mapping[Outcome, int] = {"current": CURRENT, "new": NEW}

BREAK = "\n"
"""The key of a line's start, and of a line break too, since a format may write the one as the other."""

# A number, a date or a contraction is one token, or two edits of it would merge into one that nobody wrote.
_TOKEN = re.compile(rf"(?:{WORD.pattern})(?:(?:(?<=\d)[.,:/-](?=\d)|['\u2019])(?:{WORD.pattern}))*|\S|\n")

Piece: TypeAlias = tuple[str | Node, tuple[Mark, ...]]
"""Some text or an inline node, with its marks."""
Pieces: TypeAlias = tuple[Piece, ...]


def other(side: int) -> int:
    """Return the side that is not `side`."""
    return NEW if side == CURRENT else CURRENT


class Run(NamedTuple):
    """Sibling blocks that nobody changed. The run has the same `number` in all three versions."""

    number: int
    length: int


@attrs.define(eq=False)
class Part:
    """A block node where it stands: a wrapper, which has `children`, or else a line."""

    node: Node
    pos: int
    parent: Part | None
    role: Hashable = None
    """What a wrapper is for. Two wrappers can be versions of each other only if this is equal."""
    children: list[Part] = attrs.Factory(list)
    text: str = ""
    """A line's text, or the attributes of one that has no content."""
    run: Fragment | None = None
    """The blocks that this line stands for, if it is a run that was set aside."""
    tokens: list[Token] = attrs.Factory(list)
    positions: Mapping[Token, int] | None = None
    """Where each token starts, once a conflict has needed to know."""

    @property
    def holds_text(self) -> bool:
        return self.run is None and self.node.inline_content

    def path(self) -> list[Part]:
        """Return the wrappers around this part, from the document inwards."""
        found, part = [], self.parent
        while part is not None:
            found.append(part)
            part = part.parent
        return found[::-1]

    def lines(self) -> Iterator[Part]:
        waiting = [self]
        while waiting:
            part = waiting.pop()
            if part.children:
                waiting += reversed(part.children)
            else:
                yield part

    def all_text(self) -> str:
        return " ".join([line.text for line in self.lines()])

    def own_id(self) -> Any:
        """Return a line's `id` attribute, or that of the wrapper which it begins."""
        found = self.node.attrs.get("id")
        if found is None and self.parent is not None and self.parent.children[0] is self:
            return self.parent.node.attrs.get("id")
        return found


@attrs.define(eq=False)
class Token:
    """The start of a line, a word, a sign, a line break or an inline node, with the `space` that follows it."""

    key: Hashable
    line: Part
    starts_line: bool
    pieces: Pieces = ()
    space: Pieces = ()
    following: Token | None = None
    """The next token in the same line."""
    previous: Token | None = None

    @property
    def text(self) -> str:
        return text_of(self.pieces) if self.pieces else BREAK

    def span(self) -> tuple[int, int]:
        """Return the token's positions in its document."""
        line = self.line
        if self.starts_line:
            return line.pos, line.pos + (1 if line.run is None else line.run.size)
        if not line.positions:
            sizes = [_size(token.pieces + token.space) for token in line.tokens]
            line.positions = dict(zip(line.tokens, accumulate(sizes, initial=line.pos + 1), strict=False))
        return line.positions[self], line.positions[self] + _size(self.pieces)


def _size(pieces: Pieces) -> int:
    return sum(utf16_length(value) if isinstance(value, str) else value.node_size for value, _ in pieces)


def text_of(pieces: Pieces) -> str:
    """Return pieces as a reader would quote them."""
    return "".join([value if isinstance(value, str) else _label(value) for value, _ in pieces])


def _label(node: Node) -> str:
    return BREAK if is_break(node.type) else node.text_content or f"[{node.type.name}]"


@lru_cache(maxsize=1024)
def role_of(kind: NodeType) -> Hashable:
    """Return what a type is for. All lists have one role, all items one, and all cells one."""
    meaning = meanings_of(kind.schema).name_of(kind) or ""
    for role, meanings in _ROLES.items():
        if meaning in meanings:
            return role
    return kind


_ROLES = {
    "list": ("bulletList", "orderedList", "taskList"),
    "item": ("listItem", "taskItem"),
    "table": ("table",),
    "row": ("tableRow",),
    "cell": ("tableCell", "tableHeader"),
    "break": ("hardBreak",),
}


def is_break(kind: NodeType) -> bool:
    return role_of(kind) == "break" or kind is kind.schema.linebreak_replacement


def attribute_text(node: Node) -> str:
    """Return what a node without content says in its attributes, such as an address or a formula."""
    defaults = node.type.default_attrs or {}
    values = [value for name, value in node.attrs.items() if value != defaults.get(name)]
    return " ".join([value for value in values if isinstance(value, str)])


def block_ids(node: Node) -> set[object]:
    """Return the ids of the blocks in a node."""
    found, waiting = set(), [node]
    while waiting:
        each = waiting.pop()
        found.add(each.attrs.get("id"))
        waiting += () if each.inline_content else each.content
    return found - {None}


def read_parts(node: Node, runs: Mapping[int, Run], pos: int = -1, parent: Part | None = None) -> Part:
    """Return a node as a part. `runs` has, by their positions, the blocks that are to be single lines."""
    part = Part(node, pos, parent, role_of(node.type))
    if node.inline_content:
        part.text = "".join([child.text or (BREAK if is_break(child.type) else " ") for child in node])
        return part
    if not node.child_count:
        part.text = attribute_text(node)
        return part
    index, pos = 0, pos + 1
    if parent is not None and node.type.name == "blockContainer" and is_carrier(node, parent.node):
        part.role, index, pos = "carrier", 1, pos + 2  # its empty paragraph is no line that anyone sees
    while index < node.child_count:
        child = node.child(index)
        if run := runs.get(pos):
            blocks = node.content.cut_by_index(index, index + run.length)
            part.children.append(Part(child, pos, part, run.number, run=blocks))
            index, pos = index + run.length, pos + blocks.size
        else:
            part.children.append(read_parts(child, runs, pos, part))
            index, pos = index + 1, pos + child.node_size
    return part


def read_tokens(line: Part) -> list[Token]:
    """Give a line its tokens, and return them."""
    tokens = line.tokens = [Token(BREAK, line, True)]
    if not line.holds_text:
        return tokens
    texts: list[Node] = []
    for node in [*line.node, None]:
        if node is not None and node.is_text:
            texts.append(node)
            continue
        _read_words(texts, tokens)
        texts = []
        if node is not None:
            bare = node.mark(())
            tokens.append(Token(BREAK if is_break(node.type) else bare, line, False, ((bare, node.marks),)))
    for token, following in pairwise(tokens):
        token.following, following.previous = following, token
    return tokens


def _read_words(texts: Sequence[Node], tokens: list[Token]) -> None:
    """Add the tokens of adjacent text nodes, in which a word may span several."""
    text = "".join([node.text_content for node in texts])
    nodes, end, marks = iter(texts), 0, Mark.set_from(None)

    def take(start: int, stop: int) -> Pieces:
        nonlocal end, marks
        pieces: Pieces = ()
        while start < stop:
            if start == end:
                node = next(nodes)
                end, marks = end + len(node.text_content), node.marks
            cut = stop if stop < end else end
            pieces += ((text[start:cut], marks),)
            start = cut
        return pieces

    done, line = 0, tokens[0].line
    for found in _TOKEN.finditer(text):
        start, stop = found.span()
        tokens[-1].space = take(done, start)
        tokens.append(Token(found[0], line, False, take(start, stop)))
        done = stop
    tokens[-1].space = take(done, len(text))


def conflict_at(
    kind: ConflictKind, part: Part, span: tuple[int, int] | None, versions: Sequence[Any], kept: Outcome
) -> Conflict:
    """Return a conflict in a part of the current document: at `span`, or in all of it."""
    ids = [each.node.attrs.get("id") for each in (*part.path(), part) if each.run is None]
    block_id = next((str(each) for each in reversed(ids) if each is not None), None)
    from_, to = span or (part.pos, part.pos + part.node.node_size - (part.pos < 0))
    return Conflict(kind, max(from_, 0), max(to, 0), block_id, versions[BASE], versions[CURRENT], versions[NEW], kept)
