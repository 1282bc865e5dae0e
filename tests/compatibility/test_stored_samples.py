"""What earlier releases wrote opens whole. The files in tests/samples are never changed."""

import json

import pytest

import prosetree
from prosetree.conversions.registry import FORMATS
from prosetree.state import EditorState
from prosetree.testing import without_ids
from prosetree.transform import Step
from tests.compatibility.record_samples import SAMPLES, WITHOUT_IDS

RELEASES = sorted(path.parent for path in SAMPLES.glob("*/steps.json"))
DOCUMENTS = sorted(SAMPLES.glob("*/document.*"))


def stored(path):
    return json.loads(path.read_text(encoding="utf-8"))


def as_far_as_in(old, new):
    """Return the JSON `new` without the attributes that `old` did not have yet."""
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return list(map(as_far_as_in, old, new))
    if isinstance(old, dict) and isinstance(new, dict):
        known = {key: as_far_as_in(old.get(key), value) for key, value in new.items() if key != "attrs"}
        return known | ({"attrs": {key: new["attrs"][key] for key in old["attrs"]}} if "attrs" in old else {})
    return new


def assert_whole(doc, expected):
    assert as_far_as_in(expected, doc.to_json()) == expected


def test_every_format_has_a_sample():
    assert {path.name.split(".")[1] for path in DOCUMENTS} == set(FORMATS)


@pytest.mark.parametrize("path", DOCUMENTS, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_stored_document_opens(path):
    format = path.name.split(".")[1]
    doc = prosetree.loads(path.read_bytes(), format, on_warning=lambda warning: pytest.fail(str(warning)))
    assert_whole(without_ids(doc) if format in WITHOUT_IDS else doc, stored(path.with_name(f"expected.{format}.json")))


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
@pytest.mark.parametrize("its_own_schema", [False, True])
def test_stored_steps_apply(release, its_own_schema):
    schema = prosetree.Schema(stored(release / "schema.json")) if its_own_schema else prosetree.block_schema()
    doc, log = schema.node_from_json(stored(release / "document.prosemirror.json")), stored(release / "steps.json")
    for step in log["steps"]:
        doc = Step.from_json(schema, step).apply(doc).doc
    assert len({step["stepType"] for step in log["steps"]}) >= 9
    assert_whole(doc, log["result"])


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_a_stored_state_opens(release):
    data = stored(release / "state.json")
    state = EditorState.from_json(prosetree.block_schema(), data)
    assert state.selection.to_json() == data["selection"]
    assert_whole(state.doc, data["doc"])
