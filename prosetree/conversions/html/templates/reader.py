"""Reading an editor's own markup exactly, by its types' templates.

Each element must be what some template writes, in a place where the schema allows that type. The first that is not
makes its whole top-level element someone else's markup, which is left to the ordinary reader.

Plain markup such as `<p>a  b</p>` could be either: an editor's, in which both spaces count, or a page's, where they are
one. So each top-level element is read as the editor's, and comes with two notes. It is *signed* if something in it
only an editor would write, such as `data-type`. It is *ambiguous* if a browser would show it otherwise than we read
it. `choose_exact` decides from these which readings to keep.
"""

import re
from collections.abc import Hashable, Sequence
from functools import cache
from typing import Any

import attrs

from prosetree.conversions.html.dom import Element, HtmlNode, TextNode, is_blank
from prosetree.conversions.html.templates.catalog import catalog_of
from prosetree.conversions.html.templates.template import Recognized, Template
from prosetree.conversions.report import Reporter
from prosetree.limits import SHALLOW, admit_node_depth, reserve_stack
from prosetree.schema import Attrs, Fragment, Mark, MarkType, Node, NodeType, Schema
from prosetree.schema.content.match import ContentMatch
from prosetree.schema.node import text_node

_COLLAPSING = re.compile(r"\A | \Z|  |[\t\f\r]| \n|\n |\n\Z")
_ON_ANY_PAGE = frozenset(
    {"alt", "class", "colspan", "dir", "height", "href", "id", "open", "rowspan", "src", "start"}
    | {"style", "target", "title", "type", "width", "xmlns"}
)
_READ_ANYWHERE = ("data-pm-slice", "data-text-color", "data-background-color", "data-inline")
_CALLS_PER_ELEMENT = 4
_LARGEST_FRAME = 60


class _NotOwnMarkupError(Exception):
    """Raised to give up on a top-level element."""


@attrs.define
class Reading:
    """One top-level node of a page, and what it is if it is the editor's markup."""

    source: HtmlNode
    nodes: list[Node] | None = None
    is_signed: bool = False
    is_ambiguous: bool = False
    is_a_page: bool = False
    """Whether it has a habit of pages, our clean HTML among them, such as line ends between its words or tags."""


def choose_exact(readings: Sequence[Reading]) -> None:
    """Forget the exact reading of each element that may well be a page's, for HTML that could be from anywhere.

    HTML that is the editor's markup throughout, and signed somewhere, is the editor's. Otherwise an ambiguous element
    is read as a browser shows it. Among foreign markup, so is an unsigned one, since its neighbours may bear on it.
    """
    is_all_own = all(each.nodes is not None for each in readings)
    if is_all_own and any(each.is_signed for each in readings) and not any(each.is_a_page for each in readings):
        return
    for each in readings:
        if each.is_ambiguous or not (is_all_own or each.is_signed):
            each.nodes = None


def warn_of_unknown_attributes(readings: Sequence[Reading], schema: Schema, report: Reporter) -> None:
    """Warn of each `data-` attribute that no template has, once, in an editor's HTML that could not be read exactly.

    On a page such attributes are for scripts. An editor writes them for an extension, which the schema then lacks.
    """
    known = {*catalog_of(schema).html_attributes, *_READ_ANYWHERE}
    for source in [each.source for each in readings if each.nodes is None]:
        for element in (source, *source.find_all()) if isinstance(source, Element) else ():
            for name in [name for name in element.attrs if name.startswith("data-") and name not in known]:
                known.add(name)
                message = f"no type of the schema has the attribute {name} of <{element.tag}>"
                report("dropped-prop", message, start=element.start, end=element.end)


class TemplateReader:
    """Reads one page. With `is_cut`, as a copied slice is, a node may lack children that it requires."""

    def __init__(self, schema: Schema, *, any_class: bool, is_cut: bool = False) -> None:
        self._schema = schema
        self._catalog = catalog_of(schema)
        self._candidates = cache(self._catalog.candidates)
        self._text = schema.nodes["text"]
        self._top_types = child_types(schema.top_node_type)
        self._any_class = any_class
        self._is_cut = is_cut
        self._recognized: dict[Hashable, list[tuple[Template, Recognized | None]]] = {}
        self._frames: dict[Hashable, Attrs] = {}
        self._content_paths: dict[Template, tuple[int, ...] | None] = {}
        self._reading = Reading(TextNode(""))

    def read(self, nodes: Sequence[HtmlNode]) -> list[Reading]:
        """Return a reading for each of a page's top-level nodes, but for the white space between them."""
        top = self._schema.top_node_type
        readings: list[Reading] = []
        state: ContentMatch | None = top.content_match
        for index, source in enumerate(nodes):
            if isinstance(source, Element) and source.tag == "meta":
                continue
            if is_blank(source) and not top.inline_content:
                if readings and index < len(nodes) - 1:
                    readings[-1].is_a_page = True
                continue
            self._reading = reading = Reading(source)
            readings.append(reading)
            try:
                found: list[Node] = []
                state = self._add([source], top, state, (), found, 0, is_top=True)
                reading.nodes = found
            except _NotOwnMarkupError:
                state = None
        return readings

    def _add(
        self,
        sources: Sequence[HtmlNode],
        parent: NodeType,
        state: ContentMatch | None,
        marks: tuple[Mark, ...],
        found: list[Node],
        depth: int,
        is_top: bool = False,
    ) -> ContentMatch | None:
        """Add the nodes for `sources` to `found`, and return where that leaves the parent's content expression."""
        if depth > SHALLOW:
            reserve_stack(_CALLS_PER_ELEMENT * depth)
        for source in sources:
            if isinstance(source, TextNode):
                if not parent.inline_content:
                    if not is_blank(source):
                        raise _NotOwnMarkupError
                    self._reading.is_a_page = True
                elif source.text:
                    if not found or found[-1]._text is None or found[-1]._marks != marks:  # else the two become one
                        state = state and state._edges.get(self._text)
                    found.append(text_node(self._text, source.text, marks))
                continue
            if source.attrs and "ProseMirror-trailingBreak" in source.get("class") and not source.children:
                continue
            template, seen = self._recognize(source, parent, state, is_top)
            kind, content = template.kind, source if template.is_one_element else seen.content
            if isinstance(kind, MarkType):
                mark = kind.create() if seen.attrs is kind._attributes.defaults else Mark(kind, seen.attrs)
                inner = mark.add_to_set(marks) if marks else (mark,)
                if len(inner) <= len(marks) or content is None or not content.children:
                    raise _NotOwnMarkupError
                self._reading.is_ambiguous |= source.tag == "span" and not source.attrs
                state = self._add(content.children, parent, state, inner, found, depth + 1, is_top)
                continue
            inside = Fragment.empty if kind.is_leaf else self._content(kind, content, depth + 1)
            node = Node(kind, seen.attrs, inside, marks, 1 if kind.is_leaf else inside._size + 2, None)
            if template.waits_for_content:
                if not template.gives(seen.attrs, source, content, self._any_class, node):
                    raise _NotOwnMarkupError
                self._reading.is_signed = True
            found.append(node)
            state = state and state._edges.get(kind)
        return state

    def _content(self, kind: NodeType, element: Element | None, depth: int) -> Fragment:
        if depth > SHALLOW:
            admit_node_depth(depth)
        found: list[Node] = []
        state = self._add(element.children if element else (), kind, kind.content_match, (), found, depth)
        if not (self._is_cut or (state and state._valid_end)):
            raise _NotOwnMarkupError
        if kind.inline_content and found:
            self._note_white_space(kind, found)
        return Fragment(found)

    def _note_white_space(self, kind: NodeType, nodes: list[Node]) -> None:
        if kind.whitespace == "pre":
            last = nodes[-1]._text or ""
            self._reading.is_ambiguous |= last.endswith("\n")
            self._reading.is_a_page |= last.endswith("\n\n")
            return
        text = "".join([node._text or ("\0" if self._is_line_break(node._type) else "\ufffc") for node in nodes])
        if "\n" in text or text.endswith("\0\0"):  # a page doubles a last line break, to show it
            self._reading.is_a_page = self._reading.is_ambiguous = True
        elif _COLLAPSING.search(text.replace("\0", "\n")):
            self._reading.is_ambiguous = True

    def _is_line_break(self, kind: NodeType) -> bool:
        return "br" in self._catalog.templates[kind].tags

    def _recognize(
        self, element: Element, parent: NodeType, state: ContentMatch | None, is_top: bool
    ) -> tuple[Template, Recognized]:
        """Return the template that wrote an element. Of several, it is the first whose type can come next."""
        key = (element.tag, *element.attrs.items()) if element.attrs else element.tag
        candidates = self._recognized.get(key)
        if candidates is None:
            candidates = self._recognized[key] = self._fitting(element)
        misplaced = None
        for template, seen in candidates:
            kind = template.kind
            if isinstance(kind, MarkType):
                can_come = parent.allows_mark_type(kind)
            else:
                can_come = state is not None and kind in state._edges
            could_do = (
                kind in self._top_types if is_top and not self._is_cut else self._is_cut and isinstance(kind, NodeType)
            )
            if not (can_come or (could_do and misplaced is None)):
                continue
            if seen is None or (element.children and template.is_labelled and not template.has_content):
                seen = self._recognize_frame(template, element)
            elif element.children and not template.has_content:
                seen = None
            if seen and can_come:
                return self._noted(element, template, seen) if element.attrs or seen.has_nulls else (template, seen)
            misplaced = misplaced or (seen and (template, seen))
        if misplaced:
            return self._noted(element, *misplaced)
        raise _NotOwnMarkupError

    def _recognize_frame(self, template: Template, element: Element) -> Recognized | None:
        """Recognize markup of several elements. All but its content is its frame, and most frames recur."""
        path = self._content_paths.get(template)
        attributes = (
            self._frames.get((template, _frame(element, path)))
            if path is not None or not template.has_content
            else None
        )
        if attributes is not None:
            content: Any = element
            for index in path or ():
                content = content.children[index]
            return Recognized(attributes, content if template.has_content else None)
        seen = template.recognize(element, any_class=self._any_class)
        if seen and not seen.has_nulls:
            path = self._content_paths[template] = _path_to(seen.content, element)
            self._frames[template, _frame(element, path)] = seen.attrs
        return seen

    def _fitting(self, element: Element) -> list[tuple[Template, Recognized | None]]:
        """Return the templates that a start tag may begin, with the answer of each that needs to see no more."""
        bare = Element(element.tag, element.attrs, [])
        found: list[tuple[Template, Recognized | None]] = []
        for template in self._candidates(element.tag):
            if not template.is_one_element:
                found += [(template, None)] if template.gather(bare) else []
            elif seen := template.recognize(bare, any_class=self._any_class):
                found.append((template, seen))
        return found

    def _noted(self, element: Element, template: Template, seen: Recognized) -> tuple[Template, Recognized]:
        if seen.has_nulls:
            self._reading.is_ambiguous = True
            self._reading.is_a_page |= element.get("rel") == "noreferrer"
        elif template.specificity or not _ON_ANY_PAGE.issuperset(element.attrs):
            self._reading.is_signed = True
        return template, seen


def _frame(node: HtmlNode, path: tuple[int, ...] | None) -> Hashable:
    """Return all of a node but the content at `path`, as a key. Of a large node, it is only the node's identity."""
    parts: list[object] = []
    pending = [(node, path)]
    while pending:
        each, rest = pending.pop()
        if isinstance(each, TextNode):
            parts.append(each.text)
        elif rest == ():
            parts.append((each.tag, *each.attrs.items()))
        elif len(parts) + len(each.children) > _LARGEST_FRAME:
            return node
        else:
            parts.append((each.tag, len(each.children), *each.attrs.items()))
            pending += [
                (child, rest[1:] if rest and rest[0] == index else None) for index, child in enumerate(each.children)
            ]
    return tuple(parts)


def _path_to(content: Element | None, root: Element) -> tuple[int, ...] | None:
    """Return the indexes of the children that lead from `root` to `content`."""
    pending: list[tuple[Element, tuple[int, ...]]] = [(root, ())]
    for element, path in pending if content else ():
        if element is content:
            return path
        pending += [
            (child, (*path, index)) for index, child in enumerate(element.children) if isinstance(child, Element)
        ]
    return None


def child_types(parent: NodeType) -> set[NodeType]:
    """Return the types that can stand anywhere in `parent`."""
    states = [parent.content_match]
    for state in states:
        states += [after for after in dict.fromkeys(state._edges.values()) if after not in states]
    return {kind for state in states for kind in state._edges}
