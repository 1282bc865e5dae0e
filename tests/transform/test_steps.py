import copy
import pickle

import attrs
import pytest

from prosetree.errors import LimitError, ProsetreeError, SchemaError, TransformError
from prosetree.limits import use_limits
from prosetree.schema import Fragment, Slice, block_schema
from prosetree.testing import Builders
from prosetree.transform import (
    AddMarkStep,
    AddNodeMarkStep,
    AttrStep,
    DocAttrStep,
    MarkSetStep,
    RemoveMarkStep,
    RemoveNodeMarkStep,
    ReplaceAroundStep,
    ReplaceStep,
    Step,
    StepMap,
    StepResult,
    step_json_id,
)
from tests.oracle import SCHEMAS

schema, odd = SCHEMAS["tiptap"], SCHEMAS["odd"]
b, o = Builders(schema), Builders(odd)
doc, p = b.doc, b.paragraph
bold, code = schema.mark("bold"), schema.mark("code")
BOLD = {"type": "bold"}


def piece(*nodes, open_start=0, open_end=0):
    return Slice(Fragment.from_(nodes), open_start, open_end)


def typed(pos, text):
    return ReplaceStep(pos, pos, piece(schema.text(text)))


def undo(step, before):
    """Return the inverse of `step`, having checked that it restores `before` after a trip through JSON."""
    inverse = Step.from_json(before.type.schema, step.invert(before).to_json())
    after = step.apply(before).doc
    assert after != before
    assert inverse.apply(after).doc == before
    return inverse


WRAP = ReplaceAroundStep(0, 4, 0, 4, piece(b.blockquote()), 1, structure=True)
EVERY_KIND = [
    typed(1, "x"),
    WRAP,
    AddMarkStep(1, 2, bold),
    RemoveMarkStep(1, 2, bold),
    MarkSetStep([AddMarkStep(1, 2, bold), RemoveMarkStep(2, 3, code)]),
    AddNodeMarkStep(0, bold),
    RemoveNodeMarkStep(0, bold),
    AttrStep(0, "level", {"deep": [1]}),
    AttrStep(0, "level"),
    DocAttrStep("lang", None),
]


@pytest.mark.parametrize("step", EVERY_KIND, ids=lambda step: type(step).__name__)
def test_steps_are_values(step):
    copies = [Step.from_json(schema, step.to_json()), pickle.loads(pickle.dumps(step)), copy.deepcopy(step)]
    assert {*copies} == {step}
    assert EVERY_KIND.count(step) == 1
    assert repr(step).startswith(type(step).__name__ + "(")
    with pytest.raises(AttributeError):
        setattr(step, attrs.fields(type(step))[0].name, 5)


def test_an_attribute_step_shares_nothing_with_its_caller():
    value = [1]
    step = AttrStep(0, "level", value)
    value.append(2)
    step.to_json()["value"].append(3)
    assert step.value == [1]


REPLACE = {"stepType": "replace", "from": 1, "to": 2}
AROUND = WRAP.to_json()
ADD_MARK = {"stepType": "addMark", "from": 1, "to": 2, "mark": BOLD}
ATTR = {"stepType": "attr", "pos": 0, "attr": "level", "value": 2}


@pytest.mark.parametrize(
    ("data", "path"),
    [
        ({}, "stepType"),
        ({"stepType": "move"}, "stepType"),
        ({"stepType": ["replace"]}, "stepType"),
        *[(REPLACE | {"from": bad}, "from") for bad in (-1, 0.5, True, "1", None, [1], float("nan"), float("inf"), 3)],
        ({"stepType": "replace", "from": 1}, "to"),
        (REPLACE | {"structure": "yes"}, "structure"),
        (REPLACE | {"slice": []}, "slice"),
        (REPLACE | {"slice": {"content": [{"type": "marquee"}]}}, "slice.content[0]"),
        (REPLACE | {"slice": {"content": [{"type": "paragraph"}], "openStart": 2}}, "slice.openStart"),
        (REPLACE | {"slice": {"content": [{"type": "paragraph"}], "openEnd": -1}}, "slice.openEnd"),
        (AROUND | {"from": 1}, "from"),
        (AROUND | {"gapTo": 5}, "gapTo"),
        (AROUND | {"gapFrom": 3, "gapTo": 2}, "gapFrom"),
        (AROUND | {"insert": 3}, "insert"),
        ({"stepType": "addMark", "from": 1, "to": 2}, "mark"),
        (ADD_MARK | {"mark": {"type": "link", "attrs": {"href": 5}}}, "mark.attrs.href"),
        ({"stepType": "markSet"}, "steps"),
        ({"stepType": "markSet", "steps": [ADD_MARK, REPLACE]}, "steps[1]"),
        ({"stepType": "markSet", "steps": [ADD_MARK | {"to": False}]}, "steps[0].to"),
        ({"stepType": "addNodeMark", "pos": -1, "mark": BOLD}, "pos"),
        (ATTR | {"attr": 5}, "attr"),
        (ATTR | {"value": float("nan")}, "value"),
        ({"stepType": "docAttr", "value": 1}, "attr"),
    ],
)
def test_malformed_json_names_the_field(data, path):
    with pytest.raises(ProsetreeError) as caught:
        Step.from_json(schema, data)
    assert str(caught.value).startswith(f"{path}: ")


@pytest.mark.parametrize("data", [None, "replace", 5, [REPLACE]])
def test_a_step_is_an_object(data):
    with pytest.raises(ProsetreeError, match="must be a JSON object"):
        Step.from_json(schema, data)


def test_a_whole_float_is_a_position():
    assert repr(Step.from_json(schema, REPLACE | {"to": 3.0}).to) == "3"


@pytest.mark.parametrize(
    ("step", "reason"),
    [
        (typed(99, "x"), "out of range"),
        (typed(-1, "x"), "out of range"),
        (typed(0, "x"), "doc cannot start with text"),
        (ReplaceStep(0, 8, Slice.empty), "doc cannot be empty"),
        (ReplaceStep(0, 1, Slice.empty), "do not match"),
        (ReplaceStep(1, 3, Slice.empty, structure=True), "would overwrite"),
        (ReplaceStep(0, 0, piece(b.blockquote(b.bulletList()))), "bulletList cannot be empty"),
        (ReplaceStep(5, 5, piece(schema.text("x", [bold]))), "does not allow the mark bold"),
        (ReplaceStep(1, 1, piece(schema.text("x", [bold, code]))), "cannot be on one node"),
        (ReplaceAroundStep(0, 4, 0, 4, piece(b.bulletList()), 1), "does not fit"),
        (ReplaceAroundStep(0, 8, 1, 5, piece(p()), 1), "same node"),
        (ReplaceAroundStep(0, 99, 0, 4, piece(b.blockquote()), 1), "out of range"),
        (ReplaceAroundStep(0, 4, 0, 4, piece(b.blockquote()), 7), "outside the slice"),
        (AddMarkStep(1, 99, bold), "out of range"),
        (MarkSetStep([AddMarkStep(1, 2, bold), RemoveMarkStep(1, 99, bold)]), "out of range"),
        (AddNodeMarkStep(0, bold), "does not allow the mark bold"),
        (AddNodeMarkStep(1, bold), "other than text"),
        (RemoveNodeMarkStep(8, bold), "no node starts"),
        (AttrStep(4, "language", 5), "expected string or null"),
    ],
)
def test_a_step_that_does_not_fit_fails(step, reason):
    result = step.apply(doc(p("ab"), b.codeBlock("cd")))
    assert result.doc is None
    assert reason in result.failed


def test_nesting_past_the_limit():
    deep = p()
    for _ in range(60):
        deep = b.blockquote(deep)
    step = ReplaceStep(0, 0, piece(deep))
    with use_limits(block_depth=10):
        assert "block_depth" in step.apply(doc(p())).failed
        with pytest.raises(LimitError):
            Step.from_json(schema, step.to_json())


def test_an_attribute_step_without_a_value_sets_the_default():
    step = Step.from_json(schema, {"stepType": "attr", "pos": 0, "attr": "level"})
    assert step.apply(doc(b.heading(level=3))).doc == doc(b.heading())


def test_an_attribute_that_the_node_lacks_is_ignored_as_in_the_browser():
    assert AttrStep(0, "colour", "red").apply(doc(p())).doc == doc(p())


def test_undoing_a_mark_leaves_the_marks_that_were_there():
    inverse = undo(AddMarkStep(1, 4, bold), doc(p("a", b.bold("b"), "c")))
    assert inverse == MarkSetStep([RemoveMarkStep(1, 2, bold), RemoveMarkStep(3, 4, bold)])


def test_undoing_a_mark_brings_back_those_that_it_displaced():
    inverse = undo(AddMarkStep(1, 2, code), doc(p(b.bold("a"))))
    assert inverse == MarkSetStep([RemoveMarkStep(1, 2, code), AddMarkStep(1, 2, bold)])


def test_undoing_keeps_the_order_of_marks_of_one_type():
    first, second = odd.mark("note", {"id": 1}), odd.mark("note", {"id": 2})
    before = o.doc(o.paragraph(odd.text("a", [first, second])).mark([first, second]))
    assert undo(RemoveMarkStep(1, 2, first), before).get_map() == StepMap.empty
    undo(RemoveNodeMarkStep(0, first), before)


def test_undoing_restores_the_mark_of_an_inline_node_with_content():
    undo(RemoveMarkStep(1, 4, odd.mark("em")), o.doc(o.paragraph(o.em(o.ruby("a")))))


def test_undoing_a_node_mark_that_displaced_several():
    undo(AddNodeMarkStep(0, odd.mark("plain")), o.doc(o.em(o.note(o.rule(), id=1))))


def test_undoing_a_structure_step_that_added_content():
    step = ReplaceAroundStep(0, 3, 0, 3, piece(b.blockquote(b.horizontalRule())), 1, structure=True)
    assert not undo(step, doc(p("a"))).structure


def test_undoing_a_join_that_only_the_slice_made_possible():
    bridge = piece(o.paragraph("x"), open_start=1, open_end=1)
    undo(ReplaceStep(3, 6, bridge), o.doc(o.captioned(o.icon(), "a"), o.listing("bc")))


def test_merging():
    assert typed(1, "a").merge(typed(2, "b")) == typed(1, "ab")
    assert typed(1, "a").merge(typed(1, "b")) == typed(1, "ba")
    assert typed(1, "a").merge(typed(3, "b")) is None
    assert AddMarkStep(1, 3, bold).merge(AddMarkStep(3, 5, bold)) == AddMarkStep(1, 5, bold)
    assert AddMarkStep(1, 3, bold).merge(RemoveMarkStep(3, 5, bold)) is None


def test_mapping_moves_a_step_or_drops_it():
    deletion = StepMap([2, 4, 0])
    assert typed(8, "x").map(deletion) == typed(4, "x")
    assert typed(4, "x").map(deletion) is None
    assert AttrStep(2, "level", 1).map(deletion) is None
    marks = MarkSetStep([AddMarkStep(3, 5, bold), AddMarkStep(5, 8, code)])
    assert marks.map(deletion) == MarkSetStep([AddMarkStep(2, 4, code)])


def test_map_bias(monkeypatch):
    assert typed(1, "x").map(StepMap([1, 0, 2])).from_ == 3
    monkeypatch.setattr(ReplaceStep, "MAP_BIAS", -1)
    assert typed(1, "x").map(StepMap([1, 0, 2])).from_ == 1


def test_a_mark_set_holds_only_mark_steps():
    with pytest.raises(TransformError, match="holds AddMarkSteps"):
        MarkSetStep([typed(1, "x")])


@attrs.frozen
class Note(Step):
    text: str

    def apply(self, doc):
        return StepResult.ok(doc)

    def invert(self, doc):
        return self

    def map(self, mapping):
        return self

    def to_json(self):
        return {"stepType": "test.note", "text": self.text}

    @staticmethod
    def from_json(schema, json_data):
        return Note(json_data["text"])


def test_registering_a_step_type(monkeypatch):
    monkeypatch.setattr("prosetree.transform.step._STEP_CLASSES", {})
    step_json_id("test.note", Note)
    assert Step.from_json(schema, Note("hi").to_json()) == Note("hi")
    with pytest.raises(SchemaError, match="already belongs to Note"):
        step_json_id("test.note", ReplaceStep)
    with pytest.raises(SchemaError, match="needs a from_json"):
        step_json_id("test.other", Step)


def test_a_number_too_long_to_print_gets_an_ordinary_answer():
    schema = block_schema()
    with pytest.raises(ProsetreeError, match="huge number"):
        Step.from_json(schema, {"stepType": "replace", "from": -(10**5000), "to": 1})
    step = Step.from_json(schema, {"stepType": "replace", "from": 1, "to": 10**5000})
    assert "out of range" in step.apply(schema.top_node_type.create_and_fill()).failed
