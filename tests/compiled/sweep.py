"""Calls the engine's public functions with bad arguments, and prints a line with the outcome of each call.

    python -m tests.compiled.sweep [NAME...]       all of them, or the classes and functions with these names

Each call has good arguments, chosen by the parameter's name, but for one. The call is printed before it is made, so the
last line of a crash names it.
"""

import copy
import inspect
import pickle
import re
import sys

import prosetree
from prosetree import schema as model
from prosetree import state, transform
from prosetree.errors import ProsetreeError
from prosetree.schema import ContentMatch, Fragment, Mark, Node, NodeType, ResolvedPos, Slice

SCHEMA = prosetree.basic_schema()
EM = SCHEMA.mark("em")
TEXT = SCHEMA.text("a😀b")
PARAGRAPH = SCHEMA.node("paragraph", None, [TEXT, SCHEMA.text("c", [EM])])
DOC = SCHEMA.node("doc", None, [PARAGRAPH, SCHEMA.node("blockquote", None, PARAGRAPH)])
WIDE = SCHEMA.node("doc", None, [PARAGRAPH] * 40)
SLICE = Slice(Fragment.from_(SCHEMA.text("x")))
MAP = transform.StepMap([1, 1, 2])
CLASSES = [Node, Fragment, Slice, ResolvedPos, ContentMatch, NodeType, Mark, transform.ReplaceStep, transform.StepMap]


class Number(int):
    pass


class Text(str):
    pass


BAD = {
    **{repr(value): value for value in (None, True, -1, 1.0, 1.5, "", "1", b"1", [], [None], (1,), {}, {"type": 1})},
    **{f"{sign}2**{power}+1": int(f"{sign}1") * 2**power + 1 for sign in ("", "-") for power in (32, 64)},
    "2**63-1": 2**63 - 1,
    "-2**63": -(2**63),
    "nan": float("nan"),
    "Number(1)": Number(1),
    "Text": Text("em"),
    "node": PARAGRAPH,
    "text": TEXT,
    "fragment": DOC.content,
    "slice": SLICE,
    "mark": EM,
    "type": DOC.type,
    "resolved": DOC.resolve(2),
    "[mark]": [EM],
    "[node]": [TEXT],
    "class": Node,
    **{f"Slice(open={depth!r})": Slice(DOC.content, depth, depth) for depth in (-1, 2**64, None, 1.0, "1")},
}


def by_name(**values):
    return {name: value for names, value in values.items() for name in names.split("__")}


GOOD = by_name(
    doc=DOC,
    pos__index__n__start__start_index__start_pos__node_start__other_pos__depth__open_start__open_end=1,
    assoc__bias__direction__gap_from__gap_to__m=1,
    to__end=2,
    insert__beyond__mirrors=0,
    marks__a__b=[EM],
    mark=EM,
    mark_type=EM.type,
    content__fragment__frag__after__replacement=PARAGRAPH.content,
    node__parent=PARAGRAPH,
    nodes__array=[TEXT],
    slice=SLICE,
    schema=SCHEMA,
    type__node_type__parent_type__target=PARAGRAPH.type,
    mapping__map=MAP,
    maps=[MAP],
    ranges=(),
    text__attr__group__message__block_separator__leaf_text__name="em",
    f__pred=lambda *arguments: True,
    range_=DOC.resolve(9).block_range(),
    step=transform.ReplaceStep(1, 2, SLICE),
    steps__wrappers=[],
    anchor__head__before=DOC.resolve(1),
    old__new=DOC,
)
GOOD["from_"] = 1


def receivers():
    """Return new objects whose methods are to be called."""
    steps = [
        transform.ReplaceStep(1, 2, SLICE),
        transform.ReplaceAroundStep(7, 16, 8, 15, Slice.empty, 0, True),
        transform.AddMarkStep(1, 2, EM),
        transform.AttrStep(0, "level", 1),
    ]
    values = [DOC, WIDE, TEXT, PARAGRAPH.content, WIDE.content, DOC.slice(2, 10), EM, EM.type, PARAGRAPH.type, SCHEMA]
    places = [DOC.resolve(2), DOC.type.content_match, PARAGRAPH.type.content_match, state.TextSelection.create(DOC, 1)]
    return [*values, *places, *steps, MAP, transform.Mapping([MAP, MAP.invert()], [0, 1]), transform.Transform(DOC)]


def outcome(function, *arguments, **named):
    """Return what a call gives. Python's own errors for a wrong type are told in other words by each build."""
    try:
        result = function(*arguments, **named)
        if isinstance(result, transform.Step):
            result = result, result.apply(DOC), result.get_map()
        said = f"= {result.doc if isinstance(result, transform.Transform) else result!r}"
    except ProsetreeError as error:
        said = f"{type(error).__name__}: {error}"
    except Exception as error:
        said = type(error).__name__
    return ascii(re.sub(r"0x[0-9a-f]+", "", said))[1:-1]


def report(label, function, *arguments, **named):
    print(label, end=" -> ", flush=True)
    print(outcome(function, *arguments, **named))


def sweep(label, make_function, own):
    """Call a function with each bad value in each place. `own` is what to give as `other`, and its JSON as JSON."""
    good = GOOD | {"other": own, "json_data": getattr(own, "to_json", dict)()}
    parameters = [
        each for each in inspect.signature(make_function()).parameters.values() if "VAR" not in each.kind.name
    ]
    usual = {each.name: good.get(each.name) for each in parameters if each.name in good or each.default is each.empty}
    for parameter in parameters:
        for name, value in BAD.items():
            report(f"{label}({parameter.name}={name})", make_function(), **usual | {parameter.name: value})


def public_members(cls):
    return [name for name in dir(cls) if not name.startswith("_")]


def sweep_half_made(cls):
    """Use an object that only `__new__` has made. The builds may differ in how that fails, so that is not printed."""
    print(f"{cls.__name__}.__new__", flush=True)
    empty = cls.__new__(cls)
    for use in repr, str, hash, list, len, reversed, copy.copy, pickle.dumps, Fragment.from_, Slice, ResolvedPos:
        outcome(use, empty)
    for receiver in [*receivers(), empty]:
        outcome(lambda one, other: (one == other, other == one), receiver, empty)
        for name in public_members(type(receiver)):
            outcome(getattr, receiver, name)
            if inspect.isroutine(getattr(type(receiver), name)):
                names = list(inspect.signature(getattr(receiver, name)).parameters)
                for place in [None, *names]:
                    outcome(getattr(receiver, name), *[empty if each == place else GOOD.get(each) for each in names])


def main(wanted):
    def is_wanted(name):
        return not wanted or name in wanted

    for index, receiver in enumerate(receivers()):
        cls = type(receiver)
        for name in public_members(cls) if is_wanted(cls.__name__) else ():
            if inspect.isroutine(getattr(receiver, name)):
                is_mutable = isinstance(receiver, transform.Transform | transform.Mapping)
                bound = getattr(receiver, name)
                fresh = (lambda i=index, n=name: getattr(receivers()[i], n)) if is_mutable else (lambda b=bound: b)
                sweep(f"{cls.__name__}#{index}.{name}", fresh, receiver)
    for module in model, transform:
        for name in filter(is_wanted, module.__all__):
            value = getattr(module, name)
            is_made_by_users = value in (Fragment, Slice) or name.endswith(("Step", "Map", "Mapping", "Result"))
            if is_made_by_users or (inspect.isroutine(value) and name not in ("step_json_id", "block_schema")):
                sweep(name, lambda value=value: value, DOC)
    for cls in CLASSES:
        if is_wanted(cls.__name__):
            sweep_half_made(cls)


if __name__ == "__main__":
    main(sys.argv[1:])
