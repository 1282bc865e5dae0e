"""Making content suit another kind of block, and changing a content node in small steps."""

import re
from collections.abc import Iterable, Iterator

from prosetree.alignment import common_ends
from prosetree.commands.command import Warn
from prosetree.commands.tree.structure import replace_nodes
from prosetree.schema import Fragment, Mark, Node, NodeType, Schema
from prosetree.schema.presets.meanings import meanings_of
from prosetree.transform import Transform
from prosetree.transform.diff.inline import mark_steps, text_steps
from prosetree.transform.replace_steps import markup_step

_NEWLINE = re.compile(r"\r\n?|\n")


def line_break_of(schema: Schema) -> NodeType | None:
    """Return the type of a schema's line break, if it has one."""
    return schema.linebreak_replacement or meanings_of(schema).node("hardBreak")


def join_lines(schema: Schema, lines: Iterable[Fragment]) -> Fragment:
    """Return inline content with a line break between each two of `lines`, for `fit_inline` to take."""
    kind = line_break_of(schema)
    line_break = kind.create() if kind else schema.text("\n")
    return Fragment([node for line in lines for node in (line_break, *line)][1:])


def inline_of(content: Node) -> Fragment:
    """Return what a block holds as inline content, with a line for each block in it and tabs between cells."""
    if content.inline_content or content.is_leaf:
        return content.content
    schema = content.type.schema
    if meanings_of(schema).name_of(content.type) != "tableRow":
        return join_lines(schema, map(inline_of, content))
    return Fragment([node for cell in content for node in (schema.text("\t"), *inline_of(cell))][1:])


def fit_inline(content: Fragment, kind: NodeType, warn: Warn) -> Fragment:
    """Return inline content as a `kind` holds it, with its own kind of line break. Warn of what it cannot hold."""
    nodes: list[Node] = []
    lost_styles: set[str] = set()
    for node in content:
        marks = kind.allowed_marks(node.marks)
        if node.is_text or node.type is line_break_of(kind.schema):
            nodes += text_nodes(node.text or "\n", marks, kind)
        elif kind.content_match.match_type(node.type):
            nodes.append(node.mark(marks))
        else:
            warn("dropped-content", f"{kind.name} cannot hold {node.type.name}")
            nodes += text_nodes(str(node.attrs.get("label") or node.attrs.get("name") or ""), marks, kind)
        lost_styles.update(mark.type.name for mark in node.marks if mark not in marks)
    if lost_styles:
        warn("dropped-style", f"{kind.name} cannot hold the style {', '.join(sorted(lost_styles))}")
    return Fragment(nodes)


def text_nodes(text: str, marks: tuple[Mark, ...], kind: NodeType) -> Iterator[Node]:
    """Yield the nodes for text in a `kind`: outside code, a newline is a hard break, or a space if none is allowed."""
    schema, line_break = kind.schema, line_break_of(kind.schema)
    for number, line in enumerate(_NEWLINE.split(text)):
        if number and kind.whitespace == "pre":
            yield schema.text("\n", marks)
        elif number and line_break and kind.content_match.match_type(line_break):
            yield line_break.create(None, None, marks)
        elif number:
            yield schema.text(" ", marks)
        if line:
            yield schema.text(line, marks)


def set_attributes(tr: Transform, pos: int, old: Node, wanted: Node) -> None:
    """Give the node at `pos` those attributes of another of its type that differ."""
    if wanted.attrs is not old.attrs:
        for name, value in wanted.attrs.items():
            if value != old.attrs[name] or type(value) is not type(old.attrs[name]):
                tr.set_node_attribute(pos, name, value)


def rewrite_node(tr: Transform, pos: int, old: Node, new: Node) -> None:
    """Turn the content node, row or cell at `pos` into `new`, leaving alone what the two share."""
    if old.type is new.type:
        set_attributes(tr, pos, old, new)
        rewrite = rewrite_inline if old.is_textblock else _rewrite_children
        rewrite(tr, pos + 1, old.content, new.content)
    elif old.is_textblock and new.is_textblock and new.type.valid_content(old.content):
        tr.step(markup_step(pos, old, new.copy()))
        rewrite_inline(tr, pos + 1, old.content, new.content)
    elif old.is_textblock and new.is_textblock and old.type.valid_content(new.content):
        rewrite_inline(tr, pos + 1, old.content, new.content)
        tr.step(markup_step(pos, new, new.copy()))
    else:
        replace_nodes(tr, pos, pos + old.node_size, new)


def rewrite_inline(tr: Transform, start: int, old: Fragment, new: Fragment) -> None:
    """Turn the inline content at `start` into `new`, replacing only text that differs and restyling the rest."""
    same = old.find_diff_start(new)
    if same is None:
        return
    old, new, start = old.cut(same), new.cut(same), start + same
    if ends := old.find_diff_end(new):
        old, new = old.cut(0, ends["a"]), new.cut(0, ends["b"])
    if not old.size or not new.size:
        replace_nodes(tr, start, start + old.size, new)
        return
    for step in text_steps(old, new, start):
        tr.step(step)
    if any(node.marks for node in (*old, *new)):
        for step in mark_steps(tr.doc.slice(start, start + new.size).content, new, start):
            tr.step(step)


def _rewrite_children(tr: Transform, start: int, old: Fragment, new: Fragment) -> None:
    pos = start + old.size
    if len(old) == len(new):
        for one, other in zip(reversed(old), reversed(new), strict=True):
            pos -= one.node_size
            if one != other:
                rewrite_node(tr, pos, one, other)
        return
    head, tail = common_ends(old.content, new.content)
    from_, to = start + old.cut_by_index(0, head).size, pos - old.cut_by_index(len(old) - tail).size
    replace_nodes(tr, from_, to, new.cut_by_index(head, len(new) - tail))
