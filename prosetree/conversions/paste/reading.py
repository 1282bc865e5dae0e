"""What is on a clipboard, as a normalized slice."""

import re

from prosetree.conversions.decoding import decode_text
from prosetree.conversions.formats import loads
from prosetree.conversions.paste.normalizers import Normalizer
from prosetree.conversions.paste.shape import is_top_carrier, open_slice
from prosetree.conversions.plain_text import LINE_END
from prosetree.conversions.report import OnWarning, Reporter
from prosetree.schema import Node, Schema, Slice
from prosetree.schema.blocks.spec import require_block_schema

# Every ProseMirror editor notes how deep its copy was cut at each end.
_OPEN_DEPTHS = re.compile(r"""\sdata-pm-slice=["'](\d{1,9}) (\d{1,9})""")


def read_clipboard(
    schema: Schema,
    *,
    html: str | None = None,
    text: str | None = None,
    markdown: str | None = None,
    join_groups: bool = True,
    on_warning: OnWarning | None = None,
) -> Slice:
    """Return the first of `html`, `markdown` and `text` that holds anything, in the shape of `normalize_slice`.

    Text gives a paragraph for each line. A plain paragraph at either end is open, to join the text beside the caret.
    With `join_groups`, a list or quote becomes the children of a childless block before it. The HTML of `copy_range`
    gives exactly the slice that was copied.
    """
    require_block_schema(schema, "pasting")
    report = Reporter(on_warning)
    for data, read in ((html, _read_html), (markdown, _read_markdown), (text, _read_text)):
        if data is not None and (found := read(data, schema, report, join_groups)).content.size:
            return found
    return Slice.empty


def _read_html(data: str, schema: Schema, report: Reporter, join_groups: bool) -> Slice:
    from prosetree.conversions.paste.clipboard_html import read_own_copy

    html = decode_text(data, report)
    if own := read_own_copy(html, schema, report):
        return own
    pasted = _document_slice(loads(html, "html", schema=schema, on_warning=report.deliver), join_groups)
    if depths := _OPEN_DEPTHS.search(html):
        return open_slice(pasted.content, int(depths[1]) > 0, int(depths[2]) > 0)
    return pasted


def _read_markdown(data: str, schema: Schema, report: Reporter, join_groups: bool) -> Slice:
    return _document_slice(loads(data, "markdown", schema=schema, on_warning=report.deliver), join_groups)


def _read_text(data: str, schema: Schema, report: Reporter, _join_groups: bool) -> Slice:
    text = decode_text(data, report)
    container, paragraph = schema.nodes["blockContainer"], schema.nodes["paragraph"]
    lines = [paragraph.create(None, schema.text(line) if line else None) for line in LINE_END.split(text)]
    return open_slice([container.create(None, line) for line in lines], True, True) if text else Slice.empty


def _document_slice(doc: Node, join_groups: bool) -> Slice:
    """Return the blocks of a document that was read from another program's data, in which a list is a bare group."""
    schema = doc.type.schema
    nodes = [node.child(1) if join_groups and is_top_carrier(node) else node for node in doc.child(0)]
    if front_matter := doc.attrs["frontMatter"]:
        nodes.insert(0, schema.node("code-block", None, schema.text(front_matter)))
    containers = Normalizer(schema, join_groups=join_groups).normalize_fragment(nodes)
    first, last = containers[0], containers[-1]
    if len(containers) == 1 and _is_paragraph(first) and first.content.size == 2:
        return Slice.empty
    return open_slice(containers, _is_paragraph(first), _is_paragraph(last) and last.child_count == 1)


def _is_paragraph(container: Node) -> bool:
    return container.child(0).type.name == "paragraph" and not is_top_carrier(container)
