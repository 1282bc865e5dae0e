"""GitHub Flavored Markdown, in both directions. The parser is imported when something is first read."""

from typing import TYPE_CHECKING

from prosetree.limits import late_names
from prosetree.moved import keep_old_paths

if TYPE_CHECKING:
    from prosetree.conversions.markdown.convert import to_markdown
    from prosetree.conversions.markdown.pairs import find_complete_pair, find_unmatched_opener
    from prosetree.conversions.markdown.profile import MarkdownContext, MarkdownProfile
    from prosetree.conversions.markdown.read.reader import from_markdown
else:
    __getattr__, __dir__ = late_names(
        __name__,
        {
            "convert": "to_markdown",
            "pairs": "find_complete_pair find_unmatched_opener",
            "profile": "MarkdownContext MarkdownProfile",
            "read.reader": "from_markdown",
        },
    )

__all__ = [
    "MarkdownContext",
    "MarkdownProfile",
    "find_complete_pair",
    "find_unmatched_opener",
    "from_markdown",
    "to_markdown",
]

keep_old_paths(
    __name__,
    {
        **{name: f"read.{name}" for name in ("bare_links", "parser", "raw_html", "reader")},
        **{name: f"write.{name}" for name in ("block_rules", "delimiters", "escaping", "html_fallback", "pieces")},
        "runs": "write.runs",
        "writer": "convert write.writer",
        "inline_reader": "read.inline",
        "inline_writer": "write.inline",
        "table_writer": "write.tables",
    },
)
