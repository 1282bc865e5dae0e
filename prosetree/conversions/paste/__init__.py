"""Copying and pasting: ranges to clipboard data, and clipboard data or any slice to a valid run of blocks.

A rule for what some program puts on the clipboard, such as Word's lists, does not go here but in
`prosetree.conversions.html.sources`, where it serves imports too.

Start with `reading`, which picks among a clipboard's HTML, Markdown and text. `shape` says what a pasted slice looks
like, `copying` cuts a range out of a document, `clipboard_html` is our own HTML on the clipboard, and `edge_spaces`
keeps the spaces at the ends of pasted words. Under an editor's own schema, `open_ends` and `editor_slices` take the
place of `shape` and `clipboard_html`.
"""

from prosetree.conversions.paste.copying import Clipboard, copy_range
from prosetree.conversions.paste.reading import read_clipboard
from prosetree.conversions.paste.shape import normalize_slice

__all__ = ["Clipboard", "copy_range", "normalize_slice", "read_clipboard"]
