"""A schema without blocks, and states written as documents with `<a>` at the anchor and `<b>` at the head."""

import json
from pathlib import Path

from prosetree.schema import Schema
from prosetree.state import EditorState, TextSelection
from prosetree.testing import Builders, tags

schema = Schema(json.loads((Path(__file__).parents[1] / "oracle/schemas/classic.json").read_text(encoding="utf-8")))
b = Builders(schema)
doc, p, quote, rule, em = b.doc, b.paragraph, b.blockquote, b.rule, b.em


def marked_selection(document):
    at = tags(document)
    return TextSelection.create(document, at["a"], at.get("b")) if "a" in at else None


def state_of(document, *plugins):
    return EditorState.create(document, selection=marked_selection(document), plugins=plugins)


def assert_is(state, document):
    """Compare a state or a transaction with a document, and with the selection that is marked in it, if one is."""
    assert state.doc == document
    assert state.selection == (marked_selection(document) or state.selection)
