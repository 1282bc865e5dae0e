"""Listing and rewriting the addresses of links, images and other media.

Both are one walk over the nodes, not over blocks, so a rewrite changes nothing but addresses under any schema.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, Literal, TypeAlias, get_args

import attrs

from prosetree.arguments import wrong_argument
from prosetree.errors import ArgumentError, brief
from prosetree.limits import with_stack
from prosetree.schema import Fragment, Mark, MarkType, Node, NodeType, Schema
from prosetree.schema.blocks.definitions import url_attributes
from prosetree.schema.node import require_document
from prosetree.schema.presets.meanings import meanings_of

UrlKind: TypeAlias = Literal["link", "image", "video", "file", "embed", "media"]

_KINDS: Mapping[str, UrlKind] = {kind: kind for kind in get_args(UrlKind)}


@attrs.frozen
class FoundUrl:
    """An address in a document."""

    url: str
    """The address as it is stored, which may be relative."""
    kind: UrlKind
    """What has it: "link", "image", "video", "file" or "embed"; or "media", if a custom type's `urls` say so."""
    text: str
    """A link's text. For media, the first that it has of an alternative text, a name and a caption."""
    block_id: str | None
    """The id of the innermost block around it that has one."""
    pos: int
    """The position before the link's text or the node."""


def find_urls(doc: Node) -> list[FoundUrl]:
    """Return the addresses of a document's links, images and other media, at any depth and in reading order.

    A link is listed once, however many styles its text has. Empty addresses are left out.
    """
    found: list[FoundUrl] = []
    rewrite_urls(doc, found.append)
    return found


@with_stack
def rewrite_urls(doc: Node, rewrite: Callable[[FoundUrl], str | None]) -> Node:
    """Return a document with other addresses. `rewrite` gets each that `find_urls` lists, and returns its new one.

    If it returns `None`, the address stays. Nothing else changes, not even a link's text or any position, and every
    node without a new address in it is shared with `doc`.
    """
    require_document(doc)
    if not callable(rewrite):
        raise wrong_argument("rewrite_urls", "rewrite", rewrite, "a function")
    return _Rewriter(doc.type.schema, rewrite).node(doc, -1, None)


@lru_cache(maxsize=64)
def _url_attributes(schema: Schema) -> Mapping[NodeType | MarkType, Mapping[str, UrlKind]]:
    """Return the types that hold addresses, by their meaning or by their spec's `urls`, with those attributes."""
    found = {}
    kinds: list[NodeType | MarkType] = [*schema.nodes.values(), *schema.marks.values()]
    for kind in kinds:
        declared = url_attributes(kind)
        own: dict[str, UrlKind] = {}
        if isinstance(declared, Mapping):
            own = {name: "link" if use == "link" else "media" for name, use in declared.items() if name in kind.attrs}
        meaning = meanings_of(schema).of(kind)
        if meaning and (attribute := meaning.attrs.get("url") or meaning.attrs.get("href")):
            own[attribute] = _KINDS[meaning.name]
        if own:
            found[kind] = own
    return found


class _Rewriter:
    def __init__(self, schema: Schema, rewrite: Callable[[FoundUrl], str | None]) -> None:
        self._attributes = _url_attributes(schema)
        self._rewrite = rewrite

    def node(self, node: Node, pos: int, block_id: str | None) -> Node:
        """Return the node at `pos` with new addresses in its attributes and its content. Marks are its parent's job."""
        block_id = _block_id(node) or block_id
        if node.type in self._attributes:
            node = self._with_new_attrs(node, pos, block_id)
        if not node.child_count:
            return node
        children, changed = node.children, {}
        links: dict[Mark, Mark] = {}  # those that the child before has, each with what it becomes
        for index, child in enumerate(children):
            if links or child.marks:
                own = [mark for mark in child.marks if mark.type in self._attributes]
                going_on = links if child.is_inline else {}
                links = {m: going_on.get(m) or self._new_mark(m, children, index, pos + 1, block_id) for m in own}
            new = child if child.is_text else self.node(child, pos + 1, block_id)
            if links and any(mark != new_mark for mark, new_mark in links.items()):
                new = new.mark(list(dict.fromkeys([links.get(mark, mark) for mark in new.marks])))
            if new is not child:
                changed[index] = new
            pos += child.node_size
        return node.copy(_replaced(node, changed)) if changed else node

    def _new_mark(self, mark: Mark, siblings: tuple[Node, ...], index: int, pos: int, block_id: str | None) -> Mark:
        """Return what the mark that begins on one of `siblings` becomes."""
        end = index + 1
        while end < len(siblings) and siblings[end].is_inline and mark in siblings[end].marks:
            end += 1
        text = "".join([_text_of(each) for each in siblings[index:end]])
        changes = {
            name: self._new_url(mark.attrs[name], kind, text, block_id or _block_id(siblings[index]), pos)
            for name, kind in self._attributes[mark.type].items()
        }
        return _changed(mark, changes)

    def _with_new_attrs(self, node: Node, pos: int, block_id: str | None) -> Node:
        text, values, marks = _description(node), dict(node.attrs), list(node.marks)
        for name, kind in self._attributes[node.type].items():
            values[name] = self._new_url(values[name], kind, text, block_id, pos)
            for index, mark in enumerate(marks):
                # A suggestion to change the address holds the one that comes back if it is rejected.
                if mark.type.name == "modification" and mark.attrs.get("attrName") == name:
                    previous = self._new_url(mark.attrs.get("previousValue"), kind, text, block_id, pos)
                    marks[index] = _changed(mark, {"previousValue": previous, "newValue": values[name]})
        if values == node.attrs and tuple(marks) == node.marks:
            return node
        return node.type.create(values, node.content, marks)

    def _new_url(self, url: Any, kind: UrlKind, text: str, block_id: str | None, pos: int) -> Any:
        if not url or not isinstance(url, str):
            return url
        new = self._rewrite(FoundUrl(url, kind, text, block_id, pos))
        if new is not None and not isinstance(new, str):
            raise ArgumentError(f"rewrite_urls(): for {brief(url)}, rewrite must return str or None, not {brief(new)}")
        return url if new is None else new


def _changed(mark: Mark, changes: Mapping[str, Any]) -> Mark:
    values = {name: changes.get(name, value) for name, value in mark.attrs.items()}
    return mark if values == mark.attrs else mark.type.create(values)


def _replaced(parent: Node, changed: Mapping[int, Node]) -> Fragment:
    """Return a node's content with other children at some indices. Texts whose links are now equal become one."""
    if parent.inline_content:
        return Fragment.from_array([changed.get(index, child) for index, child in enumerate(parent)])
    content = parent.content
    for index, child in changed.items():
        content = content.replace_child(index, child)
    return content


def _block_id(node: Node) -> str | None:
    value = node.attrs.get("id") if node.is_block else None
    return value if isinstance(value, str) and value else None


def _text_of(node: Node) -> str:
    is_break = not node.is_text and meanings_of(node.type.schema).name_of(node.type) == "hardBreak"
    return "\n" if is_break else node.text or _description(node)


def _description(node: Node) -> str:
    meaning = meanings_of(node.type.schema).of(node.type)
    names = [meaning.attrs.get(prop) for prop in ("alt", "name", "label")] if meaning else []
    values = [node.attrs.get(name) for name in (*names, "caption") if name]
    return next((value for value in values if value and isinstance(value, str)), None) or node.text_content
