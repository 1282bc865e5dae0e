"""Content expressions, such as `heading paragraph+`, which say what children a node may have.

`syntax` reads one and `expression` compiles it to states. `match` is such a state, with the questions that it answers,
and `validation` holds whole trees against them. Start with `match`.
"""

from prosetree.schema.content.match import ContentMatch as ContentMatch
from prosetree.schema.content.match import MatchEdge as MatchEdge
