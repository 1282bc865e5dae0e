"""The walk that turns parsed HTML into blocks. What each tag means is not here but in `html.content`.

Start with `reader`, which runs the stages in order. `context` walks the elements and calls a decoder for each.
`appearance` says what CSS does to text, and `flow` collapses white space and gathers text into blocks, as a browser
lays a page out. `levels` nests blocks whose depth is stated by a number, `flattening` turns blocks into the lines of a
table cell, and `policies` has a profile's choices for unknown tags and for text outside any block. `direction` and
`anchors` keep the direction of text and the targets of links, and `refusals` checks what a caller's decoder returns.

`flow` is compiled, but `context` must not be. It recurses through decoders, which are Python, as deep as HTML nests,
and each step from compiled code to Python and back would take room on the thread's own stack.
"""
