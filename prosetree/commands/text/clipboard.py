"""Cut, copy and paste, and inserting content at a position. `pasting` and `nested_pasting` do the placing."""

from __future__ import annotations

import re
from functools import partial
from typing import TYPE_CHECKING, TypedDict, Unpack

from prosetree.commands.command import reporter
from prosetree.commands.text.deletion import delete_selection
from prosetree.commands.text.entering import insert_text, typing_marks
from prosetree.commands.text.marks import apply_link, mark_sets
from prosetree.commands.text.nested_pasting import excerpt_schema, insert_whole, paste_nodes
from prosetree.commands.text.pasting import as_containers, insert_between, paste_containers
from prosetree.commands.tree.items import Item, is_code
from prosetree.commands.tree.selection import in_carrier, leave_carriers, put_caret, usable_selection
from prosetree.conversions import paste as pasting
from prosetree.conversions.paste import Clipboard
from prosetree.conversions.paste.copying import copy_slice
from prosetree.conversions.paste.open_ends import slice_of_document
from prosetree.conversions.paste.shape import foreign_slice, open_slice, slice_document
from prosetree.conversions.report import OnWarning
from prosetree.conversions.safety import is_safe_url
from prosetree.conversions.translation import adopted, change_schema
from prosetree.errors import ContentError, PositionError, brief
from prosetree.limits import with_stack
from prosetree.schema import Fragment, Mark, Node, ResolvedPos, Schema, Slice, utf16_length
from prosetree.schema.blocks.positions import has_blocks
from prosetree.schema.blocks.spec import is_block_schema, up_to_date
from prosetree.schema.presets.meanings import meanings_of
from prosetree.state import EditorState, GapSelection, Selection, TextSelection, Transaction

if TYPE_CHECKING:
    from prosetree.conversions.html import HtmlProfile
    from prosetree.conversions.markdown import MarkdownProfile

_URL = re.compile(r"(?:https?://|mailto:)[^\s<>]+", re.IGNORECASE)


class ReadingOptions(TypedDict, total=False):
    """What `paste` passes on to `prosetree.conversions.paste.read_clipboard`."""

    join_groups: bool
    html_profile: HtmlProfile | None
    markdown_profile: MarkdownProfile | None


@with_stack
def copy(state: EditorState | Transaction, *, on_warning: OnWarning | None = None) -> Clipboard | None:
    """Return what is selected as a slice, as HTML and as text; `None` if nothing is."""
    selection = usable_selection(state)
    if selection.empty:
        return None
    copied = pasting.copy_range(state.doc, selection.from_, selection.to, on_warning=on_warning)
    return copied if copied.slice.content.size else None


@with_stack
def cut(tr: Transaction) -> bool:
    """Delete what is selected, and leave what `copy` would have returned in the metadata "clipboard"."""
    doc, selection = tr.doc, usable_selection(tr)
    if not delete_selection(tr):
        return False
    tr.set_meta("clipboard", pasting.copy_range(doc, selection.from_, selection.to, on_warning=reporter(tr).deliver))
    return True


@with_stack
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
    Lines that are pasted into a list become items, and a URL that is pasted over text links that text.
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
        return _under(schema, _without_later_types(tr, content))
    if isinstance(content, Clipboard):
        if _is_of(schema, content.slice):
            return content.slice
        html, markdown, text = content.html, None, content.text
    elif content is not None:
        raise ContentError(f"expected a Clipboard or a Slice, or html=, markdown= or text=, not {brief(content)}")
    read = partial(pasting.read_clipboard, excerpt_schema(schema), on_warning=reporter(tr).deliver, **options)
    if is_code(usable_selection(tr).resolved_from.parent) and (text or markdown):
        return _under(schema, read(text=text or markdown))
    if (rich := read(html=html, markdown=markdown)).content.size:
        return _under(schema, rich)
    plain, marks = _under(schema, read(text=text)), typing_marks(tr)
    return Slice(_marked(plain.content, marks), plain.open_start, plain.open_end) if marks else plain


def _is_of(schema: Schema, slice: Slice) -> bool:
    first = slice.content.first_child
    return first is None or first.type.schema is schema


def _without_later_types(tr: Transaction, slice: Slice) -> Slice:
    """Return a slice of today's block schema as a document of an earlier release's can hold it."""
    schema, first = tr.doc.type.schema, slice.content.first_child
    if first is None or first.type.schema is schema or first.type.schema is not up_to_date(schema):
        return slice
    normal = pasting.normalize_slice(slice)
    if not normal.content.size:
        return normal
    doc = adopted(slice_document(normal), schema, on_warning=reporter(tr).deliver)
    return open_slice(doc.child(0), normal.open_start > 0, normal.open_end > 0)


def _under(schema: Schema, slice: Slice) -> Slice:
    return slice if _is_of(schema, slice) else Slice.from_json(schema, slice.to_json())


def _marked(content: Fragment, marks: tuple[Mark, ...]) -> Fragment:
    return Fragment([node.mark(marks) if node.is_text else node.copy(_marked(node.content, marks)) for node in content])


def _paste_slice(tr: Transaction, slice: Slice) -> bool:
    schema, selection = tr.doc.type.schema, usable_selection(tr)
    if slice.content.size and has_blocks(schema):
        slice = as_containers(slice)
    if not slice.content.size:
        return False
    if slice == copy_slice(tr.doc, selection.from_, selection.to):
        put_caret(tr, selection.to, -1)
        return True
    if (url := _only_url(slice)) and _can_link(selection):
        if not selection.empty and not _URL.fullmatch(tr.doc.text_between(selection.from_, selection.to)):
            return apply_link(tr, url)
        if not is_block_schema(schema):  # these editors also link a URL that is pasted by itself
            insert_text(tr, url)
            end = tr.selection.head
            apply_link(tr.set_selection(TextSelection.create(tr.doc, end - utf16_length(url), end)), url)
            put_caret(tr, end)
            return True
    return _replace_selection(tr, slice)


def _replace_selection(tr: Transaction, slice: Slice) -> bool:
    if not has_blocks(tr.doc.type.schema):
        return paste_nodes(tr, slice)
    paste_containers(tr, slice)
    return True


def _only_url(slice: Slice) -> str | None:
    """Return the URL that is all the text of a slice, if it is one line with no format but a link to that URL."""
    content = slice.content
    while content.child_count == 1 and not content.child(0).is_leaf and not is_code(content.child(0)):
        content = content.child(0).content
    text = content.child(0) if content.child_count == 1 and slice.open_start and slice.open_end else None
    url = (text.text or "").strip() if text else ""
    is_plain = text is not None and all(url in mark.attrs.values() for mark in text.marks)
    return url if is_plain and _URL.fullmatch(url) and is_safe_url(url) else None


def _can_link(selection: Selection) -> bool:
    """Tell whether a selection is in the text of one block, and that text can have a link."""
    start, end = selection.resolved_from, selection.resolved_to
    kind = meanings_of(start.doc.type.schema).mark("link")
    if kind is None or not (start.parent.inline_content and start.same_parent(end)) or is_code(start.parent):
        return False
    if selection.empty:
        return start.parent.type.allows_mark_type(kind)
    return bool(start.doc.text_between(start.pos, end.pos).strip() and mark_sets(start.doc, start.pos, end.pos, kind))


@with_stack
def insert_content(
    tr: Transaction, content: Node | Fragment | Slice, *, at: int | None = None, to: int | None = None
) -> bool:
    """Insert a document or nodes at a position, or in place of the range from `at` to `to`, or else of the selection.

    In text, inline nodes or a single paragraph join that text, and other blocks go in whole and split it. Between
    blocks everything goes in as blocks. A document of another schema is converted. With `at`, the selection stays.
    """
    slice = _slice_of(tr, content)
    if at is None and to is not None:
        raise PositionError("`to` is the end of a range, so it needs `at` for its start")
    selection, steps = tr.selection, len(tr.steps)
    start = selection.resolved_from if at is None else tr.doc.resolve(at)
    end = start if to is None else tr.doc.resolve(to)
    if end.pos < start.pos:
        raise PositionError(f"the range from {at} to {to} ends before it starts")
    if slice.content.size and has_blocks(tr.doc.type.schema):
        slice = as_containers(slice)
    if not slice.content.size:
        return False
    if at is None:
        inserted = _replace_selection(tr, slice)
        if inserted and not tr.selection.empty:  # a picture stays selected after a paste, and would be replaced next
            after = tr.selection.resolved_to
            tr.set_selection(Selection.find_from(after, 1, text_only=True, skip=in_carrier) or GapSelection(after))
        return inserted
    if start.pos == end.pos:
        _insert_at(tr, start, slice)
    else:
        # The ends need not be in text, since this selection is replaced at once.
        _replace_selection(tr.set_selection(TextSelection(start, end)), slice)
    if len(tr.steps) == steps:
        raise ContentError(f"the schema has no place for this content at position {at}")
    tr.set_selection(selection.map(tr.doc, tr.mapping.slice(steps)))
    leave_carriers(tr)
    return True


def _insert_at(tr: Transaction, at: ResolvedPos, slice: Slice) -> None:
    if has_blocks(tr.doc.type.schema) and Item.around(at) is None:
        insert_between(tr, at, slice)
    elif at.parent.inline_content or has_blocks(tr.doc.type.schema) or not insert_whole(tr, at, slice):
        _replace_selection(tr.set_selection(TextSelection.between(at, at, skip=in_carrier)), slice)


def _slice_of(tr: Transaction, content: Node | Fragment | Slice) -> Slice:
    schema = tr.doc.type.schema
    if isinstance(content, Node) and content.type is content.type.schema.top_node_type:
        content.check()
        doc = change_schema(content, excerpt_schema(schema), on_warning=reporter(tr).deliver)
        slice = foreign_slice(doc, join_groups=False) if is_block_schema(schema) else slice_of_document(doc)
        is_one_line = slice.content.child_count < 2 and slice.open_start and slice.open_end
        return _under(schema, slice if is_one_line else Slice(slice.content))
    if not isinstance(content, Node | Fragment | Slice):
        raise ContentError(f"expected a document, a node, a Fragment or a Slice, not {brief(content)}")
    slice = content if isinstance(content, Slice) else Slice(Fragment.from_(content))
    if not isinstance(content, Slice):
        for node in slice.content:
            node.check()
    return _under(schema, slice)
