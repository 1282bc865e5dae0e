"""Whether a schema takes what a caller's decoder returned."""

from collections.abc import Sequence

from prosetree.conversions.blocks.model import Block, Inline, Text
from prosetree.conversions.html.read.context import Content, Unwrap
from prosetree.conversions.html.read.flow import CHECKBOX
from prosetree.conversions.report import ConversionWarning, Reporter
from prosetree.conversions.translation import from_blocks
from prosetree.errors import LimitError, ProsetreeError
from prosetree.schema import Schema


def refusal(schema: Schema, decoded: Sequence[Content] | Unwrap) -> str | None:
    """Return why the schema refuses a decoder's result, or `None` if it does not."""
    items = [Text("text", decoded.styles)] if isinstance(decoded, Unwrap) else decoded
    blocks = [
        item if isinstance(item, Block) else Block(content=[item])
        for item in items
        if not (isinstance(item, Inline) and item.type == CHECKBOX)
    ]
    try:
        from_blocks(blocks, schema=schema, on_warning=lambda warning: None)
    except LimitError:
        raise
    except ProsetreeError as error:
        return str(error)
    return None


def without_repeats(report: Reporter) -> Reporter:
    """Return a reporter that passes each warning on once, for a walk that reads some elements twice."""
    given: set[tuple[str, int | None, int | None]] = set()

    def deliver(warning: ConversionWarning) -> None:
        if (key := (warning.message, warning.start, warning.end)) not in given:
            given.add(key)
            report.deliver(warning)

    return Reporter(deliver)
