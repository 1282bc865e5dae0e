"""`editor-html` under the block schema: the markup of a block editor's view, from which a document reads back whole.

Start with `writer`, then `reader`, which also takes other editors' markup and damaged markup. `content_reader` reads
the inside of one block. `attributes` spells values so that they read back exactly, `frames` has each type's visible
elements, `decorations` adds highlights and widgets, and `blocknote` reads BlockNote's variant.
"""
