"""Making any list of nodes the valid content of a type, whatever its content expression is.

Unless they are valid as they stand, the nodes are placed one by one, each by the first of these means that works:

1. As it is.
2. As another type of the same meaning: a heading where the document's title has to be.
3. After empty nodes that have to come first: the paragraph with which a list item must begin.
4. Inside the wrappers that the schema puts around everything, such as a page.
5. Lowered, with a warning: a wrapper gives way to its children, and anything else becomes a paragraph.

When not even a paragraph can follow, the parent is full. The rest then overflows, for the caller to place after the
parent; or, where there is no such place, it joins the parent's last line. So under `doc: "heading paragraph+"`, a
quote of two paragraphs becomes an empty heading (3) and the two paragraphs (5).
"""

from collections import deque
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from prosetree.conversions.nested.attributes import preferred_type, to_attrs, to_props
from prosetree.conversions.report import Warn
from prosetree.errors import SchemaError
from prosetree.schema import ContentMatch, Fragment, Node, NodeType, Schema
from prosetree.schema.content.validation import is_valid_content
from prosetree.schema.fragment.fragment import fragment_of
from prosetree.schema.presets.meanings import meanings_of

_Attrs = Mapping[str, Any] | None


class Fitter:
    """Fits nodes of one schema. `as_text` gives simpler inline nodes that stand for a node without content."""

    def __init__(self, schema: Schema, warn: Warn, as_text: Callable[[Node], list[Node]]) -> None:
        self._schema = schema
        self._meaning = meanings_of(schema).name_of
        self._warn = warn
        self._as_text = as_text
        self._break = preferred_type(schema, "hardBreak", True) or schema.linebreak_replacement

    def create(self, kind: NodeType, attrs: _Attrs, nodes: Iterable[Node]) -> Node:
        """Return a valid node that holds all of `nodes`, as well as it can."""
        if kind.inline_content:
            return self.textblock(kind, attrs, self._lines(nodes))
        given = list(nodes)
        if is_valid_content(kind, content := fragment_of(given)):
            return kind.create(attrs, content)
        waiting = deque(given)
        children = self._place(kind, waiting)
        if waiting:
            children = self._join_last_line(kind, children, self._lines(waiting))
        return self._completed(kind, attrs, children)

    def create_or_overflow(self, kind: NodeType, attrs: _Attrs, nodes: Iterable[Node]) -> list[Node]:
        """Return a valid node that holds the first of `nodes`, followed by those for which it has no room."""
        given = list(nodes)
        if not kind.inline_content and is_valid_content(kind, content := fragment_of(given)):
            return [kind.create(attrs, content)]
        waiting = deque(given)
        if kind.inline_content:
            made = self.create(kind, attrs, [waiting.popleft()] if waiting and waiting[0].is_textblock else [])
        else:
            made = self._completed(kind, attrs, self._place(kind, waiting))
        if waiting:
            self._warn("lifted-children", f"{kind.name} has no room for {waiting[0].type.name}, so that follows it")
        return [made, *waiting]

    def _completed(self, kind: NodeType, attrs: _Attrs, children: list[Node]) -> Node:
        node = kind.create_and_fill(attrs, children)
        if node is None:
            raise SchemaError(f"cannot make up the content that {kind.name} requires: {kind.spec.get('content')}")
        return node

    def _place(self, parent: NodeType, waiting: deque[Node], *, only_fitting: bool = False) -> list[Node]:
        """Take nodes off `waiting` for as long as `parent` has room, and return its children.

        With `only_fitting`, stop at a node that would have to be lowered, since the next parent may take it as it is.
        """
        children: list[Node] = []
        match = parent.content_match
        while waiting:
            node = waiting[0]
            if node.marks and not parent.allows_marks(node.marks):
                self._warn("dropped-style", f"a {node.type.name} in {parent.name} cannot have its marks")
                node = waiting[0] = node.mark(parent.allowed_marks(node.marks))
            if (following := match.match_type(node.type)) is not None:
                children.append(waiting.popleft())
                match = following
            elif self._adapt(match, waiting):
                continue
            elif only_fitting or not self._lower(parent, match, waiting):
                break
        return children

    def _adapt(self, match: ContentMatch, waiting: deque[Node]) -> bool:
        """Put something that `match` accepts at the head of `waiting`, losing nothing; tell whether that worked."""
        node = waiting[0]
        meaning = self._meaning(node.type)
        for kind, _ in match.next:
            is_twin = meaning is not None and self._meaning(kind) == meaning and kind.is_block
            if is_twin and kind.valid_content(node.content):
                waiting[0] = kind.create(to_attrs(kind, to_props(node.type, node.attrs), self._warn), node.content)
                return True
        if (fillers := match.fill_before(Fragment([node]))) is not None:
            title = fillers.child(0).type if fillers.child_count == 1 else None
            if meaning == "heading" and title and title.is_textblock and self._meaning(title) is None:
                self._warn("changed-block", f"a heading became the {title.name} that has to come first")
                waiting[0] = self.textblock(title, None, node.content)
            else:
                waiting.extendleft(reversed(list(fillers)))
            return True
        wrappers = match.find_wrapping(node.type)
        if wrappers and (meaning in _PARTS or not any(map(self._meaning, wrappers))):
            waiting.appendleft(self._wrapped(wrappers, waiting))
            return True
        return False

    def _wrapped(self, wrappers: list[NodeType], waiting: deque[Node]) -> Node:
        """Return the wrappers around as many nodes from the head of `waiting` as the innermost one takes."""
        node = self._completed(wrappers[-1], None, self._place(wrappers[-1], waiting, only_fitting=True))
        for kind in reversed(wrappers[:-1]):
            node = self._completed(kind, None, [node])
        return node

    def _lower(self, parent: NodeType, match: ContentMatch, waiting: deque[Node]) -> bool:
        """Replace the head of `waiting` with something simpler; tell whether `parent` has room for any such thing."""
        node = waiting[0]
        if not (node.is_leaf or node.inline_content) and match.edge_count:
            self._warn("changed-structure", f"{parent.name} cannot hold {node.type.name} here, so its content is kept")
            waiting.popleft()
            waiting.extendleft(reversed(list(node)))
            return True
        target, wrappers = self._room_for_text(match)
        if target is None:
            return False
        if target is not node.type:
            self._warn("changed-block", f"{parent.name} cannot hold {node.type.name} here, so it became {target.name}")
            waiting[0] = self.textblock(target, None, self._lines([node]))
        if wrappers:
            self._warn("changed-structure", f"{parent.name} can hold {target.name} only inside {wrappers[0].name}")
            waiting.appendleft(self._wrapped(wrappers, waiting))
        return True

    def _room_for_text(self, match: ContentMatch) -> tuple[NodeType | None, list[NodeType]]:
        """Return the plainest textblock type that can come next, and the wrappers that it needs."""
        kinds = [kind for kind in self._schema.nodes.values() if kind.is_textblock and not kind.has_required_attrs()]
        kinds.sort(key=lambda kind: (self._meaning(kind) != "paragraph", kind.whitespace == "pre"))
        ways = [(kind, wrappers) for kind in kinds if (wrappers := match.find_wrapping(kind)) is not None]
        return min(ways, key=lambda way: any(map(self._meaning, way[1]))) if ways else (None, [])

    def _join_last_line(self, parent: NodeType, children: list[Node], line: list[Node]) -> list[Node]:
        """Return `children` with `line` added to the last textblock in them."""
        for index in reversed(range(len(children))):
            last = children[index]
            if last.is_textblock:
                self._warn("changed-structure", f"{parent.name} has no room for more blocks, so their text joins one")
                joined = self.textblock(last.type, last.attrs, [*last, self._schema.text("\n"), *line])
            elif last.child_count:
                joined = last.copy(Fragment(self._join_last_line(last.type, list(last), line)))
            else:
                continue
            return [*children[:index], joined, *children[index + 1 :]]
        lost = "".join(node.text or "" for node in line)
        self._warn("dropped-content", f"{parent.name} has no place for the text {lost[:60]!r}")
        return children

    def _lines(self, nodes: Iterable[Node]) -> list[Node]:
        """Return nodes as inline content, with a line end between blocks."""
        found: list[Node] = []
        for index, node in enumerate(nodes):
            if node.is_inline:
                found.append(node)
                continue
            if index:
                found.append(self._schema.text("\n"))
            found += self._as_text(node) if node.is_leaf else self._lines(node)
        return found

    def textblock(self, kind: NodeType, attrs: _Attrs, nodes: Iterable[Node]) -> Node:
        """Return a valid node for inline content, in which a line break may be given as "\\n" or as its node."""
        given = list(nodes)
        if kind.whitespace == "pre" or "\n" not in "".join([node._text or "" for node in given]):
            content = fragment_of(given)
            if is_valid_content(kind, content):
                return kind.create(attrs, content)
        children: list[Node] = []
        match = kind.content_match
        waiting = deque(given)
        while waiting:
            node = waiting.popleft()
            if node.marks and not kind.allows_marks(node.marks):
                lost = ", ".join(mark.type.name for mark in node.marks if not kind.allows_mark_type(mark.type))
                self._warn("dropped-style", f"{kind.name} cannot hold the style {lost}")
                node = node.mark(kind.allowed_marks(node.marks))
            if node.text and "\n" in node.text and kind.whitespace != "pre":
                waiting.extendleft(reversed(self._with_breaks(node, kind)))
            elif node.is_text and children and children[-1].is_text and children[-1].marks == node.marks:
                children.append(node)  # the two become one node, so the match stays where it is
            elif (following := match.match_type(node.type)) is not None:
                children.append(node)
                match = following
            elif node.is_text:
                self._warn("dropped-content", f"{kind.name} has no place for the text {node.text_content[:60]!r}")
            elif node.type is self._break:
                waiting.appendleft(self._schema.text("\n" if kind.whitespace == "pre" else " ", node.marks))
                self._warn("dropped-formatting", f"{kind.name} cannot hold a {node.type.name}")
            else:
                self._warn("dropped-content", f"{kind.name} cannot hold {node.type.name}; any text of it is kept")
                waiting.extendleft(reversed(list(node) if node.child_count else self._as_text(node)))
        return self._completed(kind, attrs, children)

    def _with_breaks(self, node: Node, parent: NodeType) -> list[Node]:
        """Return a text with a break for each line end, or a space if the schema has no breaks."""
        text = node.text_content
        if self._break is None or self._break.has_required_attrs():
            self._warn("dropped-formatting", f"{parent.name} cannot hold a line break, so it became a space")
            return [self._schema.text(text.replace("\n", " "), node.marks)]
        pieces: list[Node] = []
        for index, line in enumerate(text.split("\n")):
            if index:
                pieces.append(self._break.create(None, None, node.marks))
            if line:
                pieces.append(self._schema.text(line, node.marks))
        return pieces


_PARTS = ("listItem", "taskItem", "tableRow", "tableCell", "tableHeader", "detailsSummary", "detailsContent")
"""The meanings of nodes that make sense only inside their own wrappers."""
