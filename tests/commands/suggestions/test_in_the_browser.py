"""The real prosemirror-suggest-changes resolves our suggestions as we do, also after they went through Yjs."""

import json
import subprocess
from base64 import b64encode
from pathlib import Path

import pytest

import prosetree
from tests.commands.suggestions.cases import CASES, SCHEMAS, accepted, rejected, rewrites, suggest

pytestmark = pytest.mark.node
SCRIPT = Path(__file__).parents[2] / "editors" / "suggestions.mjs"


def resolved(schema, docs, **options):
    request = json.dumps({"schema": schema.to_json(), "docs": docs, **options})
    return json.loads(
        subprocess.run(["node", SCRIPT], input=request, capture_output=True, text=True, check=True).stdout
    )


def ends_with_a_marked_block(doc):
    """The package fails on these, whoever made them. They are made only where text cannot carry the mark."""
    return any(mark.type.name in ("insertion", "deletion") for mark in doc.last_child.marks)


@pytest.mark.parametrize("name", SCHEMAS)
@pytest.mark.parametrize("how", [True, "text"])
def test_the_package_accepts_and_rejects_to_the_same_documents(name, how):
    schema, docs = SCHEMAS[name], []
    for old, new, newer in rewrites(name, 3 * CASES):
        once = suggest(old, new, how)[0]
        docs += [once, suggest(once, newer, how)[0]]
    docs = [doc for doc in docs if not ends_with_a_marked_block(doc)]
    assert len(docs) > 3 * CASES
    if how == "text":
        updates = [b64encode(prosetree.dumps(doc, "yjs", fragment="f")).decode() for doc in docs]
        binding = "y-tiptap" if "tiptap" in name else "y-prosemirror"
        answers = resolved(schema, updates, binding=binding, fragment="f", ownMarks=name == "blocknote")
    else:
        answers = resolved(schema, [doc.to_json() for doc in docs], ownMarks=name == "blocknote")
    for doc, answer in zip(docs, answers, strict=True):
        assert schema.node_from_json(answer["accepted"]) == accepted(doc), doc
        assert schema.node_from_json(answer["rejected"]) == rejected(doc), doc
