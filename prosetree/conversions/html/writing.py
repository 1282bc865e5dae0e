"""A document as HTML."""

from contextlib import suppress

from prosetree.conversions.blocks.model import walk
from prosetree.conversions.blocks.tree_reader import read_group, to_blocks
from prosetree.conversions.html.defaults import DEFAULT_PROFILE, chosen_profile
from prosetree.conversions.html.encode_context import EncodeContext
from prosetree.conversions.html.escaping import UNWRITABLE
from prosetree.conversions.html.profile import HtmlProfile
from prosetree.conversions.html.shortcut import written_or_left
from prosetree.conversions.report import OnWarning, Reporter
from prosetree.schema import Node
from prosetree.schema.blocks.spec import require_block_document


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
    parts = written_or_left(doc.child(0)) if profile is DEFAULT_PROFILE else [doc.child(0)]
    html = "".join([part if isinstance(part, str) else context.encode_blocks(read_group(part)) for part in parts])
    return _writable(html, doc, report)


def _writable(html: str, doc: Node, report: Reporter) -> str:
    if "\0" not in html:
        with suppress(UnicodeEncodeError):
            html.encode()  # much quicker than a search
            return html
    block_id = next((block.id for block, _ in walk(to_blocks(doc)) if UNWRITABLE.search(block.text)), None)
    report("replaced-character", "HTML cannot hold NUL or half a surrogate pair; U+FFFD was written", block_id=block_id)
    return UNWRITABLE.sub("\ufffd", html)
