"""Blocks as the lines of one block, for places that hold only inline content, such as a table's cells."""

from collections.abc import Iterator, Sequence

from prosetree.conversions.blocks.model import Block, Inline, InlineContent, Link, Table, Text, list_runs
from prosetree.conversions.html.dom import WHITESPACE
from prosetree.conversions.html.read.flow import Format, Piece, inline_content, pieces_of

_PLAIN = Format()
_STYLE_FOR = {"heading": {"bold": True}, "code-block": {"code": True}}


def flatten(blocks: Sequence[Block]) -> InlineContent:
    """Return what a reader sees of `blocks`, a line for each, with the bullets and numbers of lists as text."""
    if len(blocks) == 1 and blocks[0].type == "paragraph" and not loses_structure(blocks):
        return _own_content(blocks[0])
    pieces: list[Piece] = []
    for number, (marker, block) in enumerate(_lines(blocks, "")):
        pieces.append((("\n" if number else "") + marker, _PLAIN))
        added = _STYLE_FOR.get(block.type, {})
        pieces += [(part, format.with_styles(added)) for part, format in pieces_of(_own_content(block))]
    return inline_content(piece for piece in pieces if piece[0] != "")


def trim(content: InlineContent, *, edges: bool, final_newline: bool) -> InlineContent:
    """Return `content` without the white space at its `edges`, or without one `final_newline`."""
    pieces = pieces_of(content)
    if final_newline and pieces and isinstance(text := pieces[-1][0], str):
        pieces[-1] = (text.removesuffix("\n"), pieces[-1][1])
    for indexes, strip in ((range(len(pieces)), str.lstrip), (reversed(range(len(pieces))), str.rstrip)):
        for index in indexes if edges else ():
            part, format = pieces[index]
            pieces[index] = (strip(part, WHITESPACE) if isinstance(part, str) else part, format)
            if pieces[index][0] != "":
                break
    return inline_content(pieces)


def loses_structure(blocks: Sequence[Block]) -> bool:
    """Tell whether `blocks` are more than lines of text and images."""
    return any(
        block.type not in ("paragraph", "image") or block.children or "listType" in block.props for block in blocks
    )


def _lines(blocks: Sequence[Block], indentation: str) -> Iterator[tuple[str, Block]]:
    for list_type, run in list_runs(blocks):
        for number, block in enumerate(run, run[0].props.get("listStart", 1)):
            marker = {"Unordered": "• ", "Ordered": f"{number}. "}.get(list_type or "", "")
            if block.type == "todo":
                marker += "☑ " if block.props.get("checked") else "☐ "
            if block.type != "divider":
                yield indentation + marker, block
            yield from _lines(block.children, indentation + "  ")


def _own_content(block: Block) -> InlineContent:
    if isinstance(block.content, Table):
        content: list[Text | Link | Inline] = []
        for row_number, row in enumerate(block.content.rows):
            for number, cell in enumerate(row):
                content += [Text("\t" if number else "\n" if row_number else ""), *cell.content]
        return tuple(content)
    caption = (Text("\n"), *block.content) if block.content else ()
    if block.type == "image":
        props = {name: block.props[name] for name in ("url", "alt", "title", "width") if name in block.props}
        return (Inline("inlineImage", props), *caption)
    if url := block.props.get("url"):
        return (Link(url, block.props.get("name") or url), *caption)
    return block.content
