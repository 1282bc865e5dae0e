from typing import Any, Literal

from prosetree.schema import Node, Schema
from prosetree.transform import Mapping, Step, Transform, can_split

spec: dict[str, Any] = {"nodes": {"doc": {"content": "paragraph+"}, "paragraph": {"content": "text*"}, "text": {}}}
schema: Schema[Any, Any] = Schema(spec)
named: Schema[Literal["doc", "paragraph", "text"], str] = Schema[Any, Any](spec)
assert named is schema


def applied(schema: Schema[Any, Any], doc: Node, data: dict[str, Any]) -> Node:
    result = Step.from_json(schema, data).apply(doc)
    if result.doc is None:
        raise ValueError(result.failed)
    return result.doc


doc = schema.node("doc", None, [schema.node("paragraph", None, [schema.text("Hello")])])
assert can_split(doc, 3, depth=None)
tr = Transform(doc).split(3, depth=None, types_after=None)
assert applied(schema, doc, tr.steps[0].to_json()).child_count == 2
assert tr.join(4, depth=None).doc == doc
assert doc.resolve(3).start(depth=None) == doc.resolve(3).end(None) - 5
assert Mapping(tr.mapping.maps[:1], None, None, None).map(4) == 6
