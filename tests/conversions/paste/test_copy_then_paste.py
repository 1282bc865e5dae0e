"""Copying and pasting through the commands, by way of the clipboard's HTML."""

from hypothesis import assume, given
from hypothesis import strategies as st

from prosetree import commands
from prosetree.commands.tree.selection import in_carrier
from prosetree.conversions import from_blocks, to_blocks
from prosetree.conversions.blocks.model import walk
from prosetree.conversions.paste.shape import slice_document
from prosetree.state import EditorState, TextSelection
from prosetree.testing import BlockBuilders, strategies, tags, without_ids

b = BlockBuilders()
DOCUMENTS = strategies.block_documents(
    types=["paragraph"] * 4 + ["heading", "todo", "code-block", "image", "divider", "table"],
    content=st.sampled_from(["", "ab", "cd", "ef"]),
)


def selecting(doc, anchor, head):
    return EditorState.create(doc, selection=TextSelection(doc.resolve(anchor), doc.resolve(head)))


def carets(doc):
    places = map(doc.resolve, range(doc.content.size))
    return [at.pos for at in places if at.parent.is_textblock and not in_carrier(at) and not cuts_a_character(at)]


def cuts_a_character(at):
    return at.node_before is not None and "\ud800" <= at.node_before.text_content[-1:] <= "\udbff"


@st.composite
def selections(draw):
    doc = draw(DOCUMENTS)
    places = carets(doc)
    assume(len(places) > 1)
    return selecting(doc, *draw(st.lists(st.sampled_from(places), min_size=2, max_size=2, unique=True)))


def pasted(state, clipboard):
    tr = state.tr
    assert commands.paste(tr, html=clipboard.html)
    tr.doc.check()
    return tr.doc


def outline(doc):
    return [(depth, block.text) for block, depth in walk(to_blocks(doc))]


def deepest(doc):
    return max(depth for depth, _ in outline(doc))


def letters(doc):
    return sorted("".join(doc.text_content.split()))


@given(selections())
def test_pasting_a_copy_over_itself_changes_nothing(state):
    assert pasted(state, commands.copy(state)) == state.doc


@given(selections())
def test_a_copy_arrives_in_an_empty_document_without_its_ancestors(state):
    copied = commands.copy(state)
    found = pasted(EditorState.create(from_blocks([])), copied)
    assert outline(found) == outline(slice_document(copied.slice))
    assert deepest(found) <= deepest(state.doc)


@given(selections(), st.data())
def test_pasting_anywhere_loses_no_text_and_adds_only_the_nesting_that_was_copied(state, data):
    copied = commands.copy(state)
    caret = data.draw(st.sampled_from(carets(state.doc)))
    at = selecting(state.doc, caret, caret)
    assume(not at.selection.resolved_from.parent.type.spec.get("isolating"))  # a table overwrites cells
    found, source = pasted(at, copied), slice_document(copied.slice)
    assert letters(found) == sorted(letters(state.doc) + letters(source))
    assert deepest(found) <= deepest(state.doc) + deepest(source)


def test_cutting_nested_items_and_pasting_them_back_restores_them():
    doc = b.doc(b.quote(b.block("x", b.ul(b.block("y", b.ol("a<a>b", b.block("c", b.ul("d")), "e<b>f"))))))
    state = selecting(doc, tags(doc)["a"], tags(doc)["b"])
    copied, tr = commands.copy(state), state.tr
    commands.cut(tr)
    assert without_ids(pasted(state.apply(tr), copied)) == doc


def test_a_copy_deep_in_a_list_does_not_double_its_work_with_each_level():
    block = b.p("a<a>bc<b>d")
    for _ in range(60):
        block = b.block("item", b.ul(block))
    doc = b.doc(block)
    assert commands.copy(selecting(doc, tags(doc)["a"], tags(doc)["b"])).text == "bc"
