"""Changes to documents: steps, the position maps between documents, and `Transform`, which builds steps.

Start with step.py, then transform.py. Each part imports only those listed before it:

    map.py, tokens.py, positions.py   where positions go; a slice as flat tags; the edges that a position touches
    step.py, fields.py, draft.py      what a step is; reading its JSON; trying out several
    *_steps.py                        the steps that replace ranges, change marks and change one node
    structure/                        lifting, wrapping, splitting and joining, and where they are allowed
    fitting/                          making a slice fit where it does not belong as it is
    retyping.py                       giving a node another type, with content that suits it
    transform.py, diff/               edits as a person means them; the steps between two documents
"""

from prosetree.errors import TransformError
from prosetree.moved import keep_old_paths
from prosetree.transform.diff.tree import diff_steps
from prosetree.transform.fitting.replace import replace_step
from prosetree.transform.map import Mappable, Mapping, MapResult, StepMap
from prosetree.transform.mark_steps import AddMarkStep, MarkSetStep, RemoveMarkStep
from prosetree.transform.node_steps import AddNodeMarkStep, AttrStep, DocAttrStep, RemoveNodeMarkStep
from prosetree.transform.replace_steps import ReplaceAroundStep, ReplaceStep
from prosetree.transform.step import Step, StepResult, step_json_id
from prosetree.transform.structure.inserting import drop_point, insert_point
from prosetree.transform.structure.joining import can_join, join_point
from prosetree.transform.structure.lifting import lift_target
from prosetree.transform.structure.splitting import can_split
from prosetree.transform.structure.wrapping import NodeTypeWithAttrs, find_wrapping
from prosetree.transform.transform import Transform

__all__ = [
    "AddMarkStep",
    "AddNodeMarkStep",
    "AttrStep",
    "DocAttrStep",
    "MapResult",
    "Mappable",
    "Mapping",
    "MarkSetStep",
    "NodeTypeWithAttrs",
    "RemoveMarkStep",
    "RemoveNodeMarkStep",
    "ReplaceAroundStep",
    "ReplaceStep",
    "Step",
    "StepMap",
    "StepResult",
    "Transform",
    "TransformError",
    "can_join",
    "can_split",
    "diff_steps",
    "drop_point",
    "find_wrapping",
    "insert_point",
    "join_point",
    "lift_target",
    "replace_step",
    "step_json_id",
]

keep_old_paths(
    __name__,
    {
        "fit": "fitting.replace",
        "ranges": "fitting.ranges",
        "reshape": "structure.lifting structure.splitting structure.wrapping",
        "structure": "structure.inserting structure.joining structure.lifting structure.splitting structure.wrapping",
        "textblocks": "retyping",
    },
)
