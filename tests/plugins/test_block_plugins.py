import pytest

from prosetree import SchemaError
from prosetree.plugins import history, normalize_paste, skip_carriers, trailing_block, undo
from prosetree.schema import Fragment, Slice
from prosetree.state import EditorState, TextSelection
from prosetree.testing import BlockBuilders, tags
from tests.state import classic

b = BlockBuilders()


def start(*blocks):
    return EditorState.create(b.doc(*blocks), plugins=[history(), trailing_block(), skip_carriers()])


@pytest.mark.parametrize("last", [b.heading("b"), b.divider(), b["code-block"]("b"), b.ul("b")], ids=str)
def test_a_paragraph_is_added_after_any_other_last_block_and_undone_with_it(last):
    state = start("a")
    after = state.apply(state.tr.insert(6, b.doc(last).child(0).content))
    assert after.doc == b.doc("a", last, "")
    tr = after.tr
    assert undo(tr)
    assert after.apply(tr).doc == state.doc


def test_none_is_added_after_a_paragraph_for_an_edit_elsewhere_or_by_an_undo():
    state = start("a")
    assert state.apply(state.tr.insert_text("x")).doc == b.doc("xa")
    state = start("a", b.heading("b"))
    assert state.apply(state.tr.insert_text("x")).doc == b.doc("xa", b.heading("b"))
    after = state.apply(state.tr.insert_text("x", 8))
    assert after.doc == b.doc("a", b.heading("xb"), "")
    tr = after.tr
    assert undo(tr)
    assert after.apply(tr).doc == state.doc


@pytest.mark.parametrize("meta", [("trailingBlock", False), ("rebased", 0)])
def test_none_is_added_when_declined_or_after_remote_steps(meta):
    state = start(b.heading("a"))
    assert state.apply(state.tr.insert_text("x").set_meta(*meta)).doc == b.doc(b.heading("xa"))


def test_a_caret_in_a_carrier_moves_on_to_its_first_item():
    state = start("a", b.ul("<a>b"))
    after = state.apply(state.tr.set_selection(TextSelection.create(state.doc, 8)))
    assert after.selection.head == tags(state.doc)["a"]


def test_pasted_nodes_become_whole_blocks():
    pasted = normalize_paste().props.transform_pasted(start("a"), Slice(Fragment([b.heading("a"), b.ul("b")])))
    assert pasted.content == Fragment([b.block(b.heading("a"), b.ul("b"))])


@pytest.mark.parametrize("plugin", [trailing_block(), skip_carriers()], ids=repr)
def test_another_schema_is_refused(plugin):
    state = classic.state_of(classic.doc(classic.p()), plugin)
    with pytest.raises(SchemaError, match="needs the block schema"):
        state.apply(state.tr.insert_text("a"))
