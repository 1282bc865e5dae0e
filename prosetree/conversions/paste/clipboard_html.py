"""HTML on the clipboard. Ours is clean, for other programs, with the exact slice packed into one attribute."""

import base64
import re
import zlib

from prosetree.conversions.block import walk
from prosetree.conversions.html import from_html, to_editor_html, to_html
from prosetree.conversions.paste.shape import open_slice, slice_document
from prosetree.conversions.report import ConversionWarning, Reporter
from prosetree.conversions.tree_reader import to_blocks
from prosetree.limits import current_limits
from prosetree.schema import Node, Schema, Slice

_FIRST_TAG = re.compile(r"<[a-zA-Z][a-zA-Z0-9-]*")
_PACKED = re.compile(r"""\sdata-prosetree-slice=["']?(\d{1,9}),(\d{1,9}),([\w=-]+)""", re.ASCII)


def write_clipboard_html(slice: Slice, report: Reporter) -> str:
    """Return the HTML for a normalized slice that is not empty."""
    doc = slice_document(slice)
    exact = to_editor_html(doc, on_warning=report.deliver)
    packed = base64.urlsafe_b64encode(zlib.compress(exact.encode())).decode()
    clean = _clean_html(doc)
    tag = _FIRST_TAG.match(clean)
    assert tag
    return f'{tag[0]} data-prosetree-slice="{slice.open_start},{slice.open_end},{packed}"{clean[tag.end() :]}'


def read_own_copy(html: str, schema: Schema, report: Reporter) -> Slice | None:
    """Return the slice that is packed into `html`, unless there is none or the HTML now shows something else."""
    found = _PACKED.search(html)
    if not found:
        return None
    limits = current_limits()
    try:
        exact = zlib.decompressobj().decompress(base64.urlsafe_b64decode(found[3]), limits.input_bytes + 1)
    except (ValueError, zlib.error):
        return None
    limits.check("input_bytes", len(exact))
    warnings: list[ConversionWarning] = []
    doc = from_html(exact.decode(errors="replace"), schema=schema, on_warning=warnings.append)
    if _shown(_clean_html(doc), schema) != _shown(html, schema):
        return None
    for warning in warnings:
        report(warning.code, warning.message, block_id=warning.block_id)
    return open_slice(doc.child(0), int(found[1]) > 0, int(found[2]) > 0)


def _clean_html(doc: Node) -> str:
    clean = to_html(doc, on_warning=lambda _: None)
    return clean if _FIRST_TAG.match(clean) else f"<p>{clean}</p>"


def _shown(html: str, schema: Schema) -> list[tuple[str, str]]:
    """Return the types and letters of the blocks in `html`: what a clipboard leaves alone when it restyles HTML."""
    doc = from_html(html, schema=schema, on_warning=lambda _: None)
    return [(block.type, "".join(block.text.split())) for block, _ in walk(to_blocks(doc))]
