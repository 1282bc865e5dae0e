"""Tables that are made of other elements, which roles or CSS name as rows and cells."""

from prosetree.conversions.html.dom import Element, is_blank, tags
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.sources.rewriting import new_element, set_attribute

_BY_ROLE = {
    **dict.fromkeys(["table", "grid", "treegrid"], "table"),
    **dict.fromkeys(["cell", "gridcell"], "td"),
    **dict.fromkeys(["columnheader", "rowheader"], "th"),
    "row": "tr",
    "caption": "caption",
}
_BY_DISPLAY = {
    **dict.fromkeys(["table", "inline-table"], "table"),
    "table-row": "tr",
    "table-cell": "td",
    "table-caption": "caption",
}


def clean_up(page: Page) -> None:
    """Turn each such table into a real one, if all that it holds is in its cells."""
    if page.mentions("table-cell") or (page.mentions("role=") and page.mentions("cell", "columnheader")):
        for element in page.root.find_all():
            if element.attrs and element.tag != "table" and _part(page, element) == "table":
                _convert(page, element)


def _part(page: Page, element: Element) -> str | None:
    """Return the tag of the part of a table that an element acts as."""
    return _BY_ROLE.get(element.get("role")) or _BY_DISPLAY.get(page.style_of(element).get("display", ""))


def _parts_in(page: Page, parent: Element, wanted: tuple[str, ...]) -> list[Element] | None:
    """Return the `wanted` parts in an element, through any wrappers; `None` if it holds anything else."""
    found = []
    pending = parent.children[::-1]
    while pending:
        node = pending.pop()
        if is_blank(node):
            continue
        if not isinstance(node, Element):
            return None
        part = _part(page, node)
        is_hidden = "hidden" in node.attrs or page.style_of(node).get("display") == "none"
        if part in wanted:
            found.append(node)
        elif part or is_hidden or node.tag in tags.VOID | {"a"}:
            return None
        else:
            pending += reversed(node.children)
    return found


def _convert(page: Page, table: Element) -> None:
    parts = _parts_in(page, table, ("tr", "caption")) or []
    rows = {part: _parts_in(page, part, ("td", "th")) for part in parts if _part(page, part) == "tr"}
    if None in rows.values() or not any(len(cells or ()) > 1 for cells in rows.values()):
        return
    cells = [cell for row in rows.values() for cell in row or ()]
    has_role = table.get("role") in _BY_ROLE
    if not has_role and len(rows) == 1 and any(cell.child_elements(*tags.BLOCKS) for cell in cells):
        return  # the columns of a page
    for element in (*parts, *cells):
        tag = _part(page, element) or ""
        if element.tag not in tags.SECTIONS | tags.TABLE_PARTS | {"span", "li"} and element not in rows:
            inner = Element(element.tag, element.attrs, element.children, element.start, element.end, True)
            element.children = [inner]  # a link or the like that acts as a cell is still a link
        element.tag = tag
        for name in ("colspan", "rowspan"):
            if f"aria-{name}" in element.attrs:
                set_attribute(element, name, element.attrs[f"aria-{name}"])
    for row, own in rows.items():
        row.children = [*(own or ())]
    table.tag, table.children = "table", [*(part for part in parts if part not in rows), new_element("tbody", [*rows])]
