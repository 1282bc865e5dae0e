"""An MkDocs hook for the one place where the manual's Markdown, which is GitHub's, means something else to MkDocs."""

import re


def on_page_content(html, page, config, files):
    r"""Show `\|` as `|` in a table's code. GitHub needs the backslash there, and MkDocs would print it."""
    return re.sub(r"<td>.*?</td>", lambda cell: cell[0].replace(r"\|", "|"), html)
