"""Copying and pasting: ranges to clipboard data, and clipboard data or any slice to a valid run of blocks."""

from prosetree.conversions.paste.copying import Clipboard, copy_range
from prosetree.conversions.paste.reading import read_clipboard
from prosetree.conversions.paste.shape import normalize_slice

__all__ = ["Clipboard", "copy_range", "normalize_slice", "read_clipboard"]
