"""Edits that move the edges of nodes and leave their content alone, and whether the schema allows them.

All of them come down to one question: would this parent still be valid with other children in this place? A `Gap`
(gaps.py, the file to read first) is such a place. Each other file states the rule for one edit and lists its gaps.
"""

from prosetree.transform.structure.inserting import drop_point, insert_point
from prosetree.transform.structure.joining import can_join, join_point
from prosetree.transform.structure.lifting import lift_step, lift_target
from prosetree.transform.structure.splitting import TypesAfter, can_split, split_step
from prosetree.transform.structure.wrapping import NodeTypeWithAttrs, find_wrapping, wrap_step

__all__ = [
    "NodeTypeWithAttrs",
    "TypesAfter",
    "can_join",
    "can_split",
    "drop_point",
    "find_wrapping",
    "insert_point",
    "join_point",
    "lift_step",
    "lift_target",
    "split_step",
    "wrap_step",
]
