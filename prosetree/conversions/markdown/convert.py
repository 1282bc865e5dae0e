"""`to_markdown`, which chooses between the canonical form and that of a source."""

from prosetree.conversions.markdown.profile import MarkdownProfile, profile_or_default
from prosetree.conversions.markdown.write import writer
from prosetree.conversions.report import OnWarning, Reporter
from prosetree.limits import with_stack
from prosetree.schema import Node


@with_stack
def to_markdown(
    doc: Node,
    *,
    like: str | bytes | None = None,
    html: bool = True,
    raw_html: bool = False,
    profile: MarkdownProfile | None = None,
    on_warning: OnWarning | None = None,
) -> str:
    """Return a document as GitHub Flavored Markdown, in one canonical form or else spelled `like` a source.

    What is unchanged since `like` keeps its very text, raw HTML included, and new blocks follow its style.

    What GFM cannot say is written as HTML; with `html=False` it is left out, with a warning. With `raw_html`, preserved
    HTML and front matter are written as they are, and the result is only as safe as those.
    """
    if like is None:
        return writer.to_markdown(doc, html=html, raw_html=raw_html, profile=profile, on_warning=on_warning)
    from prosetree.conversions.markdown.like.file import write_like

    return write_like(doc, like, profile_or_default(profile), Reporter(on_warning), html=html, raw_html=raw_html)
