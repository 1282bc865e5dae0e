"""A block type is one definition: all formats and the editor cope with it before it has any rule."""

import json
from pathlib import Path

import pytest

import prosetree
from prosetree import Block, Editor
from prosetree.conversions import from_blocks, to_blocks
from prosetree.conversions.registry import FORMATS
from prosetree.schema.blocks import definitions, spec
from prosetree.testing import without_ids

RECORDING = {"content": "inline*", "caption": True, "urls": {"url": "link"}, "attrs": {"url": {"default": ""}}}
SAMPLE = Block("recording", "Interview", props={"url": "/a.mp3"})


@pytest.fixture(params=["a user's", "built in"])
def schema(request, monkeypatch):
    if request.param == "a user's":
        yield prosetree.block_schema(blocks={"recording": RECORDING})
        return
    usual = prosetree.block_schema()
    monkeypatch.setitem(definitions.BLOCKS, "recording", RECORDING)
    extended = spec._extended({}, {}, {})
    monkeypatch.setattr(spec, "_default_schema", lambda: extended)
    yield extended
    assert "recording" not in usual.nodes


@pytest.mark.parametrize("format", FORMATS)
def test_a_format_holds_it_or_keeps_its_text_and_warns(schema, format):
    doc, warnings = from_blocks([SAMPLE], schema=schema), []
    back = prosetree.loads(prosetree.dumps(doc, format, on_warning=warnings.append), format, schema=schema)
    if format in ("prosemirror", "blocks", "editor-html", "outline", "yjs"):
        assert (without_ids(back), warnings) == (without_ids(doc), [])
    assert "Interview" in back.text_content
    assert warnings or without_ids(back) == without_ids(doc)


def test_blocknote_is_never_given_a_built_in_type_that_it_lacks(schema):
    [block] = json.loads(prosetree.dumps(from_blocks([SAMPLE], schema=schema), "blocknote", on_warning=id))
    assert block["type"] == ("paragraph" if "recording" in definitions.BLOCKS else "recording")


def test_editor_markup_shows_its_address_unless_that_is_a_script(schema):
    def written(url):
        doc = from_blocks([Block("recording", props={"url": url})], schema=schema)
        return prosetree.dumps(doc, "editor-html", on_warning=id)

    assert 'href="/a.mp3"' in written("/a.mp3")
    assert "javascript" not in written("javascript:alert(1)")


@pytest.mark.parametrize("caption", [True, False])
def test_words_copied_from_a_caption_do_not_take_the_block_with_them(caption):
    schema = prosetree.block_schema(blocks={"recording": {**RECORDING, "caption": caption}})
    editor = Editor(from_blocks([SAMPLE, Block("paragraph", "Next")], schema=schema))
    editor.select(5, 17)
    assert editor.copy().slice.content.child(0).child(0).type.name == ("paragraph" if caption else "recording")


def test_a_schema_stored_before_a_type_was_built_in_takes_a_substitute(monkeypatch):
    stored = prosetree.Schema(json.loads((Path(__file__).parents[2] / "samples/v1/schema.json").read_text()))
    monkeypatch.setitem(definitions.BLOCKS, "recording", RECORDING)
    warnings = []
    [block] = to_blocks(from_blocks([SAMPLE], schema=stored, on_warning=warnings.append))
    assert (block.type, block.text) == ("paragraph", "/a.mp3\nInterview")
    assert [warning.code for warning in warnings] == ["changed-block"]
    assert definitions.has_caption(stored.nodes["image"])


@pytest.mark.parametrize("urls", [["url"], {"src": "link"}, {"url": True}])
def test_wrong_urls_are_refused(urls):
    with pytest.raises(prosetree.SchemaError, match="the urls of recording must map"):
        prosetree.block_schema(blocks={"recording": {**RECORDING, "urls": urls}})
