import pytest
from hypothesis import given, settings

from prosetree import Block, Editor, Link, loads, tiptap_schema
from prosetree.conversions import from_blocks
from prosetree.inspection import notebook
from prosetree.testing.strategies import documents
from tests.inspection.schemas import SCHEMAS


def test_a_document_and_an_editor_show_as_html(schema):
    doc = loads("# Title\n\n**bold**", "md", schema=schema)
    assert "<h1>Title</h1><p><strong>bold</strong></p>" in doc._repr_html_()
    assert "<h1>Title</h1>" in Editor(doc)._repr_html_()
    assert "Only the beginning" not in doc._repr_html_()


def test_nothing_that_runs_is_shown_and_nothing_is_logged(caplog):
    raw = Block("unknown", props={"name": "html.preserved", "data": {"rawHtml": "<img src=x onerror=alert(1)>"}})
    html = from_blocks([Block("paragraph", ["<script>", Link("javascript:alert(1)", "x")]), raw])._repr_html_()
    assert "&lt;script&gt;" in html
    assert "alert" not in html
    assert not caplog.records


@pytest.mark.parametrize("source", ["word " * 20_000, ("word " * 100 + "\n\n") * 200], ids=["one block", "many"])
def test_only_the_beginning_of_a_long_document_is_shown(schema, source):
    html = loads(source, "txt", schema=schema)._repr_html_()
    assert 15_000 < len(html) < 25_000
    assert "Only the beginning is shown, about 1" in html or "about 20%" in html


def test_huge_attributes_do_not_flood():
    def image(size):
        return Block("image", props={"url": "data:image/png;base64," + "A" * size})

    assert len(from_blocks([image(1_000_000), Block("paragraph", "after")])._repr_html_()) < 1_000
    assert 100_000 < len(from_blocks([image(100_000)] * 30)._repr_html_()) < 510_000


def test_other_nodes_and_invalid_documents_are_left_to_repr():
    schema = tiptap_schema()
    assert schema.text("a")._repr_html_() is None
    assert schema.nodes["doc"].create(None, schema.text("a"))._repr_html_() is None


@pytest.mark.parametrize("name", SCHEMAS)
def test_a_document_shows_wherever_it_is_cut(name, monkeypatch):
    @settings(max_examples=8)
    @given(documents(SCHEMAS[name]))
    def check(doc):
        for end in range(1, min(doc.content.size, 12)):
            monkeypatch.setattr(notebook, "_POSITIONS", end)
            assert doc._repr_html_().startswith("<div")

    check()
