import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import Phase, find, given, settings

from prosetree.errors import SchemaError
from prosetree.schema import Schema, block_schema
from prosetree.schema.presets.basic import basic_schema
from prosetree.schema.presets.blocknote import blocknote_schema
from prosetree.schema.presets.tiptap import tiptap_schema
from prosetree.testing import strategies
from tests.marks import slow_except


def only_five(value):
    if value != 5:
        raise ValueError("not five")


# It has required attributes, names first a type that contains itself, and has types that cannot be made at all.
DEMANDING = {
    "doc": {"content": "title section (section | endless | picky | picture)+"},
    "title": {"content": "text*"},
    "section": {"content": "section | line"},
    "line": {"content": "(text | note)*"},
    "note": {"inline": True, "content": "(note | text)*"},
    "picture": {"attrs": {"src": {}, "tags": {"constraint": {"listOf": "string"}}}},
    "endless": {"content": "endless"},
    "picky": {"attrs": {"size": {"validate": only_five}}},
    "text": {},
}
SCHEMAS = {
    "blocks": block_schema(),
    "tiptap": tiptap_schema(),
    "blocknote": blocknote_schema(),
    "basic": basic_schema(lists=True, tables=True),
    "demanding": Schema({"nodes": DEMANDING}),
}


def nodes_of(doc):
    found = [doc]
    doc.descendants(lambda node, *_: found.append(node))
    return found


def examples(strategy):
    found = []
    given(strategy)(lambda each: found.append(each) and None)()
    return found


@pytest.mark.parametrize("name", slow_except(SCHEMAS, "blocks", "demanding"))
def test_documents_are_valid_and_use_most_of_any_schema(name):
    schema = SCHEMAS[name]
    docs = examples(strategies.documents(schema))
    for doc in docs:
        schema.node_from_json(doc.to_json()).check()
    nodes = [node for doc in docs for node in nodes_of(doc)]
    assert len({node.type for node in nodes}) >= 0.7 * len(schema.nodes)
    drawn = {mark.type.name for node in nodes for mark in node.marks}
    assert drawn == schema.marks.keys() - {"insertion", "deletion", "modification"}
    assert max(doc.content.size for doc in docs) > 60


def test_attributes_that_the_schema_leaves_open_get_values_that_suit_their_names():
    attrs = {"level": {}, "src": {}, "open": {"default": False}}
    schema = Schema({"nodes": {"doc": {"content": "box*"}, "box": {"attrs": attrs}, "text": {}}})
    boxes = [box for doc in examples(strategies.documents(schema)) for box in doc]
    assert {box.attrs["level"] for box in boxes} == {1, 2, 3, 4, 5, 6}
    assert all(box.attrs["src"].startswith(("https://", "/")) for box in boxes)
    assert {repr(box.attrs["open"]) for box in boxes} == {"False", "True"}


def test_a_schema_without_a_possible_document_is_named():
    schema = Schema({"nodes": DEMANDING | {"doc": {"content": "endless"}}})
    with pytest.raises(SchemaError, match="no doc can be made up"):
        examples(strategies.documents(schema))


@pytest.mark.slow
@pytest.mark.parametrize("documents", [strategies.block_documents(), strategies.documents(block_schema())])
def test_a_failure_shrinks_to_little_more_than_its_cause(documents):
    def has_bold_text(doc):
        return any(node.is_text and mark.type.name == "bold" for node in nodes_of(doc) for mark in node.marks)

    doc = find(documents, has_bold_text, settings=settings(phases=[Phase.generate, Phase.shrink]))
    assert len(nodes_of(doc)) <= 9  # The least is five.
    assert doc.text_content == "a"


@pytest.mark.slow
def test_the_examples_depend_on_neither_the_hash_seed_nor_what_is_imported():
    def drawn(hash_seed, module):
        program = f"""
import tests.conftest, {module}
from hypothesis import given, strategies as st
from prosetree import block_schema
from prosetree.testing.strategies import block_documents, slices

@given(block_documents(), slices(block_schema()), st.integers(0, 70_000))
def show(doc, piece, number):
    print(ascii([doc.text_content, piece.to_json(), number]))
show()
"""
        environment = {**os.environ, "PYTHONHASHSEED": hash_seed}
        return subprocess.check_output([sys.executable, "-c", program], cwd=Path(__file__).parents[2], env=environment)

    assert drawn("1", "prosetree") == drawn("2", "prosetree.conversions.html, prosetree.collab")
