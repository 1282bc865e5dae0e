"""Documents of any schema with their selections, each written on one line: `ul(li("a|b") li(h{"level": 2}"c"))`.

A string is text, or where no text can stand, a paragraph. `|` is the caret, `[` and `]` are the ends of selected text,
and `*` stands before a selected node. Under BlockNote's schema a block's children follow it in brackets, and containers
and groups are left out; `{"id": ...}` goes to the container.
"""

import json
import re

from prosetree.state import AllSelection, NodeSelection, TextSelection
from prosetree.testing import Builders, tags

SHORT_NAMES = {
    "p": ("paragraph",),
    "h": ("heading",),
    "ul": ("bulletList", "bullet_list", "bulletListItem"),
    "ol": ("orderedList", "ordered_list", "numberedListItem"),
    "li": ("listItem", "list_item"),
    "tasks": ("taskList",),
    "task": ("taskItem", "checkListItem"),
    "toggle": ("toggleListItem",),
    "quote": ("blockquote", "quote"),
    "pre": ("codeBlock", "code_block"),
    "hr": ("horizontalRule", "horizontal_rule", "divider"),
    "br": ("hardBreak", "hard_break"),
    "tr": ("tableRow", "table_row"),
    "td": ("tableCell", "table_cell"),
    "th": ("tableHeader", "table_header"),
    "summary": ("detailsSummary",),
    "body": ("detailsContent",),
}
_SHORT = {name: short for short, names in SHORT_NAMES.items() for name in names}
_STRING = r'"(?:[^"\\]|\\.)*"'
_TOKEN = re.compile(rf"\s*(?:(\))|(\*)?([\w-]+)?(\{{.*?\}})?({_STRING})?(\()?)")


def parse(schema, source):
    """Return the document and the selection, or `None` if it shows none."""
    build = Builders(schema)
    children = _nodes(build, iter(_TOKEN.finditer(source.strip())), schema.top_node_type)
    doc = build[schema.top_node_type.name](*([build.blockGroup(*children)] if _has_groups(schema) else children))
    doc.check()
    marked = tags(doc)
    if "node" in marked:
        return doc, NodeSelection.create(doc, marked["node"])
    return doc, TextSelection.create(doc, marked["a"], marked.get("b")) if "a" in marked else None


def _has_groups(schema):
    return "blockGroup" in schema.nodes


def _text(literal):
    return re.sub(r"[|\[]", "<a>", json.loads(literal)).replace("]", "<b>")


def _nodes(build, tokens, parent):
    schema, found = build.schema, []
    for token in tokens:
        closes, selected, name, attrs, text, opens = token.groups()
        if closes or not token[0]:
            break
        if name is None and parent.inline_content:
            found.append(_text(text))
            continue
        name = name or parent.content_match.default_type.name if parent.name.startswith("table") else name or "p"
        name = next((each for each in SHORT_NAMES.get(name, ()) if each in schema.nodes), name)
        kind, attrs = schema.nodes.get(name, parent), json.loads(attrs or "{}")
        is_block = _has_groups(schema) and kind is not parent and kind.is_in_group("blockContent")
        outer = {"id": attrs.pop("id", f"b{token.start()}")} if is_block else {}
        holds_children = is_block and (text or kind.is_leaf)
        inner = _nodes(build, tokens, schema.nodes["blockGroup"] if holds_children else kind) if opens else []
        own = [] if text is None else [_text(text)]
        if own and not kind.inline_content:
            own = [build[kind.content_match.default_type.name](*own)]
        parts = [*["<node>"] * bool(selected), build[name](*own, *([] if holds_children else inner), **attrs)]
        if holds_children and inner:
            parts.append(build.blockGroup(*inner))
        found += [build.blockContainer(*parts, **outer)] if is_block else parts
    return found


def show(doc, selection=None, ids=False):
    """Return what `parse` reads. Ids are left out unless they are asked for."""
    signs = {}
    if isinstance(selection, TextSelection):
        signs = {selection.head: "|"} if selection.empty else {selection.from_: "[", selection.to: "]"}
    elif isinstance(selection, NodeSelection):
        signs = {selection.from_: "*"}
    other = "" if signs or selection is None else " ALL" if isinstance(selection, AllSelection) else f" {selection!r}"
    return _children(doc, 0, signs, ids) + other


def _children(node, pos, signs, ids):
    parts = []
    for child in node:
        parts.append(_node(child, pos, signs, ids))
        pos += child.node_size
    if node.inline_content and (pos in signs or not parts):
        sign = signs.pop(pos, "")
        parts[-1:] = [f'{parts[-1][:-1]}{sign}"'] if parts and parts[-1][0] == '"' else [*parts[-1:], f'"{sign}"']
    return " ".join(parts)


def _node(node, pos, signs, ids, outer=None):
    if node.is_inline:
        shown = _inline(node, pos, signs)
        for mark in reversed(node.marks):
            shown = f"{_markup(mark)}({shown})"
        return shown
    star = signs.pop(pos) if signs.get(pos) == "*" else ""
    if node.type.name == "blockGroup":
        return _children(node, pos + 1, signs, ids)
    if node.type.name == "blockContainer":
        own = _node(node.child(0), pos + 1, signs, ids, node.attrs)
        rest = [_node(group, pos + 1 + node.child(0).node_size, signs, ids) for group in node.children[1:]]
        return star * 2 + own + "".join(f"({each})" for each in rest)
    name, inner = _markup(node, ids, outer), _children(node, pos + 1, signs, ids)
    if not re.fullmatch(_STRING, inner):
        return star + name + ("" if node.is_leaf else f"({inner})")
    return star + ("" if name in ("p", "tableParagraph") else name) + inner


def _inline(node, pos, signs):
    if not node.is_text:
        sign = signs.pop(pos, "")
        return (sign if sign in "*" else f'"{sign}" ') + _markup(node, ids=True)
    text = "".join(signs.pop(pos + offset, "") + character for offset, character in enumerate(node.text))
    return json.dumps(text, ensure_ascii=False)


def _markup(value, ids=False, outer=None):
    defaults = {name: attribute.default for name, attribute in value.type.attrs.items() if attribute.has_default}
    given = {name: each for name, each in {**(outer or {}), **value.attrs}.items() if each != defaults.get(name)}
    given = {name: each for name, each in given.items() if ids or name != "id"}
    return _SHORT.get(value.type.name, value.type.name) + (json.dumps(given) if given else "")
