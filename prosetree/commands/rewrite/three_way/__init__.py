"""The three-way merge: the changes that lead from a `base` to a `new` document, made in the `current` one.

Each side is read as an edit script over the base. A document is a row of *tokens*: one for each word, and one (¶) for
the start of each line, which is a textblock or a block without content. A side has kept, moved or deleted each token of
the base, and has inserted others. The two scripts are laid over each other, which gives one *slot* for each token that
any version has:

    base      ¶  Pay        Ann  now
    current   ¶  Pay  only  Ann
    new       ¶  Pay        Ann       ¶  Thanks
    result    ¶  Pay  only  Ann       ¶  Thanks

A slot is in the result if all three have it, or if a side inserted it. So no shared word is lost, none is doubled, and
what one side alone did is done, however well or badly the tokens were matched. Only a reported conflict overrules a
slot. Splitting and joining are the insertion and deletion of a ¶. Spaces, marks, attributes and the nodes around a line
are properties of slots, and are merged after them: none of that can add or remove a word.

The base is often an export that was read back. What its format lost looks like an edit by the current side, and is kept
like one.

    merge      the steps below, in order; start here
    settled    sets aside the blocks that nobody changed, so that the rest costs what the changes do
    parts      a document as wrappers, lines and tokens
    tables     gives the three versions of a table the same columns
    matching   which line and token of a side is which of the base
    slots      lays the two scripts over each other
    disputes   finds the conflicts among slots
    insertions puts together what both sides inserted at one place
    markup     merges types, attributes and marks
    text       turns slots into lines of inline content
    nesting    decides which nodes stand around each line
    building   makes a valid tree of that
"""
