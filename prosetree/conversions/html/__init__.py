"""HTML: reading whatever a browser would show, and writing it clean or as an editor's own markup.

Start with `convert`, which has `from_html` and `to_html`. Reading goes `parsing` (text to a `dom` tree), `sources`
(one program's habits to ordinary HTML), `read` (elements to blocks). Writing is `write`. Both walks are told what to do
by a `profile`; `defaults` builds the usual one from `content`, which has a module for each kind of content.
`editor_markup` is the lossless markup of the block schema's editor, and `templates` that of any other schema's.

    To add                                   see
    a block type, inline node or style       `content`
    a rule for what some program pastes      `sources`
"""

from prosetree.conversions.html.convert import from_html, to_editor_html, to_html, to_lxml
from prosetree.conversions.html.defaults import DEFAULT_PROFILE
from prosetree.conversions.html.dom import Element, TextNode
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.profile import HtmlProfile
from prosetree.conversions.html.read.context import DecodeContext, Unwrap
from prosetree.conversions.html.support import SupportSet
from prosetree.conversions.html.write.context import EncodeContext, GroupEncoder
from prosetree.conversions.html.write.escaping import escape_attribute, escape_text
from prosetree.moved import keep_old_paths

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
    "to_lxml",
]

keep_old_paths(
    __name__,
    {
        **{name: f"dom.{name}" for name in ("css", "tags")},
        **{name: f"read.{name}" for name in ("appearance", "flattening", "flow", "levels", "policies")},
        **{name: f"write.{name}" for name in ("escaping", "spans")},
        "decode_context": "read.context",
        "encode_context": "write.context",
        "reading": "convert read.reader",
        "writing": "convert",
        "editor_markup.writer": "convert",
        "sources.page": "dom.page",
    },
)
