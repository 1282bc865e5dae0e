"""The two conversions: HTML to a document, and a document to clean HTML."""

from contextlib import suppress

from prosetree.conversions.blocks.model import walk
from prosetree.conversions.blocks.tree_reader import read_group
from prosetree.conversions.html.defaults import DEFAULT_PROFILE, chosen_profile
from prosetree.conversions.html.editor_markup.reader import read_editor_markup
from prosetree.conversions.html.fast_path import write_plain_prose
from prosetree.conversions.html.parsing.encoding import decode_html
from prosetree.conversions.html.profile import HtmlProfile
from prosetree.conversions.html.read.reader import parse_page, read_page
from prosetree.conversions.html.write.context import EncodeContext
from prosetree.conversions.html.write.escaping import UNWRITABLE
from prosetree.conversions.report import OnWarning, Reporter
from prosetree.conversions.translation import from_blocks, to_blocks
from prosetree.schema import Node, Schema
from prosetree.schema.blocks.spec import require_block_document


def from_html(
    data: str | bytes,
    *,
    schema: Schema | None = None,
    on_warning: OnWarning | None = None,
    profile: HtmlProfile | None = None,
) -> Node:
    """Return the document that a page, a fragment or a clipboard shows.

    No content makes it raise, the limits aside. The offsets in warnings index the text, less any byte-order mark.
    """
    report, profile = Reporter(on_warning), chosen_profile(profile)
    page = parse_page(decode_html(data, report), report, profile)
    exact = read_editor_markup(page, schema, report, profile)
    return exact or from_blocks(read_page(page, report, profile), schema=schema, on_warning=report.deliver)


def to_html(
    doc: Node,
    *,
    on_warning: OnWarning | None = None,
    profile: HtmlProfile | None = None,
    raw_html: bool = False,
) -> str:
    """Return a document as clean, semantic HTML that is safe to put in a page.

    With `raw_html`, preserved HTML is written as it is, and the result is only as safe as that.
    """
    require_block_document(doc, "writing HTML")
    report, profile = Reporter(on_warning), chosen_profile(profile)
    report.front_matter_dropped(doc)
    context = EncodeContext(profile, report, raw_html)
    parts = write_plain_prose(doc.child(0)) if profile is DEFAULT_PROFILE else [doc.child(0)]
    html = "".join([part if isinstance(part, str) else context.encode_blocks(read_group(part)) for part in parts])
    return _without_unwritable(html, doc, report)


def _without_unwritable(html: str, doc: Node, report: Reporter) -> str:
    if "\0" not in html:
        with suppress(UnicodeEncodeError):
            html.encode()  # much quicker than a search
            return html
    block_id = next((block.id for block, _ in walk(to_blocks(doc)) if UNWRITABLE.search(block.text)), None)
    report("replaced-character", "HTML cannot hold NUL or half a surrogate pair; U+FFFD was written", block_id=block_id)
    return UNWRITABLE.sub("\ufffd", html)
