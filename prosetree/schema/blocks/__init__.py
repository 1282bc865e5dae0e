"""The block editor's model: doc > blockGroup > blockContainer > blockContent.

Start with `spec`, which defines the schema. `positions` finds the block around a position and `ids` finds one by id.
`table_grid` lays out a table's cells, and `bounds` holds a document against the limits.
"""
