"""HTML: reading whatever a browser would show, and writing it clean or as an editor's own markup."""

from prosetree.conversions.html.decode_context import DecodeContext, Unwrap
from prosetree.conversions.html.defaults import DEFAULT_PROFILE
from prosetree.conversions.html.dom import Element, TextNode
from prosetree.conversions.html.editor_markup.writer import to_editor_html
from prosetree.conversions.html.encode_context import EncodeContext, GroupEncoder
from prosetree.conversions.html.escaping import escape_attribute, escape_text
from prosetree.conversions.html.profile import HtmlProfile
from prosetree.conversions.html.reading import from_html
from prosetree.conversions.html.sources.page import Page
from prosetree.conversions.html.support import SupportSet
from prosetree.conversions.html.writing import to_html

__all__ = [
    "DEFAULT_PROFILE",
    "DecodeContext",
    "Element",
    "EncodeContext",
    "GroupEncoder",
    "HtmlProfile",
    "Page",
    "SupportSet",
    "TextNode",
    "Unwrap",
    "escape_attribute",
    "escape_text",
    "from_html",
    "to_editor_html",
    "to_html",
]
