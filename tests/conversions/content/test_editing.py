import pytest

import prosetree
from prosetree import Editor


def editor_after(markdown, word):
    editor = Editor(prosetree.loads(markdown, "markdown"), without=["trailing-block"])
    editor.select(next(iter(editor.find(word))).to)
    return editor


@pytest.mark.parametrize(
    ("markdown", "expected"),
    [
        ("> [!tip] ab\n> c", "> [!tip] a\n> Xb\n>\n> c\n"),
        ("[^1]: a\n\n    - c", "[^1]: a\n\n    X\n\n    - c\n"),
        ("<details><summary>a</summary></details>", "<details>\n<summary>a</summary>\n\nX\n\n</details>\n"),
    ],
)
def test_enter_in_a_title_goes_on_in_the_body(markdown, expected):
    editor = editor_after(markdown, "a")
    editor.press("Enter")
    editor.type("X")
    assert editor.dumps("markdown") == expected


def test_enter_in_an_empty_last_line_leaves_the_body():
    editor = editor_after("> [!TIP]\n> a", "a")
    editor.press("Enter")
    editor.press("Enter")
    editor.type("X")
    assert editor.dumps("markdown") == "> [!TIP]\n> a\n\nX\n"


def test_enter_before_a_note_makes_no_second_note():
    editor = editor_after("[^1]: a", "a")
    editor.select(editor.selection.head - 1)
    editor.press("Enter")
    assert [block.type for block in editor.blocks] == ["paragraph", "footnote"]


def test_two_dollar_signs_begin_a_formula_in_which_no_rule_applies():
    editor = Editor(without=["trailing-block"])
    editor.type("$$ a*b*--")
    editor.press("Enter")
    editor.type("c")
    assert editor.dumps("markdown") == "$$\na*b*--\nc\n$$\n"


def test_typing_after_verbatim_text_is_plain_and_a_formula_is_deleted_whole():
    editor = editor_after("$x$ [[_a_]]", "]]")
    editor.type(" *")
    editor.select(next(iter(editor.find(" "))).from_)
    editor.press("Backspace")
    assert editor.dumps("markdown") == "&#32;[[_a_]] *\n"
