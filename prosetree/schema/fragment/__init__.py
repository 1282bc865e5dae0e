"""A node's children. Many children are stored as a B-tree of chunks, which no code outside `schema` knows of.

Start with `fragment`, then `btree`. `focus` goes down to a range, and `diff` finds where two fragments differ. Code
that must not walk a wide fragment has two tools: a `summary` of all children is cheap to ask for again after an edit,
and `sharing` tells what two versions have in common. `mark_search` is one such summary, written out for speed.
"""

from prosetree.schema.fragment.fragment import Content as Content
from prosetree.schema.fragment.fragment import Fragment as Fragment
from prosetree.schema.fragment.fragment import LeafText as LeafText
from prosetree.schema.fragment.fragment import Visitor as Visitor
from prosetree.schema.fragment.fragment import check_position as check_position
from prosetree.schema.fragment.fragment import check_range as check_range
from prosetree.schema.fragment.sharing import changed_run as changed_run
from prosetree.schema.fragment.sharing import changed_text as changed_text
from prosetree.schema.fragment.sharing import runs_of as runs_of
from prosetree.schema.fragment.summary import Count as Count
from prosetree.schema.fragment.summary import Summary as Summary
