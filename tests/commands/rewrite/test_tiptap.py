"""Rewrites of the documents that a real Tiptap editor makes, with lists in cells and whatever else Markdown lacks."""

import json
import subprocess
from pathlib import Path

import pytest

import prosetree
from tests.commands.rewrite.random_edits import ignore
from tests.editors.checking import with_word, words

pytestmark = pytest.mark.node


@pytest.fixture(scope="module")
def documents():
    command = ["node", Path(__file__).parents[2] / "editors" / "record.mjs", "11", "15"]
    lines = subprocess.run(command, capture_output=True, check=True, encoding="utf-8").stdout.split("\n")
    return [json.loads(line)["doc"] for line in lines if line]


def load(data, format):
    return prosetree.loads(data, format, schema=prosetree.tiptap_schema(), on_warning=ignore)


@pytest.mark.parametrize(("format", "options"), [("markdown", {}), ("markdown", {"html": False}), ("text", {})])
def test_one_word_changed_in_an_export_changes_that_word_alone(documents, format, options):
    assert len(documents) == 15
    for doc in documents:
        export = prosetree.dumps(load(doc, "prosemirror"), format, on_warning=ignore, **options)
        for word in words(doc)[::-17]:
            editor, conflicts = prosetree.Editor(load(doc, "prosemirror")), []
            new = load(with_word(export, word, "changed"), format)
            tr = editor.set_content(new, base=load(export, format), on_conflict=conflicts.append)
            assert (len(tr.steps), conflicts) == (1, [])
            assert editor.doc.to_json() == with_word(doc, word, "changed")
