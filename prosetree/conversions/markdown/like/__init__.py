"""Writing a document as its source has it: `to_markdown(doc, like=source)`. Start reading at `merge`.

The reader and the writer are used as black boxes, so a new type of block needs nothing here. Every spelling is a guess
that is read back before it is used, and the guess of last resort is the writer's own form of that one block.

- `file` sees to line ends, front matter and the last check; `definitions` to the definitions of links.
- `codec` tells what a piece of Markdown means, `units` cuts a source into blocks, and `pairing` finds their successors.
- A changed block is opened by `frames` if it holds others, and else edited by `tables` or `patch`.
- `style` spells new blocks, `markers` makes lists of items, and `seams` joins everything.
"""
