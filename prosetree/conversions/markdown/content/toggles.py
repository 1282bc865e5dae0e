"""Toggles. Markdown has only HTML's `details` for them, with Markdown between its tags:

    <details>
    <summary>Full log</summary>

    It **failed** twice.

    </details>

In this usual form the body is read as any Markdown is. Every other form is left to the reader of raw HTML.
"""

import re

from prosetree.limits import late_pattern

CLOSER = "</details>"
_OPENER = late_pattern(
    r"\s*+<details\b[^<>]*+>\s*+(?:<summary\b(?:(?!</?details|</summary>).)*+</summary>\s*+)?", re.I | re.S
)


def are_tags_of_toggle(first: str, last: str) -> bool:
    """Tell whether two HTML blocks are just what stands before and after a toggle's body."""
    return last.strip().lower() == CLOSER and _OPENER.fullmatch(first) is not None


def opener_of(html: str) -> str:
    """Return what stands before the body, given the HTML of a toggle without children."""
    return html.removesuffix(CLOSER).replace("><summary>", ">\n<summary>", 1)
