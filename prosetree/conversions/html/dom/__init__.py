"""Parsed HTML, and what can be asked of it without knowing what a document is.

Start with `nodes`, the tree of elements and text. `page` is that tree with its source and style sheets, and `walks`
goes over all of it quickly. `tags` has the standard's kinds of element, `css` reads declarations and simple rules, and
`values` reads numbers, lengths and URLs.
"""

from prosetree.conversions.html.dom.nodes import WHITESPACE as WHITESPACE
from prosetree.conversions.html.dom.nodes import Element as Element
from prosetree.conversions.html.dom.nodes import HtmlNode as HtmlNode
from prosetree.conversions.html.dom.nodes import TextNode as TextNode
from prosetree.conversions.html.dom.nodes import is_blank as is_blank
