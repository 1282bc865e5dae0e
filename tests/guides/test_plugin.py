"""The guide's plugin, under the kinds of edit that the guide promises."""

import runpy

import pytest

import prosetree
from tests.guides.pages import save_files

CARD, HIDDEN = "1111-2222-3333-4444", "(card ending in 4444)"


@pytest.mark.parametrize("schema", [prosetree.tiptap_schema, prosetree.blocknote_schema])
def test_numbers_are_hidden_when_typed_pasted_or_rewritten(schema, tmp_path):
    save_files("plugin.md", tmp_path)
    editor = prosetree.Editor(schema=schema(), plugins=[runpy.run_path(str(tmp_path / "cards.py"))["hide_cards"]])

    editor.type(f"Use {CARD} now\n")
    editor.paste(markdown=f"- a {CARD}\n- b {CARD} or {CARD}")
    editor.set_content(editor.loads(f"{CARD}\n\n" + editor.dumps("markdown").replace("now", CARD), "markdown"))

    lines = [HIDDEN, f"Use {HIDDEN} {HIDDEN}", f"a {HIDDEN}", f"b {HIDDEN} or {HIDDEN}"]
    assert [block.text for block in prosetree.walk_blocks(editor.doc) if block.text] == lines
