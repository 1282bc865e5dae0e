"""Blocks: the view of a document in which users speak. Start reading at `model`.

`tree_builder` makes nodes of blocks and `tree_reader` makes blocks of nodes; `styles` does both for marks.
`json_format` is the `blocks` format.
"""
