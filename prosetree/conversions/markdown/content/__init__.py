"""What Markdown files hold beyond GFM: one module for each kind of content, with both its reading and its writing.

Start with `syntax`, which says what such a module gives the parser and the writer. `math` is a whole example.
"""

from prosetree.conversions.blocks.substitutes import own_types
from prosetree.conversions.markdown.content import math
from prosetree.conversions.markdown.content.syntax import Syntax
from prosetree.conversions.markdown.profile import MarkdownProfile
from prosetree.schema import Schema

SYNTAXES = (math.SYNTAX,)


def syntaxes_for(profile: MarkdownProfile, schema: Schema | None) -> tuple[Syntax, ...]:
    """Return the syntaxes in force. One is off if the application has its own type or its own reader for it."""
    own = own_types(schema) if schema else frozenset()
    return tuple([each for each in SYNTAXES if own.isdisjoint(each.types) and not each.is_taken(profile)])
