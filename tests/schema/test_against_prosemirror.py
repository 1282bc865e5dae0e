import json
import random
import subprocess
from itertools import pairwise
from pathlib import Path

import pytest

from prosetree import Schema, SchemaError, block_schema
from prosetree.schema import Fragment
from prosetree.testing import BlockBuilders

pytestmark = pytest.mark.node
BLOCKS = block_schema(blocks={"callout": {"content": "inline*"}}, inline={"mention": {}}, marks={"spoiler": {}})


def ask(specs=(), docs=()):
    question = json.dumps({"specs": specs, "blockSpec": BLOCKS.to_json(), "docs": docs})
    script = Path(__file__).with_name("content_answers.mjs")
    return json.loads(subprocess.run(["node", script], input=question.encode(), capture_output=True, check=True).stdout)


def random_expression(rng, depth):
    def part():
        term = f"({random_expression(rng, depth - 1)})" if depth and rng.random() < 0.35 else rng.choice("abcgwn")
        return term + rng.choice(["", "", "", "?", "*", "+", "{2}", "{1,2}", "{0,2}", "{1,}", "{0,}", "{2,}", "?+"])

    return " | ".join(" ".join(part() for _ in range(rng.randint(1, 2))) for _ in range(rng.choice([1, 1, 2])))


def describe(schema, match, depth):
    filling = match.fill_before(Fragment.empty, True)
    wrappings = [match.find_wrapping(kind) for kind in schema.nodes.values()]
    return [
        match.valid_end,
        filling and [node.type.name for node in filling],
        [found and [kind.name for kind in found] for found in wrappings],
        [[edge.type.name, describe(schema, edge.next, depth - 1) if depth else None] for edge in match.next],
    ]


def test_content_expressions_give_the_same_edges_fillings_and_wrappings():
    rng = random.Random(7)
    others = {"a": {"group": "g"}, "b": {"group": "g"}, "c": {}, "w": {"content": "c+"}, "n": {"attrs": {"x": {}}}}
    specs = [{"nodes": {"doc": {"content": random_expression(rng, 2)}, **others, "text": {}}} for _ in range(600)]
    for spec, want in zip(specs, ask(specs)["states"], strict=True):
        try:
            schema = Schema(spec)
            got = describe(schema, schema.top_node_type.content_match, 3)
        except SchemaError:
            got = None
        assert got == want, spec["nodes"]["doc"]


def test_the_exported_block_schema_loads_and_agrees_on_json_and_differences():
    b = BlockBuilders(BLOCKS)
    table = b.table(b.tableRow(b.tableHeader("h", colspan=2)), b.tableRow(), columnWidths=[50, 50])
    built = [
        b.doc(b.callout(b.spoiler("x"), b.mention(), b.hardBreak()), table, b.ol("a", start=3), frontMatter="a: 1"),
        *[b.doc(text) for text in ("a😀b", "a😁b", "a🈀b", "a😀b", "a😀😀b", "ab")],
    ]
    docs = [doc.to_json() for doc in built]
    docs[-1]["content"][0]["content"][0]["content"][0]["content"] *= 2
    ours = [BLOCKS.node_from_json(doc) for doc in docs]
    answer = ask(docs=docs)
    assert answer["docs"] == [doc.to_json() for doc in ours]
    contents = [doc.content for doc in ours]
    assert answer["diffs"] == [
        [one.find_diff_start(other), one.find_diff_end(other)] for one, other in pairwise(contents)
    ]
