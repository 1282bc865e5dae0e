"""Selections and decorations in random documents, beside ProseMirror's own."""

import json
import subprocess
from pathlib import Path

import pytest

from prosetree.schema import Schema
from prosetree.state import Decoration, DecorationSet, GapSelection, Selection, TextSelection
from prosetree.transform import Step, Transform

pytestmark = pytest.mark.node

HERE = Path(__file__).parent
CASES = 200


@pytest.fixture(scope="module", params=["classic", "blocks", "tiptap"])
def cases(request):
    """Pairs of a recorded case and its transform."""
    path = HERE.parent / "oracle" / "schemas" / f"{request.param}.json"
    schema = Schema(json.loads(path.read_text(encoding="utf-8")))
    found = []
    for case in map(
        json.loads, subprocess.check_output(["node", HERE / "cases.mjs", path, "1", str(CASES)]).splitlines()
    ):
        transform = Transform(schema.node_from_json(case["doc"]))
        for step in case["steps"]:
            transform.step(Step.from_json(schema, step))
        found.append((case, transform))
    assert len(found) == CASES
    return found


def test_searches(cases):
    for case, transform in cases:
        doc = transform.before
        assert [Selection.at_start(doc).to_json(), Selection.at_end(doc).to_json()] == case["ends"]
        for place in case["places"]:
            at, bias = doc.resolve(place["pos"]), place["bias"]
            found = [
                Selection.find_from(at, bias),
                Selection.find_from(at, bias, True),
                Selection.near(at, bias),
                TextSelection.between(at, doc.resolve(place["other"]), bias),
                TextSelection.between(at, at, bias),
            ]
            assert [each and each.to_json() for each in found] == place["found"]


def test_gaps(cases):
    for case, transform in cases:
        doc = transform.before
        assert [pos for pos in range(doc.content.size + 1) if GapSelection.valid(doc.resolve(pos))] == case["gaps"]


def test_selections_and_bookmarks_map_alike(cases):
    for case, transform in cases:
        for each in case["selections"]:
            selection = Selection.from_json(transform.before, each["selection"])
            assert selection.content().to_json() == each["content"]
            assert selection.map(transform.doc, transform.mapping).to_json() == each["mapped"]
            assert (
                selection.get_bookmark().map(transform.mapping).resolve(transform.doc).to_json() == each["bookmarked"]
            )


def decoration(recorded):
    from_, to, spec = recorded["from"], recorded["to"], recorded["spec"]
    if spec["kind"] == "inline":
        sides = {"inclusive_start": spec["inclusiveStart"], "inclusive_end": spec["inclusiveEnd"]}
        return Decoration.inline(from_, to, {}, spec=spec, **sides)
    if spec["kind"] == "node":
        return Decoration.node(from_, to, {}, spec=spec)
    return Decoration.widget(from_, {}, side=spec["side"], spec=spec)


def test_decorations_map_alike(cases):
    for case, transform in cases:
        before = DecorationSet.create(transform.before, map(decoration, case["decorations"]))
        mapped = {each.spec["id"]: [each.from_, each.to] for each in before.map(transform.mapping, transform.doc)}
        assert mapped == {each["spec"]["id"]: each["mapped"] for each in case["decorations"] if each["mapped"]}
