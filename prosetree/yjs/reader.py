"""Reading a shared XML tree into its copy, and into nodes.

The reader does not recurse, since compiled calls would take room on the thread's own stack. It keeps a `_Level` for
each element that it is in.
"""

from typing import Any

from pycrdt._pycrdt import XmlElement, XmlText

from prosetree.conversions.report import Reporter
from prosetree.errors import ContentError, FormatError, ProsetreeError, SchemaError, brief
from prosetree.limits import SHALLOW, admit_node_depth
from prosetree.schema import Mark, NodeType, Schema
from prosetree.schema.attributes import Attrs
from prosetree.schema.content.validation import is_valid_content
from prosetree.schema.fragment.fragment import Fragment, fragment_of
from prosetree.schema.json_text import write_json
from prosetree.schema.node import Node, make_node, text_node
from prosetree.yjs.layout import HISTORY, Formats, from_yjs_value, mark_name
from prosetree.yjs.mirror import NOT_XML, Element, Handle, Text, child_handles


class _Level:
    """An element whose children are being read. All but `head` at the start and `tail` at the end may have changed."""

    __slots__ = ("attrs", "element", "handles", "head", "index", "is_plain", "kind", "nodes", "stop", "tail")

    def __init__(self, transaction: Handle, element: Element, handle: Handle, kind: NodeType, attrs: Attrs) -> None:
        count = handle.len(transaction)
        if count != len(element.children):
            element.children, element.is_plain = [None] * count, False
        head = tail = 0
        if element.is_plain and element.untouched:
            head, tail = element.untouched
            tail = min(tail, count - head)
        self.element = element
        self.kind = kind
        self.attrs = attrs
        self.head = self.index = head
        self.tail = tail
        self.stop = count - tail
        self.handles = child_handles(transaction, handle, count, count - head - tail)
        self.nodes: list[Node] = []
        self.is_plain = True

    def add(self, child: Element | Text) -> None:
        """Take the child at `index` as read, and go on to the next."""
        self.element.children[self.index] = child
        self.index += 1
        if isinstance(child, Text):
            self.nodes += child.nodes
            self.is_plain = False
        elif child.node is None:
            self.is_plain = False
        else:
            self.nodes.append(child.node)

    def finish(self) -> Fragment:
        """Set the element's `content`, and return it."""
        content, old = fragment_of(self.nodes), self.element.content
        if self.head or self.tail:
            head, tail = old.cut_by_index(0, self.head), old.cut_by_index(old.child_count - self.tail)
            content = head.append(content).append(tail)
        self.element.content, self.element.is_plain = content, self.is_plain
        return content


class Reader:
    """Brings a copy up to date, within one transaction.

    Edits that are each valid can merge into something that is not: two people each delete one of a list's two items.
    The bindings delete such a node, so here it is left out, with a warning. A type or a value that the schema does not
    know is another matter, since the schema is probably the wrong one. That is an error, unless `skip_unknown` is set.
    """

    def __init__(self, transaction: Handle, schema: Schema, report: Reporter, skip_unknown: bool) -> None:
        self._transaction = transaction
        self._schema = schema
        self._node_types = dict(schema.nodes)
        self._text_type = schema.nodes["text"]
        self._report = report
        self._skip_unknown = skip_unknown
        self._levels: list[_Level] = []
        self._known_marks: dict[object, tuple[Mark, ...]] = {}

    def read_content(self, root: Element, handle: Handle) -> None:
        """Read the children that have changed, and set the root's `content`."""
        levels = self._levels
        levels.append(_Level(self._transaction, root, handle, self._schema.top_node_type, {}))
        while levels:
            level = levels[-1]
            if level.index < level.stop:
                try:
                    self._read_child(level)
                except FormatError:
                    if not self._skip_unknown or len(levels) == 1:
                        raise
                    self._give_up(levels.pop())
            else:
                levels.pop()
                content = level.finish()
                if levels:
                    self._leave(level.element, self._filled(level.kind, level.attrs, content))

    def _read_child(self, level: _Level) -> None:
        """Read a level's next child. For an element, that only opens a level."""
        child = level.element.children[level.index]
        if child is not None and (isinstance(child, Text) or child.untouched is None):
            level.add(child)
            return
        handle = level.handles[level.index]
        if type(handle) is XmlText:
            level.add(self._read_text(handle))
        elif type(handle) is XmlElement:
            self._enter(Element() if child is None else child, handle)
        else:
            raise self._at_path(FormatError(NOT_XML))

    def _enter(self, element: Element, handle: Handle) -> None:
        element.unknown = element.undeclared = None
        stored: dict[str, Any] = {}
        try:
            tag = handle.tag()
            kind = self._node_types.get(tag) or self._schema.node_type(tag)
            for name, value in handle.attributes(self._transaction):
                stored[name] = value if type(value) is str else from_yjs_value(value)
            attrs = kind.default_attrs
            if kind.is_text:
                kind.create()  # It says why that is no element.
            if stored or attrs is None:
                attrs = kind._attributes.compute(stored)
        except (SchemaError, ContentError) as error:
            self._unknown(error, "dropped-content")
            element.unknown = handle.tag()
            element.is_plain = False  # its content is not read now, so none of it may be trusted later
            self._leave(element, None)
            return
        if stored:
            element.undeclared = self._report_undeclared(kind.name, stored, attrs)
        if len(self._levels) >= SHALLOW:
            admit_node_depth(len(self._levels) + 1)
        self._levels.append(_Level(self._transaction, element, handle, kind, attrs))

    def _leave(self, element: Element, node: Node | None) -> None:
        element.node = node
        element.untouched = None
        parent = self._levels[-1]
        parent.add(element)

    def _give_up(self, level: _Level) -> None:
        element = level.element
        element.children, element.is_plain, element.unknown = [], False, level.kind.name
        self._warn("dropped-content", f"this {level.kind.name} holds more than XML elements and text")
        self._leave(element, None)

    def _filled(self, kind: NodeType, attrs: Attrs, content: Fragment) -> Node | None:
        if not is_valid_content(kind, content):
            try:
                kind.check_content(content)
            except ContentError as error:
                text = content.text_between(0, content.size, " ")
                lost = f", with the text {brief(text)}" if text.strip() else ""
                self._warn("dropped-content", f"{error}; editors delete it{lost}")
                return None
        return make_node(kind, attrs, content, (), 1 if kind.is_leaf else content._size + 2, None)

    def _read_text(self, handle: Handle) -> Text:
        nodes, all_formats = [], []
        for text, formats in handle.diff(self._transaction):
            if type(text) is not str:
                raise self._at_path(FormatError("this is no editor's fragment: its text has objects embedded in it"))
            marks = self._marks(formats) if formats else ()
            if text:
                nodes.append(text_node(self._text_type, text, marks))
                all_formats.append(formats)
        return Text(nodes, all_formats)

    def _marks(self, formats: Formats) -> tuple[Mark, ...]:
        """Return the valid set of marks that formats stand for. Each set is worked out, and warned of, only once."""
        spelling: object = frozenset(formats)  # Most marks have no attributes, so their keys say all.
        for attrs in formats.values():
            if attrs or type(attrs) is not dict:
                formats = from_yjs_value(formats)
                spelling = repr(formats)
                break
        marks = self._known_marks.get(spelling)
        if marks is None:
            marks = self._known_marks[spelling] = self._mark_set(formats)
        return marks

    def _mark_set(self, formats: Formats) -> tuple[Mark, ...]:
        """Yjs keeps no order among marks, so those of a type are sorted."""
        found = []
        for key in sorted(formats):
            if mark := self._mark(mark_name(key), formats[key]):
                found.append(mark)
        if len(found) < 2:
            return tuple(found)
        found.sort(key=_order)
        marks: tuple[Mark, ...] = ()
        for mark in found:
            marks = mark.add_to_set(marks)
        for mark in found:
            if mark not in marks:
                self._warn("dropped-style", f"the mark {mark.type.name} is on text whose other marks exclude it")
        return marks

    def _mark(self, name: str, attrs: Any) -> Mark | None:
        # An editor takes any value that is no object, such as the `true` of `{bold: true}`, for a mark's defaults.
        given = attrs if isinstance(attrs, dict) else {}
        try:
            mark = self._schema.mark_type(name).create(given)
        except (SchemaError, ContentError) as error:
            self._unknown(error, "dropped-style")
            return None
        self._report_undeclared(name, given, mark.attrs)
        return mark

    def _report_undeclared(self, owner: str, stored: dict[str, Any], declared: Attrs) -> str | None:
        """Warn of each stored attribute that the schema lacks, and return the name of one."""
        found = None
        for name, value in stored.items():
            if name not in declared and value is not None and name != HISTORY:
                self._warn("dropped-prop", f"the schema gives {owner} no attribute {name!r}")
                found = name
        return found

    def _unknown(self, error: ProsetreeError, code: str) -> None:
        if not self._skip_unknown:
            raise self._at_path(error) from None
        self._warn(code, str(error))

    def _warn(self, code: str, message: str) -> None:
        self._report(code, message, path=self._place())

    def _at_path(self, error: ProsetreeError) -> ProsetreeError:
        return error.within(self._place())

    def _place(self) -> str:
        steps = []
        for level in self._levels:  # In a comprehension, the compiler would not know what a level is.
            steps.append(f"content[{level.index}]")
        return ".".join(steps)


def _order(mark: Mark) -> tuple[int, str]:
    return mark.type.rank, write_json(mark.attrs) if mark.attrs else "{}"
