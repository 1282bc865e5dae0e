"""Setting a whole new content: working out the document that it gives, and then the small steps that lead there."""

import logging
from typing import Literal

from prosetree.commands.command import reporter
from prosetree.commands.rewrite.conflicts import Conflict, OnConflict, Referee
from prosetree.commands.suggestions.suggesting import require_suggestion_marks, tracked
from prosetree.conversions import change_schema
from prosetree.conversions.report import OnWarning
from prosetree.conversions.suggestions.resolving import ACCEPT
from prosetree.errors import ContentError, ProsetreeError, brief
from prosetree.limits import paused_gc, with_stack
from prosetree.schema import Node, Schema, block_schema
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.state import Transaction
from prosetree.transform import Transform, diff_steps

_log = logging.getLogger("prosetree")


@with_stack
def set_content(
    tr: Transform,
    doc: Node,
    *,
    base: Node | None = None,
    on_conflict: OnConflict | None = None,
    suggest: bool | Literal["text"] = False,
    author: str | None = None,
) -> bool:
    """Make `doc` the content, in steps as small as the difference, under any schema. Returns whether there is any.

    If `doc` shares no id with the present content, as when it was read from Markdown, its blocks take the ids of those
    that they match. `base` is the content as it was before the rewrite, or as it came back from the rewrite's format.
    With it, only what differs between `base` and `doc` is applied, so whatever the format could not carry is kept, and
    so is whatever others have changed since.

    Where both changed the same thing, `on_conflict` gets a `Conflict`, and may return "current" or "new" to choose a
    side. If it raises, no step is added. Without it, conflicts are logged.

    With `suggest`, the changes arrive as suggestions by `author`, for people to accept or reject. "text" puts their
    marks on nothing but text, as a document in Yjs needs. `on_conflict` also hears of what cannot be suggested.
    """
    if suggest not in (False, True, "text"):
        raise ProsetreeError(f'suggest must be True, False or "text", not {brief(suggest)}')
    if author is not None and not suggest:
        raise ProsetreeError("only suggestions have an author; pass suggest=True")
    warn = reporter(tr).deliver if isinstance(tr, Transaction) else None
    doc = _under_schema_of(tr.doc, doc, warn)
    with paused_gc():
        if suggest:
            result = suggested(tr.doc, doc, base, on_conflict, author=author, text_only=suggest == "text")
            if author is not None and "author" not in tr.doc.type.schema.marks["insertion"].attrs:
                _log.warning("prosetree: the schema's marks have no attribute 'author', so the suggestions name none")
        else:
            result = rewritten(tr.doc, doc, base=base, on_conflict=on_conflict)
        steps = diff_steps(tr.doc, result)
        for step in steps:
            tr.step(step)
    return bool(steps)


@with_stack
def rewritten(current: Node, new: Node, *, base: Node | None = None, on_conflict: OnConflict | None = None) -> Node:
    """Return the document that `set_content` makes of `current`."""
    # The merge is much code that most programs never run, so it is imported on its first use.
    from prosetree.commands.rewrite.ids import with_ids_of
    from prosetree.commands.rewrite.three_way.merge import merge

    referee = Referee(on_conflict)
    new = _under_schema_of(current, new)
    with paused_gc():
        if base is None:
            return with_ids_of(current, new)
        return merge(current, _under_schema_of(current, base), new, referee)


@with_stack
def suggested(
    current: Node, new: Node, base: Node | None, on_conflict: OnConflict | None, *, author: str | None, text_only: bool
) -> Node:
    """Return `current` with suggestions for all that `rewritten` would change, once the open ones are accepted."""
    require_suggestion_marks(current.type.schema, author)

    def accepted(doc: Node) -> Node:
        return ACCEPT.document(_under_schema_of(current, doc))

    base = None if base is None else accepted(base)
    target = rewritten(ACCEPT.document(current), accepted(new), base=base, on_conflict=on_conflict)
    result, notices = tracked(current, target, author, text_only)
    for from_, to, original, present, wanted, is_left_out in notices:
        place = current.resolve(from_)
        around = [place.node_after, *map(place.node, range(place.depth, 0, -1))] if to > from_ else []
        block_id = next((node.attrs["id"] for node in around if node and node.attrs.get("id")), None)
        conflict = Conflict(
            "suggestion", from_, to, block_id, original, present, wanted, "current" if is_left_out else "new"
        )
        Referee(on_conflict).decide(conflict)
    return result


def _under_schema_of(current: Node, doc: Node, on_warning: OnWarning | None = None) -> Node:
    """Return a given document, checked, under the schema of the current one."""
    schema = current.type.schema
    if not (isinstance(doc, Node) and doc.type.name == current.type.name and _is_edition_of(doc.type.schema, schema)):
        raise ContentError(f"expected a document of the same schema, as change_schema gives, not {brief(doc)}")
    doc.check()
    return change_schema(doc, schema, on_warning=on_warning)


def _is_edition_of(given: Schema, schema: Schema) -> bool:
    """Tell whether two schemas are the same, but for what differs between the releases of the block schema."""
    if given is schema or not (is_block_schema(given) and is_block_schema(schema)):
        return given is schema
    built_in = block_schema()
    return {*given.nodes, *given.marks} <= {*schema.nodes, *schema.marks, *built_in.nodes, *built_in.marks}
