"""The edit that makes a shared tree a given document.

A Yjs transaction cannot be rolled back. So the whole edit is first planned as a list of calls, and whatever can go
wrong goes wrong then. Each list of children is changed from its end to its start, so that no call moves the index of a
later one.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple, TypeAlias

from prosetree.alignment import common_ends, gaps
from prosetree.conversions.report import Reporter
from prosetree.conversions.suggestions.marks import has_suggestion_marks, suggestion_marks
from prosetree.errors import ContentError, ProsetreeError
from prosetree.schema import Fragment, Node, NodeType, Schema
from prosetree.schema.fragment import changed_run
from prosetree.schema.values import same_value
from prosetree.yjs.layout import HISTORY, Formats, checked_text, formats_of, mark_name, stored_attrs
from prosetree.yjs.mirror import Element, Handle, Run, Text, child_handles
from prosetree.yjs.pairing import Child, pair_children
from prosetree.yjs.text_edits import Call, edit_text

DELETED_UNKNOWN = "deleted-unknown"

_NewText: TypeAlias = list[tuple[str, Formats]]
"""The runs of an `XmlText`."""
_NewElement: TypeAlias = "tuple[str, dict[str, Any], list[_NewElement | _NewText]]"
"""The tag, the attributes and the children of an `XmlElement`."""


class _Shared(NamedTuple):
    """A child as the document shows it, and where it is in its parent: text may be several `XmlText`s.

    Between those there may be elements that are left out of the document.
    """

    indices: Sequence[int]
    child: Child


class Plan:
    """The calls of one edit, for one transaction."""

    def __init__(self, transaction: Handle, report: Reporter) -> None:
        self._transaction = transaction
        self._report = report
        self._calls: list[Call] = []
        self._path: list[int] = []
        self._stored_defaults: dict[NodeType, dict[str, Any]] = {}
        self._formats: dict[int, Formats] = {}
        """The format of each mark, by the mark's identity: hashing one takes about as long as spelling it."""
        self._removed: list[Element | Text | Run | None] = []
        self._creates = False

    def carry_out(self) -> None:
        for method, *arguments in self._calls:
            method(self._transaction, *arguments)

    def edit_document(self, root: Element, handle: Handle, doc: Node) -> None:
        defaults = doc.type.default_attrs or {}
        for name, value in doc.attrs.items():
            if name not in defaults or not same_value(value, defaults[name]):
                code = "dropped-front-matter" if name == "frontMatter" else "dropped-prop"
                self._report(code, f"Yjs has no place for the attribute {name!r} of the document itself")
        try:
            self._edit_children(root, handle, doc.content)
        except ProsetreeError as error:
            raise error if error.path else error.within(self._place()) from None
        if self._creates:  # What is moved, split off or given another type is made anew, from what was read of it.
            for code, what in sorted(set(_unread(self._removed, doc.type.schema))):
                self._report(code, f"the schema lacks {what}, so content that this edit recreates is without it")

    def _edit_element(self, element: Element, handle: Handle, old: Node, new: Node) -> None:
        self._report_marks(new)
        if not same_value(old.attrs, new.attrs):
            stored = stored_attrs(new)
            for name, value in new.attrs.items():
                if name != HISTORY and not same_value(old.attrs[name], value):
                    change = (handle.insert_attribute, name, stored[name]) if name in stored else None
                    self._calls.append(change or (handle.remove_attribute, name))
        self._edit_children(element, handle, new.content)

    def _edit_children(self, element: Element, handle: Handle, content: Fragment) -> None:
        old, new, new_indices = _changed_children(element, content)
        pairs = pair_children([shared.child for shared in old], new)
        if not content.size:
            # Someone may be typing into the text that is now empty, so it stays, as it does in the bindings.
            new = [Child(Fragment.empty) for shared in old if shared.child.tag == "text"][:1]
            pairs, new_indices = pair_children([shared.child for shared in old], new), [0]
        edited = [(old[one], other) for one, other in pairs if old[one].child.content != new[other].content]
        handles = child_handles(self._transaction, handle, len(element.children), len(edited))
        self._path.append(0)
        for shared, index in edited:
            self._path[-1] = new_indices[index]
            before, after = shared.child.content, new[index].content
            copies: list[Any] = [element.children[each] for each in shared.indices]
            if isinstance(before, Node) and isinstance(after, Node):
                self._edit_element(copies[0], handles[shared.indices[0]], before, after)
            else:
                cut: list[Run] = []
                self._calls += edit_text(copies, [handles[each] for each in shared.indices], list(after), cut)
                self._removed += cut
        for removed, added in reversed(list(gaps(pairs, len(old), len(new)))):
            indices = [each for index in removed for each in old[index].indices]
            self._report_unknown([element.children[index] for index in indices])
            self._removed += [element.children[index] for index in indices]
            for start, count in _joined(indices)[::-1]:
                self._calls.append((handle.remove_range, start, count))
            if added:
                self._creates = True
                first = old[0].indices[0] if old else new_indices[0] if element.is_plain else 0
                position = old[removed.start - 1].indices[-1] + 1 if removed.start else first
                fresh = [self._describe(new[index].content, new_indices[index]) for index in added]
                self._calls.append((_insert, handle, position, fresh))
        self._path.pop()

    def _describe(self, content: Node | Fragment, index: int) -> "_NewElement | _NewText":
        """Return new content in the form in which it is stored, which shows that it can be."""
        self._path[-1] = index
        if isinstance(content, Fragment):
            return [self._describe_run(node) for node in content]
        return self._describe_element(content)

    def _describe_element(self, node: Node) -> _NewElement:
        kind, path = node._type, self._path
        if node._marks:
            self._report_marks(node)
        if node._attrs is not kind.default_attrs:
            attrs = stored_attrs(node)
        elif kind in self._stored_defaults:
            attrs = self._stored_defaults[kind]
        else:
            attrs = self._stored_defaults[kind] = stored_attrs(node)
        children: list[_NewElement | _NewText] = []
        runs: _NewText = []
        path.append(0)
        for index, child in enumerate(node._content):
            if child._text is None:
                path[-1] = index
                children.append(self._describe_element(child))
                runs = []
            else:
                if not runs:
                    path[-1] = index
                    children.append(runs)
                runs.append(self._describe_run(child))
        path.pop()
        return kind.name, attrs, children

    def _describe_run(self, node: Node) -> tuple[str, Formats]:
        text = checked_text(node._text or "")
        formats: Formats = {}
        for mark in node._marks:
            if id(mark) not in self._formats:
                self._formats[id(mark)] = formats_of([mark])
            formats |= self._formats[id(mark)]
        return text, formats

    def _report_unknown(self, removed: list[Element | Text | None]) -> None:
        for child in removed:
            if isinstance(child, Element) and child.node is not None and (tag := child.first_unknown()) is not None:
                message = (
                    f"this edit deletes or replaces a {child.node.type.name}, and in it a {tag!r} that was not read"
                )
                self._report(DELETED_UNKNOWN, message)

    def _report_marks(self, node: Node) -> None:
        if suggestion_marks(node) and has_suggestion_marks(node.type.schema):  # Dropping it would decide on it.
            raise ContentError(
                f"Yjs keeps marks on text alone, so not a suggestion on a whole {node.type.name}; "
                'accept or reject it first, or make it with suggest="text"'
            )
        for mark in node.marks:
            message = f"Yjs keeps marks on text alone, so not the mark {mark.type.name} on {node.type.name}"
            self._report("dropped-style", message, path=self._place())

    def _place(self) -> str:
        return ".".join(f"content[{index}]" for index in self._path)


def _unread(removed: Sequence[Element | Text | Run | None], schema: Schema) -> Iterator[tuple[str, str]]:
    """Yield a warning's code and a description for each attribute and mark in `removed` that the schema lacks."""
    pending = list(removed)
    for each in pending:
        if isinstance(each, Element):
            pending += each.children
            if each.node is not None and each.undeclared is not None:
                yield "dropped-prop", f"the attribute {each.undeclared!r} of {each.node.type.name}"
        elif each is not None:
            for formats in each.formats if isinstance(each, Text) else [each.formats]:
                yield from _unread_formats(formats, schema) if formats else ()


def _unread_formats(formats: Formats, schema: Schema) -> Iterator[tuple[str, str]]:
    for key, attrs in formats.items():
        if (name := mark_name(key)) not in schema.marks:
            yield "dropped-style", f"the mark {name}"
        elif isinstance(attrs, dict):
            for attribute in attrs.keys() - schema.marks[name].attrs.keys():
                if attrs[attribute] not in (None, ""):  # Tiptap gives a style that is not set as either.
                    yield "dropped-prop", f"the attribute {attribute!r} of {name}"


def _changed_children(element: Element, content: Fragment) -> tuple[list[_Shared], list[Child], list[int]]:
    """Return the old and the new children, and the index of each new one, but for equal nodes at the two ends."""
    if not element.is_plain:
        old, start = list(_shown_children(element)), 0
    else:
        start, _, before, content = changed_run(element.content, content)
        head, tail = common_ends(before.content, content.content)
        before, content = (each.cut_by_index(head, each.child_count - tail) for each in (before, content))
        start += head
        old = [_Shared([index], Child(node)) for index, node in enumerate(before, start)]
    new = list(_as_shared(content))
    return old, [Child(each) for _, each in new], [start + index for index, _ in new]


def _shown_children(element: Element) -> Iterator[_Shared]:
    """Yield an element's children, but for those that are left out of the document: an edit leaves them alone."""
    shown = [
        (at, each) for at, each in enumerate(element.children) if not isinstance(each, Element) or each.node is not None
    ]
    for is_text, group in groupby(shown, lambda entry: isinstance(entry[1], Text)):
        entries: list[tuple[int, Any]] = list(group)
        if is_text:
            nodes = Fragment([node for _, text in entries for node in text.nodes])
            yield _Shared([at for at, _ in entries], Child(nodes))
        else:
            yield from (_Shared([at], Child(each.node)) for at, each in entries)


def _as_shared(content: Fragment) -> Iterator[tuple[int, Node | Fragment]]:
    """Yield each node that is not text, and each run of text nodes, with its index."""
    for is_text, group in groupby(enumerate(content), lambda entry: entry[1].is_text):
        if is_text:
            indices, nodes = zip(*group, strict=True)
            yield indices[0], Fragment(nodes)
        else:
            yield from group


def _joined(indices: Sequence[int]) -> list[list[int]]:
    """Return the start and the length of each stretch that rising indices cover."""
    stretches: list[list[int]] = []
    for index in indices:
        if stretches and sum(stretches[-1]) == index:
            stretches[-1][1] += 1
        else:
            stretches.append([index, 1])
    return stretches


def _insert(transaction: Handle, parent: Handle, index: int, children: "list[_NewElement | _NewText]") -> None:
    """Insert children, the last first: pycrdt walks to each index from the start, so appending would be quadratic."""
    for child in reversed(children):
        if isinstance(child, list):
            # The last run, if it has no formats, is the text that the `XmlText` is made with.
            text = parent.insert_str(transaction, index, child.pop()[0] if child and not child[-1][1] else "")
            for string, formats in reversed(child):
                text.insert(transaction, 0, string, iter(formats.items()))
        else:
            tag, attrs, content = child
            element = parent.insert_element_prelim(transaction, index, tag)
            for name in attrs:
                element.insert_attribute(transaction, name, attrs[name])
            if content:
                _insert(transaction, element, 0, content)
