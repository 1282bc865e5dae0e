"""The guide's JavaScript in a real Tiptap editor, beside its Python."""

import json
import runpy
import subprocess
from pathlib import Path

import pytest

import prosetree
from tests.guides.pages import javascript_of, save_files
from tests.manual import start

HTML = '<aside class="note" data-tone="warning"><p>Back up <strong>first</strong>.</p></aside><p>Then go.</p>'


@pytest.mark.node
def test_the_written_schema_and_the_exported_one_both_give_the_editors_html(tmp_path, monkeypatch):
    extension, exporting = javascript_of("custom-node.md")
    exporter, _ = start("prosetree export-schema").communicate()
    command = ["node", Path(__file__).with_name("custom_node.mjs"), extension, exporter, exporting, HTML]
    editor = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True, timeout=120).stdout)
    assert editor["html"] == HTML

    monkeypatch.chdir(tmp_path)
    save_files("custom-node.md", tmp_path)
    Path("schema.json").write_text(editor["schema"], encoding="utf-8")
    for module in "my_schema.py", "exported_schema.py":
        doc = prosetree.loads(editor["json"], "prosemirror", schema=runpy.run_path(module)["schema"])
        assert prosetree.dumps(doc, "editor-html") == HTML
