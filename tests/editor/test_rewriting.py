import pytest

import prosetree
from prosetree import Editor
from prosetree.plugins import collab, receive_transaction
from prosetree.state import Plugin
from prosetree.testing import without_ids


def markdown(text):
    return prosetree.loads(text, "markdown")


def test_set_content_is_one_undo_step_that_keeps_ids_and_the_caret():
    editor = Editor(start := markdown("one two\n\n- three four"))
    ids = [block.id for block in editor.blocks]
    editor.select(editor.find("four")[0].from_ + 2)
    new = markdown("1 two\n\n1. three four\n\n# end")
    assert editor.set_content(new).steps
    assert without_ids(editor.doc) == without_ids(new)
    assert [block.id for block in editor.blocks][:2] == ids
    assert editor.selection.head == editor.find("four")[0].from_ + 2
    assert editor.undo()
    assert editor.doc == start


def test_a_concurrent_edit_survives_a_rewrite_of_the_same_block():
    doc = markdown("We ship on Monday")
    writer, rewriter = Editor(doc, plugins=[collab()]), Editor(doc)
    writer.select(5)
    writer.type(" all")
    steps = rewriter.set_content(markdown("> We ship on Friday")).steps
    writer.dispatch(receive_transaction(writer.state, steps, ["other"] * len(steps)))
    assert prosetree.dumps(writer.doc, "markdown").startswith("> We all ship on Friday\n")


def test_the_same_content_is_no_change():
    editor = Editor(markdown("# a"))
    assert editor.set_content(markdown("# a")).steps == []
    assert not editor.undo()


def test_replacing_text_is_one_undo_step():
    editor = Editor(start := markdown("a **a**\n\na"))
    assert (editor.replace_text("a", "b"), editor.replace_text("a", "b")) == (3, 0)
    assert editor.dumps("markdown") == "b **b**\n\nb\n"
    assert editor.undo()
    assert editor.doc == start


def test_a_new_editor_takes_a_document_with_all_its_ids():
    editor, doc = Editor(), prosetree.loads('[{"id": "a", "content": "x"}, {"id": "b"}]', "blocks")
    editor.set_content(doc)
    assert editor.doc == doc


def test_a_refused_rewrite_raises():
    editor = Editor(plugins=[Plugin(filter_transaction=lambda tr, state: False)])
    with pytest.raises(prosetree.PluginError, match="refused"):
        editor.set_content(markdown("a"))
