"""What each kind of content looks like in HTML: one module for each, with both its reading and its writing.

To add a block type, write a module in `blocks` that lists its `RULES`, and name it below. `blocks.headings` is a short
one to copy: an `ElementRule` reads it and a `BlockRule` writes it. Inline nodes and styles go in `inline`, and
formulas, which are both, in `math`. `rules` explains the kinds of rule. Nothing else changes: the default profile and
its support set are built from this list, and `editor-html` can write any type.
"""

from prosetree.conversions.html.content.blocks import (
    callouts,
    code,
    footnotes,
    headings,
    lists,
    media,
    paragraphs,
    quotes,
    sections,
    tables,
    toggles,
    verbatim,
)
from prosetree.conversions.html.content.inline import (
    controls,
    custom_nodes,
    drawings,
    glosses,
    links,
    mentions,
    styles,
    variables,
)
from prosetree.conversions.html.content.math import elements as math
from prosetree.conversions.html.content.rules import Rule

RULES: list[Rule] = [
    *paragraphs.RULES,
    *headings.RULES,
    *lists.RULES,
    *quotes.RULES,
    *code.RULES,
    *tables.RULES,
    *media.RULES,
    *toggles.RULES,
    *callouts.RULES,
    *footnotes.RULES,
    *verbatim.RULES,
    *sections.RULES,
    *links.RULES,
    *styles.RULES,
    *glosses.RULES,
    *variables.RULES,
    *mentions.RULES,
    *math.RULES,
    *drawings.RULES,
    *controls.RULES,
    *custom_nodes.RULES,  # last, since it takes what no other rule has claimed
]
