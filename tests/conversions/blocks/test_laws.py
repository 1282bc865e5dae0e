from hypothesis import given

import prosetree
from prosetree import block_schema
from prosetree.conversions import from_blocks, to_blocks
from prosetree.testing import strategies


@given(strategies.blocks())
def test_blocks_to_tree_to_blocks_is_the_identity(blocks):
    doc = from_blocks(blocks)
    doc.check()
    assert to_blocks(doc) == blocks


@given(strategies.block_documents())
def test_the_blocks_format_keeps_a_document(doc):
    assert prosetree.loads(prosetree.dumps(doc, "blocks"), "blocks") == doc


@given(strategies.documents(block_schema()))
def test_the_prosemirror_format_keeps_any_document(doc):
    assert prosetree.loads(prosetree.dumps(doc, "prosemirror").encode(), "prosemirror") == doc


@given(strategies.documents(block_schema()))
def test_any_tree_gives_blocks_that_build_again(doc):
    again = from_blocks(to_blocks(doc), on_warning=lambda warning: None)
    again.check()
    assert prosetree.dumps(again, "text") == prosetree.dumps(doc, "text")
