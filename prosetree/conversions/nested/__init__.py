"""Blocks to and from the trees of schemas whose lists, quotes and tables are nodes that hold blocks, as Tiptap's are.

No type is known by its name here, only by its meaning (`schema/presets/meanings.py`). Start reading at `reader`, which
says how such a tree reads as blocks; `builder` is its inverse, and each has a module for inline content. `attributes`,
`marks` and `table_widths` translate in both directions. `fitting` makes whatever was built valid under the schema's
content expressions. `copying` moves a document between related schemas without going through blocks, and `repair`
mends stored JSON that its schema refuses.
"""
