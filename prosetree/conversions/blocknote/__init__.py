"""BlockNote's JSON: the blocks that `editor.document` gives, and the ProseMirror document behind them.

Start reading at `convert`. `reader` and `writer` map the block JSON to blocks and back, with `props`, `inline`, `runs`
and `tables`; what blocks lack rides along in `carried`. `editor_state` and `tree_builder` map it to BlockNote's nodes.
"""

from prosetree.conversions.blocknote.convert import from_blocknote, to_blocknote
from prosetree.schema.presets.blocknote import blocknote_schema

__all__ = ["blocknote_schema", "from_blocknote", "to_blocknote"]
