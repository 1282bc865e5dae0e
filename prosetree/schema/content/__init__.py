"""Content expressions, such as `heading paragraph+`, which say what children a node may have.

`expression` compiles one to an automaton, `match` is a state of that automaton with the questions that it answers, and
`validation` holds whole trees against them. Start with `match`.
"""

from prosetree.schema.content.match import ContentMatch as ContentMatch
from prosetree.schema.content.match import MatchEdge as MatchEdge
