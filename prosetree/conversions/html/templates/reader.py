"""Reading an editor's own markup exactly, by its types' templates.

Each element must be what some template writes, in a place where the schema allows that type. The first that is not
makes its whole top-level element someone else's markup, which is left to the ordinary reader.

Plain markup such as `<p>a  b</p>` could be either: an editor's, in which both spaces count, or a page's, where they are
one. So each top-level element is read as the editor's, and comes with two notes. It is *signed* if something in it
only an editor would write, such as `data-type`. It is *ambiguous* if a browser would show it otherwise than we read
it. `choose_exact` decides from these which readings to keep.
"""

from collections.abc import Hashable, Sequence
from functools import lru_cache
from typing import Any

from prosetree.compiled.guard import check_stack
from prosetree.conversions.html.dom import tags
from prosetree.conversions.html.dom.nodes import Element, HtmlNode, TextNode, is_blank
from prosetree.conversions.html.templates.catalog import catalog_of
from prosetree.conversions.html.templates.template import Template
from prosetree.conversions.report import Reporter
from prosetree.limits import SHALLOW, admit_node_depth
from prosetree.schema import Attrs, Mark, MarkType, NodeType, Schema
from prosetree.schema.content.match import ContentMatch
from prosetree.schema.fragment.fragment import Fragment, fragment_of
from prosetree.schema.node import Node, make_node, text_node

_USUAL_TAGS = tags.BLOCKS | tags.FORMATTING | tags.VOID | {"mark", "span", "sub", "sup"}
_ON_ANY_PAGE = frozenset(
    {"alt", "class", "colspan", "dir", "height", "href", "id", "open", "rowspan", "src", "start"}
    | {"style", "target", "title", "type", "width", "xmlns"}
)
_READ_ANYWHERE = ("data-pm-slice", "data-text-color", "data-background-color", "data-inline")
_LARGEST_FRAME = 60


class _NotOwnMarkupError(Exception):
    """Raised to give up on a top-level element."""


class Reading:
    """One top-level node of a page, and what it is if it is the editor's markup."""

    __slots__ = ("is_a_page", "is_ambiguous", "is_signed", "nodes", "source")

    def __init__(self, source: HtmlNode) -> None:
        self.source = source
        self.nodes: list[Node] | None = None
        self.is_signed = False
        self.is_ambiguous = False
        self.is_a_page = False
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


class _Markup:
    """A start tag, or a whole element, as the markup of one template."""

    def __init__(self, template: Template) -> None:
        self.template = template
        self.kind: Any = template.kind
        self.is_mark = isinstance(self.kind, MarkType)
        self.is_one_element, self.waits_for_content = template.is_one_element, template.waits_for_content
        self.has_content = template.has_content
        self.is_tried = self.fits = self.has_nulls = False
        self.attrs: Any = None
        """The attributes of the node or mark; `None` if they take more than the start tag to tell."""
        self.content: Element | None = None
        self.marks: tuple[Mark, ...] = ()
        """For a mark, the set that has just that mark."""

    def try_start_tag(self, element: Element, any_class: bool) -> None:
        """Find out whether the start tag of `element` fits the template."""
        bare = Element(element.tag, element.attrs, [])
        if not self.is_one_element:
            self.fits = self.template.gather(bare) is not None
        elif seen := self.template.recognize(bare, any_class=any_class):
            self.take(seen.attrs, None, seen.has_nulls)
        self.is_tried = True

    def take(self, attrs: Attrs, content: Element | None, has_nulls: bool) -> "_Markup":
        """Note what the template found, and return this."""
        self.attrs, self.content, self.has_nulls, self.fits = attrs, content, has_nulls, True
        if self.is_mark:
            self.marks = (self.kind.create() if attrs is self.kind._attributes.defaults else Mark(self.kind, attrs),)
        return self


@lru_cache(maxsize=64)
def _shared(schema: Schema, any_class: bool) -> tuple[set[NodeType], dict[str, list[_Markup]]]:
    """Return what all readers of a schema share: its top-level types, and what each tag without attributes may be."""
    return child_types(schema.top_node_type), {}


class TemplateReader:
    """Reads one page. With `is_cut`, as a copied slice is, a node may lack children that it requires.

    Holding an element against a template is slow, so it is done once for each different start tag, or frame.
    """

    def __init__(self, schema: Schema, *, any_class: bool, is_cut: bool = False) -> None:
        self._schema = schema
        self._catalog = catalog_of(schema)
        self._text = schema.nodes["text"]
        self._top_types, self._by_tag = _shared(schema, any_class)
        self._any_class = any_class
        self._is_cut = is_cut
        self._by_start_tag: dict[Hashable, list[_Markup]] = {}
        self._templates: dict[str, list[Template]] = {}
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
                state = self._add([source], top, state, found, 0)
                reading.nodes = found
            except _NotOwnMarkupError:
                state = None
        return readings

    def _add(
        self, sources: Sequence[HtmlNode], parent: NodeType, state: ContentMatch | None, found: list[Node], depth: int
    ) -> ContentMatch | None:
        """Add the nodes for `sources` to `found`, and return where that leaves the parent's content expression.

        Marks can nest far deeper than nodes, so they are entered without recursion: `around` has where to go on.
        """
        marks: tuple[Mark, ...] = ()
        around: list[tuple[Sequence[HtmlNode], int, tuple[Mark, ...]]] = []
        index = 0
        while index < len(sources) or around:
            if index == len(sources):
                sources, index, marks = around.pop()
                continue
            source = sources[index]
            index += 1
            if isinstance(source, TextNode):
                state = self._add_text(source, parent, state, marks, found)
                continue
            element = source
            if element.attrs and not element.children and "ProseMirror-trailingBreak" in element.get("class"):
                continue
            markup = self._recognize(element, parent, state, depth == 0)
            content = element if markup.is_one_element else markup.content
            if not markup.is_mark:
                found.append(self._node(markup, element, content, marks, depth + len(around) + 1))
                state = None if state is None else state._edges.get(markup.kind)
                continue
            inner = markup.marks[0].add_to_set(marks) if marks else markup.marks
            if len(inner) <= len(marks) or content is None or not content.children:
                raise _NotOwnMarkupError
            if not element.attrs and element.tag == "span":
                self._reading.is_ambiguous = True
            around.append((sources, index, marks))
            sources, index, marks = content.children, 0, inner
        return state

    def _add_text(
        self, source: TextNode, parent: NodeType, state: ContentMatch | None, marks: tuple[Mark, ...], found: list[Node]
    ) -> ContentMatch | None:
        if not parent.inline_content:
            if not is_blank(source):
                raise _NotOwnMarkupError
            self._reading.is_a_page = True
        elif source.text:
            last = found[-1] if found else None
            if state is not None and (last is None or last._text is None or last._marks != marks):  # else the two join
                state = state._edges.get(self._text)
            found.append(text_node(self._text, source.text, marks))
        return state

    def _node(
        self, markup: _Markup, element: Element, content: Element | None, marks: tuple[Mark, ...], depth: int
    ) -> Node:
        kind = markup.kind
        if kind.is_leaf:
            node = make_node(kind, markup.attrs, Fragment.empty, marks, 1, None)
        else:
            if depth > SHALLOW:
                admit_node_depth(depth)
            check_stack()
            found: list[Node] = []
            state = self._add([] if content is None else content.children, kind, kind.content_match, found, depth)
            if not (self._is_cut or (state is not None and state._valid_end)):
                raise _NotOwnMarkupError
            if found and kind.inline_content:
                self._note_white_space(kind, found)
            inside = fragment_of(found)
            node = make_node(kind, markup.attrs, inside, marks, inside._size + 2, None)
        if markup.waits_for_content:
            if not markup.template.gives(markup.attrs, element, content, self._any_class, node):
                raise _NotOwnMarkupError
            self._reading.is_signed = True
        return node

    def _note_white_space(self, kind: NodeType, nodes: list[Node]) -> None:
        if kind.whitespace == "pre":
            last = nodes[-1]._text or ""
            self._reading.is_ambiguous |= last.endswith("\n")
            self._reading.is_a_page |= last.endswith("\n\n")
            return
        text = "".join([node._text or ("\0" if self._is_line_break(node._type) else "\ufffc") for node in nodes])
        if "\n" in text or text.endswith("\0\0"):  # a page doubles a last line break, to show it
            self._reading.is_a_page = self._reading.is_ambiguous = True
        elif _collapses(text):
            self._reading.is_ambiguous = True

    def _is_line_break(self, kind: NodeType) -> bool:
        return "br" in self._catalog.templates[kind].tags

    def _recognize(self, element: Element, parent: NodeType, state: ContentMatch | None, is_top: bool) -> _Markup:
        """Return the markup that an element is. Of several, it is the first whose type can come next."""
        misplaced = None
        for candidate in self._candidates(element):
            if candidate.is_mark:
                can_come = parent.allows_mark_type(candidate.kind)
            else:
                can_come = state is not None and candidate.kind in state._edges
            if not can_come:
                could_do = not candidate.is_mark if self._is_cut else is_top and candidate.kind in self._top_types
                if misplaced is not None or not could_do:
                    continue
            if not candidate.is_tried:
                candidate.try_start_tag(element, self._any_class)
            if not candidate.fits:
                continue
            markup: _Markup | None = candidate
            if candidate.attrs is None:
                markup = self._recognize_frame(candidate.template, element)
            elif not candidate.has_content and element.children:
                markup = self._recognize_frame(candidate.template, element) if candidate.template.is_labelled else None
            if markup is None:
                continue
            if can_come:
                return self._noted(element, markup) if element.attrs or markup.has_nulls else markup
            misplaced = markup
        if misplaced is None:
            raise _NotOwnMarkupError
        return self._noted(element, misplaced)

    def _recognize_frame(self, template: Template, element: Element) -> _Markup | None:
        """Recognize markup of several elements. All but its content is its frame, and most frames recur."""
        path = self._content_paths.get(template)
        if path is not None or not template.has_content:
            attributes = self._frames.get((template, _frame(element, path)))
            if attributes is not None:
                content: Any = element
                for index in path or ():
                    content = content.children[index]
                return _Markup(template).take(attributes, content if template.has_content else None, False)
        seen = template.recognize(element, any_class=self._any_class)
        if seen is None:
            return None
        if not seen.has_nulls:
            path = self._content_paths[template] = _path_to(seen.content, element)
            self._frames[template, _frame(element, path)] = seen.attrs
        return _Markup(template).take(seen.attrs, seen.content, seen.has_nulls)

    def _candidates(self, element: Element) -> list[_Markup]:
        """Return the templates that can have an element's tag. Each remembers how this start tag fits it."""
        found = None if element.attrs else self._by_tag.get(element.tag)
        if found is not None:
            return found
        key = (element.tag, *element.attrs.items())
        found = self._by_start_tag.get(key)
        if found is None:
            if element.tag not in self._templates:
                self._templates[element.tag] = self._catalog.candidates(element.tag)
            found = self._by_start_tag[key] = [_Markup(template) for template in self._templates[element.tag]]
            if not element.attrs and element.tag in _USUAL_TAGS:
                self._by_tag[element.tag] = found
        return found

    def _noted(self, element: Element, markup: _Markup) -> _Markup:
        if markup.has_nulls:
            self._reading.is_ambiguous = True
            self._reading.is_a_page |= element.get("rel") == "noreferrer"
        elif markup.template.specificity or not _ON_ANY_PAGE.issuperset(element.attrs):
            self._reading.is_signed = True
        return markup


def _collapses(line: str) -> bool:
    """Tell whether a browser would show less white space than a line has, in which NUL stands for a line break."""
    if line[0] == " " or line[-1] in " \0" or "  " in line or "\t" in line or "\f" in line or "\r" in line:
        return True
    return "\0" in line and (" \0" in line or "\0 " in line)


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
