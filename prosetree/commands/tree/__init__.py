"""The machinery that the commands share. Nothing here knows about keys, and little of it is a command itself.

Start with `items`, which finds blocks in the tree, and `structure`, which inserts, removes, nests and unnests them.

    items           a block at its place in a document, and its neighbours
    boundary_steps  steps that move the boundaries of nodes and leave content where it is
    group_depth     how deep the blocks of a group reach
    carriers        keeping each list in a group of its own
    structure       inserting, removing, nesting and unnesting blocks
    content         changing what one block holds, in small steps
    split_merge     one block into two, and two into one
    selection       selecting whole blocks, and keeping the caret out of carriers
    targets         which blocks a command acts on
"""
