"""The Windows clipboard: what was selected lies between two comments, and a header may say where it came from."""

from prosetree.conversions.html.dom import Element, HtmlNode, TextNode, tags
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.parsing.encoding import markup_start
from prosetree.conversions.html.sources.rewriting import resolve_urls
from prosetree.limits import late_pattern

_FRAGMENT_EDGE = late_pattern(r"<!--\s*(Start|End)Fragment\s*-->")
_TERMINATOR = late_pattern(r"<!--EndFragment-->\s*</body>\s*</html>\s*\0")  # what follows is left over in memory
_SOURCE_URL = late_pattern(r"SourceURL:(\S+)")


def clean_up(page: Page) -> None:
    """Keep only the selection, and resolve its URLs against the page that it was copied from."""
    header = page.source[: page._of_source(markup_start)]
    if terminator := _TERMINATOR.search(page.source, page.root.start, page.root.end):
        _keep_between(page.root, 0, terminator.start())
    if not header or page.root.start != len(header):  # or this is only a part of the page
        return
    if bounds := fragment_bounds(page.source):
        _keep_between(page.root, *bounds)
    if source_url := _SOURCE_URL.search(header):
        resolve_urls(page.root, source_url[1])


def fragment_bounds(source: str) -> tuple[int, int] | None:
    """Return where the selection starts and ends, if comments say so."""
    edges = list(_FRAGMENT_EDGE.finditer(source))
    return (edges[0].end(), edges[-1].start()) if edges and (edges[0][1], edges[-1][1]) == ("Start", "End") else None


def _keep_between(root: Element, start: int, end: int) -> None:
    """Leave only the selection, the elements around it, and the metadata that says how it looks."""

    def is_wanted(node: HtmlNode) -> bool:
        is_selected = node.end > start and node.start < end
        return is_selected or (not isinstance(node, TextNode) and node.tag in tags.METADATA | {"colgroup", "col"})

    for element in [root, *root.find_all()]:
        if element.tag not in tags.METADATA:
            element.children = list(filter(is_wanted, element.children))
