"""BlockNote's JSON: the blocks that `editor.document` gives, and the ProseMirror document behind them.

Start reading at `convert`. `reader` and `writer` map the block JSON to blocks and back, with `props`, `inline`, `runs`
and `tables`, and `originals` keeps what blocks lack. `tree_reader` and `tree_builder` map it to BlockNote's own nodes.
"""

from prosetree.conversions.blocknote.convert import from_blocknote, to_blocknote
from prosetree.moved import keep_old_paths
from prosetree.schema.presets.blocknote import blocknote_schema

__all__ = ["blocknote_schema", "from_blocknote", "to_blocknote"]

keep_old_paths(
    __name__,
    {
        "carried": "originals",
        "defaults": "prosetree.schema.presets.blocknote",
        "editor_state": "tree_reader",
        "reader": "convert",
        "writer": "convert",
    },
)
