"""Reading: what is refused, and what merged edits leave behind."""

import gzip
import json
import subprocess
import sys
from base64 import b64decode, b64encode
from pathlib import Path

import pycrdt
import pytest
from pycrdt import XmlElement, XmlText

import prosetree
from prosetree.errors import ContentError, FormatError, LimitError, SchemaError
from prosetree.schema.presets.basic import basic_schema
from prosetree.schema.presets.blocknote import blocknote_schema
from prosetree.testing import Builders
from prosetree.yjs import read_ydoc, update_ydoc
from prosetree.yjs.binding import Binding
from tests.yjs.shared import SMALL, TIPTAP, at, b, replica, root, stored

DOC = b.doc(b.h("Plan 😀", level=2), b.p("one ", b.bold("two")))
RECORDED = [json.loads(line) for line in gzip.open(Path(__file__).with_name("recorded.jsonl.gz"))]  # noqa: SIM115


def load(update, schema=SMALL, **options):
    return prosetree.loads(update, "yjs", schema=schema, **options)


def read(ydoc, schema=SMALL, **options):
    warnings = []
    return read_ydoc(ydoc, schema, on_warning=warnings.append, **options), list(map(str, warnings))


@pytest.mark.parametrize("case", RECORDED, ids=range(len(RECORDED)))
def test_what_tiptap_and_blocknote_stored(case):
    """The cases come from `node tests/editors/record.mjs 1 6`."""
    assert load(b64decode(case["update"]), TIPTAP).to_json() == case["doc"]
    blocks = prosetree.dumps(load(b64decode(case["blocksUpdate"]), blocknote_schema()), "blocknote")
    assert json.loads(blocks) == case["blocks"]


def test_whole_numbers_are_no_floats():
    assert list(at(replica(stored(DOC)), 0).attributes) == [("level", 2.0)]
    doc = b.doc(b.h(b.comment("x", id=7), level=2), b.figure(data={"a": [1, 2.5, True, None]}))
    assert json.dumps(load(stored(doc)).to_json()) == json.dumps(doc.to_json())


def test_an_update_that_lacks_its_base():
    base = stored(DOC)
    for new in (b.doc(*DOC.children, b.p("more")), b.doc(DOC.child(0))):
        later = update_ydoc(replica(base), new)
        assert list(replica(later).keys()) == []  # pycrdt says nothing
        with pytest.raises(FormatError, match="lacks its base"):
            load(later)
        assert load(pycrdt.merge_updates(base, later)) == new


def test_an_update_that_lacks_a_change_in_its_middle():
    ydoc = pycrdt.Doc()
    first, _, third = [update_ydoc(ydoc, b.doc(b.p(text))) for text in ("a", "ab", "abc")]
    with pytest.raises(FormatError, match="lacks its base"):
        load(pycrdt.merge_updates(first, third))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "it is empty"),
        (stored(DOC)[:-9], "ends too early"),
        (stored(DOC) + b"\0", "more bytes follow"),
        (stored(DOC).replace(b"one", b"\xff\xfe\xfd"), "not UTF-8"),
        (stored(DOC).replace(b"{}", b"{["), "not valid JSON"),
        (b64encode(stored(DOC)), "decode base64"),
        (b"\\x" + stored(DOC).hex().encode(), "base64 or hex"),
        (gzip.compress(stored(DOC)), "gzip"),
        ("text", "expected bytes"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_update(data, cause):
    with pytest.raises(FormatError, match=cause):
        load(data)


@pytest.mark.parametrize(
    ("schema", "name"),
    [
        (TIPTAP, "default"),
        *[(each(), "prosemirror") for each in (blocknote_schema, basic_schema, prosetree.block_schema)],
    ],
)
def test_the_usual_fragment_and_the_blank_document(schema, name):
    blank = load(pycrdt.Doc().get_update(), schema)
    assert blank == schema.top_node_type.create_and_fill()
    assert list(replica(prosetree.dumps(blank, "yjs")).keys()) == [name]


def test_the_fragment_is_the_one_with_content():
    ydoc = replica(prosetree.dumps(DOC, "yjs", fragment="body"))
    root(ydoc)
    assert read_ydoc(ydoc, SMALL) == DOC
    update_ydoc(ydoc, b.doc(b.p("new")))
    assert load(ydoc.get_update(), fragment="body") == b.doc(b.p("new"))
    with pytest.raises(FormatError, match="no fragment 'bod'; its roots are 'body'"):
        load(ydoc.get_update(), fragment="bod")
    update_ydoc(ydoc, DOC, "title")
    with pytest.raises(FormatError, match=r"several fragments .* 'body', 'title'"):
        load(ydoc.get_update())


def test_another_editors_document_is_not_taken_for_an_empty_one():
    quill = pycrdt.Doc({"quill": pycrdt.Text("Hello")})
    with pytest.raises(FormatError, match="no fragment that holds a document; its roots are 'quill'"):
        load(quill.get_update())
    with pytest.raises(FormatError, match="no editor's fragment"):
        load(quill.get_update(), fragment="quill")
    with pytest.raises(FormatError, match="is a Text, not an XmlFragment"):
        read_ydoc(quill, SMALL, "quill")
    for usual in ("default", "prosemirror"):
        for shared in (pycrdt.Text("Hello"), pycrdt.Map({"a": 1}), pycrdt.Array([1])):
            with pytest.raises(FormatError, match="no editor's fragment"):
                load(pycrdt.Doc({usual: shared}).get_update())


def test_other_roots_are_left_alone():
    threads = pycrdt.Doc({"threads": pycrdt.Map({"t1": pycrdt.Map({"resolved": False})})})
    ydoc = replica(stored(DOC), threads.get_update())
    assert read_ydoc(ydoc, SMALL) == DOC
    update_ydoc(ydoc, b.doc(b.p("new")))
    assert ydoc["threads"] is None  # its type is still for its owner to say
    assert replica(ydoc.get_update()).get("threads", type=pycrdt.Map).to_py() == {"t1": {"resolved": False}}


def test_what_the_schema_does_not_know_is_an_error_or_is_skipped_and_kept():
    ydoc = replica(stored(DOC))
    root(ydoc).children.insert(1, XmlElement("poll", {}, [XmlText("Lunch?")]))
    at(ydoc, 2, 0).format(0, 3, {"sparkle": {}})
    before = ydoc.get_update()
    for call in (lambda: read_ydoc(ydoc, SMALL), lambda: update_ydoc(ydoc, b.doc(b.p()))):
        with pytest.raises(SchemaError, match=r"content\[1\]: .*'poll'"):
            call()
    doc, warnings = read(ydoc, skip_unknown=True)
    assert (doc, len(warnings), ydoc.get_update()) == (DOC, 2, before)
    update_ydoc(ydoc, b.doc(b.p(b.bold("one two"))), skip_unknown=True)
    assert str(at(ydoc, 0)) == "<poll>Lunch?</poll>"
    assert at(ydoc, 1, 0).diff()[0] == ("one", {"bold": {}, "sparkle": {}})


def test_attributes_that_the_schema_lacks_or_needs():
    ydoc = replica(stored(DOC))
    at(ydoc, 1).attributes["lang"] = "en"
    assert read(ydoc) == (DOC, ["content[1]: the schema gives p no attribute 'lang' [dropped-prop]"])
    update_ydoc(ydoc, b.doc(DOC.child(0), b.p("one", id="x")))
    assert dict(at(ydoc, 1).attributes) == {"lang": "en", "id": "x"}
    root(ydoc).children.append(XmlElement("figure"))
    with pytest.raises(ContentError, match=r"content\[2\]: figure needs the attribute 'data'"):
        read(ydoc)


def apart(doc, *edits):
    base = stored(doc)
    return replica(base, *[update_ydoc(replica(base), each) for each in edits])


def test_a_node_that_merged_edits_leave_invalid_is_left_out():
    one, two = b.item(b.p("one")), b.item(b.p("two"))
    doc, warnings = read(apart(*[b.doc(b.p("a"), b.list(*items)) for items in ([one, two], [one], [two])]))
    assert doc == b.doc(b.p("a"))
    assert warnings == ["content[1]: list cannot be empty; expected item; editors delete it [dropped-content]"]


def test_marks_that_clash_after_a_merge():
    ydoc = apart(b.doc(b.p("x")), b.doc(b.p(b.bold("x"))), b.doc(b.p(b.code("x"))))
    doc, (warning,) = read(ydoc)
    assert (doc, "the mark bold" in warning) == (b.doc(b.p(b.code("x"))), True)
    update_ydoc(ydoc, b.doc(b.p("x")))
    assert read(ydoc) == (b.doc(b.p("x")), [])


def test_two_editors_that_each_began_a_blank_blocknote_document():
    schema = blocknote_schema()
    note = Builders(schema)
    docs = [note.doc(note.blockGroup(note.blockContainer(note.paragraph(text)))) for text in "ab"]
    ydoc = replica(*map(stored, docs))
    doc, warnings = read(ydoc, schema)
    assert doc in docs
    assert warnings == ["some of the shared content does not fit into a doc [dropped-content]"]
    update_ydoc(ydoc, doc)
    assert (len(root(ydoc).children), read_ydoc(ydoc, schema)) == (1, doc)


def test_nesting_past_the_limit():
    ydoc = pycrdt.Doc()
    parent = root(ydoc)
    for _ in range(1000):
        parent = parent.children.append(XmlElement("item"))
    with pytest.raises(LimitError, match="block_depth"):
        load(ydoc.get_update())


def test_a_binding_shares_what_has_not_changed():
    ydoc = replica(stored(b.doc(*[b.p(f"line {index}") for index in range(100)])))
    binding = Binding(ydoc, SMALL, "default")
    before = binding.read()
    at(ydoc, 50, 0).insert(0, "my ")
    del root(ydoc).children[10]
    changed = [node for node in binding.read() if not any(node is old for old in before)]
    assert changed == [b.p("my line 50")]


def test_without_pycrdt_the_error_names_the_extra():
    script = "import sys; sys.modules['pycrdt'] = None; import prosetree; prosetree.loads(b'..', 'yjs')"
    assert "prosetree[yjs]" in subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr
