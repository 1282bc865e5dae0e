"""What an export makes of suggestions that are still open."""

from typing import Literal, TypeAlias, get_args

from prosetree.conversions.report import Reporter
from prosetree.conversions.suggestions.marks import holds_suggestions, suggested_nodes
from prosetree.conversions.suggestions.resolving import ACCEPT, REJECT, Resolution
from prosetree.errors import FormatError, brief
from prosetree.limits import with_stack
from prosetree.schema import Node, Slice
from prosetree.schema.presets.meanings import meanings_of

View: TypeAlias = Literal["accepted", "rejected", "shown"]
VIEWS: tuple[View, ...] = get_args(View)


@with_stack
def viewed(doc: Node, view: object, format: str) -> Node:
    """Return a document as an export with the option `suggestions=view` has it."""
    if view not in VIEWS:
        raise FormatError(f'suggestions must be "accepted", "rejected" or "shown", not {brief(view)}')
    if not holds_suggestions(doc):
        return doc
    if view == "shown":
        from prosetree.conversions.suggestions.showing import shown

        return shown(doc, format)
    return (ACCEPT if view == "accepted" else REJECT).document(doc)


@with_stack
def keeps_suggestions(format: str, doc: Node) -> bool:
    """Tell whether a format holds a document's suggestions as they are. Of the editors' HTML, only BlockNote's does."""
    if format != "editor-html" or meanings_of(doc.type.schema).family != "blocknote":
        return format in ("prosemirror", "yjs")
    # HTML has no element that could go around a row or a cell.
    return not any(node.type.name in ("tableRow", "tableCell", "tableHeader") for node, _ in suggested_nodes(doc))


@with_stack
def settled(doc: Node, report: Reporter, resolution: Resolution = ACCEPT) -> Node:
    """Return a document for a format that has no suggestions: as if they were accepted, with a warning."""
    if not holds_suggestions(doc):
        return doc
    report("open-suggestions", "the document has open suggestions, which are written as if they were accepted")
    return resolution.document(doc)


def settled_slice(cut: Slice, doc: Node, report: Reporter) -> Slice:
    """Return a slice that was cut from `doc` with all its ancestors, as `settled` would have it."""
    holder = doc.copy(cut.content)
    content = settled(holder, report, Resolution(accepts=True, repairs=False)).content
    if content is cut.content:
        return cut
    most = Slice.max_open(content)
    return Slice(content, min(cut.open_start, most.open_start), min(cut.open_end, most.open_end))
