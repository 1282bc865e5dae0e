"""Walks over a whole page that look only at some elements: those with one of `tags`, or one of `attributes`."""

from collections.abc import Callable, Collection, Sequence
from typing import TypeAlias

from prosetree.conversions.html.dom.nodes import Element, HtmlNode

Change: TypeAlias = Callable[[Element], Sequence[HtmlNode] | None]


def picked(root: Element, tags: Collection[str], attributes: tuple[str, ...]) -> list[Element]:
    """Return such elements inside `root`, in document order."""
    found = []
    pending = [*reversed(root.children)]
    while pending:
        node = pending.pop()
        if isinstance(node, Element):
            element = node
            if _is_picked(element, tags, attributes):
                found.append(element)
            if element.children:
                pending += element.children[::-1]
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
        pending = [*reversed(parent.children)]
        parent.children = []
        try:
            while pending:
                node = pending[-1]
                is_for_change = isinstance(node, Element) and (tags is None or _is_picked(node, tags, attributes))
                replacement = change(node) if is_for_change else None  # type: ignore[arg-type]
                pending.pop()
                if replacement is None:
                    parent.children.append(node)
                else:
                    pending += reversed(replacement)
        finally:
            if pending:
                parent.children += reversed(pending)
        for node in parent.children[::-1]:
            if isinstance(node, Element):
                parents.append(node)


def _is_picked(element: Element, tags: Collection[str], attributes: tuple[str, ...]) -> bool:
    if element.attrs:
        for name in attributes:
            if name in element.attrs:
                return True
    return element.tag in tags
