"""Blocks: the view of a document in which users speak, and which the formats share. Start reading at `model`.

`tree_builder` makes nodes of the block schema from blocks, and `tree_reader` does the reverse; `styles` does both for
marks. `substitutes` says what stands in for a type that is missing. `json_format` is a block's JSON, `normalizer`
repairs nodes that came from elsewhere, and `round_trip` has what the outline and BlockNote's JSON share. `anchors`
has the names of places in a page, such as the slugs of headings.
"""
