"""Suggestions as `ins` and `del`, in any format.

No writer knows of suggestions. The document moves to a schema with further marks, declared as an application would
declare its own, and every suggestion becomes such a mark on text. What cannot carry a mark in an export, such as a
picture or a block of code, gives way to text that can: a deleted picture must not look as if it stayed.
"""

from functools import lru_cache
from typing import Any

from prosetree.conversions.suggestions.listing import modified_values
from prosetree.conversions.suggestions.marks import ANCHOR, link_between, mark_named, suggestion_marks
from prosetree.limits import with_stack
from prosetree.schema import Mark, Node, Schema
from prosetree.schema.blocks.definitions import SUGGESTION_MARKS, has_caption, suggestion_specs
from prosetree.schema.json_text import write_json
from prosetree.schema.presets.meanings import meanings_of

_MARKS: dict[str, Any] = {
    "del": {"html": ["del", 0]},
    "ins": {"html": ["ins", 0]},
    "changed": {"html": ["ins", {"class": "changed"}, 0]},
}
_FORMATS_WITH_MARKS = ("html", "editor-html", "markdown", "blocks", "outline", "blocknote")
_SHOWN_AS = {"deletion": "del", "insertion": "ins"}
_BRACKETS = {"del": ("[-", "-]"), "ins": ("{+", "+}"), "changed": ("{~", "~}")}
_NAMING_ATTRS = ("label", "alt", "name", "title", "tex", "latex", "url", "src", "id")
_UNSEEN_ATTRS = ("id", "listLevel", "depth", "depthChange", "foreign")


@with_stack
def shown(doc: Node, format: str, *, annotates: bool = False, schema: Schema | None = None) -> Node:
    """Return a document for a writer, with the marks `ins` and `del` in place of suggestions.

    In a `format` that has no place for them they are text instead, as in `[-old-]{+new+}`. With `annotates`, a note
    tells of each modification, and inserted pictures are marked too, at the price of becoming text. `schema` is the
    one that the document had before `markable_anywhere`.
    """
    return _Display(_with_display_marks(schema or doc.type.schema), format, annotates).block(doc, None, [])


@with_stack
def markable_anywhere(doc: Node) -> Node:
    """Return a document under a copy of its schema in which anything can be suggested, code included."""
    schema = _lenient(doc.type.schema)

    def moved(node: Node) -> Node:
        return _rebuilt(node, schema, [moved(child) for child in node], _marks_under(schema, node))

    return moved(doc)


@lru_cache(maxsize=16)
def _lenient(schema: Schema) -> Schema:
    nodes = {name: {**spec, "marks": "_"} for name, spec in schema.spec["nodes"].items()}
    marks = {
        name: {key: value for key, value in spec.items() if (key, value) != ("excludes", "_")}
        for name, spec in schema.spec["marks"].items()
    }
    return Schema({**schema.spec, "nodes": nodes, "marks": marks | suggestion_specs(authors=False)})


@lru_cache(maxsize=16)
def _with_display_marks(schema: Schema) -> Schema:
    own = {name: spec for name, spec in _lenient(schema).spec["marks"].items() if name in schema.marks}
    return Schema({**schema.spec, "marks": _MARKS | own | _MARKS})


def _marks_under(schema: Schema, node: Node) -> list[Mark]:
    return [schema.mark(mark.type.name, mark.attrs) for mark in node.marks if mark.type.name not in SUGGESTION_MARKS]


def _rebuilt(node: Node, schema: Schema, content: list[Node], marks: list[Mark]) -> Node:
    if node.text is not None:
        return schema.text(node.text, marks)
    return schema.nodes[node.type.name].create(node.attrs, content, marks)


def _label(node: Node) -> str:
    """Return the text that stands for a node which has none, such as "[image: A cat]"."""
    name = next((str(node.attrs[key]) for key in _NAMING_ATTRS if node.attrs.get(key)), "")
    return f"[{node.type.name}: {name[:200]}]" if name else f"[{node.type.name}]"


def _described(name: str, old: object, new: object) -> str:
    change = " → ".join("none" if each in (None, "") else write_json(each).strip('"') for each in (old, new))
    return change if name == "type" else f"{name}: {change}"


class _Display:
    def __init__(self, schema: Schema, format: str, annotates: bool) -> None:
        self._schema, self._annotates, self._meanings = schema, annotates, meanings_of(schema)
        # The block schema's editor writes an application's mark as a bare span, which would not look deleted.
        is_plain = format == "editor-html" and self._meanings.family == "blocks"
        self._brackets = is_plain or format not in _FORMATS_WITH_MARKS
        # In BlockNote, code has no other style. It matters more that text is deleted than that it is code.
        self._keeps_code = "blocknote" not in (format, self._meanings.family)

    def block(self, node: Node, style: str | None, notes: list[str], ending: str | None = None) -> Node:
        """Return a block to show. Its first line takes the `notes`, and its last a pilcrow in the style `ending`."""
        style = self._style(node, style)
        if self._annotates:
            changes = modified_values(suggestion_marks(node))
            notes += [_described(name, *pair) for name, pair in changes.items() if name not in _UNSEEN_ATTRS]
        if node.inline_content or node.is_leaf:
            return self._line(node, style, notes, ending)
        children = []
        for child, following in zip(node, [*node.children[1:], None], strict=False):
            links = [each for name, each in _SHOWN_AS.items() if following and link_between(child, following, name)]
            children.append(self.block(child, style, notes, next(iter(links), None) if following else ending))
        return _rebuilt(node, self._schema, children, _marks_under(self._schema, node))

    def _style(self, node: Node, inherited: str | None) -> str | None:
        own = next((shown for name, shown in _SHOWN_AS.items() if mark_named(node, name)), None)
        return "del" if inherited == "del" else own or inherited

    def _line(self, node: Node, style: str | None, notes: list[str], ending: str | None) -> Node:
        paragraph = self._meanings.node("paragraph")
        is_code = bool(node.type.spec.get("code"))
        must_show = style == "del" or (self._annotates and bool(style or (is_code and notes)))
        has_no_text = node.is_leaf or has_caption(node.type)
        as_text = must_show or (is_code and bool(style or any(map(suggestion_marks, node))))
        content = [piece for child in node for piece in self._inline(child, style, is_code and as_text, is_code)]
        if has_no_text and must_show:
            content.insert(0, self._text(_label(node), style))
        if ending and not is_code:
            content.append(self._text("¶", ending))
        # An empty paragraph may only carry a list, so a note waits for the list's first line.
        if notes and (node.inline_content or as_text) and (content or node.type.name != "paragraph"):
            content.append(self._text(", ".join(notes), "changed"))
            notes.clear()
        if paragraph and as_text and (is_code or has_no_text):
            return paragraph.create(None, content)
        return _rebuilt(node, self._schema, content, _marks_under(self._schema, node))

    def _inline(self, node: Node, inherited: str | None, as_code: bool, is_code: bool) -> list[Node]:
        style, marks = self._style(node, inherited), _marks_under(self._schema, node)
        code = self._meanings.mark("code")
        if style:  # Verbatim text is written bare.
            marks = [
                mark for mark in marks if mark.type.name != "verbatim" and (self._keeps_code or mark.type is not code)
            ]
        if node.text == ANCHOR and suggestion_marks(node):
            return []
        if node.text is None:
            is_break = self._meanings.name_of(self._schema.nodes[node.type.name]) == "hardBreak"
            if style == "del" or (style and self._annotates and not is_break):
                label = self._text("↵" if is_break else node.text_content or _label(node), style, marks)
                return [label, *([_rebuilt(node, self._schema, [], [])] if is_break else [])]
            content = [piece for child in node for piece in self._inline(child, style, False, False)]
            return [_rebuilt(node, self._schema, content, marks)]
        if not as_code:
            return [self._text(node.text, None if is_code else style, marks)]
        line_break = self._meanings.node("hardBreak")
        pieces = []
        for number, line in enumerate(node.text.split("\n") if line_break else [node.text]):
            pieces += [line_break.create()] if number and line_break else []
            pieces += [self._text(line, style, [code.create()] if code and self._keeps_code else [])] if line else []
        return pieces

    def _text(self, text: str, style: str | None, marks: list[Mark] | None = None) -> Node:
        if style and self._brackets:
            return self._schema.text(text.join(_BRACKETS[style]), marks)
        return self._schema.text(text, [*(marks or []), *([self._schema.mark(style)] if style else [])])
