"""Hypothesis strategies for documents of any schema, and for blocks."""

from collections.abc import Callable, Sequence
from typing import Any

import attrs
from hypothesis import strategies as st

from prosetree.conversions import Block, Cell, Inline, Link, Table, Text, from_blocks, to_blocks
from prosetree.errors import ContentError
from prosetree.schema import Fragment, Mark, MarkType, Node, NodeType, Schema, Slice

__all__ = ["block_documents", "blocks", "documents", "inline_content", "marks", "ranges", "slices", "texts"]

_WORDS = ["a", "to", "one two", " ", "é", "漢字", "😀", "👩‍💻", "*", "<b>", "&", '"', "1.", "\\", "_"]
_VALUES = ["p", "q", 1, 2, True, None, {"key": "value"}, "center", "Ordered", "Unordered", "Blockquote"]
_STYLES: dict[str, st.SearchStrategy[Any]] = {
    "bold": st.just(True),
    "italic": st.just(True),
    "underline": st.just(True),
    "strike": st.just(True),
    "code": st.just(True),
    "subscript": st.just(True),
    "highlight": st.sampled_from([True, "#ffcc00"]),
    "textColor": st.just("#aa0000"),
}
_URLS = st.sampled_from(["https://example.com/a?b=1&c=2", "/docs/page"])
_MEDIA_PROPS = st.fixed_dictionaries({"url": _URLS}, optional={"name": st.just("report"), "width": st.just(320)})
_ALIGNED: dict[str, st.SearchStrategy[Any]] = {"textAlignment": st.sampled_from(["center", "right"])}
_PROPS: dict[str, st.SearchStrategy[dict[str, Any]]] = {
    "paragraph": st.fixed_dictionaries({}, optional=_ALIGNED),
    "heading": st.fixed_dictionaries({"level": st.integers(1, 6)}, optional=_ALIGNED),
    "todo": st.fixed_dictionaries({"checked": st.booleans()}),
    "code-block": st.fixed_dictionaries({"language": st.sampled_from(["", "python"])}),
    "divider": st.just({}),
    "table": st.just({}),
    "image": st.fixed_dictionaries({"url": _URLS}, optional={"alt": st.just("a chart"), "width": st.just(320)}),
    "video": _MEDIA_PROPS,
    "file": _MEDIA_PROPS,
    "embed": _MEDIA_PROPS,
}


def texts() -> st.SearchStrategy[str]:
    """Short texts, never empty, rich in emoji and in characters that formats must escape."""
    return st.lists(st.sampled_from(_WORDS), min_size=1, max_size=3).map("".join)


def _draw_attrs(draw: st.DrawFn, kind: NodeType | MarkType) -> dict[str, Any]:
    def accepted(name: str, value: object) -> bool:
        try:
            kind._attributes.checked(name, value)
        except ContentError:
            return False
        return True

    given = {}
    for name, attribute in kind.attrs.items():
        if not attribute.has_default or draw(st.integers(0, 3)) == 3:
            given[name] = draw(st.sampled_from([value for value in _VALUES if accepted(name, value)] or [None]))
    return given


@st.composite
def marks(draw: st.DrawFn, schema: Schema) -> Mark:
    """Marks of a schema that has some."""
    kind = draw(st.sampled_from(list(schema.marks.values())))
    return kind.create(_draw_attrs(draw, kind))


def _draw_node(draw: st.DrawFn, kind: NodeType, own_marks: Sequence[Mark], depth: int) -> Node:
    if kind.is_text:
        return kind.schema.text(draw(texts()), own_marks)
    children = []
    match = kind.content_match
    for _ in range(draw(st.integers(1, 3)) if depth or kind.inline_content else 0):
        if not match.edge_count:
            break
        edge = match.edge(0) if kind.inline_content and not draw(st.booleans()) else draw(st.sampled_from(match.next))
        child_marks: tuple[Mark, ...] = ()
        if kind.schema.marks and kind.mark_set != frozenset():
            for mark in kind.allowed_marks(draw(st.lists(marks(kind.schema), max_size=2))):
                child_marks = mark.add_to_set(child_marks)
        children.append(_draw_node(draw, edge.type, child_marks, max(depth - 1, 0)))
        match = edge.next
    content = Fragment(children).append(match.fill_before(Fragment.empty, True) or Fragment.empty)
    return kind.create(_draw_attrs(draw, kind), content, own_marks)


@st.composite
def documents(draw: st.DrawFn, schema: Schema, max_depth: int = 5) -> Node:
    """Valid documents of any schema, drawn from its content expressions."""
    return _draw_node(draw, schema.top_node_type, (), max_depth)


def ranges(doc: Node) -> st.SearchStrategy[tuple[int, int]]:
    """Pairs of positions in `doc`, in order."""
    position = st.integers(0, doc.content.size)
    return st.tuples(position, position).map(lambda pair: (min(pair), max(pair)))


@st.composite
def slices(draw: st.DrawFn, schema: Schema) -> Slice:
    """Slices cut from valid documents."""
    doc = draw(documents(schema))
    return doc.slice(*draw(ranges(doc)), include_parents=draw(st.booleans()))


def inline_content(
    text: st.SearchStrategy[str] | None = None, styles: Sequence[str] = tuple(_STYLES), atoms: bool = True
) -> st.SearchStrategy[list[Text | Link | Inline]]:
    """A block's content: `text` (or `texts()` and line breaks) in `styles`, links and, with `atoms`, variables."""
    names = st.lists(st.sampled_from(styles), max_size=3, unique=True) if styles else st.just([])
    styled = names.flatmap(lambda chosen: st.fixed_dictionaries({name: _STYLES[name] for name in chosen}))
    run = st.builds(Text, st.one_of(texts(), texts(), st.just("\n")) if text is None else text, styled)
    kinds: list[st.SearchStrategy[Text | Link | Inline]] = [
        run,
        st.builds(Link, _URLS, st.lists(run, min_size=1, max_size=2)),
    ]
    if atoms:
        kinds.append(st.builds(Inline, st.just("variable"), st.just({"name": "user"}), styled))
    return st.lists(st.one_of(kinds), max_size=3)


def _draw_block(draw: st.DrawFn, kind: str, content: Callable[[], Any]) -> Block:
    props = dict(draw(_PROPS[kind]))
    if list_type := draw(st.sampled_from([None, None, "Unordered", "Ordered", "Blockquote"])):
        props["listType"] = list_type
        if draw(st.integers(0, 7)) == 7:
            props["listStart"] = draw(st.integers(0, 12))
    if kind == "table":
        width, header = draw(st.integers(1, 3)), draw(st.booleans())
        rows = range(draw(st.integers(1, 3)))
        table = Table([[Cell(content(), header=header and not row) for _ in range(width)] for row in rows])
        return Block(kind, table, props=props)
    if kind == "code-block":
        return Block(kind, "\n".join(draw(st.lists(texts(), max_size=2))), props=props)
    return Block(kind, () if kind == "divider" else content(), props=props)


@st.composite
def blocks(
    draw: st.DrawFn,
    types: Sequence[str] = ("paragraph", "paragraph", *_PROPS),
    content: st.SearchStrategy[Any] | None = None,
    max_depth: int = 3,
) -> list[Block]:
    """Lists of nested blocks of `types`, with lists and quotes, in the normal form that `to_blocks` gives."""
    inline = inline_content() if content is None else content
    made = 0

    def siblings(depth: int) -> list[Block]:
        nonlocal made
        found = []
        for _ in range(draw(st.integers(1, 4 if depth == 1 else 2))):
            block = _draw_block(draw, draw(st.sampled_from(types)), lambda: draw(inline))
            made += 1
            block = attrs.evolve(block, id=f"b{made}")
            nested = depth < max_depth and draw(st.integers(0, 2)) == 2
            found.append(attrs.evolve(block, children=siblings(depth + 1)) if nested else block)
        return found

    return to_blocks(from_blocks(siblings(1)))


def block_documents(**options: Any) -> st.SearchStrategy[Node]:
    """Documents of the block schema as the conversions build them. The options are those of `blocks`."""
    return blocks(**options).map(from_blocks)
