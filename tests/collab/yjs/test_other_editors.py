"""Documents whose editors have another schema or fragment than the server expects, or store odd things."""

import pycrdt
import pytest

import prosetree
from prosetree import FormatError, LimitError, SchemaError
from prosetree.collab import Authority, Client, open_store
from prosetree.collab.protocol import yjs as wire
from prosetree.yjs import update_ydoc
from tests.collab.harness import serving
from tests.collab.yjs.peers import Copy, provider, unsynced

SCHEMAS = {"block": prosetree.block_schema, "tiptap": prosetree.tiptap_schema, "blocknote": prosetree.blocknote_schema}
BLANK = b"\0\0"


def written(text, schema="tiptap", **options):
    return prosetree.dumps(prosetree.loads(text, "markdown", schema=SCHEMAS[schema]()), "yjs", **options)


def loaded(authority, doc_id):
    warnings = []
    return authority.load(doc_id, on_warning=warnings.append).doc.text_content, [each.code for each in warnings]


@pytest.fixture
def tiptap():
    with Authority(open_store("sqlite:///:memory:"), prosetree.tiptap_schema()) as authority:
        authority.create("y", BLANK, sync="yjs")
        yield authority


@pytest.mark.parametrize(
    ("editor", "server"), [("tiptap", None), ("blocknote", None), ("tiptap", "blocknote"), ("blocknote", "tiptap")]
)
def test_the_server_writes_nothing_that_the_editors_would_delete(editor, server):
    with Authority(open_store("sqlite:///:memory:"), server and SCHEMAS[server]()) as authority:
        authority.create("y", BLANK, sync="yjs")
        authority.submit_update("y", written("One\n\nTwo", editor))
        with pytest.raises(SchemaError, match="tiptap"):
            authority.rewrite("y", prosetree.loads("Three", "text", schema=authority.schema))
        assert len(authority.updates_since("y", 0)) == 1


def test_another_editors_document_is_neither_read_nor_written_in_silence():
    update = written("One\n\nTwo")
    with pytest.raises(SchemaError, match="of another schema: it begins with a paragraph"):
        prosetree.loads(update, "yjs")
    warnings = []
    prosetree.loads(update, "yjs", skip_unknown=True, on_warning=warnings.append)
    assert "other-schema" in [each.code for each in warnings]
    ydoc = Copy(update).ydoc
    with pytest.raises(SchemaError, match="nothing was written"):
        update_ydoc(ydoc, prosetree.loads("One", "text"))
    assert ydoc.get_update() == update


def test_a_y_doc_that_was_brought_to_a_server_without_a_schema_takes_the_next_ones(tmp_path):
    with Authority(open_store(f"sqlite:///{tmp_path}/docs.db")) as authority:
        authority.create("y", written("One", "blocknote"), sync="yjs", on_warning=lambda warning: None)
    with Authority(open_store(f"sqlite:///{tmp_path}/docs.db"), prosetree.blocknote_schema()) as authority:
        assert loaded(authority, "y") == ("One", [])


def test_a_body_beside_a_title_is_the_document_whichever_came_first(tiptap):
    tiptap.submit_update("y", written("Title", fragment="title"))
    assert loaded(tiptap, "y") == ("Title", [])
    tiptap.submit_update("y", written("Body"))
    assert loaded(tiptap, "y") == ("Body", [])
    assert tiptap.create("copy", tiptap.load_update("y"), sync="yjs").doc.text_content == "Body"


def test_typing_in_the_wrong_fragment_is_reported(memory):
    memory.submit_update("y", written("Typed", "block", fragment="document-store"))
    assert loaded(memory, "y") == ("hello", ["other-fragment"])


def test_a_client_that_names_the_wrong_fragment_gets_no_empty_document(site):
    with pytest.raises(FormatError, match="no fragment 'typo'; its roots are 'prosemirror'"):
        Client(site.url("y"), fragment="typo")


def test_a_y_doc_with_two_fragments_can_be_patched(tiptap):
    both = pycrdt.merge_updates(written("Title"), written("Body", fragment="body"))
    tiptap.create("two", both, sync="yjs", fragment="body")
    with serving(tiptap) as site:
        site.request("PATCH", "/documents/two?format=yjs&base=0", both.replace(b"Body", b"Bode"))
    assert loaded(tiptap, "two")[0] == "Bode"


def test_an_object_in_the_text_does_not_make_the_rest_unreadable(tiptap):
    tiptap.submit_update("y", written("One\n\nTwo"))
    ann = Copy(tiptap.load_update("y"))
    text = ann.ydoc.get("default", type=pycrdt.XmlFragment).children[0].children[0]
    assert loaded(tiptap, "y") == ("OneTwo", [])
    text.insert_embed(1, {"a": 1})
    tiptap.submit_update("y", ann.ydoc.get_update())
    assert loaded(tiptap, "y") == ("Two", ["dropped-content"])
    tiptap.rewrite("y", prosetree.loads("Three", "text", schema=tiptap.schema))
    del text[1:2]
    tiptap.submit_update("y", ann.ydoc.get_update())
    assert loaded(tiptap, "y") == ("OneThree", [])


def with_a_widget(authority):
    widget = pycrdt.XmlElement("widget")
    paragraph = pycrdt.XmlElement("paragraph", {}, [pycrdt.XmlText("Hi "), widget, pycrdt.XmlText("over there")])
    fragment = pycrdt.XmlFragment([pycrdt.XmlElement("blockquote", {}, [paragraph])])
    authority.submit_update("y", pycrdt.Doc({"default": fragment}).get_update())


@pytest.mark.parametrize("new", ["Hi over there", "> # Hi over there", "---"])
def test_a_rewrite_does_not_delete_what_it_could_not_see(tiptap, new):
    with_a_widget(tiptap)
    doc = prosetree.loads(new, "markdown", schema=tiptap.schema)
    with pytest.raises(SchemaError, match="'widget' that was not read"):
        tiptap.rewrite("y", doc)
    assert len(tiptap.updates_since("y", 0)) == 1
    warnings = []
    update_ydoc(Copy(tiptap.load_update("y")).ydoc, doc, skip_unknown=True, on_warning=warnings.append)
    assert warnings[-1].code == "deleted-unknown"


def test_an_unknown_node_keeps_its_place_in_rewritten_text(tiptap):
    with_a_widget(tiptap)
    tiptap.rewrite("y", prosetree.loads("> Hello over here", "markdown", schema=tiptap.schema))
    root = Copy(tiptap.load_update("y")).ydoc.get("default", type=pycrdt.XmlFragment)
    assert "Hello <widget></widget>over here" in str(root)


def test_nesting_is_bounded_over_many_updates(memory):
    ann = Copy()
    inner = ann.ydoc.get("other", type=pycrdt.Map)

    def deepen():
        nonlocal inner
        before = ann.ydoc.get_state()
        with ann.ydoc.transaction():
            for _ in range(700):
                inner["next"] = pycrdt.Map()
                inner = inner["next"]
        return memory.submit_update("y", ann.ydoc.get_update(before))

    assert [deepen(), deepen()] == [1, 2]
    with pytest.raises(LimitError, match="nest more than 2,000"):
        deepen()


def test_a_provider_creates_no_document_that_no_url_can_name(memory, site):
    with unsynced(site, "hocuspocus", "a\nb") as peer:
        peer.hello()
        assert "line feed" in peer.next(wire.Close).reason
    with provider(site, "hocuspocus", "a b"):
        assert [each.doc_id for each in memory.list_documents(prefix="a")] == ["a", "a b"]
