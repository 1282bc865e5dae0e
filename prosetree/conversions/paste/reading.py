"""What is on a clipboard, as a normalized slice."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prosetree.conversions.blocks.model import Block
from prosetree.conversions.decoding import decode_text
from prosetree.conversions.formats import loads
from prosetree.conversions.paste.open_ends import slice_of_document
from prosetree.conversions.paste.shape import foreign_slice, open_slice
from prosetree.conversions.plain_text import LINE_END
from prosetree.conversions.report import OnWarning, Reporter
from prosetree.conversions.translation import checked_schema, from_blocks
from prosetree.limits import paused_gc, with_stack
from prosetree.schema import Schema, Slice
from prosetree.schema.blocks.spec import is_block_schema

if TYPE_CHECKING:
    from prosetree.conversions.html import HtmlProfile
    from prosetree.conversions.markdown import MarkdownProfile


@with_stack
def read_clipboard(
    schema: Schema,
    *,
    html: str | None = None,
    text: str | None = None,
    markdown: str | None = None,
    join_groups: bool = True,
    html_profile: HtmlProfile | None = None,
    markdown_profile: MarkdownProfile | None = None,
    on_warning: OnWarning | None = None,
) -> Slice:
    """Return the first of `html`, `markdown` and `text` that holds anything, in the shape of `normalize_slice`.

    Text gives a paragraph for each line. A plain paragraph at either end is open, to join the text beside the caret.
    With `join_groups`, a list or quote becomes the children of a childless block before it. The HTML of `copy_range`
    gives exactly the slice that was copied.

    Under another schema than the block schema, the slice holds that schema's top-level nodes, or BlockNote's
    containers, and `join_groups` has no effect. What its own editor copied comes back exactly as it was cut.
    """
    is_blocks = is_block_schema(checked_schema(schema))
    report = Reporter(on_warning)
    found = Slice.empty
    with paused_gc():
        if html is not None:
            from prosetree.conversions.paste.clipboard_html import read_clipboard_html

            found = read_clipboard_html(html, schema, report, html_profile, join_groups)
        if markdown is not None and not found.content.size:
            doc = loads(markdown, "markdown", schema=schema, on_warning=report.deliver, profile=markdown_profile)
            found = foreign_slice(doc, join_groups) if is_blocks else slice_of_document(doc)
        if text is not None and not found.content.size:
            found = _text_slice(decode_text(text, report), schema, report)
    return found


def _text_slice(text: str, schema: Schema, report: Reporter) -> Slice:
    if text and not is_block_schema(schema):
        blocks = [Block("paragraph", line) for line in LINE_END.split(text)]
        return slice_of_document(from_blocks(blocks, schema=schema, on_warning=report.deliver), is_text=True)
    if not text:
        return Slice.empty
    container, paragraph = schema.nodes["blockContainer"], schema.nodes["paragraph"]
    lines = [paragraph.create(None, schema.text(line) if line else None) for line in LINE_END.split(text)]
    return open_slice([container.create(None, line) for line in lines], True, True)
