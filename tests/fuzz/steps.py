"""A step's JSON, read, applied to a document, inverted, mapped and written again."""

import json

import prosetree
from prosetree.errors import FormatError
from prosetree.transform import Step, Transform, diff_steps

SCHEMA = prosetree.tiptap_schema()
DOC = prosetree.loads(
    "# a😀\n\n> **b**c\n>\n> - d\n>   - e\n\n---\n\n```\nf\n```\n" + "\ng\n" * 40, "markdown", schema=SCHEMA
)


def seeds():
    bold, types = SCHEMA.mark("bold"), SCHEMA.nodes
    transforms = [
        Transform(DOC).insert(2, SCHEMA.text("x", [bold])),
        Transform(DOC).delete(3, 13),
        Transform(DOC).split(14, 2),
        Transform(DOC).replace(8, 8, DOC.slice(2, 19)),
        Transform(DOC).add_mark(1, 20, bold).remove_mark(1, 9),
        Transform(DOC).set_block_type(1, 9, types["codeBlock"]),
        Transform(DOC).lift(DOC.resolve(7).block_range(), 0),
        Transform(DOC).set_node_attribute(0, "level", 2).set_doc_attribute("a", [{}]),
    ]
    steps = [
        step for each in transforms for step in (*each.steps, each.steps[0].invert(DOC), *diff_steps(DOC, each.doc))
    ]
    others = [{"stepType": name, "pos": 0, "mark": {"type": "bold"}} for name in ("addNodeMark", "removeNodeMark")]
    return [json.dumps(each, separators=(",", ":")).encode() for each in [*(step.to_json() for step in steps), *others]]


def read(data, on_warning):
    try:
        parsed = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise FormatError("no JSON") from error
    step = Step.from_json(SCHEMA, parsed)
    result = step.apply(DOC)
    if result.doc is None:
        return result.failed
    written = result.doc.to_json()
    SCHEMA.node_from_json(written).check()  # read anew, so that nothing that the chunks remember is trusted
    inverse = step.invert(DOC)
    assert inverse.apply(result.doc).doc == DOC
    mapped = step.map(step.get_map())
    return written, step.to_json(), inverse.to_json(), mapped and mapped.to_json()
