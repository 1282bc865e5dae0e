"""Documents to and from blocks, HTML, Markdown, text and JSON: one typed function for each direction.

Start reading at `formats`, which has `loads` and `dumps`; `registry` is the table behind them. Most formats are read
into blocks (`blocks/`) and written from them, and `translation` turns those into a tree of any schema and back. The
larger formats are packages of their own, and are imported on their first use.

All formats share `report` (warnings), `decoding` (bytes to text), `bounds` (the limits on what was read), `safety`
(URLs and colours), `colors` and `widths`.
"""

from typing import TYPE_CHECKING

from prosetree.conversions.blocks.model import Block, Cell, Inline, Link, Table, Text
from prosetree.conversions.plain_text import from_text, to_text
from prosetree.conversions.prosemirror_json import from_prosemirror, to_prosemirror
from prosetree.conversions.report import ConversionWarning
from prosetree.conversions.translation import change_schema, from_blocks, to_blocks
from prosetree.limits import late_names
from prosetree.moved import keep_old_paths

__all__ = [
    "Block",
    "Cell",
    "ConversionWarning",
    "Inline",
    "Link",
    "Table",
    "Text",
    "change_schema",
    "from_blocknote",
    "from_blocks",
    "from_html",
    "from_markdown",
    "from_outline",
    "from_prosemirror",
    "from_text",
    "to_blocknote",
    "to_blocks",
    "to_editor_html",
    "to_html",
    "to_markdown",
    "to_outline",
    "to_prosemirror",
    "to_text",
]

if TYPE_CHECKING:
    from prosetree.conversions import paste as paste
    from prosetree.conversions import safety as safety
    from prosetree.conversions.blocknote import from_blocknote, to_blocknote
    from prosetree.conversions.html import from_html, to_editor_html, to_html
    from prosetree.conversions.markdown import from_markdown, to_markdown
    from prosetree.conversions.outline import from_outline, to_outline
else:
    __getattr__, __dir__ = late_names(
        __name__,
        {
            "": "paste safety",
            "blocknote": "from_blocknote to_blocknote",
            "html": "from_html to_editor_html to_html",
            "markdown": "from_markdown to_markdown",
            "outline": "from_outline to_outline",
        },
    )

keep_old_paths(
    __name__,
    {
        "block": "blocks.model",
        "round_trip": "blocks.round_trip",
        "styles": "blocks.styles",
        "tree_builder": "translation blocks.tree_builder",
        "tree_reader": "translation blocks.tree_reader",
    },
)
