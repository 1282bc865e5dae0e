"""The layout, held against y-tiptap and y-prosemirror themselves."""

import json
import subprocess
from base64 import b64decode
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pycrdt import XmlElement, XmlText

import prosetree
from prosetree.errors import FormatError
from prosetree.schema.presets.blocknote import blocknote_schema
from prosetree.testing import Builders
from prosetree.yjs import update_ydoc
from tests.editors.checking import with_word, words
from tests.yjs.shared import SMALL, TIPTAP, at, b, merged, quiet, replica, root, stored

pytestmark = pytest.mark.node
both = pytest.mark.parametrize("binding", ["y-tiptap", "y-prosemirror"])
SCALARS = st.none() | st.booleans() | st.text(max_size=200) | st.integers(-(2**60), 2**60) | st.floats(-1e300, 1e300)


def tiptap(data, format="prosemirror"):
    return prosetree.loads(data, format, schema=TIPTAP)


@pytest.mark.parametrize("seed", [2, 3, 4])
def test_documents_that_the_editors_recorded(browser, seed):
    command = ["node", Path(__file__).parents[1] / "editors" / "record.mjs", str(seed), "12"]
    cases = [json.loads(line) for line in subprocess.check_output(command).splitlines()]
    assert len(cases) == 12
    for case in cases:
        doc, theirs = case["doc"], b64decode(case["update"])
        assert tiptap(theirs, "yjs").to_json() == doc
        blocks = prosetree.loads(b64decode(case["blocksUpdate"]), "yjs", schema=blocknote_schema())
        assert json.loads(prosetree.dumps(blocks, "blocknote", on_warning=quiet)) == case["blocks"]
        ours = browser(prosetree.dumps(tiptap(doc), "yjs"))
        assert (ours.doc, ours.layout) == (doc, browser(theirs).layout)
        first, *_, last = words(doc)
        one = update_ydoc(replica(theirs), tiptap(with_word(doc, first, "first 😀")))
        other = update_ydoc(replica(theirs), tiptap(with_word(doc, last, "last")))
        assert max(len(one), len(other)) < 100
        assert browser(theirs, one, other).doc == with_word(with_word(doc, first, "first 😀"), last, "last")


@both
@given(SCALARS | st.lists(SCALARS, max_size=3) | st.dictionaries(st.sampled_from(["b", "a", "10", "9"]), SCALARS))
def test_a_mark_that_may_overlap_has_the_bindings_key(browser, binding, value):
    doc = b.doc(b.p(b.comment("a", b.comment("b", id="other"), id=value), b.br(), "c"), b.p())
    assert browser(stored(doc), schema=SMALL).layout == browser(schema=SMALL, binding=binding, doc=doc).layout


@both
def test_under_another_key_a_mark_is_doubled(browser, binding):
    ydoc = replica(stored(b.doc(b.p(b.comment("x", id=1)))))
    at(ydoc, 0, 0).format(0, 1, {"comment--AAAAAAAA": {"id": 1}})
    assert len(browser(ydoc.get_update(), schema=SMALL, binding=binding).doc["content"][0]["content"][0]["marks"]) == 2
    assert merged(SMALL, ydoc.get_update()) == b.doc(b.p(b.comment("x", id=1)))
    update_ydoc(ydoc, b.doc(b.p("x")))
    assert at(ydoc, 0, 0).diff() == [("x", None)]


@both
def test_the_bindings_delete_what_their_schema_refuses(browser, binding):
    ydoc = replica(stored(b.doc(b.p("a"))))
    root(ydoc).children.append(XmlElement("list", {}, [XmlElement("p", {}, [XmlText("no item")])]))
    seen = browser(ydoc.get_update(), schema=SMALL, binding=binding)
    assert seen.changed
    assert seen.doc == merged(SMALL, ydoc.get_update()).to_json() == b.doc(b.p("a")).to_json()


@both
def test_we_spell_null_so_that_the_bindings_keep_it_where_their_own_spelling_loses_it(browser, binding):
    note = Builders(blocknote_schema())
    suggestion = note.doc(note.blockGroup(note.blockContainer(note.paragraph(note.insertion("text")))))
    for doc in (b.doc(b.h(level=None)), b.doc(b.p(), b.figure(data=None)), suggestion):
        options = {"schema": doc.type.schema, "binding": binding}
        assert browser(stored(doc), **options).doc == doc.to_json()
        if doc is not suggestion:
            assert browser(doc=doc, **options).doc != doc.to_json()
    typed = browser(
        stored(b.doc(b.h("a", level=None))), schema=SMALL, binding=binding, doc=b.doc(b.h("ab", level=None))
    )
    assert typed.doc == b.doc(b.h("ab")).to_json()


@both
def test_the_bindings_keep_no_attribute_of_the_document_and_no_mark_on_a_node(browser, binding):
    doc = b.doc(b.p("a", b.bold(b.br())), title="Plan")
    theirs = browser(schema=SMALL, binding=binding, doc=doc)
    assert theirs.doc == b.doc(b.p("a", b.br())).to_json()
    assert browser(stored(doc), schema=SMALL).layout == theirs.layout


def test_a_v2_update_is_named(browser):
    for updates in ([], [stored(b.doc(b.p("a")))]):
        v2 = browser(*updates, schema=SMALL).v2
        assert list(replica(v2).keys()) == []  # pycrdt says nothing
        with pytest.raises(FormatError, match="V2 encoding"):
            prosetree.loads(v2, "yjs", schema=SMALL)
