"""The guide's function, with models that answer well and badly."""

import runpy

import pytest

import prosetree
from prosetree.collab import Authority, open_store
from tests.guides.pages import save_files

SOURCE = '<p style="text-align: center">Pay <span style="color: red">Ann</span> by Monday.</p><p>Thanks.</p>'


@pytest.fixture(params=[prosetree.tiptap_schema, prosetree.blocknote_schema])
def authority(request):
    with Authority(open_store("sqlite:///:memory:"), request.param()) as authority:
        authority.create("memo", prosetree.loads(SOURCE, "html", schema=authority.schema), sync="yjs")
        yield authority


@pytest.fixture
def edit(authority, tmp_path):
    save_files("language-model.md", tmp_path)
    edit_with_model = runpy.run_path(str(tmp_path / "assistant.py"))["edit_with_model"]
    return lambda model: edit_with_model(authority, "memo", "Improve it.", model)


def document_in(prompt):
    return prompt[prompt.rindex("<document>") :]


def test_an_answer_that_changes_nothing_stores_nothing(authority, edit):
    assert edit(document_in) == []
    assert authority.load("memo").version == 0


def test_an_answer_that_was_cut_short_stores_nothing(authority, edit):
    with pytest.raises(ValueError, match="whole document"):
        edit(lambda prompt: document_in(prompt)[:-25])
    assert authority.load("memo").version == 0


def test_a_person_wins_a_conflict_and_the_rest_of_the_answer_arrives(authority, edit):
    def model(prompt):
        editor = prosetree.Editor(authority.load("memo").doc)
        editor.replace_text("Monday", "Tuesday")
        authority.rewrite("memo", editor.doc, user="ann")
        return document_in(prompt).replace("Monday", "Friday").replace("Thanks", "Cheers")

    [conflict] = edit(model)
    assert (conflict.base, conflict.current, conflict.new) == ("Monday", "Tuesday", "Friday")
    expected = prosetree.loads(
        SOURCE.replace("Monday", "Tuesday").replace("Thanks", "Cheers"), "html", schema=authority.schema
    )
    assert prosetree.dumps(authority.load("memo").doc, "html") == prosetree.dumps(expected, "html")
