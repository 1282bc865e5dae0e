"""What follows the language on a fence's first line, such as `title="app.js" {2,4}`. It is the prop `meta`."""

import re

_META = re.compile(
    r"""(?:[\w.:/@#=,+*()$<>!-]|"[^"`\n\r]*+"|'[^'`\n\r]*+'|\{[^{}`\n\r]*+\}++|\[[^\[\]`\n\r]*+\]|[ \t])++"""
)


def is_meta(text: object) -> bool:
    """Tell whether this is a list of options and no more: words, `name=value`, and what is in quotes or brackets."""
    return isinstance(text, str) and text == text.strip() and _META.fullmatch(text) is not None
