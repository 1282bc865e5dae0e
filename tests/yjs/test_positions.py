"""Cursors, as Yjs names them."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prosetree.schema.utf16 import utf16_slice
from prosetree.testing import strategies
from prosetree.yjs import update_ydoc
from prosetree.yjs.binding import Binding
from prosetree.yjs.positions import Positions
from tests.yjs.shared import SMALL, b, edited, quiet, replica, stored

fewer = settings(max_examples=settings().max_examples // 3)


def with_history(doc, data):
    ydoc = replica(stored(doc))
    update_ydoc(ydoc, data.draw(edited(doc)), on_warning=quiet)
    binding = Binding(ydoc, SMALL, "default")
    return ydoc, binding.read(), Positions(binding)


def carets(doc):
    """Return the positions in text, but for those in the middle of an emoji."""
    found = []
    for pos in range(doc.content.size + 1):
        place = doc.resolve(pos)
        before = place.node_before.text if place.node_before else None
        if place.parent.inline_content and not (before and "\ud800" <= utf16_slice(before, 0)[-1] <= "\udbff"):
            found.append(pos)
    return found


@fewer
@given(strategies.documents(SMALL), st.data())
def test_a_named_position_is_found_again_and_the_document_is_untouched(doc, data):
    ydoc, doc, positions = with_history(doc, data)
    before, places = ydoc.get_update(), [0, *carets(doc), doc.content.size] * 2
    assert [positions.absolute(positions.relative(pos)) for pos in places] == places
    assert ydoc.get_update() == before


def test_a_cursor_moves_with_its_text():
    ydoc = replica(stored(b.doc(b.p("é😀 one"))))
    binding = Binding(ydoc, SMALL, "default")
    positions = Positions(binding)
    named = positions.relative(6)
    positions.follow(binding.write(b.doc(b.h("title"), b.p("my é😀 one"))))
    assert positions.absolute(named) == 6 + 7 + 3
    positions.follow(binding.write(b.doc(b.h("title"))))
    assert positions.absolute(named) is None


@pytest.mark.parametrize("junk", [None, 3, {"item": 1}, {"item": {"client": 1, "clock": 0}}, {"type": {"client": []}}])
def test_junk_is_no_position(junk):
    assert Positions(Binding(replica(stored(b.doc(b.p("a")))), SMALL, "default")).absolute(junk) is None


@pytest.mark.node
@pytest.mark.parametrize("binding", ["y-tiptap", "y-prosemirror"])
@fewer
@given(strategies.documents(SMALL), st.data())
def test_the_bindings_find_our_positions_and_we_find_theirs(browser, binding, doc, data):
    ydoc, doc, positions = with_history(doc, data)
    places = carets(doc)

    def translated(given):
        return browser(ydoc.get_update(), schema=SMALL, binding=binding, positions=given).positions

    assert translated([positions.relative(pos) for pos in places]) == places
    theirs = translated(places)
    assert [positions.absolute(each) for each in theirs] == translated(theirs)
