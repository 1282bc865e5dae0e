"""What Markdown files hold beyond GFM: one module for each kind of content, with both its reading and its writing.

Start with `syntax`, which says what such a module gives the parser and the writer. `math` is a whole example.
"""

from prosetree.conversions.blocks.substitutes import later_types_in, own_types
from prosetree.conversions.markdown.content import callouts, comments, footnotes, math, verbatim
from prosetree.conversions.markdown.content.syntax import Syntax
from prosetree.conversions.markdown.profile import MarkdownProfile
from prosetree.schema import Schema, block_schema

SYNTAXES = (math.SYNTAX, footnotes.SYNTAX, callouts.SYNTAX, comments.SYNTAX, verbatim.SYNTAX)
"""Where two could begin at one place, the earlier has it."""


def syntaxes_for(profile: MarkdownProfile, schema: Schema | None) -> tuple[Syntax, ...]:
    """Return the syntaxes in force. One is off if the application has its own type or its own reader for it."""
    own, held = own_types(schema or block_schema()), later_types_in(schema or block_schema())
    wanted = [each for each in SYNTAXES if each.has_substitute or held.issuperset(each.types)]
    return tuple([each for each in wanted if own.isdisjoint(each.types) and not each.is_taken(profile)])
