"""Changing blocks where they stand: their type, props, content and children."""

from collections.abc import Iterable, Mapping

from prosetree.alignment import common_ends
from prosetree.commands.blocks.blocknote_terms import blocknote_type
from prosetree.commands.blocks.lists import LIST_PROPS, apply_list_props, check_list_props
from prosetree.commands.blocks.new_container import (
    Props,
    block_type,
    merge_prop,
    updated_blocknote_container,
    updated_container,
)
from prosetree.commands.blocks.placing import MakeId, build_group, place_blocks
from prosetree.commands.nested.block_types import set_type
from prosetree.commands.tree.carriers import avoid_false_carrier
from prosetree.commands.tree.content import rewrite_node, set_attributes
from prosetree.commands.tree.items import PLAIN, Item, Tracked, find_item, is_prose
from prosetree.commands.tree.selection import finish
from prosetree.commands.tree.structure import end_of_children, remove_siblings
from prosetree.commands.tree.targets import Ids, as_siblings, each_sibling, last_to_first, target_items
from prosetree.conversions import Block, Table
from prosetree.conversions.blocks.model import InlineLike, as_blocks
from prosetree.errors import ContentError, brief
from prosetree.limits import with_stack
from prosetree.schema import Fragment, Node, NodeType
from prosetree.schema.blocks.positions import has_blocks, has_containers
from prosetree.schema.blocks.spec import LIST_TYPES, is_block_schema
from prosetree.schema.schema import look_up
from prosetree.state import Transaction
from prosetree.transform import Step, StepMap, Transform, diff_steps


@with_stack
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
    if item.is_frame:
        if type not in (None, item.type) or content:
            raise ContentError(f"a {item.type} has only props and children; use replace_blocks to make it another type")
        _update_frame(tr, item, props, children, make_id)
        return finish(tr, steps)
    if is_block_schema(tr.doc.type.schema):
        kind = item.content.node.type if type is None else block_type(tr.doc.type.schema, type)
        container = updated_container(tr, item, kind, content, props)
    else:
        container, props = updated_blocknote_container(tr, item, type, content, props), {}
    tracked = Tracked(tr, item)
    if children is not None:
        _replace_children(tr, item, as_blocks(children), make_id)
    _rewrite(tr, tracked.item, container)
    if props:
        apply_list_props(tr, tracked.item, tracked.item, props)
    return finish(tr, steps)


@with_stack
def set_block_type(tr: Transaction, type: str, props: Props | None = None, *, ids: Ids | None = None) -> bool:
    """Give blocks a type and props, as a toolbar's button does. It passes over tables, dividers and media.

    `type` may be a list type, which any block takes and which changes nothing else. "paragraph" also leaves a list.

    Under a schema without containers, `type` is the name or the meaning of one of its own types. Lines become a type
    of line, and are wrapped in a list or a quote.
    """
    if ids is None and not has_containers(tr.doc.type.schema):
        return set_type(tr, type, _checked(props))
    return _set_type(tr, target_items(tr, ids), type, _checked(props))


@with_stack
def toggle_block_type(tr: Transaction, type: str, props: Props | None = None, *, ids: Ids | None = None) -> bool:
    """Like `set_block_type`, but if all the blocks have that already, take them out of the list or make paragraphs."""
    if ids is None and not has_containers(tr.doc.type.schema):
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
        kind = block_type(tr.doc.type.schema, type)
        items = [item for item in items if item.type == type or _converts(item.content.node, kind)]
        for name, value in () if items else props.items():  # a wrong name is an error wherever the caret is
            merge_prop(kind, {}, {}, name, value)
        if type == "paragraph" and not stay_listed:
            props = {"listType": None, **props}
    rewritten = items if kind or props.keys() - LIST_PROPS else []
    containers = [updated_container(tr, item, kind or item.content.node.type, None, props) for item in rewritten]
    for first, last in last_to_first(tr, as_siblings(items)):
        head, tail = Tracked(tr, first), Tracked(tr, last)
        for item in reversed(list(each_sibling(first, last))) if containers else ():
            _rewrite(tr, item, containers.pop())
        apply_list_props(tr, head.item, tail.item, props)
    return finish(tr, steps)


def _set_blocknote_type(tr: Transaction, items: list[Item], type: str, props: Props) -> bool:
    steps, kind = len(tr.steps), block_type(tr.doc.type.schema, "paragraph" if type == PLAIN else blocknote_type(type))
    items = [item for item in items if item.content.node.type is kind or _converts(item.content.node, kind)]
    containers = [updated_blocknote_container(tr, item, type, None, props) for item in items]
    for item in reversed(items):
        _rewrite(tr, item, containers.pop())
    return finish(tr, steps)


def set_item_type(tr: Transaction, item: Item, type: str) -> bool:
    """Do `set_block_type` to one block."""
    return _set_type(tr, [item], type, {})


def _update_frame(tr: Transaction, item: Item, props: Props, children: Iterable[Block] | None, make_id: MakeId) -> None:
    kind = item.node.type
    for name in props:
        look_up({each: None for each in kind.attrs if each != "id"}, name, f"{kind.name} prop")
    changed = kind.create({name: value for name, value in {**item.node.attrs, **props}.items() if value is not None})
    if children is not None:
        _replace_children(tr, item, as_blocks(children), make_id)
    set_attributes(tr, item.before, item.node, changed)


def _converts(content: Node, kind: NodeType) -> bool:
    return is_prose(content) and not (kind.is_leaf and content.child_count)


def _rewrite(tr: Transaction, item: Item, container: Node) -> None:
    set_attributes(tr, item.before, item.node, container)
    rewrite_node(tr, item.content.before, item.content.node, container.child(0))
    if item.node.child_count > 1:
        avoid_false_carrier(tr, item.before)


def _checked(props: Props | None) -> Props:
    if props is None:
        return {}
    if not isinstance(props, Mapping):
        raise ContentError(f"props must be a dict, not {brief(props)}")
    check_list_props(props)
    return props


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
    if not has_blocks(old.doc.type.schema):  # a column could not be such a document's only block
        return list(diff_steps(old.doc, new.doc))
    one, other = (item.doc.copy(Fragment.from_(item.at.parent.copy(Fragment.from_(item.node)))) for item in (old, new))
    offset = StepMap.offset(old.before - 1)
    return [moved for step in diff_steps(one, other) if (moved := step.map(offset))]
