"""Working out the container that a block is to have after an update. `updating` then takes the steps to it."""

from collections.abc import Mapping
from typing import Any

from prosetree.commands.blocks.blocknote_terms import own_props, type_after, width_props
from prosetree.commands.blocks.lists import LIST_PROPS
from prosetree.commands.blocks.placing import build_group
from prosetree.commands.command import Warn, reporter, warner
from prosetree.commands.tables.widths import with_valid_widths
from prosetree.commands.tree.content import fit_inline, inline_of
from prosetree.commands.tree.items import Item, is_prose
from prosetree.conversions import Block, Table
from prosetree.conversions.blocks.model import InlineLike
from prosetree.conversions.blocks.tree_builder import TreeBuilder
from prosetree.errors import ContentError
from prosetree.schema import Fragment, Node, NodeType, Schema
from prosetree.schema.schema import look_up
from prosetree.state import Transaction

Props = Mapping[str, Any]


def block_type(schema: Schema, name: str) -> NodeType:
    """Return the type of content node with this name, or raise a `SchemaError` that lists them."""
    known = {name: kind for name, kind in schema.nodes.items() if kind.is_in_group("blockContent")}
    return look_up(known, name, "block type")


def updated_container(
    tr: Transaction, item: Item, kind: NodeType, content: InlineLike | Table | None, props: Props
) -> Node:
    """Return the container that a block is to have, without its children."""
    old, warn = item.content.node, warner(tr, item.id)
    own = {name: value for name, value in old.attrs.items() if name in kind.attrs}
    outer = dict(item.node.attrs)
    for name, value in props.items():
        merge_prop(kind, own, outer, name, value)
    if content is None:
        inner = _converted(old, kind, warn)
    else:
        builder = TreeBuilder(kind.schema, reporter(tr), strict=True)
        inner = builder.container(Block(kind.name, content, props=own, id=item.id)).child(0).content
    new = kind.create(own, inner, old.marks)
    container = item.node.type.create(outer, with_valid_widths(new, old) if "columnWidths" in kind.attrs else new)
    if kind is not old.type and not is_prose(old):
        defaults = old.type.default_attrs or {}
        given = [name for name, value in old.attrs.items() if value != defaults.get(name)]
        if lost := [name for name in given if name not in kind.attrs]:
            warn("dropped-prop", f"{kind.name} has no place for the {old.type.name}'s {', '.join(lost)}")
    return container


def updated_blocknote_container(
    tr: Transaction, item: Item, type: str | None, content: InlineLike | Table | None, props: Props
) -> Node:
    """Return the container that a block of BlockNote's schema is to have, without its children."""
    old = item.content.node
    kind = block_type(old.type.schema, type_after(old, type, props))
    given = own_props(kind, props)
    new_widths = kind.name == "table" and given.pop("columnWidths", False) is not False
    for name in given:
        look_up(kind.attrs, name, f"{kind.name} prop")
    # BlockNote's media keep their caption in an attribute, where blocks have it as their content.
    if "caption" in kind.attrs and kind.is_leaf and (content is not None or old.inline_content):
        text = old.text_content if content is None else Block(content=content).text
        given, content = {"caption": text, **given}, ""
    elif content is None and kind.is_textblock and old.is_leaf and old.attrs.get("caption"):
        content = old.attrs["caption"]
    elif content is None and new_widths:
        content = item.block(children=False).content
    if content is None:
        return updated_container(tr, item, kind, None, given)
    widths = width_props({**_kept_widths(item, content), **props}) if kind.name == "table" else {}
    inner = _blocknote_content(tr, kind, content, widths)
    emptied = Item(item.node.copy(Fragment.from_(old.copy())), item.at) if kind is not old.type else item
    container = updated_container(tr, emptied, kind, None, given)
    return container.copy(Fragment.from_(container.child(0).copy(inner)))


def _kept_widths(item: Item, rows: InlineLike | Table) -> Props:
    """Return the props for a table's present widths, if its new rows have as many columns."""
    props = item.block(children=False).props
    count = sum(cell.props.get("colspan", 1) for cell in rows.rows[0]) if isinstance(rows, Table) and rows.rows else 0
    return props if item.type == "table" and len(props.get("columnWidths") or ()) == count else {}


def _blocknote_content(tr: Transaction, kind: NodeType, content: InlineLike | Table, widths: Props) -> Fragment:
    block = Block(kind.name, content, props=widths)
    if kind.is_leaf:
        if block.content:
            raise ContentError(f"a {kind.name} block cannot have content")
        return Fragment.empty
    built = build_group(tr, [block], 0, None)
    if built.child_count > 1 or built.child(0).child_count > 1:
        raise ContentError("in BlockNote a picture is a block of its own, so it cannot be part of a block's content")
    return built.child(0).child(0).content


def merge_prop(kind: NodeType, own: dict[str, Any], outer: dict[str, Any], name: str, value: Any) -> None:
    """Put a prop among the attributes of the content node or of the container, or with the foreign props it has."""
    if name in LIST_PROPS:
        return
    if name in kind.attrs:
        values = own
    elif name != "id" and name in kind.schema.nodes["blockContainer"].attrs:
        values = outer
    else:
        values = dict(outer.get("foreign") or {})
        look_up(dict.fromkeys([*kind.attrs, *LIST_PROPS, "indent", *values]), name, f"{kind.name} prop")
    if value is None:
        values.pop(name, None)
    else:
        values[name] = value
    if values is not own and values is not outer:
        outer["foreign"] = values or None


def _converted(old: Node, kind: NodeType, warn: Warn) -> Fragment:
    """Return the content of a content node for one of another type."""
    if kind is old.type:
        return old.content
    if kind.is_leaf:
        if old.child_count:
            raise ContentError(
                f'a {kind.name} cannot hold the content of a {old.type.name}; give content="" to drop it'
            )
        return Fragment.empty
    if old.type.name == "table":
        warn("dropped-formatting", f"the rows of the table became lines of a {kind.name}")
    if kind.name != "table":
        return fit_inline(inline_of(old), kind, warn)
    row, cell = kind.schema.nodes["tableRow"], kind.schema.nodes["tableCell"]
    line = cell if cell.inline_content else cell.content_match.default_type or cell
    filled = line.create(None, fit_inline(old.content, line, warn))
    return Fragment.from_(row.create(None, filled if line is cell else cell.create(None, filled)))
