"""Formats and links."""

from collections.abc import Mapping
from typing import Any

from prosetree.commands.tree.selection import usable_selection
from prosetree.conversions.safety import is_safe_url
from prosetree.errors import ContentError, brief
from prosetree.schema import Mark, MarkType, Node, ResolvedPos
from prosetree.schema.schema import look_up
from prosetree.state import EditorState, Transaction


def toggle_mark(tr: Transaction, name: str, attrs: Mapping[str, Any] | None = None) -> bool:
    """Give the selected text a mark, or take it off if all of it has it. It does not apply to a caret, or in code."""
    kind = look_up(tr.doc.type.schema.marks, name, "mark")
    mark = _create(kind, attrs) if attrs else None
    selection = usable_selection(tr)
    found = mark_sets(tr.doc, selection.from_, selection.to, kind)
    if not found:
        return False
    if all((mark or kind).is_in_set(marks) for marks in found):
        tr.remove_mark(selection.from_, selection.to, kind)
        return True
    return _add(tr, selection.from_, selection.to, mark or kind.create())


def _create(kind: MarkType, attrs: Mapping[str, Any]) -> Mark:
    if not isinstance(attrs, Mapping):
        raise ContentError(f"the attributes of a mark must be a dict, not {brief(attrs)}")
    for name in attrs:
        look_up(kind.attrs, name, f"{kind.name} attribute")
    mark = kind.create(attrs)
    if kind.name == "link" and not (mark.attrs["href"].strip() and is_safe_url(mark.attrs["href"])):
        raise ContentError(f"cannot link to {brief(mark.attrs['href'])}: a URL may not be empty or run a script")
    return mark


def _add(tr: Transaction, from_: int, to: int, mark: Mark) -> bool:
    steps = len(tr.steps)
    return from_ < to and len(tr.add_mark(from_, to, mark).steps) > steps


def mark_sets(doc: Node, from_: int, to: int, kind: MarkType | None = None) -> set[tuple[Mark, ...]]:
    """Return the sets of marks in a range, where a `kind` of mark, or any, is allowed. Line breaks show none."""
    found: set[tuple[Mark, ...]] = set()

    def visit(node: Node, _pos: int, _parent: Node | None, _index: int) -> bool:
        if node.is_inline and node.type.name != "hardBreak":
            found.add(node.marks)
        if not node.is_textblock:
            return True
        return node.type.allows_mark_type(kind) if kind else node.type.mark_set != frozenset()

    if from_ < to:
        doc.nodes_between(from_, to, visit)
    return found


def current_link(state: EditorState | Transaction) -> str | None:
    """Return the URL of the link that the caret is in or beside, or of the first link in the selection."""
    selection = usable_selection(state)
    if selection.empty:
        link = _link_at(selection.resolved_head)
    else:
        link = None

        def visit(node: Node, _pos: int, _parent: Node | None, _index: int) -> bool:
            nonlocal link
            link = link or _link_on(node)
            return link is None

        state.doc.nodes_between(selection.from_, selection.to, visit)
    return None if link is None else str(link.attrs["href"])


def apply_link(tr: Transaction, href: str, title: str | None = None) -> bool:
    """Link the selected text, or change the link at the caret. A URL that would run a script is an error."""
    link = _create(tr.doc.type.schema.marks["link"], {"href": href, "title": title})
    return _add(tr, *_link_range(tr), link)


def remove_link(tr: Transaction) -> bool:
    """Unlink the selected text, or the whole link at the caret."""
    (from_, to), kind = _link_range(tr), tr.doc.type.schema.marks["link"]
    if not tr.doc.range_has_mark(from_, to, kind):
        return False
    tr.remove_mark(from_, to, kind)
    return True


def _link_on(node: Node | None) -> Mark | None:
    return None if node is None else node.type.schema.marks["link"].is_in_set(node.marks)


def _link_at(at: ResolvedPos) -> Mark | None:
    return _link_on(at.node_after) or _link_on(at.node_before)


def _link_range(tr: Transaction) -> tuple[int, int]:
    """Return the selection's range; for a caret at a link, that link's."""
    selection = usable_selection(tr)
    from_, to = selection.from_, selection.to
    if selection.empty and (link := _link_at(selection.resolved_head)):
        while (node := tr.doc.resolve(from_).node_before) and link in node.marks:
            from_ -= node.node_size
        while (node := tr.doc.resolve(to).node_after) and link in node.marks:
            to += node.node_size
    return from_, to
