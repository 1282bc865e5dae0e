"""The guide's function, with models that answer well and badly."""

import re
import runpy
import textwrap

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
    return lambda model, **options: edit_with_model(authority, "memo", "Improve it.", model, **options)


def document_in(prompt):
    return prompt[prompt.rindex("<document>") :]


def test_an_answer_that_changes_nothing_stores_nothing(authority, edit):
    assert edit(document_in) == []
    assert authority.load("memo").version == 0


def test_an_answer_that_was_cut_short_stores_nothing(authority, edit):
    with pytest.raises(ValueError, match="whole document"):
        edit(lambda prompt: document_in(prompt)[:-25])
    assert authority.load("memo").version == 0


def echoed(prompt):
    """Return a prompt's opening tag, its Markdown and its closing tag."""
    return re.search(r"\n\n(<\w+>)\n(.*)(</\w+>)\Z", prompt, re.DOTALL).groups()


@pytest.mark.parametrize("source", [None, "```\n<document>a</document>\n```", "```\na\n```\n\nb\n\n```\nc\n```"])
@pytest.mark.parametrize(
    "habit",
    [
        "{0}{1}{2}",
        "```xml\n{0}\n{1}{2}\n```",
        "{0}\n```markdown\n{1}```\n{2}",
        "Here it is, between {0} and {2}:\n{0}\n{1}{2}\nI have kept {0} and {2}.",
        "In {0} tags:\n{0}\n{indented}{2}",
    ],
)
def test_what_a_model_puts_around_its_answer_is_no_change(authority, edit, habit, source):
    if source:
        authority.rewrite("memo", prosetree.loads(source, "markdown", schema=authority.schema))
    version = authority.load("memo").version
    edit(lambda prompt: habit.format(*echoed(prompt), indented=textwrap.indent(echoed(prompt)[1], "    ")))
    assert authority.load("memo").version == version


def test_white_space_in_the_document_is_no_change(authority, edit):
    authority.rewrite("memo", prosetree.loads("```\na\n  \nb\n```\n\nEnd&nbsp;", "markdown", schema=authority.schema))
    edit(document_in)
    assert authority.load("memo").version == 1


def test_an_answer_that_leaves_much_out_is_stored_only_on_request(authority, edit):
    with pytest.raises(ValueError, match="whole document"):
        edit(lambda prompt: "<document>Pay [... the rest is unchanged]</document>")
    assert authority.load("memo").version == 0
    edit(lambda prompt: "<document>Pay.</document>", keep=0)
    assert authority.load("memo").doc.text_content == "Pay."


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
