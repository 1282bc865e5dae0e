"""Markdown to blocks. Stretches with raw HTML in them go to `raw_html`; all else is read from its tokens."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import Any

from markdown_it.common.utils import unescapeAll
from markdown_it.token import Token

from prosetree.conversions.blocks.model import Block, Cell, Inline, InlineContent, Table, as_blocks, as_lines
from prosetree.conversions.blocks.substitutes import has_body, own_types
from prosetree.conversions.bounds import bounded
from prosetree.conversions.decoding import decode_text
from prosetree.conversions.markdown.content import fences, math, syntaxes_for, toggles
from prosetree.conversions.markdown.content.syntax import READY_BLOCK
from prosetree.conversions.markdown.front_matter import split_front_matter
from prosetree.conversions.markdown.profile import MarkdownProfile, profile_or_default, try_decoder
from prosetree.conversions.markdown.read.inline import closing_index, read_inline, token_name
from prosetree.conversions.markdown.read.parser import parser_for
from prosetree.conversions.plain_text import LINE_END
from prosetree.conversions.report import OnWarning, Reporter
from prosetree.conversions.translation import checked_schema, from_blocks
from prosetree.limits import current_limits, reserve_stack, with_stack
from prosetree.schema import Node, Schema

_LIST_TYPES = {"bullet_list_open": "Unordered", "ordered_list_open": "Ordered"}
_CONTAINERS = frozenset({*_LIST_TYPES, "blockquote_open"})
_TEXT_BLOCKS = frozenset({"paragraph_open", "heading_open", "table_open", "inline"})
_FRAMES_PER_TOGGLE = 6
_INFO = re.compile(r"\s*(\S*)\s*(.*)", re.ASCII)


@with_stack
def from_markdown(
    data: str | bytes,
    *,
    schema: Schema | None = None,
    profile: MarkdownProfile | None = None,
    on_warning: OnWarning | None = None,
) -> Node:
    """Read GitHub Flavored Markdown. Front matter becomes the document's `frontMatter` attribute.

    Raw HTML is read as `from_html` reads it. Any text is Markdown, so only a limit or an encoding can raise.
    """
    report = Reporter(on_warning)
    source = decode_text(data, report)
    text = source.replace("\r\n", "\n").replace("\r", "\n")
    front_matter, start = split_front_matter(text)
    blocks = _Reader(source, text.count("\n", 0, start), profile_or_default(profile), report, schema).read(text[start:])
    doc = from_blocks(blocks, schema=schema, on_warning=report.deliver, front_matter=front_matter)
    return bounded(doc, len(source))


def read_parts(
    text: str, profile: MarkdownProfile, schema: Schema, env: dict[str, Any]
) -> list[tuple[list[Token], Sequence[Block]]]:
    """Return each top-level part of `text`, which has no front matter, as its tokens and the blocks that they give.

    There are no warnings. `env` is the parser's, through which an excerpt learns of the rest of its file.
    """
    return _Reader(text, 0, profile, Reporter(lambda warning: None), schema).read_parts(text, env)


class _Reader:
    """Reads the part of `source` that begins at `first_line`. A warning's offsets are those of its block's lines."""

    def __init__(
        self, source: str, first_line: int, profile: MarkdownProfile, report: Reporter, schema: Schema | None
    ) -> None:
        self._schema = schema
        self._syntaxes = syntaxes_for(profile, None if schema is None else checked_schema(schema))
        self._own_types = own_types(schema) if schema else frozenset()
        self._toggle_depth = 0
        self._source = source
        self._first_line = first_line
        self._profile = profile
        self._report = report
        self._tokens: list[Token] = []
        self._lines = [0, 0]

    def read(self, text: str) -> list[Block]:
        return [block for _, blocks in self.read_parts(text, {}) for block in blocks]

    def read_parts(self, text: str, env: dict[str, Any]) -> list[tuple[list[Token], Sequence[Block]]]:
        parser = parser_for(self._profile, self._syntaxes)
        self._tokens = tokens = parser.tokens(text, self._warn_at, self._first_line, env)
        return [(tokens[first : last + 1], blocks) for first, last, blocks in self._parts(0, len(tokens))]

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *[found.end() for found in LINE_END.finditer(self._source)], len(self._source)]

    def _warn(self, code: str, message: str) -> None:
        starts = self._line_starts
        start, end = (starts[min(self._first_line + line, len(starts) - 1)] for line in self._lines)
        self._report(code, message, start=start, end=end)

    def _warn_at(self, code: str, message: str, line: int) -> None:
        self._lines = [line, line + 1]
        self._warn(code, message)

    def _blocks(self, index: int, end: int) -> list[Block]:
        """Return the blocks for the sibling tokens from `index` up to `end`."""
        return [block for _, _, blocks in self._parts(index, end) for block in blocks]

    def _parts(self, index: int, end: int) -> Iterator[tuple[int, int, Sequence[Block]]]:
        """Yield the indexes of the first and last token of each part from `index` up to `end`, and its blocks."""
        decoders = self._profile.block_decoders
        while index < end:
            is_decoded = decoders and token_name(self._tokens[index]) in decoders
            read, last = self._decoded(index, end) if is_decoded else self._built_in(index, end)
            yield index, last, read
            index = last + 1

    def _built_in(self, index: int, end: int) -> tuple[Sequence[Block], int]:
        """Return the blocks that begin with the token at `index`, and the index of their last token."""
        token = self._tokens[index]
        last = closing_index(self._tokens, index)
        self._lines = token.map or self._lines
        if token.type == "html_block" or (token.type in _TEXT_BLOCKS and _has_html(self._tokens[index : last + 1])):
            return self._raw_html(index, end)
        return _RULES.get(token.type, _Reader._unknown)(self, index, last), last

    def _decoded(self, index: int, end: int) -> tuple[Sequence[Block], int]:
        token = self._tokens[index]
        last = closing_index(self._tokens, index)
        inside = list(self._built_in(index, end)[0]) if token.type in _RULES else self._blocks(index + 1, last)
        self._lines = token.map or self._lines

        def call() -> tuple[Block, ...] | None:
            result = self._profile.block_decoders[token_name(token)](token, list(inside))
            return None if result is None else as_blocks([result] if isinstance(result, Block) else result)

        decoded = try_decoder(call, token_name(token), self._warn)
        if decoded is not None:
            return decoded, last
        return (inside, last) if token.nesting or token.type in _RULES else self._built_in(index, end)

    def _raw_html(self, index: int, end: int) -> tuple[list[Block], int]:
        """Return the blocks for the stretch that begins at `index`, and the index of its last token."""
        from prosetree.conversions.markdown.read.raw_html import read_stretch, stretch_end

        tokens = self._tokens
        last = stretch_end(tokens, index, end)
        lines = [tokens[index].map or self._lines, *[token.map for token in tokens[index : last + 1] if token.map]]

        def warn(code: str, message: str) -> None:
            self._lines = [lines[0][0], max(lines[0][1], lines[-1][1])]
            self._warn(code, message)

        read = partial(read_stretch, profile=self._profile, schema=self._schema)
        ends = [token.content if token.type == "html_block" else "" for token in (tokens[index], tokens[last])]
        if toggles.are_tags_of_toggle(*ends):
            heard: list[tuple[str, str]] = []
            tags = [tokens[index], tokens[last]]
            match read(tags, 0, 1, read_directly=lambda _: None, warn=lambda *warning: heard.append(warning)):
                case [Block(type="toggle", children=()) as toggle] if not heard:
                    return [_extended(toggle, {}, self._toggle_body(index + 1, last))], last
        blocks = read(tokens, index, last, read_directly=self._blocks_unless_rendered, warn=warn)
        if blocks and "listType" in blocks[0].props:
            blocks[0] = _extended(blocks[0], {"listStart": 1, **blocks[0].props})
        return blocks, last

    def _toggle_body(self, index: int, end: int) -> list[Block]:
        self._toggle_depth += 1
        current_limits().check("block_depth", self._toggle_depth)
        reserve_stack(_FRAMES_PER_TOGGLE * self._toggle_depth)
        blocks = self._blocks(index, end)
        self._toggle_depth -= 1
        return blocks

    def _blocks_unless_rendered(self, index: int) -> tuple[Sequence[Block], int] | None:
        """As `_built_in`, for a token inside raw HTML; `None` for one that is to be rendered."""
        token = self._tokens[index]
        if token.type in ("html_block", "inline"):
            return None
        if token_name(token) in self._profile.block_decoders:
            return self._decoded(index, index + 1)
        return None if token.nesting and token_name(token) != READY_BLOCK else self._built_in(index, index + 1)

    def _inline(self, index: int) -> InlineContent:
        return read_inline(self._tokens[index].children or (), self._profile, self._warn)

    def _paragraph(self, index: int, last: int) -> list[Block]:
        content = self._inline(index + 1)
        if "checked" in (meta := self._tokens[index].meta):
            return [Block("todo", content, props={"checked": meta["checked"]})]
        if len(content) == 1 and type(only := content[0]) is Inline and only.type == "inlineImage":
            if only.styles:
                self._warn("dropped-style", "an image on its own has no styles")
            return [Block("image", props=only.props)]
        return [Block("paragraph", content)]

    def _heading(self, index: int, last: int) -> list[Block]:
        return [Block("heading", self._inline(index + 1), props={"level": int(self._tokens[index].tag[1])})]

    def _code(self, index: int, last: int) -> list[Block]:
        token = self._tokens[index]
        language, rest = _INFO.findall(token.info)[0]
        if language == math.LANGUAGE and not rest and math.SYNTAX in self._syntaxes:
            return [Block("math", token.content.removesuffix("\n"))]
        props = {"language": unescapeAll(language)}
        if fences.is_meta(rest.strip()):
            props["meta"] = rest.strip()
        elif rest:
            self._warn("dropped-prop", f"a code block keeps its language and its options, but not {rest[:60]!r}")
        return [Block("code-block", token.content.removesuffix("\n"), props=props)]

    def _table(self, index: int, last: int) -> list[Block]:
        rows: list[list[Cell]] = []
        for position in range(index, last):
            token = self._tokens[position]
            if token.type == "tr_open":
                rows.append([])
                self._lines = token.map or self._lines
            elif token.type in ("th_open", "td_open"):
                style = token.attrs.get("style")
                props = {"textAlignment": str(style).removeprefix("text-align:")} if style else {}
                rows[-1].append(Cell(self._inline(position + 1), header=token.tag == "th", props=props))
        return [Block("table", Table(rows))]

    def _list(self, index: int, last: int) -> list[Block]:
        tokens = self._tokens
        list_type = _LIST_TYPES[tokens[index].type]
        props: dict[str, Any] = {"listType": list_type, "listStart": tokens[index].attrs.get("start", 1)}
        items = []
        index += 1
        while index < last:
            end = closing_index(tokens, index)
            inside = self._blocks(index + 1, end)
            is_nested = not inside or tokens[index + 1].type in _CONTAINERS or "listType" in inside[0].props
            if is_nested or (inside[1:] and has_body(inside[0], self._own_types)):
                inside.insert(0, Block())
            is_task = inside[0].type == "todo" and list_type == "Unordered"
            items.append(_extended(inside[0], {} if is_task else props, inside[1:]))
            props = {"listType": list_type}
            index = end + 1
        return items

    def _quote(self, index: int, last: int) -> list[Block]:
        """A list or a quote in a quote is the children of the quoted block before it."""
        quoted: list[tuple[Block, list[Block]]] = []
        for block in self._blocks(index + 1, last) or [Block()]:
            if "listType" not in block.props:
                quoted.append((block, []))
            elif quoted and not has_body(quoted[-1][0], self._own_types):
                quoted[-1][1].append(block)
            else:
                quoted.append((Block(), [block]))
        return [
            _extended(block, {"listType": "Blockquote"} | ({} if number else {"listStart": 1}), children)
            for number, (block, children) in enumerate(quoted)
        ]

    def _ready(self, index: int, last: int) -> list[Block]:
        """Return the block that a syntax has made, with the text and the children that its tokens hold."""
        block: Block = self._tokens[index].meta["block"]
        if last == index:
            return [block]
        text = self._tokens[index + 1]
        content = as_lines(self._raw_html(index + 1, index + 2)[0]) if _has_html([text]) else self._inline(index + 1)
        return [Block(block.type, content, props=block.props, children=self._blocks(index + 2, last))]

    def _unknown(self, index: int, last: int) -> list[Block]:
        token = self._tokens[index]
        self._warn("unknown-token", f"the profile has no decoder for {token_name(token)}; its content is kept")
        if token.nesting:
            return self._blocks(index + 1, last)
        return [Block("paragraph", token.content.strip())] if token.content.strip() else []


_RULES: dict[str, Callable[[_Reader, int, int], list[Block]]] = {
    "paragraph_open": _Reader._paragraph,
    "heading_open": _Reader._heading,
    "fence": _Reader._code,
    "code_block": _Reader._code,
    "hr": lambda reader, index, last: [Block("divider")],
    "table_open": _Reader._table,
    "bullet_list_open": _Reader._list,
    "ordered_list_open": _Reader._list,
    "blockquote_open": _Reader._quote,
    READY_BLOCK: _Reader._ready,
    f"{READY_BLOCK}_open": _Reader._ready,
    "inline": lambda reader, index, last: [Block("paragraph", reader._inline(index))],
}


def _has_html(tokens: list[Token]) -> bool:
    for token in tokens:
        if token.children and "<" in token.content and any(child.type == "html_inline" for child in token.children):
            return True
    return False


def _extended(block: Block, props: Mapping[str, Any], children: list[Block] | None = None) -> Block:
    """Return `block` with further props and further children."""
    below = (*block.children, *children) if children else block.children
    return Block(block.type, block.content, props={**block.props, **props}, children=below, id=block.id)
