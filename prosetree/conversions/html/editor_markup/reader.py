"""Reading editor markup: ours, other editors', pieces of it, and whatever stands between its blocks.

A first pass gives each element of editor markup its role: group, container or content. The second builds a node for
each as it stands, valid or not, and hands every run of other HTML to the ordinary reader. The normalizer that repairs
pasted slices then makes the whole valid, so damaged markup needs no rules of its own.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import groupby
from typing import Any, TypeAlias

import attrs

from prosetree.conversions.blocks.model import Block
from prosetree.conversions.blocks.normalizer import Normalizer
from prosetree.conversions.blocks.tree_builder import TreeBuilder
from prosetree.conversions.blocks.tree_reader import read_container, read_group
from prosetree.conversions.html.dom import Element, HtmlNode, is_blank, tags
from prosetree.conversions.html.dom.css import StyleSheet
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.editor_markup.attributes import (
    LIST_TAGS,
    other_props,
    read_attrs,
    safe_attrs,
)
from prosetree.conversions.html.editor_markup.blocknote import empty_block, is_blocknote
from prosetree.conversions.html.editor_markup.content_reader import (
    ContentReader,
    MarkupContext,
    content_of_view,
    own_attrs,
)
from prosetree.conversions.html.editor_markup.frames import attrs_in_frame, media_preview
from prosetree.conversions.html.profile import HtmlProfile
from prosetree.conversions.html.read.reader import read_nodes
from prosetree.conversions.report import Reporter
from prosetree.errors import ContentError, brief
from prosetree.limits import SHALLOW, current_limits, reserve_stack
from prosetree.schema import Node, Schema, block_schema
from prosetree.schema.blocks.bounds import check_block_limits
from prosetree.schema.blocks.spec import require_block_schema

Item: TypeAlias = Node | Block
"""What is read: a node that may need normalizing, or a block from markup that says its lists on their items."""

_STRUCTURE = {"blockGroup": "group", "blockContainer": "container"}
_CONTENT_CLASS = re.compile("blockContent|bn-block-content")
_LIST_TYPES = {tag: list_type for list_type, tag in LIST_TAGS.items()}
_FRAMES_PER_ELEMENT = 8


def read_editor_markup(
    page: Page,
    schema: Schema | None,
    report: Reporter,
    profile: HtmlProfile,
    *,
    join_groups: bool = False,
) -> Node | None:
    """Return the document in a page that has editor markup, and `None` for any other page.

    Ordinary HTML between its blocks is read as usual. With `join_groups`, a bare group joins the block before it.
    """
    roles = _find_markup(page.root) if page.mentions("data-node-type", "data-content-type") else None
    if not roles:
        return None
    schema = schema or block_schema()
    require_block_schema(schema, "editor-html")
    reader = _Reader(
        MarkupContext(schema, StyleSheet(page.style_rules), report, profile),
        roles,
        lambda nodes: read_nodes(nodes, page, report, profile),
        Normalizer(schema, join_groups=join_groups),
    )
    return reader.document(page.root)


def _find_markup(root: Element) -> dict[Element, str]:
    """Return each element of editor markup as "group", "container" or "content", and those around them as "wrapper"."""
    roles: dict[Element, str] = {}
    parents: dict[Element, Element] = {}
    pending = [(root, 0)]
    while pending:
        parent, depth = pending.pop()
        if depth > SHALLOW:
            reserve_stack(_FRAMES_PER_ELEMENT * depth)
        for element in parent.child_elements():
            if element.tag in tags.METADATA or element.attrs.get("data-view") == "raw":
                continue
            parents[element] = parent
            pending.append((element, depth + 1))
            if (element.attrs or element.tag == "li") and (role := _role(element, roles.get(parent))):
                roles[element] = role
                while (around := parents.get(element)) and around not in roles:
                    roles[around], element = "wrapper", around
    return roles


def _role(element: Element, parent_role: str | None) -> str | None:
    if "data-content-type" in element.attrs:
        # Page builders use this attribute too.
        if parent_role == "container" or _CONTENT_CLASS.search(element.get("class")):
            return "content"
    elif element.tag == "li" and parent_role == "group":
        return "container"
    return _STRUCTURE.get(element.get("data-node-type"))


class _Reader:
    """Reads one page, in which `_find_markup` found `roles`. `read_foreign` gives the blocks for any other HTML."""

    def __init__(
        self,
        context: MarkupContext,
        roles: dict[Element, str],
        read_foreign: Callable[[Sequence[HtmlNode]], list[Block]],
        normalizer: Normalizer,
    ) -> None:
        self._context = context
        self._roles = roles
        self._read_foreign = read_foreign
        self._types = context.schema.nodes
        self._normalizer = normalizer
        self._doc_attrs: dict[str, Any] = {}
        self._readers: dict[str, Callable[[Element], list[Item]]] = {
            "wrapper": lambda element: self._items(element.children),
            "group": self._group,
            "container": self._container,
            "content": self._content,
        }

    def document(self, root: Element) -> Node:
        """Return a valid document. A group that stands alone is its top group, whatever its type."""
        nodes = self._as_nodes(self._items(root.children))
        is_whole = len(nodes) == 1 and nodes[0].type.name == "blockGroup"
        group = self._normalizer.normalize_group(nodes[0] if is_whole else self._plain_group(nodes))
        blank = self._normalizer.wrap_content(self._types["paragraph"].create())
        doc = self._types["doc"].create(self._doc_attrs, group or self._plain_group([blank]))
        check_block_limits(doc, current_limits())
        return doc

    def _items(self, nodes: Iterable[HtmlNode]) -> list[Item]:
        items: list[Item] = []
        for is_markup, run in groupby(self._shown(nodes), self._roles.__contains__):
            found = list(run)
            if is_markup:
                for element in found:
                    assert isinstance(element, Element)
                    if self._context.is_shown(element):
                        items += self._readers[self._roles[element]](element)
            elif not all(map(is_blank, found)):
                items += self._read_foreign(found)
        return items

    def _shown(self, nodes: Iterable[HtmlNode]) -> Iterable[HtmlNode]:
        for node in nodes:
            if isinstance(node, Element) and "data-view" in node.attrs:
                yield from self._shown(content_of_view(node))
            elif not (isinstance(node, Element) and "ProseMirror-widget" in own_attrs(node).get("class", "").split()):
                yield node

    def _group(self, element: Element) -> list[Item]:
        given, warn = own_attrs(element), self._context.warn_at(element)
        if "data-doc" in given:
            self._doc_attrs = read_attrs(self._types["doc"], {"data-attrs": given["data-doc"]}, warn)
        kind = self._types["blockGroup"]
        values = {"listType": _LIST_TYPES.get(element.tag, "Group"), **read_attrs(kind, given, warn)}
        items = self._items(element.children)
        if values["listType"] == "Group" and all(isinstance(item, Block) for item in items):
            return items
        return [kind.create(values, self._as_nodes(items))]

    def _container(self, element: Element) -> list[Item]:
        given, warn = own_attrs(element), self._context.warn_at(element)
        content = next((child for child in element.child_elements() if self._roles.get(child) == "content"), None)
        if content and is_blocknote(content, self._context.schema):
            index = element.children.index(content)
            before = self._items(element.children[:index])
            block, *overflow = self._blocknote(content, given)
            children = self._as_blocks([*overflow, *self._items(element.children[index + 1 :])])
            return [*before, attrs.evolve(block, children=children)]
        kind = self._types["blockContainer"]
        values, foreign = read_attrs(kind, given, warn), other_props(kind, given)
        parts = self._as_nodes(self._items(element.children))
        if parts and parts[0].type is kind:  # its content came with a container of its own
            foreign |= parts[0].attrs["foreign"] or {}
            values, parts = {**parts[0].attrs, **values}, [*parts[0], *parts[1:]]
        if foreign:
            values["foreign"] = foreign | (values.get("foreign") or {})
        return [kind.create(values, parts)]

    def _content(self, element: Element) -> list[Item]:
        if is_blocknote(element, self._context.schema):
            return [*self._blocknote(element, {})]
        given, warn = own_attrs(element), self._context.warn_at(element)
        name = element.get("data-content-type")
        kind, node = self._types.get(name), None
        if kind and kind.is_in_group("blockContent"):
            with suppress(ContentError):
                node = kind.create(attrs_in_frame(kind, element) | read_attrs(kind, given, warn))
        if kind is None or node is None:
            warn("unknown-type", f"the schema has no such {brief(name)}, so it is kept as an unknown block")
            unknown = self._types["unknown"].create({"name": name, "data": other_props(None, given)})
            return [*self._filled(unknown, element)]
        parts = self._filled(node, element)
        foreign = other_props(kind, given)
        return [self._types["blockContainer"].create({"foreign": foreign}, parts)] if foreign else [*parts]

    def _filled(self, empty: Node, element: Element) -> list[Node]:
        """Return a content node with safe attributes and the content of `element`, then whatever it cannot hold."""
        kind = empty.type
        values = safe_attrs(kind, empty.attrs, self._context.warn_at(element))
        preview = media_preview(element) if "url" in kind.attrs else None
        home = self._types["paragraph"] if kind.is_leaf else kind
        inside = ContentReader(self._context, home, self._nested_blocks, preview).read(element)
        return [kind.create(values), *inside] if kind.is_leaf else [kind.create(values, inside)]

    def _blocknote(self, element: Element, container: Mapping[str, str]) -> list[Block]:
        """Return the block for one of BlockNote's content elements, then whatever that block cannot hold."""
        block = empty_block(element, container, self._context)
        empty = self._types[block.type].create(block.props)
        containers = self._normalizer.normalize_fragment(self._filled(empty, element))
        if not containers:
            return [block]
        first = read_container(containers[0])
        safe = {"url": first.props["url"]} if "url" in first.props else {}
        filled = attrs.evolve(
            block, type=first.type, content=first.content or block.content, props={**block.props, **safe}
        )
        return [filled, *first.children, *self._as_blocks(containers[1:])]

    def _nested_blocks(self, element: Element) -> list[Node] | None:
        role = self._roles.get(element, "wrapper")
        return None if role == "wrapper" else self._as_nodes(self._readers[role](element))

    def _as_nodes(self, items: Iterable[Item]) -> list[Node]:
        nodes: list[Node] = []
        for are_blocks, run in _runs(items):
            builder = TreeBuilder(self._context.schema, self._context.report) if are_blocks else None
            nodes += builder.group(run, through_carrier=True) if builder else run
        return nodes

    def _as_blocks(self, items: Iterable[Item]) -> list[Block]:
        blocks: list[Block] = []
        for are_blocks, run in _runs(items):
            blocks += run if are_blocks else read_group(self._plain_group(self._normalizer.normalize_fragment(run)))
        return blocks

    def _plain_group(self, nodes: list[Node]) -> Node:
        return self._types["blockGroup"].create(None, nodes)


def _runs(items: Iterable[Item]) -> Iterable[tuple[bool, Iterable[Any]]]:
    """Split items into runs of blocks and runs of nodes."""
    return groupby(items, lambda item: isinstance(item, Block))
