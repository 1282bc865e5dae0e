"""Formats and links."""

from collections.abc import Mapping
from typing import Any

from prosetree.arguments import explains_arguments
from prosetree.commands.tree.content import line_break_of
from prosetree.commands.tree.items import is_code
from prosetree.commands.tree.selection import usable_selection
from prosetree.conversions.safety import is_safe_url
from prosetree.errors import ContentError, SchemaError, brief
from prosetree.schema import Mark, MarkType, Node, ResolvedPos
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.schema.presets.meanings import meanings_of
from prosetree.schema.schema import look_up
from prosetree.state import EditorState, Transaction


@explains_arguments
def toggle_mark(tr: Transaction, name: str, attrs: Mapping[str, Any] | None = None) -> bool:
    """Give the selected text a mark, or take it off if all of it has it. It does not apply in code.

    `name` may also be the mark's meaning, so "bold" finds a schema's `strong`. With a caret it does not apply under
    the block schema. Under any other it sets the marks for what is typed next, as those editors do.
    """
    schema = tr.doc.type.schema
    kind = (isinstance(name, str) and name not in schema.marks and meanings_of(schema).mark(name)) or look_up(
        schema.marks, name, "mark"
    )
    mark = _create(kind, attrs) if attrs else None
    selection = usable_selection(tr)
    if selection.empty:
        return not is_block_schema(schema) and _toggle_stored(tr, kind, mark)
    found = mark_sets(tr.doc, selection.from_, selection.to, kind)
    if not found:
        return False
    if all((mark or kind).is_in_set(marks) for marks in found):
        tr.remove_mark(selection.from_, selection.to, kind)
        return True
    return _add(tr, selection.from_, selection.to, mark or kind.create())


def _toggle_stored(tr: Transaction, kind: MarkType, mark: Mark | None) -> bool:
    caret = tr.selection.resolved_head
    current = caret.marks() if tr.stored_marks is None else tr.stored_marks
    wanted = (
        kind.remove_from_set(current)
        if (mark or kind).is_in_set(current)
        else (mark or kind.create()).add_to_set(current)
    )
    if wanted == current or not (caret.parent.inline_content and caret.parent.type.allows_mark_type(kind)):
        return False
    tr.set_stored_marks(wanted)
    return True


def _create(kind: MarkType, attrs: Mapping[str, Any]) -> Mark:
    if not isinstance(attrs, Mapping):
        raise ContentError(f"the attributes of a mark must be a dict, not {brief(attrs)}")
    for name in attrs:
        look_up(kind.attrs, name, f"{kind.name} attribute")
    mark = kind.create(attrs)
    if kind is meanings_of(kind.schema).mark("link"):
        url = _url_of(mark)
        if not (isinstance(url, str) and url.strip() and is_safe_url(url)):
            raise ContentError(f"cannot link to {brief(url)}: a URL may not be empty or run a script")
    return mark


def _link_props(kind: MarkType) -> Mapping[str, str]:
    known = meanings_of(kind.schema).of(kind)
    return known.attrs if known else {}


def _url_of(link: Mark) -> object:
    return link.attrs.get(_link_props(link.type).get("href", "href"))


def _add(tr: Transaction, from_: int, to: int, mark: Mark) -> bool:
    steps = len(tr.steps)
    return from_ < to and len(tr.add_mark(from_, to, mark).steps) > steps


def mark_sets(doc: Node, from_: int, to: int, kind: MarkType | None = None) -> set[tuple[Mark, ...]]:
    """Return the sets of marks on the text in a range that can have a `kind` of mark, or any.

    Pictures and other inline nodes count only if the range has no such text, and line breaks never do. Otherwise a
    picture between bold words, or inline code that cannot be bold, would keep bold from ever being switched off.
    """
    on_text: set[tuple[Mark, ...]] = set()
    on_nodes: set[tuple[Mark, ...]] = set()
    line_break = line_break_of(doc.type.schema)

    def visit(node: Node, _pos: int, parent: Node | None, _index: int) -> bool:
        if node.is_inline and node.type is not line_break and parent and _takes(parent, node, kind):
            (on_text if node.is_text else on_nodes).add(node.marks)
        return True

    if from_ < to:
        doc.nodes_between(from_, to, visit)
    return on_text or on_nodes


def _takes(parent: Node, node: Node, kind: MarkType | None) -> bool:
    if is_code(parent):
        return False
    if kind is None:
        return parent.type.mark_set != frozenset()
    barred = any(mark.type.excludes(kind) and not kind.excludes(mark.type) for mark in node.marks)
    return parent.type.allows_mark_type(kind) and not barred


@explains_arguments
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
    return None if link is None else str(_url_of(link))


@explains_arguments
def apply_link(tr: Transaction, href: str, title: str | None = None) -> bool:
    """Link the selected text, or change the link at the caret. A URL that would run a script is an error."""
    kind = meanings_of(tr.doc.type.schema).mark("link")
    if kind is None:
        raise SchemaError("this schema has no mark for links")
    names = _link_props(kind)
    given = {"href": href} if title is None else {"href": href, "title": title}
    return _add(tr, *_link_range(tr), _create(kind, {names.get(prop, prop): value for prop, value in given.items()}))


@explains_arguments
def remove_link(tr: Transaction) -> bool:
    """Unlink the selected text, or the whole link at the caret."""
    (from_, to), kind = _link_range(tr), meanings_of(tr.doc.type.schema).mark("link")
    if kind is None or not tr.doc.range_has_mark(from_, to, kind):
        return False
    tr.remove_mark(from_, to, kind)
    return True


def _link_on(node: Node | None) -> Mark | None:
    kind = None if node is None else meanings_of(node.type.schema).mark("link")
    return kind.is_in_set(node.marks) if node and kind else None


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
