"""What holds for any document and any edits."""

import pycrdt
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import prosetree
from prosetree.schema.presets.blocknote import blocknote_schema
from prosetree.testing import strategies
from prosetree.yjs import read_ydoc, update_ydoc
from prosetree.yjs.binding import Binding
from prosetree.yjs.updates import EMPTY_UPDATE, check_update
from tests.yjs.shared import SMALL, TIPTAP, b, edited, kept, merged, quiet, replica, stored

# The default id of a suggestion is one that a browser refuses in JSON.
BLOCKNOTE = blocknote_schema(marks={"insertion": {}, "deletion": {}, "modification": {}})
SCHEMAS = [SMALL, TIPTAP, BLOCKNOTE, prosetree.block_schema()]
DOCUMENTS = st.one_of([strategies.documents(schema, max_depth=6) for schema in SCHEMAS])
fewer = settings(max_examples=settings().max_examples // 2)


def edit(ydoc, doc):
    return update_ydoc(ydoc, doc, "default", on_warning=quiet)


@given(DOCUMENTS)
def test_a_document_comes_back_or_a_warning_says_what_does_not(doc):
    warnings = []
    back = prosetree.loads(prosetree.dumps(doc, "yjs", on_warning=warnings.append), "yjs", schema=doc.type.schema)
    assert kept(back) == kept(doc)
    assert warnings or back.attrs == doc.attrs


@given(DOCUMENTS, st.data())
def test_an_edit_gives_the_document_here_and_elsewhere_and_a_second_one_is_empty(doc, data):
    schema, updates = doc.type.schema, [stored(doc)]
    ydoc = replica(*updates)
    for _ in range(3):
        doc = data.draw(edited(doc))
        updates.append(edit(ydoc, doc))
        check_update(updates[-1])
        assert kept(read_ydoc(ydoc, schema)) == kept(merged(schema, *updates)) == kept(doc)
        assert edit(ydoc, doc) == EMPTY_UPDATE


@given(strategies.documents(SMALL), strategies.documents(SMALL))
def test_any_document_becomes_any_other(one, other):
    ydoc = replica(stored(one))
    edit(ydoc, other)
    assert kept(read_ydoc(ydoc, SMALL)) == kept(other)


def concurrent_rounds(doc, data):
    """Yield all updates so far, after each round in which three replicas edit apart."""
    schema, updates = doc.type.schema, [stored(doc)]
    for _ in range(3):
        doc = merged(schema, *updates)
        wanted = [data.draw(edited(doc)) for _ in range(3)]
        replicas = [pycrdt.Doc(client_id=len(updates) + index) for index in range(3)]
        for ydoc in replicas:
            ydoc.apply_update(pycrdt.merge_updates(*updates))
        for ydoc, new in zip(replicas, wanted, strict=True):
            updates.append(edit(ydoc, new))
            assert kept(read_ydoc(ydoc, schema, on_warning=quiet)) == kept(new)
        yield updates


@pytest.mark.slow
@fewer
@given(DOCUMENTS, st.data())
def test_concurrent_edits_converge_and_a_binding_follows_them(doc, data):
    schema, followed = doc.type.schema, pycrdt.Doc()
    binding, seen = Binding(followed, schema, "default", on_warning=quiet), 0
    for updates in concurrent_rounds(doc, data):
        for update in updates[seen:]:
            followed.apply_update(update)
            if data.draw(st.booleans()):
                assert binding.read() == read_ydoc(followed, schema, on_warning=quiet)
        seen = len(updates)
        assert binding.read() == merged(schema, *updates[:-3], *updates[:-4:-1])
        binding.read().check()


@fewer
@given(st.data())
def test_a_binding_edits_a_wide_document_again_and_again(data):
    doc, ydoc = b.doc(*[b.p(f"line {index % 50}") for index in range(80)]), pycrdt.Doc()
    binding = Binding(ydoc, SMALL, "default", on_warning=quiet)
    for _ in range(6):
        binding.write(doc)
        assert kept(binding.read()) == kept(doc)
        doc = data.draw(edited(binding.read()))
    assert binding.read() == read_ydoc(ydoc, SMALL)


@given(st.lists(st.sampled_from(["keep", "keep", "change", "drop", "add", "bold"]), min_size=1, max_size=40), st.data())
def test_typing_survives_in_every_paragraph_that_a_rewrite_leaves_standing(fates, data):
    def line(index, middle, end=""):
        return b.p(f"é{index} 😀 ", middle, f" z{index}{end}")

    def rewritten(end):
        for index, fate in enumerate(fates):
            if fate == "add":
                yield b.h(f"new{index}")
            if fate != "drop":
                yield line(index, {"change": "other", "bold": b.bold("word")}.get(fate, "word"), end)
        yield b.h("end")

    base = stored(b.doc(*[line(index, "word") for index in range(len(fates))], b.h("end")))
    typing = edit(replica(base), b.doc(*[line(index, "word", " typed") for index in range(len(fates))], b.h("end")))
    rewrite = edit(replica(base), b.doc(*rewritten("")))
    assert merged(SMALL, base, *data.draw(st.permutations([typing, rewrite]))) == b.doc(*rewritten(" typed"))


@pytest.mark.node
@pytest.mark.parametrize("binding", ["y-tiptap", "y-prosemirror"])
@fewer
@given(DOCUMENTS, st.data())
def test_the_bindings_read_our_edits_and_we_read_theirs(browser, binding, doc, data):
    schema, updates = doc.type.schema, [stored(doc)]
    for _ in range(2):
        doc = data.draw(edited(merged(schema, *updates)))
        updates.append(edit(replica(*updates), doc))
        seen = browser(*updates, schema=schema, binding=binding)
        assert (kept(schema.node_from_json(seen.doc)), seen.changed) == (kept(doc), False)
        theirs = browser(*updates, schema=schema, binding=binding, doc=data.draw(edited(doc)))
        if theirs.changed:  # the binding has spelled a null in a way that it cannot read back itself
            return
        updates.append(theirs.update)
        assert kept(merged(schema, *updates)) == kept(schema.node_from_json(theirs.doc))


@pytest.mark.node
@fewer
@given(DOCUMENTS, st.data())
def test_merged_edits_read_as_in_the_browser(browser, doc, data):
    schema = doc.type.schema
    for updates in concurrent_rounds(doc, data):
        seen = schema.node_from_json(browser(*updates, schema=schema).doc)
        try:
            seen.check()
        except prosetree.ContentError:  # the browser goes on with an empty document, or with marks that clash
            assert merged(schema, *updates).text_content == seen.text_content
        else:
            assert kept(merged(schema, *updates)) == kept(seen)
