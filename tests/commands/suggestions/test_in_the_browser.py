"""The real prosemirror-suggest-changes resolves our suggestions as we do, also after they went through Yjs."""

import json
import re
import subprocess
from base64 import b64decode, b64encode
from pathlib import Path

import pytest

import prosetree
from tests.commands.suggestions.cases import CASES, SCHEMAS, accepted, changes, markdown, rejected, rewrites, suggest

pytestmark = pytest.mark.node
EDITORS = Path(__file__).parents[2] / "editors"


def run(script, request):
    command = ["node", EDITORS / script]
    result = subprocess.run(command, input=json.dumps(request), capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


def resolved(schema, docs, **options):
    return run("suggestions.mjs", {"schema": schema.to_json(), "docs": docs, **options})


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


@pytest.mark.parametrize("name", ["tiptap", "blocknote"])
@pytest.mark.parametrize("accepts", [True, False])
def test_a_mounted_editor_shows_keeps_and_resolves_suggestions_in_yjs(name, accepts):
    old, new = "Pay Ann now\n\n- one\n- two\n\nTitle\n\nEnd\n", "Pay Bob now\n\n- one\n\n## Title\n\nNew\n\nEnd\n"
    doc, conflicts = suggest(markdown(old, name), markdown(new, name), "text")
    request = {"editor": name, "update": b64encode(prosetree.dumps(doc, "yjs")).decode(), "accepts": accepts}
    answer = run("suggestions_in_yjs.mjs", request)
    typed, decided = (
        prosetree.loads(b64decode(answer[key]), "yjs", schema=SCHEMAS[name]) for key in ("typed", "decided")
    )
    assert not conflicts
    assert re.search(r"<del[^>]*>Ann</del><ins[^>]*>Bob</ins>", answer["shown"])
    assert changes(typed) == changes(doc)  # The marks on text are all there, and the editor's own on a block is not.
    assert prosetree.dumps(decided, "markdown") == "!" + (new if accepts else old)
