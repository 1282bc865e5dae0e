"""From a document and what it is to become, to the document that holds the difference as suggestions."""

from prosetree.commands.suggestions.blocks import Tracker
from prosetree.commands.suggestions.marker import Marker, Notice
from prosetree.conversions.suggestions.marks import has_suggestion_marks
from prosetree.errors import ProsetreeError, SchemaError, brief
from prosetree.limits import with_stack
from prosetree.schema import Node, Schema
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.schema.values import same_value


def require_suggestion_marks(schema: Schema, author: object) -> None:
    """Raise unless suggestions by `author` can be made under `schema`."""
    if not isinstance(author, str | None):
        raise ProsetreeError(f"author must be a name, not {brief(author)}")
    if not has_suggestion_marks(schema):
        advice = (
            "move the document to today's with change_schema(doc, block_schema())"
            if is_block_schema(schema)
            else "a preset takes suggestions=True, and the browser's schema needs them too"
        )
        raise SchemaError(f"suggestions need the marks insertion, deletion and modification in the schema; {advice}")


@with_stack
def tracked(current: Node, target: Node, author: str | None, text_only: bool) -> tuple[Node, list[Notice]]:
    """Return `current` with suggestions that lead to `target`, which holds none, and all that must be reported.

    Rejecting all gives what it gave before. Accepting all gives `target`, but for what a notice says is left out.
    """
    marker = Marker(current, author, text_only)
    content = marker.attempt(lambda: Tracker(marker).children(current, target, 0))
    if content is None or not current.type.valid_content(content):
        content, marker.notices = current.content, []
        marker.notice(0, current.children, target.children, is_left_out=True)
    for name, value in current.attrs.items():  # Nothing is around the document, so it cannot carry a mark.
        if not same_value(value, target.attrs[name]):
            old, new = {name: value}, {name: target.attrs[name]}
            marker.notices.append(Notice(0, 0, old, old, new, is_left_out=True))
    return current.copy(content), marker.notices
