"""Changes to documents: steps, the position maps between documents, and `Transform`, which builds steps."""

from prosetree.errors import TransformError
from prosetree.transform.diff.tree import diff_steps
from prosetree.transform.fit import replace_step
from prosetree.transform.map import Mappable, Mapping, MapResult, StepMap
from prosetree.transform.mark_steps import AddMarkStep, MarkSetStep, RemoveMarkStep
from prosetree.transform.node_steps import AddNodeMarkStep, AttrStep, DocAttrStep, RemoveNodeMarkStep
from prosetree.transform.replace_steps import ReplaceAroundStep, ReplaceStep
from prosetree.transform.step import Step, StepResult, step_json_id
from prosetree.transform.structure import (
    NodeTypeWithAttrs,
    can_join,
    can_split,
    drop_point,
    find_wrapping,
    insert_point,
    join_point,
    lift_target,
)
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
