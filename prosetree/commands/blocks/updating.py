"""Changing blocks where they stand: their type, props, content and children."""

from collections.abc import Iterable, Mapping
from typing import Any

from prosetree.commands.blocks.blocknote_terms import blocknote_type, own_props, type_after
from prosetree.commands.blocks.lists import LIST_PROPS, apply_list_props, check_list_props
from prosetree.commands.blocks.placing import MakeId, build_group, place_blocks
from prosetree.commands.command import Warn, reporter, warner
from prosetree.commands.nested.block_types import set_type
from prosetree.commands.tables.widths import with_valid_widths
from prosetree.commands.tree.carriers import avoid_false_carrier
from prosetree.commands.tree.content import fit_inline, inline_of, rewrite_node, set_attributes
from prosetree.commands.tree.items import PLAIN, Item, Tracked, find_item, is_prose
from prosetree.commands.tree.selection import finish
from prosetree.commands.tree.structure import end_of_children, remove_siblings
from prosetree.commands.tree.targets import Ids, as_siblings, each_sibling, last_to_first, target_items
from prosetree.conversions import Block, Table
from prosetree.conversions.blocks.model import InlineLike, as_blocks
from prosetree.conversions.blocks.tree_builder import TreeBuilder
from prosetree.errors import ContentError, brief
from prosetree.schema import Fragment, Node, NodeType, Schema
from prosetree.schema.blocks.positions import has_blocks
from prosetree.schema.blocks.spec import LIST_TYPES, is_block_schema
from prosetree.schema.schema import look_up
from prosetree.state import Transaction
from prosetree.transform import Step, StepMap, Transform, diff_steps
from prosetree.transform.diff.alignment import common_ends

Props = Mapping[str, Any]


def update_block(
    tr: Transaction,
    id: str,
    *,
    type: str | None = None,
    content: InlineLike | Table | None = None,
    props: Props | None = None,
    children: Iterable[Block] | None = None,
    make_id: MakeId = None,
) -> bool:
    """Change what is given of a block, and no more of it than differs. It does not apply if nothing does.

    `props` are merged into the block's, and `None` resets one. A new `type` keeps the content, and the props that it
    has too; what it cannot hold gives a warning, but text that would vanish is an error.
    """
    item, steps = find_item(tr.doc, id), len(tr.steps)
    props = _checked(props)
    if is_block_schema(tr.doc.type.schema):
        kind = item.content.node.type if type is None else _block_type(tr.doc.type.schema, type)
        container = _updated(tr, item, kind, content, props)
    else:
        container, props = _updated_blocknote(tr, item, type, content, props), {}
    tracked = Tracked(tr, item)
    if children is not None:
        _replace_children(tr, item, as_blocks(children), make_id)
    _rewrite(tr, tracked.item, container)
    if props:
        apply_list_props(tr, tracked.item, tracked.item, props)
    return finish(tr, steps)


def set_block_type(tr: Transaction, type: str, props: Props | None = None, *, ids: Ids | None = None) -> bool:
    """Give blocks a type and props, as a toolbar's button does. It passes over tables, dividers and media.

    `type` may be a list type, which any block takes and which changes nothing else. "paragraph" also leaves a list.

    Under a schema without containers, `type` is the name or the meaning of one of its own types. Lines become a type
    of line, and are wrapped in a list or a quote.
    """
    if ids is None and not has_blocks(tr.doc.type.schema):
        return set_type(tr, type, _checked(props))
    return _set_type(tr, target_items(tr, ids), type, _checked(props))


def toggle_block_type(tr: Transaction, type: str, props: Props | None = None, *, ids: Ids | None = None) -> bool:
    """Like `set_block_type`, but if all the blocks have that already, take them out of the list or make paragraphs."""
    if ids is None and not has_blocks(tr.doc.type.schema):
        return set_type(tr, type, _checked(props), toggle=True)
    items, props = target_items(tr, ids), _checked(props)
    if _set_type(tr, items, type, props):
        return True
    if not is_block_schema(tr.doc.type.schema):
        type = blocknote_type(type)
    if type in LIST_TYPES:
        return _set_type(tr, items, PLAIN, {})
    prose = [item for item in items if is_prose(item.content.node)]
    return all(item.type == type for item in prose) and _set_type(tr, prose, "paragraph", {}, stay_listed=True)


def _set_type(tr: Transaction, items: list[Item], type: str, props: Props, stay_listed: bool = False) -> bool:
    steps = len(tr.steps)
    if not is_block_schema(tr.doc.type.schema):
        return _set_blocknote_type(tr, items, type, props)
    if type in (*LIST_TYPES, PLAIN):
        kind, props = None, {**props, "listType": type}
    else:
        kind = _block_type(tr.doc.type.schema, type)
        items = [item for item in items if item.type == type or _converts(item.content.node, kind)]
        for name, value in () if items else props.items():  # a wrong name is an error wherever the caret is
            _merge_prop(kind, {}, {}, name, value)
        if type == "paragraph" and not stay_listed:
            props = {"listType": None, **props}
    rewritten = items if kind or props.keys() - LIST_PROPS else []
    containers = [_updated(tr, item, kind or item.content.node.type, None, props) for item in rewritten]
    for first, last in last_to_first(tr, as_siblings(items)):
        head, tail = Tracked(tr, first), Tracked(tr, last)
        for item in reversed(list(each_sibling(first, last))) if containers else ():
            _rewrite(tr, item, containers.pop())
        apply_list_props(tr, head.item, tail.item, props)
    return finish(tr, steps)


def _set_blocknote_type(tr: Transaction, items: list[Item], type: str, props: Props) -> bool:
    steps, kind = len(tr.steps), _block_type(tr.doc.type.schema, "paragraph" if type == PLAIN else blocknote_type(type))
    items = [item for item in items if item.content.node.type is kind or _converts(item.content.node, kind)]
    containers = [_updated_blocknote(tr, item, type, None, props) for item in items]
    for item in reversed(items):
        _rewrite(tr, item, containers.pop())
    return finish(tr, steps)


def set_item_type(tr: Transaction, item: Item, type: str) -> bool:
    """Do `set_block_type` to one block."""
    return _set_type(tr, [item], type, {})


def _converts(content: Node, kind: NodeType) -> bool:
    return is_prose(content) and not (kind.is_leaf and content.child_count)


def _rewrite(tr: Transaction, item: Item, container: Node) -> None:
    set_attributes(tr, item.before, item.node, container)
    rewrite_node(tr, item.content.before, item.content.node, container.child(0))
    if item.node.child_count > 1:
        avoid_false_carrier(tr, item.before)


def _block_type(schema: Schema, name: str) -> NodeType:
    known = {name: kind for name, kind in schema.nodes.items() if kind.is_in_group("blockContent")}
    return look_up(known, name, "block type")


def _checked(props: Props | None) -> Props:
    if props is None:
        return {}
    if not isinstance(props, Mapping):
        raise ContentError(f"props must be a dict, not {brief(props)}")
    check_list_props(props)
    return props


def _updated(tr: Transaction, item: Item, kind: NodeType, content: InlineLike | Table | None, props: Props) -> Node:
    """Return the container that a block is to have, without its children."""
    old, warn = item.content.node, warner(tr, item.id)
    own = {name: value for name, value in old.attrs.items() if name in kind.attrs}
    outer = dict(item.node.attrs)
    for name, value in props.items():
        _merge_prop(kind, own, outer, name, value)
    if content is None:
        inner = _converted(old, kind, warn)
    else:
        builder = TreeBuilder(kind.schema, reporter(tr), strict=True)
        inner = builder.container(Block(kind.name, content, props=own, id=item.id)).child(0).content
    new = kind.create(own, inner)
    container = item.node.type.create(outer, with_valid_widths(new, old) if "columnWidths" in kind.attrs else new)
    if kind is not old.type and not is_prose(old):
        defaults = old.type.default_attrs or {}
        given = [name for name, value in old.attrs.items() if value != defaults.get(name)]
        if lost := [name for name in given if name not in kind.attrs]:
            warn("dropped-prop", f"{kind.name} has no place for the {old.type.name}'s {', '.join(lost)}")
    return container


def _updated_blocknote(
    tr: Transaction, item: Item, type: str | None, content: InlineLike | Table | None, props: Props
) -> Node:
    """Return the container that a block of BlockNote's schema is to have, without its children."""
    old = item.content.node
    kind = _block_type(old.type.schema, type_after(old, type, props))
    given = own_props(kind, props)
    widths = given.pop("columnWidths", None) if kind.name == "table" else None
    for name in given:
        look_up(kind.attrs, name, f"{kind.name} prop")
    # BlockNote's media keep their caption in an attribute, where blocks have it as their content.
    if "caption" in kind.attrs and kind.is_leaf and (content is not None or old.inline_content):
        text = old.text_content if content is None else Block(content=content).text
        given, content = {"caption": text, **given}, ""
    elif content is None and kind.is_textblock and old.is_leaf and old.attrs.get("caption"):
        content = old.attrs["caption"]
    elif content is None and widths is not None:
        content = item.block(children=False).content
    if content is not None and kind.name == "table":
        given["columnWidths"] = widths or _kept_widths(item, Block(content=content).content)
    if content is None:
        return _updated(tr, item, kind, None, given)
    inner = _blocknote_content(tr, kind, content, given.pop("columnWidths", None))
    emptied = Item(item.node.copy(Fragment.from_(old.copy())), item.at) if kind is not old.type else item
    container = _updated(tr, emptied, kind, None, given)
    return container.copy(Fragment.from_(container.child(0).copy(inner)))


def _kept_widths(item: Item, rows: object) -> object:
    """Return a table's column widths, if its new rows have as many columns."""
    widths = item.block(children=False).props.get("columnWidths") if item.type == "table" else None
    if not widths or not isinstance(rows, Table) or not rows.rows:
        return None
    return widths if len(widths) == sum(cell.props.get("colspan", 1) for cell in rows.rows[0]) else None


def _blocknote_content(tr: Transaction, kind: NodeType, content: InlineLike | Table, widths: object) -> Fragment:
    block = Block(kind.name, content, props={"columnWidths": widths} if widths else {})
    if kind.is_leaf:
        if block.content:
            raise ContentError(f"a {kind.name} block cannot have content")
        return Fragment.empty
    built = build_group(tr, [block], 0, None)
    if built.child_count > 1 or built.child(0).child_count > 1:
        raise ContentError("in BlockNote a picture is a block of its own, so it cannot be part of a block's content")
    return built.child(0).child(0).content


def _merge_prop(kind: NodeType, own: dict[str, Any], outer: dict[str, Any], name: str, value: Any) -> None:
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


def _replace_children(tr: Transaction, item: Item, wanted: tuple[Block, ...], make_id: MakeId) -> None:
    """Give a block other children. What the old and the new share stays where it is."""
    child = item.first_child()
    current = list(each_sibling(child, child.last_sibling())) if child else []
    head, tail = common_ends(item.block().children, wanted)
    old, new = current[head : len(current) - tail], wanted[head : len(wanted) - tail]
    draft = Transform(tr.doc)
    going = [Tracked(draft, each) for each in old[:1] + old[-1:]]
    if new:
        group = build_group(tr, new, item.depth + 1, make_id, [(old[0], old[-1])] if old else [])
        place_blocks(draft, current[head].before if head < len(current) else end_of_children(item), group, new[0])
    if going:
        remove_siblings(draft, going[0].item, going[1].item)
    for step in _steps_between(item, Item.of(draft.doc, item.before)) if old and new else draft.steps:
        tr.step(step)


def _steps_between(old: Item, new: Item) -> list[Step]:
    """Return the small steps from one version of a block to another, by comparing them as documents of their own."""
    one, other = (item.doc.copy(Fragment.from_(item.at.parent.copy(Fragment.from_(item.node)))) for item in (old, new))
    offset = StepMap.offset(old.before - 1)
    return [moved for step in diff_steps(one, other) if (moved := step.map(offset))]
