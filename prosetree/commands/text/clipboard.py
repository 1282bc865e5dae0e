"""Cut, copy and paste."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, TypedDict, Unpack

from prosetree.commands.command import Warn, reporter, warner
from prosetree.commands.tables.grid import in_cell
from prosetree.commands.tables.pasting import paste_cells
from prosetree.commands.text.deletion import clear_for_text, delete_selection
from prosetree.commands.text.entering import typing_marks
from prosetree.commands.tree.carriers import new_group
from prosetree.commands.tree.content import fit_inline, inline_of, join_lines
from prosetree.commands.tree.items import PLAIN, Item, Tracked, first_item, is_code, is_prose, items_between, last_item
from prosetree.commands.tree.selection import put_caret, usable_selection
from prosetree.commands.tree.split_merge import merge, split
from prosetree.commands.tree.structure import check_depth, insert_group, remove_alone, replace_nodes
from prosetree.commands.tree.targets import selection_ends
from prosetree.conversions import paste as pasting
from prosetree.conversions.paste import Clipboard
from prosetree.conversions.paste.copying import copy_slice
from prosetree.conversions.paste.shape import slice_document
from prosetree.conversions.report import OnWarning
from prosetree.errors import ContentError, brief
from prosetree.schema import Fragment, Mark, Node, ResolvedPos, Schema, Slice, is_carrier
from prosetree.state import EditorState, Transaction

if TYPE_CHECKING:
    from prosetree.conversions.html import HtmlProfile
    from prosetree.conversions.markdown import MarkdownProfile


class ReadingOptions(TypedDict, total=False):
    """What `paste` passes on to `prosetree.conversions.paste.read_clipboard`."""

    join_groups: bool
    html_profile: HtmlProfile | None
    markdown_profile: MarkdownProfile | None


def copy(state: EditorState | Transaction, *, on_warning: OnWarning | None = None) -> Clipboard | None:
    """Return what is selected as a slice, as HTML and as text; `None` if nothing is."""
    selection = usable_selection(state)
    if selection.empty:
        return None
    copied = pasting.copy_range(state.doc, selection.from_, selection.to, on_warning=on_warning)
    return copied if copied.slice.content.size else None


def cut(tr: Transaction) -> bool:
    """Delete what is selected, and leave what `copy` would have returned in the metadata "clipboard"."""
    doc, selection = tr.doc, usable_selection(tr)
    if not delete_selection(tr):
        return False
    tr.set_meta("clipboard", pasting.copy_range(doc, selection.from_, selection.to, on_warning=reporter(tr).deliver))
    return True


def paste(
    tr: Transaction,
    content: Clipboard | Slice | None = None,
    *,
    html: str | None = None,
    markdown: str | None = None,
    text: str | None = None,
    **options: Unpack[ReadingOptions],
) -> bool:
    """Put what was copied, or else the first of `html`, `markdown` and `text` that holds any, in the selection's place.

    Text at its open ends joins the text beside the caret. In code, a cell or a caption, blocks of text become lines,
    and if there are others, all go after that block. A table that is pasted into a cell fills the cells from there on.
    """
    return _paste_slice(tr, slice_to_paste(tr, content, html=html, markdown=markdown, text=text, **options))


def slice_to_paste(
    tr: Transaction,
    content: Clipboard | Slice | None = None,
    *,
    html: str | None = None,
    markdown: str | None = None,
    text: str | None = None,
    **options: Unpack[ReadingOptions],
) -> Slice:
    """Return the slice that the arguments of `paste` stand for at the selection.

    Code takes the text if there is any, and Markdown as it is written. Plain text gets the marks that typing would.
    A copy from an editor with another schema is read from its HTML.
    """
    schema = tr.doc.type.schema
    if isinstance(content, Slice):
        return content if _is_of(schema, content) else Slice.from_json(schema, content.to_json())
    if isinstance(content, Clipboard):
        if _is_of(schema, content.slice):
            return content.slice
        html, markdown, text = content.html, None, content.text
    elif content is not None:
        raise ContentError(f"expected a Clipboard or a Slice, or html=, markdown= or text=, not {brief(content)}")
    read = partial(pasting.read_clipboard, schema, on_warning=reporter(tr).deliver, **options)
    if is_code(usable_selection(tr).resolved_from.parent) and (text or markdown):
        return read(text=text or markdown)
    if (rich := read(html=html, markdown=markdown)).content.size:
        return rich
    plain, marks = read(text=text), typing_marks(tr)
    return Slice(_marked(plain.content, marks), plain.open_start, plain.open_end) if marks else plain


def _is_of(schema: Schema, slice: Slice) -> bool:
    first = slice.content.first_child
    return first is None or first.type.schema is schema


def _marked(content: Fragment, marks: tuple[Mark, ...]) -> Fragment:
    return Fragment([node.mark(marks) if node.is_text else node.copy(_marked(node.content, marks)) for node in content])


def _paste_slice(tr: Transaction, slice: Slice) -> bool:
    slice = pasting.normalize_slice(slice)
    if not slice.content.size:
        return False
    selection = usable_selection(tr)
    if slice == copy_slice(tr.doc, selection.from_, selection.to):
        put_caret(tr, selection.to, -1)
        return True
    pasted = slice_document(slice)
    start, _ = selection_ends(tr)
    check_depth(pasted.child(0), start.depth, start)
    at = clear_for_text(tr)
    item = Item.around(at) or first_item(tr.doc)
    head, tail, warn = first_item(pasted), last_item(pasted), warner(tr, item.id)
    if is_code(at.parent) or in_cell(at) or not is_prose(at.parent):
        _paste_lines(tr, item, at, pasted, warn)
        return True
    joins = slice.open_start > 0 and is_prose(head.content.node) and not _takes_over(head, item)
    if joins and slice.open_end and head.before == tail.before:
        _paste_lines(tr, item, at, pasted, warn)
    else:
        _paste_blocks(tr, item, at, _seated(pasted, item), joins, slice.open_end > 0)
    return True


def _takes_over(head: Item, item: Item) -> bool:
    """Tell whether the first pasted block has more to say than the empty paragraph at the caret."""
    if not item.is_empty_paragraph:
        return False
    if head.list_type != item.list_type:
        return head.list_type != PLAIN
    return head.type != "paragraph" or any(head.content.node.attrs.values())


def _seated(pasted: Node, item: Item) -> Node:
    """Return the group of the pasted blocks, indented as far as the block at the caret and, if plain, in its quote."""
    group = pasted.child(0)
    if (levels := item.indent - first_item(pasted).indent) > 0:
        group = _indented(group, levels)
    if item.list_type == "Blockquote" and not any(is_carrier(container, group) for container in group):
        return new_group(group.type.schema, item.list_type, 1, group)
    return group


def _indented(group: Node, levels: int) -> Node:
    def indent(node: Node) -> Node:
        if is_carrier(node, group):
            return node.copy(node.content.replace_child(1, _indented(node.child(1), levels)))
        return node.type.create({**node.attrs, "indent": node.attrs["indent"] + levels}, node.content)

    return group.copy(Fragment(map(indent, group)))


def _paste_lines(tr: Transaction, item: Item, at: ResolvedPos, pasted: Node, warn: Warn) -> None:
    """Paste where the block cannot be split."""
    blocks = list(items_between(first_item(pasted), last_item(pasted)))
    contents = [block.content.node for block in blocks]
    tables = [content for content in contents if content.type.name == "table"]
    if in_cell(at) and len(contents) == len(tables) == 1 and paste_cells(tr, tables[0]):
        return
    if all(is_prose(content) or (content.type.name == "table" and is_code(at.parent)) for content in contents):
        if len(blocks) > 1 and any(block.type != "paragraph" or block.list_type != PLAIN for block in blocks):
            warn("dropped-formatting", f"the pasted blocks became lines of a {at.parent.type.name}")
        lines = join_lines(tr.doc.type.schema, map(inline_of, contents))
        replace_nodes(tr, at.pos, at.pos, fit_inline(lines, at.parent.type, warn))
    else:
        _, last = insert_group(tr, item.after, pasted.child(0))
        _put_caret_after(tr, last.last_descendant())


def _paste_blocks(tr: Transaction, item: Item, at: ResolvedPos, group: Node, joins: bool, open_end: bool) -> None:
    """Paste between the two halves of a block; `joins` and `open_end` say whether to merge with each."""
    left = Tracked(tr, item)
    is_split = joins or at.parent_offset > 0
    right = Tracked(tr, split(tr, item, at.pos) if is_split else item)
    first, last = insert_group(tr, right.item.before, group)
    head, tail = Tracked(tr, first), Tracked(tr, last.last_descendant())
    length = tail.item.content.node.content.size
    if not right.item.content.node.child_count and (is_split or item.is_empty_paragraph):
        remove_alone(tr, right.item)
    elif open_end and is_prose(tail.item.content.node) and not is_code(tail.item.content.node):
        merge(tr, tail.item, right.item)
    if tail.item.content.node.is_textblock:
        put_caret(tr, tail.item.content.start + length)
    else:
        _put_caret_after(tr, tail.item)
    if joins:
        merge(tr, left.item, head.item)


def _put_caret_after(tr: Transaction, item: Item) -> None:
    put_caret(tr, item.content.after, 1 if item.content.node.is_leaf else -1)
