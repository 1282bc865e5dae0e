import pytest

from prosetree import Block, Editor, loads, tiptap_schema, word_count
from tests.inspection.schemas import CUSTOM


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("", 0),
        ("It's a well-known fact, e.g. 3.14 or 1,000.", 8),
        ("one—two - three … four\u00a0five", 5),
        ("🎉 * --", 0),
        ("see https://example.com/a?b=c", 2),
        ("你好，世界。", 4),
        ("コーヒーを飲む", 7),
        ("用Python和C，Go写", 6),
        ("안녕하세요 세계", 2),
        ("नमस्ते दुनिया", 2),
        ("می\u200cخواهم بروم", 2),
        ("soft\u00adware cafe\u0301s", 2),
    ],
)
def test_words_in_text(text, count):
    assert word_count(Block("paragraph", text)) == count


@pytest.mark.parametrize(
    ("source", "count"),
    [("un**believ**[able](/a)", 1), ("a\n\nb", 2), ("a\\\nb", 2), ("# a\n> b", 2), ("![not counted](/a.png)", 0)],
)
def test_marks_split_no_word_and_blocks_and_breaks_do(schema, source, count):
    assert word_count(loads(source, "md", schema=schema)) == count


@pytest.mark.parametrize(
    ("source", "count"),
    [
        ("|a|b|\n|-|-|\n|c|d e|", 5),
        ("word[^1]\n\n[^1]: a note", 3),
        ("a $x + y$ b\n\n$$\nx + y\n$$", 2),
        ("```\nreturn x\n```", 2),
        ("---\ntitle: none\n---\n\na <!-- hidden --> b", 2),
        ("- a\n  - b", 2),
    ],
)
def test_what_counts(source, count):
    assert word_count(loads(source, "md")) == count


def test_blocks_in_cells_and_mentions_count_once():
    mention = '<span data-type="mention" data-id="7" data-label="Ada Byron"></span>'
    html = f"<table><tr><td><p>a</p><p>b</p></td><td><p>c</p></td></tr></table><p>hi {mention}</p>"
    assert word_count(loads(html, "editor-html", schema=tiptap_schema())) == 6


def test_an_inline_node_with_text_is_apart_from_its_neighbours():
    line = CUSTOM.node("line", None, [CUSTOM.text("word"), CUSTOM.node("note", None, CUSTOM.text("a note"))])
    assert word_count(CUSTOM.node("doc", None, line)) == 3


def test_suggestions_count_as_accepted_and_nothing_is_logged(caplog):
    editor = Editor(loads("one two three", "md"))
    editor.set_content(loads("one four", "md"), suggest=True)
    assert word_count(editor.doc) == 2
    assert not caplog.records
