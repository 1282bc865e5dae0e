"""A node's children. This package alone knows that many children are stored as a B-tree of chunks.

Start with `fragment`. `diff` finds where two fragments differ. Code elsewhere that must not walk a wide fragment has
two tools: a `Summary` works something out about all children and is cheap to ask again after an edit, and `sharing`
tells what two versions of a fragment have in common.
"""

from prosetree.schema.fragment.fragment import MIN_WIDTH as MIN_WIDTH
from prosetree.schema.fragment.fragment import WIDTH as WIDTH
from prosetree.schema.fragment.fragment import Content as Content
from prosetree.schema.fragment.fragment import Fragment as Fragment
from prosetree.schema.fragment.fragment import LeafText as LeafText
from prosetree.schema.fragment.fragment import Visitor as Visitor
from prosetree.schema.fragment.fragment import check_position as check_position
from prosetree.schema.fragment.fragment import check_range as check_range
from prosetree.schema.fragment.fragment import make_chunk as make_chunk
from prosetree.schema.fragment.sharing import changed_run as changed_run
from prosetree.schema.fragment.sharing import runs_of as runs_of
from prosetree.schema.fragment.summary import Count as Count
from prosetree.schema.fragment.summary import Summary as Summary
