"""Fitting a slice into a place where the schema does not allow it as it is.

Think of the document as tags and text. Replacing a range leaves a hole, and what is written into the hole must read on
validly from the tags before it to those after it. So the slice is read from left to right, and written out with the
tags added or left out that make it so, much as an HTML parser supplies the tags that an author forgot.

Here an item and the start of a paragraph, `<item><p>x</p></item><p>y`, are inserted at the bar in `<p>a|b</p>`:

    next in the slice       rule            written
    <item><p>x</p></item>   add_wrappers    </p><list>              nothing open takes an item, but a list would
    <item><p>x</p></item>   copy_siblings   <item><p>x</p></item>   the list takes it, and not what follows it
    <p>y                    copy_siblings   </list><p>y             the document takes it, once the list is closed
    (the end)               finish_step                             `b</p>` can follow as it is

The result is `<p>a</p><list><item><p>x</p></item></list><p>yb</p>`, and the last column is the slice of the step.

    replace.py   the loop: apply the first rule that has a move, until the slice is read. Start here.
    rules.py     the rules, in the order in which they are tried
    cursor.py    how far the slice has been read
    output.py    the tokens written so far, and what the schema allows next
    ending.py    the tags that lead from the last of the slice to the rest of the document
    ranges.py    for a paste or a deletion, which range to replace in the first place

Where several results would be valid, the rules choose the one that ProseMirror gives, since a server and a browser
have to agree. tests/oracle holds them to that.
"""
