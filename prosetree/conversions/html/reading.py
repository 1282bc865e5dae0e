"""HTML to blocks: parse it, let each source's rule clean the page up, then decode it."""

from collections.abc import Iterable

from prosetree.conversions.blocks.model import Block
from prosetree.conversions.blocks.tree_builder import from_blocks
from prosetree.conversions.html import policies
from prosetree.conversions.html.decode_context import DecodeContext
from prosetree.conversions.html.defaults import chosen_profile
from prosetree.conversions.html.dom import Element, HtmlNode
from prosetree.conversions.html.editor_markup.reader import read_editor_markup
from prosetree.conversions.html.guard import Guard
from prosetree.conversions.html.levels import nest_by_level
from prosetree.conversions.html.parsing.encoding import decode_html, markup_start
from prosetree.conversions.html.parsing.parser import parse_html
from prosetree.conversions.html.profile import HtmlProfile
from prosetree.conversions.html.sources.page import Page
from prosetree.conversions.report import OnWarning, Reporter
from prosetree.schema import Node, Schema


def from_html(
    data: str | bytes,
    *,
    schema: Schema | None = None,
    on_warning: OnWarning | None = None,
    profile: HtmlProfile | None = None,
) -> Node:
    """Return the document that a page, a fragment or a clipboard shows.

    No content makes it raise, the limits aside. The offsets in warnings index the text, less any byte-order mark.
    """
    report, profile = Reporter(on_warning), chosen_profile(profile)
    page = parse_page(decode_html(data, report), report, profile)
    exact = read_editor_markup(page, schema, report, profile, read_nodes)
    return exact or from_blocks(read_page(page, report, profile), schema=schema, on_warning=report.deliver)


def read_html(source: str, report: Reporter, profile: HtmlProfile | None = None) -> list[Block]:
    """Return the blocks that `source` shows, which may be none."""
    profile = chosen_profile(profile)
    return read_page(parse_page(source, report, profile), report, profile)


def parse_page(source: str, report: Reporter, profile: HtmlProfile) -> Page:
    root = parse_html(source, report, start=markup_start(source), decode_entities=profile._entities == "decode")
    return Page(source, root)


def read_nodes(
    nodes: Iterable[HtmlNode], source: str, report: Reporter, profile: HtmlProfile | None = None
) -> list[Block]:
    """Return the blocks that some neighbouring nodes show, out of those that were parsed from `source`."""
    children = list(nodes)
    start, end = (children[0].start, children[-1].end) if children else (0, 0)
    return read_page(Page(source, Element("body", {}, children, start, end)), report, chosen_profile(profile))


def read_page(page: Page, report: Reporter, profile: HtmlProfile) -> list[Block]:
    guard = Guard(report)
    for name, rule in profile._source_rules.items():
        try:
            rule(page)
        except Exception as error:
            report("rule-failed", f"the source rule {name!r} raised {guard.explain(error)}")
    context = DecodeContext(page.source, page.root, page._sheet, profile, report)
    nodes = page.root.children
    if profile._root_inline == "drop":
        nodes = policies.drop_inline(nodes, context)
    elif profile._block_separator == "newline":
        nodes = policies.split_at_newlines(nodes, context)
    return nest_by_level(context.decode_blocks(nodes))
