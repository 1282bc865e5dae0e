"""GitHub Flavored Markdown, in both directions. The parser is imported when something is first read."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from prosetree.moved import keep_old_paths

if TYPE_CHECKING:
    from prosetree.conversions.markdown.convert import to_markdown
    from prosetree.conversions.markdown.pairs import find_complete_pair, find_unmatched_opener
    from prosetree.conversions.markdown.profile import MarkdownContext, MarkdownProfile
    from prosetree.conversions.markdown.read.reader import from_markdown

__all__ = [
    "MarkdownContext",
    "MarkdownProfile",
    "find_complete_pair",
    "find_unmatched_opener",
    "from_markdown",
    "to_markdown",
]

_MODULES = {
    "MarkdownContext": "profile",
    "MarkdownProfile": "profile",
    "find_complete_pair": "pairs",
    "find_unmatched_opener": "pairs",
    "from_markdown": "read.reader",
    "to_markdown": "convert",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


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
