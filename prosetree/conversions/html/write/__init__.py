"""The walk that turns blocks into HTML. How each type is spelled is not here but in `html.content`.

Start with `context`, which calls an encoder for each list, block, inline node and style. `spans` nests the tags of
overlapping styles, `escaping` keeps text from becoming markup, and `sanitizing` refuses active markup. `anchors`
gives ids to the headings that links point to.
"""
