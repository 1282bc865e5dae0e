"""Excel: fillers in empty cells, and spans that only let long text run over the empty cells beside it."""

from prosetree.conversions.html.dom import Element, HtmlNode
from prosetree.conversions.html.dom.css import style_of
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.dom.values import whole_number
from prosetree.conversions.html.sources.link_styling import remove_link_styling
from prosetree.conversions.html.sources.rewriting import holds_only_spaces, new_element, remove_attribute, set_attribute
from prosetree.limits import current_limits
from prosetree.schema.blocks.spec import MAX_COLSPAN


def clean_up(page: Page) -> None:
    """Empty the cells that hold only fillers, and give back the cells that long text runs over."""
    if not (page.is_made_by("Excel") or "excel" in page.root.get("xmlns:x")):
        return
    remove_link_styling(page)
    for table in page.root.find_all("table"):
        set_attribute(table, "border", "1")  # a sheet is no layout, though a picture in it brings a table
    count = 0
    for row in page.root.find_all("tr"):
        cells: list[HtmlNode] = []
        for cell in row.child_elements():
            cells += _own_cells(cell)
            current_limits().check("table_cells", count + len(cells), f"offset {cell.start}")
        row.children, count = cells, count + len(cells)


def _own_cells(cell: Element) -> list[Element]:
    """Return a cell, and the empty ones that its text runs over."""
    if holds_only_spaces(cell):
        cell.children = []
    if "colspan" not in style_of(cell).get("mso-ignore", ""):
        return [cell]
    covered = (whole_number(cell.get("colspan"), 1, MAX_COLSPAN) or 1) - 1
    remove_attribute(cell, "colspan")
    return [cell, *[new_element("td", []) for _ in range(covered)]]
