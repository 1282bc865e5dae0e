"""Accepting and rejecting: the document that results, as prosemirror-suggest-changes computes it in the browser.

Accepting removes what is marked as a deletion, and rejecting what is marked as an insertion; the other marks just go,
and a rejected modification is undone. Two habits of that package are part of the format. Blocks whose break is removed
become one. And if removing some text would bring two spaces together, the second goes too.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress

import attrs

from prosetree.conversions.suggestions.marks import (
    ANCHOR,
    edge_depth,
    holds_suggestions,
    link_between,
    suggestion_marks,
)
from prosetree.errors import ProsetreeError
from prosetree.limits import with_stack
from prosetree.schema import Fragment, Mark, Node


@attrs.frozen
class Resolution:
    """A decision to accept or reject the suggestions with `ids`, or all. `repairs` is off for a slice, which is cut."""

    accepts: bool
    ids: Collection[object] | None = None
    repairs: bool = True

    @property
    def removed(self) -> str:
        """The name of the mark whose content goes."""
        return "deletion" if self.accepts else "insertion"

    @with_stack
    def document(self, doc: Node) -> Node:
        """Return the document after this decision. It shares all that holds no suggestion."""
        if not holds_suggestions(doc):
            return doc
        content = Fragment.from_array(self.content(doc))
        return _filled(doc, content) if self.repairs else doc.copy(content)

    def content(self, parent: Node) -> list[Node]:
        """Return what becomes of a node's children."""
        if not parent.inline_content:
            return self.blocks(parent)
        return [self._kept(node) for node, goes in self.fates(parent) if not goes]

    def fates(self, inline: Iterable[Node]) -> Iterator[tuple[Node, bool]]:
        """Yield inline content in pieces, each with whether it goes."""
        after_space = closes_up = False
        for node in inline:
            if self._removal(node):
                closes_up = after_space
                yield node, True
                continue
            text = node.text or ""
            if text == ANCHOR and self._chosen(node):
                yield node, True
            elif closes_up and text.startswith(" "):
                yield node.with_text(" "), True
                if len(text) > 1:
                    yield node.with_text(text[1:]), False
            else:
                yield node, False
            after_space, closes_up = text.endswith(" "), False

    def blocks(self, nodes: Iterable[Node]) -> list[Node]:
        """Return what becomes of a run of sibling blocks."""
        result: list[Node] = []
        before: Node | None = None
        between: list[object] = []  # The ids of the whole blocks that were removed since `before`.
        for node in nodes:
            if not holds_suggestions(node):
                result.append(node)
                before = None
            elif removal := self._removal(node):
                between.append(removal.attrs["id"])
            elif (kept := self._block(node)) is not None:
                link = None if before is None else link_between(before, node, self.removed)
                if link and self._covers(link) and all(each == link.attrs["id"] for each in between):
                    result[-1:] = _joined(result[-1], kept)
                else:
                    result.append(kept)
                before, between = node, []
        return result

    def _covers(self, mark: Mark) -> bool:
        return self.ids is None or mark.attrs["id"] in self.ids

    def _chosen(self, node: Node) -> list[Mark]:
        return list(filter(self._covers, suggestion_marks(node)))

    def _removal(self, node: Node) -> Mark | None:
        return next((mark for mark in self._chosen(node) if mark.type.name == self.removed), None)

    def _block(self, node: Node) -> Node | None:
        """Return a block that stays, or `None` if it cannot do without the children that go, as a list cannot."""
        kept = self._kept(node)
        if kept.child_count or kept.type.content_match.valid_end or kept.type.spec.get("isolating"):
            return _filled(kept, kept.content) if self.repairs else kept
        return None

    def _kept(self, node: Node) -> Node:
        if not node.marks and not node.child_count:
            return node
        chosen = self._chosen(node)
        if node.child_count and holds_suggestions(node):
            node = node.copy(Fragment.from_array(self.content(node)))
        if not chosen:
            return node
        node = node.mark([mark for mark in node.marks if mark not in chosen])
        modifications = [mark for mark in chosen if mark.type.name == "modification"]
        return node if self.accepts or node.is_text or not modifications else _reverted(node, modifications)


ACCEPT = Resolution(accepts=True)
REJECT = Resolution(accepts=False)


def _reverted(node: Node, modifications: Sequence[Mark]) -> Node:
    """Return a node as it was before its modifications. If they describe no valid node, it stays as it is."""
    schema, kind, values, marks = node.type.schema, node.type, dict(node.attrs), node.marks
    with suppress(ProsetreeError):
        for change in (mark.attrs for mark in reversed(modifications)):
            previous = change.get("previousValue")
            if change.get("type") == "nodeType":
                kind = schema.nodes.get(str(previous), kind)
            elif change.get("type") == "attr":
                values[str(change.get("attrName"))] = previous
            elif change.get("type") == "mark":
                if change.get("newValue"):
                    marks = schema.mark_from_json(change["newValue"]).remove_from_set(marks)
                if previous:
                    marks = schema.mark_from_json(previous).add_to_set(marks)
        content = [child.mark(kind.allowed_marks(child.marks)) for child in node]
        reverted = kind.create({name: values[name] for name in kind.attrs if name in values}, content, marks)
        if kind is not node.type or node.type.valid_content(node.content):
            reverted.check()
        return reverted
    return node


def _filled(node: Node, content: Fragment) -> Node:
    """Return `node` with `content`, and with any empty nodes that the schema then requires."""
    if node.type.valid_content(content):
        return node if content is node.content else node.copy(content)
    filled = node.type.create_and_fill(node.attrs, content, node.marks)
    return node.copy(content) if filled is None else filled


def _joined(before: Node, after: Node) -> list[Node]:
    """Return two sibling blocks without the break between them: the first line of one continues the other's last."""
    if _is_blank(before) and not _is_blank(after):
        return [after]
    if edge_depth(before, -1) == edge_depth(after, 0) and (merged := _merged(before, after)) is not None:
        return [merged]
    line, rest = _without_first_line(after)
    continued = _continued(before, line)
    if continued is None:
        return [before, after]
    return [continued] if rest is None else [continued, rest]


def _is_blank(node: Node) -> bool:
    """Tell whether a block is nothing but one empty line."""
    while node.child_count == 1 and not node.inline_content:
        node = node.child(0)
    return node.inline_content and not node.child_count


def _merged(before: Node, after: Node) -> Node | None:
    """Return two blocks of the same depth as one, joined at every level, if the schema allows it."""
    if before.last_child is None or after.first_child is None or before.inline_content:
        return _continued(before, after)
    if (seam := _merged(before.last_child, after.first_child)) is None:
        return None
    content = Fragment.from_array([*before.children[:-1], seam, *after.children[1:]])
    return before.copy(content) if before.type.valid_content(content) else None


def _continued(node: Node, line: Node) -> Node | None:
    """Return a block with the content of the textblock `line` at its end, if the schema allows it."""
    if node.inline_content:
        added = line.children
        ends_with_space = node.last_child is not None and (node.last_child.text or "").endswith(" ")
        if ends_with_space and added and (text := added[0].text or "").startswith(" "):
            added = (*([added[0].with_text(text[1:])] if text[1:] else []), *added[1:])
        content = node.content.append(Fragment.from_array(added))
        return node.copy(content) if node.type.valid_content(content) else None
    last = None if node.last_child is None else _continued(node.last_child, line)
    return None if last is None else node.copy(node.content.replace_child(node.child_count - 1, last))


def _without_first_line(node: Node) -> tuple[Node, Node | None]:
    """Return a block's first textblock, and what is left of the block."""
    if node.inline_content or node.first_child is None:
        return node, None
    line, rest = _without_first_line(node.first_child)
    children = [*([] if rest is None else [rest]), *node.children[1:]]
    return line, _filled(node, Fragment.from_array(children)) if children else None
