"""From HTML source to blocks, in four stages: parse, run the source rules, decode each element, nest by level."""

from collections.abc import Callable, Iterable, Mapping
from typing import Literal, Protocol, TypeAlias

from prosetree.conversions.blocks.model import Block
from prosetree.conversions.html.dom import Element, HtmlNode
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.guard import Guard
from prosetree.conversions.html.parsing.encoding import decode_html, markup_start
from prosetree.conversions.html.parsing.parser import parse_html
from prosetree.conversions.html.parsing.xml import from_lxml, is_lxml, parse_xhtml
from prosetree.conversions.html.read import policies
from prosetree.conversions.html.read.context import DecodeContext, DecodingProfile
from prosetree.conversions.html.read.levels import nest_by_level
from prosetree.conversions.report import Reporter
from prosetree.errors import FormatError, brief

SourceRule: TypeAlias = Callable[[Page], None]
BlockSeparator: TypeAlias = Literal["tags", "newline"]
RootInline: TypeAlias = Literal["paragraph", "drop"]
Entities: TypeAlias = Literal["decode", "keep"]


class ReadingProfile(DecodingProfile, Protocol):
    """The part of an `HtmlProfile` that reading needs."""

    @property
    def _source_rules(self) -> Mapping[str, SourceRule]: ...
    @property
    def _block_separator(self) -> BlockSeparator: ...
    @property
    def _root_inline(self) -> RootInline: ...
    @property
    def _entities(self) -> Entities: ...


def read_html(source: str, report: Reporter, profile: ReadingProfile) -> list[Block]:
    """Return the blocks that `source` shows, which may be none."""
    return read_page(parse_page(source, report, profile), report, profile)


def parse_page(data: object, report: Reporter, profile: ReadingProfile) -> Page:
    """Return text, bytes or an lxml element parsed, without the header that Windows puts on clipboard HTML."""
    if is_lxml(data):
        return Page(*from_lxml(data))
    if not isinstance(data, str | bytes | bytearray | memoryview):
        raise FormatError(f"expected text, bytes or an lxml element, not {brief(data)}")
    source, decodes = decode_html(data if isinstance(data, str) else bytes(data), report), profile._entities == "decode"
    root = parse_xhtml(source, report) if decodes else None
    return Page(source, root or parse_html(source, report, start=markup_start(source), decode_entities=decodes))


def read_nodes(nodes: Iterable[HtmlNode], source: str, report: Reporter, profile: ReadingProfile) -> list[Block]:
    """Return the blocks that some neighbouring nodes show, out of those that were parsed from `source`."""
    children = list(nodes)
    start, end = (children[0].start, children[-1].end) if children else (0, 0)
    return read_page(Page(source, Element("body", {}, children, start, end)), report, profile)


def read_page(page: Page, report: Reporter, profile: ReadingProfile) -> list[Block]:
    """Return the blocks that a parsed page shows. The source rules change `page` on the way."""
    guard = Guard(report)
    for name, rule in profile._source_rules.items():
        try:
            rule(page)
        except Exception as error:
            report("rule-failed", f"the source rule {name!r} raised {guard.explain(error)}")
    for code, message, node in page._warnings:
        report(code, message, start=node.start, end=node.end)
    page._warnings.clear()
    context = DecodeContext(page.source, page.root, page._sheet, profile, report)
    nodes = page.root.children
    if profile._root_inline == "drop":
        nodes = policies.drop_inline(nodes, context)
    elif profile._block_separator == "newline":
        nodes = policies.split_at_newlines(nodes, context)
    return nest_by_level(context.decode_blocks(nodes))
