"""BlockNote's JSON: the blocks that `editor.document` gives, and the ProseMirror document behind them."""

from prosetree.conversions.blocknote.reader import from_blocknote
from prosetree.conversions.blocknote.writer import to_blocknote
from prosetree.schema.presets.blocknote import blocknote_schema

__all__ = ["blocknote_schema", "from_blocknote", "to_blocknote"]
