"""Node types and mark types, which a schema makes from its spec."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from prosetree.arguments import wrong_argument
from prosetree.compiled.guard import check_stack
from prosetree.errors import ContentError, SchemaError
from prosetree.schema.attributes import Attribute, AttributeSet, Attrs
from prosetree.schema.content.match import ContentMatch
from prosetree.schema.content.validation import check_content, is_valid_content
from prosetree.schema.fragment.fragment import Content, Fragment, as_fragment
from prosetree.schema.layout import TypeLayout
from prosetree.schema.mark import Mark
from prosetree.schema.node import Node, make_node
from prosetree.schema.values import Immutable

if TYPE_CHECKING:
    from prosetree.schema.schema import Schema

_MARK_TYPES = object()


class NodeType(TypeLayout):
    """A kind of node. A schema has one object for each, so types compare by identity."""

    def __init__(self, name: str, schema: Schema, spec: Mapping[str, Any]) -> None:
        self.name = name
        self.schema = schema
        self.spec = spec
        self.groups: tuple[str, ...] = tuple((spec.get("group") or "").split())
        self.is_text = name == "text"
        self.is_inline = self.is_text or bool(spec.get("inline"))
        self.is_block = not self.is_inline
        self.whitespace: str = spec.get("whitespace") or ("pre" if spec.get("code") else "normal")
        """It is "pre" if white space in its text is kept as it is, and otherwise "normal"."""
        self._attributes = AttributeSet(name, spec.get("attrs") or {})
        self.attrs: Mapping[str, Attribute] = self._attributes.declared
        self.default_attrs = self._attributes.defaults
        """The default of each attribute, or None if one of them has none."""
        self._set_content(ContentMatch.empty, None)

    def _set_content(self, match: ContentMatch, mark_set: Iterable[MarkType] | None) -> None:
        """Finish the type, once the other types that its spec names exist."""
        self.content_match = match
        """The start of its content expression."""
        self.mark_set = None if mark_set is None else frozenset(mark_set)
        """The types of mark that its children may have, or None for all."""
        self.inline_content = match.inline_content
        """Whether its children are inline nodes."""
        self.is_textblock = self.is_block and self.inline_content
        """Whether it is a block whose children are inline, as a paragraph is."""
        self.is_leaf = match is ContentMatch.empty
        """Whether it can have no content."""
        self.is_atom = self.is_leaf or bool(self.spec.get("atom"))
        """Whether it is edited as one piece: it is a leaf, or its spec says `atom`."""

    def is_in_group(self, group: str) -> bool:
        """Tell whether the spec's `group` lists this name."""
        return group in self.groups

    def has_required_attrs(self) -> bool:
        """Tell whether some attribute has no default, so that a node of this type cannot be made up."""
        return self.default_attrs is None

    def compatible_content(self, other: NodeType) -> bool:
        """Tell whether nodes of the two types can be joined: some child could start both."""
        return self is other or self.content_match.compatible(other.content_match)

    def compute_attrs(self, attrs: Attrs | None) -> Attrs:
        """Return `attrs` checked, with defaults added and undeclared names left out."""
        return self._attributes.compute(attrs)

    def create(self, attrs: Attrs | None = None, content: Content = None, marks: Sequence[Mark] | None = None) -> Node:
        """Return a node of this type. Its attributes are checked; its content is not."""
        if self.is_text:
            raise ContentError("text nodes are made with Schema.text")
        fragment = as_fragment(content)
        size = 1 if self.is_leaf else fragment._size + 2
        values = self._attributes.compute(attrs)
        return make_node(self, values, fragment, Mark.set_from(marks) if marks else (), size, None)

    def create_checked(
        self, attrs: Attrs | None = None, content: Content = None, marks: Sequence[Mark] | None = None
    ) -> Node:
        """Like `create`, but raise a `ContentError` if this type does not allow the content."""
        node = self.create(attrs, content, marks)
        self.check_content(node._content)
        return node

    def create_and_fill(
        self, attrs: Attrs | None = None, content: Content = None, marks: Sequence[Mark] | None = None
    ) -> Node | None:
        """Like `create`, but add the nodes that the content lacks at its ends; `None` if that cannot make it fit."""
        fragment = Fragment.from_(content)
        if fragment.size:
            before = self.content_match.fill_before(fragment)
            if before is None:
                return None
            fragment = before.append(fragment)
        match = self.content_match.match_fragment(fragment)
        after = None if match is None else match.fill_before(Fragment.empty, True)
        return None if after is None else self.create(attrs, fragment.append(after), marks)

    def _filler(self) -> Node:
        """Return the least valid node of this type, to fill a gap with."""
        try:
            check_stack()
            node = self.create_and_fill()
        except RecursionError:
            node = None
        if node is None:
            raise SchemaError(f"an empty {self.name} cannot be made up: the first content it allows requires itself")
        return node

    def valid_content(self, content: Fragment) -> bool:
        """Tell whether a node of this type may have these direct children, marks included."""
        if not isinstance(content, Fragment):
            raise wrong_argument("NodeType.valid_content", "content", content, "Fragment")
        return is_valid_content(self, content)

    def check_content(self, content: Fragment) -> None:
        """Raise a `ContentError` unless `valid_content` holds."""
        if not self.valid_content(content):
            check_content(self, content)

    def allows_mark_type(self, mark_type: MarkType) -> bool:
        """Tell whether this type's children may have marks of that type."""
        return mark_type.schema is self.schema if self.mark_set is None else mark_type in self.mark_set

    def allows_marks(self, marks: Iterable[Mark]) -> bool:
        """Tell whether this type's children may have each of these marks."""
        for mark in marks:  # noqa: SIM110 (twice as fast as all())
            if not self.allows_mark_type(mark.type):
                return False
        return True

    def allows_marks_of(self, content: Fragment) -> bool:
        """Tell whether this type allows the marks of every direct child in `content`."""
        if not isinstance(content, Fragment):
            raise wrong_argument("NodeType.allows_marks_of", "content", content, "Fragment")
        used = _mark_types(content)
        return not used or all(map(self.allows_mark_type, used))

    def allowed_marks(self, marks: Iterable[Mark]) -> tuple[Mark, ...]:
        """Return those of `marks` that this type allows on its children."""
        return tuple([mark for mark in marks if self.allows_mark_type(mark.type)])

    def __repr__(self) -> str:
        return f"<NodeType {self.name}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return self.schema.node_type, (self.name,)


def _mark_types(content: Fragment) -> tuple[MarkType, ...]:
    """Return the types of the marks on the direct children. The chunks of a wide fragment remember theirs."""
    found: set[MarkType] = set()
    if content._height:
        for chunk in content._items:
            known = chunk._facts()
            used = known.get(_MARK_TYPES)
            if used is None:
                used = known[_MARK_TYPES] = _mark_types(chunk)
            if used:
                found.update(used)
    else:
        for node in content._items:
            if node._marks:
                found.update([mark.type for mark in node._marks])
    return tuple(found)


class MarkType(Immutable):
    """A kind of mark. Its `rank`, the place in the spec, orders the marks on a node."""

    def __init__(self, name: str, rank: int, schema: Schema, spec: Mapping[str, Any]) -> None:
        self.name = name
        self.rank = rank
        self.schema = schema
        self.spec = spec
        self.groups: tuple[str, ...] = tuple((spec.get("group") or "").split())
        self.excluded: frozenset[MarkType] = frozenset({self})
        """The types of mark that cannot stand beside one of this type."""
        self._attributes = AttributeSet(name, spec.get("attrs") or {})
        self.attrs: Mapping[str, Attribute] = self._attributes.declared
        defaults = self._attributes.defaults
        self._plain = None if defaults is None else Mark(self, defaults)

    def create(self, attrs: Attrs | None = None) -> Mark:
        """Return a mark of this type, with its attributes checked."""
        values = self._attributes.compute(attrs)
        return self._plain if self._plain is not None and values is self._plain.attrs else Mark(self, values)

    def remove_from_set(self, marks: Iterable[Mark]) -> tuple[Mark, ...]:
        """Return `marks` without those of this type."""
        return tuple([mark for mark in marks if mark.type is not self])

    def is_in_set(self, marks: Iterable[Mark]) -> Mark | None:
        """Return the first of `marks` that has this type."""
        return next((mark for mark in marks if mark.type is self), None)

    def excludes(self, other: MarkType) -> bool:
        """Tell whether adding a mark of this type removes one of `other`."""
        return other in self.excluded

    def __repr__(self) -> str:
        return f"<MarkType {self.name}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return self.schema.mark_type, (self.name,)
