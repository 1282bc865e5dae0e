"""The targets of links within a page. Each goes to the block that it stands in or before, so the link still works.

Other ids mean nothing to a reader, and are not kept, unless our own writer marked them. Nor is the name that a heading
has anyway by its text: Markdown implies that one, and the writer of HTML gives it back.
"""

from collections.abc import Container, Iterator, Sequence
from urllib.parse import unquote

import attrs

from prosetree.conversions.blocks.anchors import ANCHORS, UNLINKED, heading_names
from prosetree.conversions.blocks.model import Block, BlockCell, Table, walk
from prosetree.conversions.html.dom import Element, tags
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.dom.walks import picked
from prosetree.conversions.html.read.levels import with_props, without

_GITHUB_PREFIX = "user-content-"


def has_inner_links(page: Page) -> bool:
    """Tell, without a walk over a page, whether it may link to a place in itself."""
    return page.mentions('ref="#', "ref='#", "ref=#", 'REF="#', "REF=#", "ac:anchor")


def names_of(element: Element) -> Iterator[str]:
    """Yield the names by which a link can point to an element."""
    for name in (element.attrs.get("id"), element.attrs.get("name") if element.tag == "a" else None):
        if name:
            yield name
            if name.startswith(_GITHUB_PREFIX):  # a script there takes it off
                yield name.removeprefix(_GITHUB_PREFIX)


def inner_links(root: Element) -> dict[str, Element]:
    """Return the first link to each name. A footnote's reference is no link in the document."""
    links: dict[str, Element] = {}
    for link in picked(root, ("a",), ()):
        if (href := link.get("href").strip()).startswith("#") and "data-note" not in link.attrs:
            links.setdefault(unquote(href[1:]), link)
    return links


def intended_targets(root: Element) -> list[str]:
    """Return the names that are plainly there to be linked to: those of headings, and of an `a` that is no link."""
    return [name for each in root.find_all("a", *tags.HEADINGS) if "href" not in each.attrs for name in names_of(each)]


def unlinked_anchors(page: Page) -> set[str]:
    """Return the ids that our own HTML marks as anchors to which nothing in it links."""
    return {each.get("id") for each in picked(page.root, (), (UNLINKED,))} if page.mentions(UNLINKED) else set()


class Anchors:
    """The names that links point to and the walk has not met yet, and those that it has met and no block has yet."""

    def __init__(self, wanted: set[str]) -> None:
        self.wanted = wanted
        self.waiting: list[str] = []

    def meet(self, element: Element) -> None:
        """Note the names of an element that the walk enters."""
        for name in names_of(element):
            if name in self.wanted:
                self.wanted.remove(name)
                self.waiting.append(name)

    def given_to(self, block: Block) -> Block:
        """Return a block with the waiting names."""
        names, self.waiting = [*block.props.get(ANCHORS, ()), *self.waiting], []
        return with_props(block, **{ANCHORS: names})


def kept_names(blocks: Sequence[Block]) -> Iterator[str]:
    """Yield the names that blocks have, at any depth."""
    for block, _ in walk(blocks):
        yield from block.props.get(ANCHORS, ())
        for row in block.content.rows if isinstance(block.content, Table) else ():
            yield from (name for cell in row if isinstance(cell, BlockCell) for name in kept_names(cell.blocks))


def without_implied_names(blocks: Sequence[Block], but: Container[str]) -> list[Block]:
    """Return blocks in which no heading states the very name that its text implies, unless that is in `but`."""
    headings = [block for block, _ in walk(blocks) if block.type == "heading"]
    names = heading_names([heading.text for heading in headings])
    implied = {
        id(each)
        for each, name in zip(headings, names, strict=True)
        if [*each.props.get(ANCHORS, ())] == [name] and name not in but
    }

    def plain(block: Block) -> Block:
        if id(block) not in implied and not block.children:
            return block
        props = without(block.props, ANCHORS) if id(block) in implied else block.props
        return attrs.evolve(block, props=props, children=[plain(child) for child in block.children])

    return [*map(plain, blocks)] if implied else list(blocks)
