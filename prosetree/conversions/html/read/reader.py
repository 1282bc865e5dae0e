"""From HTML source to blocks, in four stages: parse, run the source rules, decode each element, nest by level."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Literal, Protocol, TypeAlias

from prosetree.conversions.blocks.model import Block
from prosetree.conversions.html.dom import HtmlNode
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.dom.walks import picked
from prosetree.conversions.html.guard import Guard
from prosetree.conversions.html.parsing.encoding import decode_html, markup_start
from prosetree.conversions.html.parsing.parser import parse_html
from prosetree.conversions.html.parsing.xml import from_lxml, is_lxml, parse_xhtml
from prosetree.conversions.html.read import policies
from prosetree.conversions.html.read.anchors import (
    has_inner_links,
    inner_links,
    intended_targets,
    kept_names,
    names_of,
    unlinked_anchors,
    without_implied_names,
)
from prosetree.conversions.html.read.context import DecodeContext, DecodingProfile
from prosetree.conversions.html.read.levels import nest_by_level
from prosetree.conversions.html.read.refusals import refusal, without_repeats
from prosetree.conversions.report import ConversionWarning, Reporter
from prosetree.errors import FormatError, brief
from prosetree.schema import Schema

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
    @property
    def _checking_schema(self) -> Schema | None: ...


def read_html(source: str, report: Reporter, profile: ReadingProfile, *, is_excerpt: bool = False) -> list[Block]:
    """Return the blocks that `source` shows, which may be none. Links from outside may point into an excerpt."""
    page = parse_page(source, report, profile)
    return read_page(page, report, profile, intended_targets(page.root) if is_excerpt else ())


def parse_page(data: object, report: Reporter, profile: ReadingProfile) -> Page:
    """Return text, bytes or an lxml element parsed, without the header that Windows puts on clipboard HTML."""
    if is_lxml(data):
        return Page(*from_lxml(data))
    if not isinstance(data, str | bytes | bytearray | memoryview):
        raise FormatError(f"expected text, bytes or an lxml element, not {brief(data)}")
    source, decodes = decode_html(data if isinstance(data, str) else bytes(data), report), profile._entities == "decode"
    root = parse_xhtml(source, report) if decodes else None
    return Page(source, root or parse_html(source, report, start=markup_start(source), decode_entities=decodes))


def read_nodes(nodes: Iterable[HtmlNode], page: Page, report: Reporter, profile: ReadingProfile) -> list[Block]:
    """Return the blocks that some neighbouring nodes of a page show."""
    return read_page(page._part(list(nodes)), report, profile)


def read_page(page: Page, report: Reporter, profile: ReadingProfile, targets: Iterable[str] = ()) -> list[Block]:
    """Return the blocks that a parsed page shows. The source rules change `page` on the way.

    `targets` are names to keep although no link in the page points to them.
    """
    has_links = has_inner_links(page)
    named = picked(page.root, (), ("id", "name")) if has_links else ()
    names = {name for element in named for name in names_of(element)}
    unlinked = unlinked_anchors(page)
    guard = Guard(report)
    for name, rule in profile._source_rules.items():
        try:
            rule(page)
        except Exception as error:
            report("rule-failed", f"the source rule {name!r} raised {guard.explain(error)}")
    for code, message, node in page._warnings:
        report(code, message, start=node.start, end=node.end)
    page._warnings.clear()
    links = inner_links(page.root) if has_links else {}
    blocks = _decode(page, report, profile, {*links, *targets, *unlinked})
    if not links:
        return blocks
    lost = names.intersection(links).difference(kept_names(blocks))
    for name, link in links.items():
        if name in lost:
            report("dead-link", f"the target of {brief('#' + name)} was left out", start=link.start, end=link.end)
    return without_implied_names(blocks, but=unlinked)


def _decode(page: Page, report: Reporter, profile: ReadingProfile, targets: set[str]) -> list[Block]:
    """Return the blocks of a page whose source rules have run.

    What a caller's decoder returns need not be valid yet, as a decoder further out may still change it. So only if the
    schema refuses the whole result is the page decoded again, this time with each decoder's result checked.
    """
    schema = profile._checking_schema
    if schema is None:
        return _walk(page, report, profile, targets)
    warnings: list[ConversionWarning] = []
    try:
        blocks = _walk(page, Reporter(warnings.append), profile, targets)
        if refusal(schema, blocks) is None:
            return blocks
        warnings.clear()
    finally:
        for warning in warnings:
            report.deliver(warning)
    return _walk(page, without_repeats(report), profile, targets, schema)


def _walk(
    page: Page, report: Reporter, profile: ReadingProfile, targets: set[str], checking: Schema | None = None
) -> list[Block]:
    context = DecodeContext(page.source, page.root, page._sheet, profile, report)
    context._anchors.wanted.update(targets)
    context._refusal = partial(refusal, checking) if checking else None
    nodes = page.root.children
    if profile._root_inline == "drop":
        nodes = policies.drop_inline(nodes, context)
    elif profile._block_separator == "newline":
        nodes = policies.split_at_newlines(nodes, context)
    blocks = context.decode_blocks(nodes)
    if blocks and context._anchors.waiting:
        blocks[-1] = context._anchors.given_to(blocks[-1])
    return nest_by_level(blocks)
