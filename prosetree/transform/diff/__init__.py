"""From any two documents to the small steps between them.

Small steps matter because cursors, comments and other people's edits keep their places in all that a step leaves alone.
Finding the very smallest is too slow, so the diff first decides what is the same thing in both documents, and then
edits only around that and inside it. From `p("one two"), p("end")` to `quote(p("one 2")), p("end")`:

1. Textblocks are matched, whatever they are nested in: "end" by its content, and "one two" by its words (matching.py).
2. The nodes around them are paired where they hold the same matched textblocks. The quote has no partner (places.py).
3. Each pair is made equal: "two" is replaced by "2" (inline.py).
4. What lies between the pairs is rewritten: the quote's tags go around the first paragraph (tree.py, nesting.py).

Where a textblock was split or joined, that is done before all else (boundaries.py).

Start with tree.py. `prosetree.alignment` has the algorithms on plain sequences that the rest builds on.
"""

from prosetree.moved import keep_old_paths

keep_old_paths(__name__, {"alignment": "prosetree.alignment"})
