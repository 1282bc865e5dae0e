"""Editing under a schema whose blocks nest as they do in HTML: Tiptap's, ProseMirror's basic one, or anyone's own.

The public commands come here when the schema is not made of containers. A schema can forbid anything, so nothing here
predicts what is allowed: an edit is tried on a draft, and kept if the result is valid. Start with `moves`, which has
that mechanism, and then `splitting`. A textblock is called a line throughout.

    kinds        what a node is to an editor: a list, an item, a wall, the usual kind of line
    moves        drafts, and the few moves that all edits are made of
    lists        indenting and outdenting items
    block_types  making lines headings, and wrapping them in lists and quotes
    splitting    Enter
    joining      Backspace and Delete at the edge of a line
    deletion     deleting a range without breaking a table
"""
