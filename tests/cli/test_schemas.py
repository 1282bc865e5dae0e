"""`--schema`, `--to-schema`, and telling a document's schema without them."""

import json
from pathlib import Path

import pytest

import prosetree

SOURCE = "# Plan\n\n- one\n- **two**\n"
SCHEMAS = {
    "tiptap": prosetree.tiptap_schema(),
    "blocknote": prosetree.blocknote_schema(),
    "basic+lists": prosetree.basic_schema(lists=True),
}
MINE = prosetree.tiptap_schema(nodes={"card": {"group": "block"}})


def store(name, schema):
    doc = prosetree.loads(SOURCE, "markdown", schema=schema)
    Path(name).write_text(prosetree.dumps(doc, "prosemirror"))
    return doc


@pytest.mark.parametrize("name", SCHEMAS)
def test_a_preset_is_named_for_writing_and_detected_for_reading(run, name):
    assert run("convert", "-", "--schema", name, "--to", "prosemirror", "-o", "a.json", stdin=SOURCE.encode())[0] == 0
    prosetree.loads(Path("a.json").read_text(), "prosemirror", schema=SCHEMAS[name])
    assert run("convert", "a.json", "--to", "markdown") == (0, SOURCE, [])
    assert run("convert", "a.json", "--schema", name, "--to", "markdown") == (0, SOURCE, [])
    assert '"two" [' in run("tree", "a.json")[1]


@pytest.mark.parametrize("name", ["tiptap", "basic+lists", "blocknote"])
def test_the_steps_of_a_diff_apply_to_the_document_as_it_is_stored(run, name):
    doc = store("old.json", SCHEMAS[name])
    Path("new.md").write_text(SOURCE.replace("one", "uno"))
    assert run("diff", "old.json", "new.md", "--steps", "-o", "steps.json") == (0, "", [])
    assert len(json.loads(Path("steps.json").read_text())) == 1
    assert run("apply", "old.json", "steps.json")[1].strip() == prosetree.dumps(doc, "prosemirror").replace(
        "one", "uno"
    )


@pytest.mark.parametrize("name", SCHEMAS)
def test_the_schema_of_a_yjs_update_is_detected(run, name):
    Path("a.yjs").write_bytes(prosetree.dumps(store("a.json", SCHEMAS[name]), "yjs"))
    assert run("convert", "a.yjs", "--to", "markdown") == (0, SOURCE, [])


def test_a_document_moves_to_another_schema(run):
    store("a.json", SCHEMAS["tiptap"])
    status, out, err = run("convert", "a.json", "--to-schema", "blocknote", "--to", "prosemirror")
    assert (status, err) == (0, [])
    assert prosetree.dumps(prosetree.loads(out, "prosemirror", schema=SCHEMAS["blocknote"]), "markdown") == SOURCE


def test_a_schema_comes_from_a_file_or_a_module(run):
    card = b'{"type": "doc", "content": [{"type": "card"}]}'
    Path("tiptap").write_text(json.dumps(MINE.to_json()))
    assert "types of its own (card)" in run("check", "-", stdin=card)[2][0]
    assert run("check", "-", "--schema", "tiptap", stdin=card)[0] == 0
    assert run("check", "-", "--schema", "tests.cli.test_schemas:MINE", stdin=card)[0] == 0


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("tipap", "the presets are blocks, tiptap"),
        ("basic+list", "unknown option of the schema basic 'list'; did you mean 'lists'"),
        ("json:dumps", "expected a Schema"),
        ("basic", "--schema tiptap"),
    ],
)
def test_a_wrong_schema_is_explained(run, value, message):
    store("a.json", SCHEMAS["tiptap"])
    status, _, [error] = run("check", "a.json", "--schema", value)
    assert (status, message in error) == (1, True), error
