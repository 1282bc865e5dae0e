"""HTML on the clipboard, ours and other programs'.

What we copy must be clean HTML for other programs, and yet give us the exact slice back. So the slice travels in one
attribute of the first element, as compressed editor markup. A program may keep that attribute and change the text, so
it is believed only if the HTML still shows what the slice would.
"""

import base64
import re
import zlib

import prosetree.conversions.html  # noqa: F401 (before its modules, or two threads can deadlock)
from prosetree.conversions.blocks.model import walk
from prosetree.conversions.bounds import bounded
from prosetree.conversions.html import HtmlProfile, from_html, to_editor_html, to_html
from prosetree.conversions.html.defaults import DEFAULT_PROFILE, chosen_profile
from prosetree.conversions.html.editor_markup.reader import read_editor_markup
from prosetree.conversions.html.parsing.encoding import decode_html
from prosetree.conversions.html.parsing.xml import from_lxml, is_lxml
from prosetree.conversions.html.read.reader import parse_page, read_html, read_page
from prosetree.conversions.html.templates.profile_rules import profile_for
from prosetree.conversions.paste.edge_spaces import restore_spaces, with_edge_spaces
from prosetree.conversions.paste.editor_slices import read_slice, write_slice
from prosetree.conversions.paste.shape import foreign_slice, open_slice, slice_document
from prosetree.conversions.report import ConversionWarning, Reporter
from prosetree.conversions.translation import from_blocks
from prosetree.limits import current_limits, late_pattern
from prosetree.schema import Node, Schema, Slice
from prosetree.schema.blocks.spec import is_block_schema

_FIRST_TAG = late_pattern(r"<[a-zA-Z][a-zA-Z0-9-]*")
_PACKED = late_pattern(r"""\sdata-prosetree-slice=["']?(\d{1,9}),(\d{1,9}),([\w=-]+)["']?""", re.ASCII)
# Every ProseMirror editor notes how deep its copy was cut at each end.
_OPEN_DEPTHS = late_pattern(r"""\sdata-pm-slice=["']([0-9]{1,9}) ([0-9]{1,9})""")


def write_clipboard_html(slice: Slice, report: Reporter) -> str:
    """Return the HTML for a normalized slice that is not empty."""
    if not is_block_schema(slice.content.child(0).type.schema):
        return write_slice(slice, report)
    doc = slice_document(slice)
    exact = to_editor_html(doc, on_warning=report.deliver)
    packed = base64.urlsafe_b64encode(zlib.compress(exact.encode())).decode()
    clean = _clean_html(doc)
    tag = _FIRST_TAG.match(clean)
    assert tag
    return f'{tag[0]} data-prosetree-slice="{slice.open_start},{slice.open_end},{packed}"{clean[tag.end() :]}'


def read_clipboard_html(
    data: str, schema: Schema, report: Reporter, profile: HtmlProfile | None, join_groups: bool
) -> Slice:
    """Return the slice for any program's HTML."""
    profile = chosen_profile(profile)
    if not is_block_schema(schema):
        return read_slice(parse_page(data, report, profile), schema, report, profile)
    given = data if is_lxml(data) else decode_html(data, report)
    if own := _read_own_copy(from_lxml(data)[0] if is_lxml(data) else given, schema, report, profile):
        return own
    profile = profile_for(schema, profile)
    page = parse_page(given, report, profile)
    if exact := read_editor_markup(page, schema, report, profile, join_groups=join_groups):
        pasted = foreign_slice(bounded(exact, len(page.source)), join_groups=False)
    else:
        blocks = read_page(page, report, profile.with_source_rule("pasted-spaces", restore_spaces))
        doc = from_blocks(blocks, schema=schema, on_warning=report.deliver)
        pasted = foreign_slice(bounded(doc, len(page.source)), join_groups)
    if depths := _OPEN_DEPTHS.search(page.source):
        pasted = open_slice(pasted.content, int(depths[1]) > 0, int(depths[2]) > 0)
    return pasted if exact else with_edge_spaces(pasted, page, schema)


def _read_own_copy(html: str, schema: Schema, report: Reporter, profile: HtmlProfile) -> Slice | None:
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
    doc = from_html(exact.decode(errors="replace"), schema=schema, on_warning=warnings.append, profile=profile)
    clean = _clean_html(doc)
    if clean != html.replace(found[0], "", 1) and _shown(clean) != _shown(html):
        return None
    for warning in warnings:
        report(warning.code, warning.message, block_id=warning.block_id)
    return open_slice(doc.child(0), int(found[1]) > 0, int(found[2]) > 0)


def _clean_html(doc: Node) -> str:
    clean = to_html(doc, on_warning=lambda _: None)
    return clean if _FIRST_TAG.match(clean) else f"<p>{clean}</p>"


def _shown(html: str) -> list[tuple[str, str]]:
    """Return the types and letters of the blocks in `html`: what a clipboard leaves alone when it restyles HTML."""
    blocks = read_html(html, Reporter(lambda _: None), DEFAULT_PROFILE)
    return [(block.type, "".join(block.text.split())) for block, _ in walk(blocks)]
