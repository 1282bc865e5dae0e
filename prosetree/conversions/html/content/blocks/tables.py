"""Tables of data. One that only lays a page out, as in mail, is read as the blocks in its cells."""

from collections.abc import Sequence
from typing import Any

from prosetree.conversions.blocks.model import Block, BlockCell, Cell, Table
from prosetree.conversions.bounds import check_filled_in
from prosetree.conversions.html.content.blocks.common import (
    OWN_LINES,
    alignment_props,
    alignment_style,
    block_element,
    direction_props,
    is_plain_number,
    unless_too_deep,
)
from prosetree.conversions.html.content.rules import (
    BlockRule,
    ElementRule,
    Rule,
    warn_of_props,
)
from prosetree.conversions.html.dom import Element, TextNode, tags
from prosetree.conversions.html.dom.css import style_of
from prosetree.conversions.html.dom.values import DIRECTIONS, percentage_of, pixels, whole_number, width_of
from prosetree.conversions.html.read.context import DecodeContext, Decoded
from prosetree.conversions.html.write.context import EncodeContext
from prosetree.conversions.html.write.escaping import start_tag
from prosetree.conversions.widths import whole_percentages
from prosetree.limits import current_limits
from prosetree.schema.blocks.spec import ALIGNMENTS, MAX_COLSPAN, MAX_ROWSPAN

_CELL_PROPS = frozenset({"colspan", "rowspan", "textAlignment"})
_GROUP_ORDER = {"thead": 0, "tbody": 1, "tfoot": 2}
_BORDERS = ("border", "border-left", "border-style")  # a line above or below a cell may be a layout's divider
_NO_BORDER = frozenset({"", "0", "0px", "none", "hidden", "initial"})


def _decode(context: DecodeContext, element: Element) -> Decoded:
    if _is_layout(element):
        return OWN_LINES
    blocks = context.decode_blocks(element.child_elements("caption"))
    rows: list[list[Cell]] = []
    for group in sorted(element.child_elements(*tags.ROW_GROUPS), key=lambda group: _GROUP_ORDER[group.tag]):
        with context.inside(group) as is_shown:
            rows += _decode_rows(context, group.child_elements("tr")) if is_shown else []
    if rows:
        widths = _column_widths(element)
        blocks.append(
            Block("table", Table(rows), props=direction_props(context) | ({"columnWidths": widths} if widths else {}))
        )
    return blocks


def _layout_part(context: DecodeContext, element: Element) -> Decoded:
    is_spacer = all(isinstance(node, TextNode) and not node.text.strip() for node in element.children)
    return None if is_spacer else OWN_LINES


def _is_layout(table: Element) -> bool:
    """Tell a table that arranges a page from one that holds data, by the signs that screen readers go by."""
    if (role := table.get("role").lower()) in ("presentation", "none", "table", "grid", "treegrid"):
        return role in ("presentation", "none")
    if _has_border(table):
        return False
    inside = []
    for node in table.descendants({"table"}):
        if isinstance(node, Element):
            if node.tag in ("th", "thead", "caption"):
                return False
            inside.append(node)
    found = {element.tag for element in inside}
    if any(_has_border(cell) for cell in inside if cell.tag == "td") and "table" not in found:
        return False
    if not found.isdisjoint(tags.HEADINGS | {"table"}):
        return not _is_grid_of_values([row.child_elements("td") for row in inside if row.tag == "tr"])
    is_one_column = all(len(row.child_elements("td")) <= 1 for row in inside if row.tag == "tr")
    return is_one_column and not found.isdisjoint(tags.BLOCKS - tags.TABLE_PARTS)


def _is_grid_of_values(rows: list[list[Element]]) -> bool:
    """Tell whether rows are of one width, and most cells hold one line. A layout has spacers and articles."""
    widths = {sum(whole_number(cell.get("colspan"), 1, MAX_COLSPAN) or 1 for cell in row) for row in rows if row}
    cells = [cell for row in rows for cell in row]
    if len(widths) != 1 or sum(len(row) > 1 for row in rows) < 2:
        return False
    return 3 * sum(map(_holds_one_line, cells)) > 2 * len(cells)


def _holds_one_line(cell: Element) -> bool:
    nodes = list(cell.descendants({"table"}))
    blocks = [node.tag for node in nodes if isinstance(node, Element) and node.tag in tags.BLOCKS - {"div"}]
    has_text = any(isinstance(node, TextNode) and node.text.strip() for node in nodes)
    return has_text and len(blocks) <= 1 and "table" not in blocks


def _has_border(element: Element) -> bool:
    if element.tag == "table":
        return element.attrs.get("border", "0").strip() not in ("0", "0px")
    style = style_of(element)
    return bool(style) and any(_NO_BORDER.isdisjoint(style.get(name, "none").split()) for name in _BORDERS)


def _decode_rows(context: DecodeContext, elements: list[Element]) -> list[list[Cell]]:
    rows = []
    covered_until = 0
    for index, element in enumerate(elements):
        with context.inside(element) as is_shown:
            cells = element.child_elements(*tags.CELLS) if is_shown else []
            row = [cell for each in cells if (cell := _decode_cell(context, each, len(elements) - index))]
        if row or index < covered_until:
            rows.append(row)
        covered_until = max([covered_until, *[index + cell.props.get("rowspan", 1) for cell in row]])
    return rows


def _decode_cell(context: DecodeContext, element: Element, rows_left: int) -> Cell | None:
    in_rtl_row = context._format.is_rtl
    with context.inside(element) as is_shown:
        if not is_shown:
            return None
        rowspan = whole_number(element.get("rowspan"), -1, MAX_ROWSPAN)
        spans = {
            "colspan": whole_number(element.get("colspan"), 1, MAX_COLSPAN) or 1,
            "rowspan": min(MAX_ROWSPAN if rowspan == 0 else rowspan or 1, rows_left),
        }
        props: dict[str, Any] = {name: span for name, span in spans.items() if span > 1}
        if context._has_room_for("tableCell.colwidth") and (widths := _cell_widths(element)):
            props["colwidth"] = widths
        is_usual = context.profile.tag_decoder_for(element.tag) is _layout_part
        if is_usual and context._has_room_for("tableCell.blocks"):
            blocks = context._decode_apart(element.children)
            return BlockCell.of(blocks, header=element.tag == "th", props=props | alignment_props(context))
        if alignment := _first_line_alignment(element) or context.alignment:
            props["textAlignment"] = alignment
        if (is_rtl := _first_line_is_rtl(element, context._format.is_rtl)) != in_rtl_row:
            props["dir"] = "rtl" if is_rtl else "ltr"
        if is_usual:
            return Cell(context.decode_inline(element.children), header=element.tag == "th", props=props)
    return Cell(context.decode_inline([element]), header=element.tag == "th", props=props)  # by the profile's decoder


def _cell_widths(cell: Element) -> list[float]:
    """Return the widths in pixels that a ProseMirror editor notes on a cell, with 0 for a column that has none."""
    noted = cell.get("data-colwidth") or cell.get("colwidth")
    return [pixels(width) or 0 for width in noted.split(",")[:MAX_COLSPAN]] if noted else []


def _first_line_alignment(cell: Element) -> str | None:
    """Return the alignment of a cell's first paragraph, which is where word processors put the cell's."""
    for line in cell.child_elements("p", "div")[:1]:
        alignment = style_of(line).get("text-align", line.get("align")).lower()
        return alignment if alignment in ALIGNMENTS else None
    return None


def _first_line_is_rtl(cell: Element, inherited: bool) -> bool:
    for line in cell.child_elements("p", "div")[:1]:
        return {"rtl": True, "ltr": False}.get(style_of(line).get("direction", line.get("dir")).lower(), inherited)
    return inherited


def _column_widths(table: Element) -> Sequence[float] | None:
    """Return the percentages that `col` elements give. Lengths are scaled to that, unless they are all the same."""
    shares: list[float | None] = []
    lengths: list[float | None] = []
    for group in table.child_elements("colgroup"):
        for column in group.child_elements("col") or [group]:
            span = whole_number(column.get("span"), 1, MAX_COLSPAN) or 1
            shares += [percentage_of(column)] * span
            lengths += [width_of(column)] * span
            current_limits().check("table_cells", len(lengths), f"offset {column.start}")
    check_filled_in(len(lengths), table.end - table.start, f"offset {table.start}")
    if None not in shares:
        return [share or 0 for share in shares]
    return whole_percentages([*filter(None, lengths)]) if all(lengths) and len(set(lengths)) > 1 else None


def _encode(context: EncodeContext, block: Block) -> str:
    rows = block.content.rows if isinstance(block.content, Table) else ()
    widths = block.props.get("columnWidths") or ()
    columns = "".join([start_tag("col", {"style": f"width: {float(width):.10g}%"}) for width in widths])
    head = _head_length(rows)
    context._stated_direction(block)  # for the blocks in its cells to know
    written = [f"<tr>{''.join([_encode_cell(context, cell) for cell in row])}</tr>" for row in rows]
    groups = {"colgroup": columns, "thead": "".join(written[:head]), "tbody": "".join(written[head:])}
    inner = "".join([f"<{tag}>{content}</{tag}>" for tag, content in groups.items() if content])
    # Without a role, a table with blocks in its cells could be taken for a page's layout.
    has_blocks = any(isinstance(cell, BlockCell) for row in rows for cell in row)
    return block_element(context, "table", block, inner, {"role": "table"} if has_blocks else None)


def _head_length(rows: Sequence[Sequence[Cell]]) -> int:
    """Return how many rows make the head: the first rows of header cells, such that no span reaches out of them."""
    length = reach = 0
    for index, row in enumerate(rows):
        if not all(cell.header for cell in row):
            break
        reach = max([reach, *[index + cell.props.get("rowspan", 1) for cell in row]])
        if reach == index + 1:
            length = reach
    return length


def _encode_cell(context: EncodeContext, cell: Cell) -> str:
    tag, props = "th" if cell.header else "td", cell.props
    inner = context._encode_apart(cell.blocks) if isinstance(cell, BlockCell) else context.encode_inline(cell.content)
    if not props:
        return f"<{tag}>{inner}</{tag}>"
    widths = props.get("colwidth")
    has_widths = (
        isinstance(widths, list)
        and bool(widths)
        and all(type(each) is int and is_plain_number(each) for each in widths)
    )
    others = {
        "dir": props.get("dir") if props.get("dir") in DIRECTIONS else None,
        "colwidth": ",".join(map(str, props["colwidth"])) if has_widths else None,
    }
    warn_of_props(context, props, _CELL_PROPS.union(filter(others.get, others)))
    attributes = {"colspan": props.get("colspan"), "rowspan": props.get("rowspan"), "style": alignment_style(props)}
    attributes |= {"data-colwidth": others["colwidth"], "dir": others["dir"]}
    return f"{start_tag(tag, attributes)}{inner}</{tag}>"


def _round_trips(block: Block) -> bool:
    """Tell whether every row has a cell in it or reaching into it, and no span reaches out of the table."""
    rows, widths = block.content.rows if isinstance(block.content, Table) else (), block.props.get("columnWidths")
    covered_until = 0
    for index, row in enumerate(rows):
        covered_until = max([covered_until, *[index + cell.props.get("rowspan", 1) for cell in row]])
        if not index < covered_until <= len(rows):
            return False
    props_are_written = all(_CELL_PROPS.issuperset(cell.props) for row in rows for cell in row)
    return props_are_written and widths != [] and all(map(is_plain_number, widths or ()))


def _is_in_a_cell(context: DecodeContext, table: Element) -> bool:
    return context._flow.inline_only or (context._has_room_for("tableCell.blocks") and not _is_layout(table))


RULES: list[Rule] = [
    ElementRule("table", unless_too_deep(_decode, _is_in_a_cell)),
    ElementRule(tags.TABLE_PARTS, _layout_part),
    BlockRule("table", _encode, {"columnWidths"}, _round_trips),
]
