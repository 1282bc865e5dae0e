"""Walks over a whole page that look only at some elements: those with one of `tags`, or one of `attributes`."""

from collections.abc import Callable, Collection, Sequence
from typing import TypeAlias

from prosetree.conversions.html.dom.nodes import Element, HtmlNode

Change: TypeAlias = Callable[[Element], Sequence[HtmlNode] | None]


def picked(root: Element, tags: Collection[str], attributes: tuple[str, ...]) -> list[Element]:
    """Return such elements inside `root`, in document order."""
    found = []
    pending: list[Element] = []
    _push_children(root, pending)
    while pending:
        element = pending.pop()
        if _is_picked(element, tags, attributes):
            found.append(element)
        _push_children(element, pending)
    return found


def ancestors(root: Element, tags: Collection[str], attributes: tuple[str, ...]) -> set[Element]:
    """Return the elements that have such an element somewhere inside them, `root` among them."""
    elements, parent_indexes = [root], [0]
    found: set[Element] = set()
    for index, parent in enumerate(elements):  # It grows on the way.
        for node in parent.children:
            if isinstance(node, Element):
                elements.append(node)
                parent_indexes.append(index)
                around = index if _is_picked(node, tags, attributes) else -1
                while around >= 0 and elements[around] not in found:
                    found.add(elements[around])
                    around = parent_indexes[around]
    return found


def rewrite(root: Element, change: Change, tags: Collection[str] | None, attributes: tuple[str, ...]) -> None:
    """Do what `Page.rewrite` says to such elements; if `tags` is `None`, to all."""
    parents = [root]
    while parents:
        parent = parents.pop()
        for node in parent.children:
            if isinstance(node, Element) and (tags is None or _is_picked(node, tags, attributes)):
                _rewrite_children(parent, change, tags, attributes)
                break
        _push_children(parent, parents)


def _rewrite_children(
    parent: Element, change: Change, tags: Collection[str] | None, attributes: tuple[str, ...]
) -> None:
    pending = [*reversed(parent.children)]
    parent.children = []
    try:
        while pending:
            node = pending[-1]
            replacement = None
            if isinstance(node, Element) and (tags is None or _is_picked(node, tags, attributes)):
                replacement = change(node)
            pending.pop()
            if replacement is None:
                parent.children.append(node)
            else:
                pending += reversed(replacement)
    finally:
        parent.children += reversed(pending)


def _push_children(parent: Element, stack: list[Element]) -> None:
    """Put the child elements on a stack, the first on top."""
    children = parent.children if type(parent.children) is list else list(parent.children)
    for node in reversed(children):
        if isinstance(node, Element):
            stack.append(node)


def _is_picked(element: Element, tags: Collection[str], attributes: tuple[str, ...]) -> bool:
    if attributes and element.attrs:
        for name in attributes:
            if name in element.attrs:
                return True
    return element.tag in tags
