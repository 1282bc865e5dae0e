import runpy
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from prosetree import Block, ContentError, Editor, Text, loads
from prosetree.testing import strategies, without_ids

EXAMPLES = Path(__file__).parents[2] / "examples"
CALLOUT = runpy.run_path(str(EXAMPLES / "callout.py"))["CALLOUT"]
COUNTING = runpy.run_path(str(EXAMPLES / "word_count.py"))


@pytest.fixture
def editor():
    editor = Editor(extensions=[CALLOUT], without=["trailing-block"], on_warning=pytest.fail)
    editor.type("!tip Back up **first**.")
    return editor


def test_the_rule_makes_a_callout_and_the_key_changes_its_tone(editor):
    [block] = editor.blocks
    assert (block.type, block.props) == ("callout", {"tone": "tip"})
    assert block.content == (Text("Back up "), Text("first", {"bold": True}), Text("."))
    assert editor.press("Ctrl+Alt+T")
    assert editor.blocks[0].props == {"tone": "warning"}
    assert not Editor(extensions=[CALLOUT]).press("Mod-Alt-t")


@pytest.mark.parametrize(
    ("format", "written"),
    [
        ("html", '<aside data-tone="tip">Back up <strong>first</strong>.</aside>'),
        ("markdown", "> [!TIP]\n> Back up **first**."),
    ],
)
def test_a_callout_is_written_read_and_pasted(editor, format, written):
    assert editor.dumps(format).strip() == written
    assert without_ids(editor.loads(written, format)) == without_ids(editor.doc)
    other = Editor(extensions=[CALLOUT], without=["trailing-block"])
    other.paste(**{format: written})
    assert without_ids(other.doc) == without_ids(editor.doc)


@pytest.mark.parametrize("format", ["editor-html", "prosemirror", "blocks"])
def test_a_callout_needs_no_mapping_for_the_exact_formats(editor, format):
    assert editor.loads(editor.dumps(format), format) == editor.doc


@pytest.mark.parametrize(("text", "format"), [("<aside>a</aside>", "html"), ("> a\n>\n> [!TIP]", "markdown")])
def test_other_asides_and_quotes_read_as_ever(editor, text, format):
    assert without_ids(editor.loads(text, format)).to_json() == without_ids(loads(text, format)).to_json()


def test_a_wrong_tone_is_named(editor):
    with pytest.raises(ContentError, match="tone"):
        editor.insert_blocks(Block("callout", props={"tone": "loud"}))


@given(strategies.block_documents(), st.data())
def test_the_word_count_stays_that_of_the_whole_document(doc, data):
    editor = Editor(doc, extensions=[COUNTING["word_count"]()])
    for key in data.draw(st.lists(st.sampled_from(["a", "Space", "Enter", "Backspace", "Tab", "Mod-z"]), max_size=6)):
        editor.select(*data.draw(strategies.ranges(editor.doc)))
        editor.press(key)
        assert COUNTING["WORDS"].get_state(editor.state) == COUNTING["count_all"](editor.state)


def test_the_word_limit_refuses_more_words():
    editor = Editor(extensions=[COUNTING["word_count"](limit=2)])
    editor.type("one two three")
    assert editor.blocks[0].text == "one two "
    assert COUNTING["WORDS"].get_state(editor.state) == 2
