"""Edits beside marks and attributes that the editors have, and that the schema in Python lacks."""

import pycrdt
import pytest

import prosetree
from prosetree import SchemaError, commands
from prosetree.transform import Transform
from prosetree.yjs import read_ydoc, update_ydoc

SPAN = {"attrs": {"id": {"default": None}}, "html": ["span", {"data-comment": "{id}"}, 0], "excludes": ""}
EDITORS = prosetree.tiptap_schema(include=["fontSize"], unique_ids=["paragraph"], marks={"comment": SPAN})
SERVERS = prosetree.tiptap_schema()
BIG = '<span style="color: red; font-size: 30px">{}</span>'
COMMENTED = '<span data-comment="1">{}</span>'


def shared(html):
    ydoc = pycrdt.Doc()
    update_ydoc(ydoc, prosetree.loads(html, "html", schema=EDITORS))
    return ydoc


def edit(ydoc, change):
    """Change a Y.Doc under the narrow schema, and return the warnings that only writing gives."""
    seen, warnings = [], []
    tr = Transform(read_ydoc(ydoc, SERVERS, skip_unknown=True, on_warning=seen.append))
    change(tr)
    update_ydoc(ydoc, tr.doc, skip_unknown=True, on_warning=warnings.append)
    return [(each.code, each.message) for each in warnings[len(seen) :]]


@pytest.mark.parametrize("wrap", [BIG, COMMENTED])
@pytest.mark.parametrize(("old", "new"), [("wrod", "word"), ("wrod", "thing"), ("a wrod", "a long wrod"), ("a", "one")])
def test_new_text_is_like_the_text_around_it(wrap, old, new):
    ydoc = shared(f"<p>See {wrap.format('a wrod here')}.</p>")
    assert edit(ydoc, lambda tr: commands.replace_text(tr, old, new)) == []
    expected = shared(f"<p>See {wrap.format('a wrod here'.replace(old, new))}.</p>")
    assert read_ydoc(ydoc, EDITORS) == read_ydoc(expected, EDITORS)


@pytest.mark.parametrize(("pos", "html"), [(1, "!{}"), (3, "{}!")])
def test_an_unknown_mark_does_not_grow_at_its_ends(pos, html):
    ydoc = shared(COMMENTED.format("ab"))
    edit(ydoc, lambda tr: tr.insert(pos, SERVERS.text("!")))
    assert read_ydoc(ydoc, EDITORS) == read_ydoc(shared(html.format(COMMENTED.format("ab"))), EDITORS)


@pytest.mark.parametrize(
    ("mark", "html"),
    [
        (SERVERS.mark("bold"), f"<b>{BIG}</b>"),
        (SERVERS.mark("textStyle", {"color": "blue"}), BIG.replace("red", "blue")),
    ],
)
def test_formatting_keeps_the_attributes_that_were_not_read(mark, html):
    ydoc = shared(BIG.format("ab"))
    assert edit(ydoc, lambda tr: tr.add_mark(1, 3, mark)) == []
    assert read_ydoc(ydoc, EDITORS) == read_ydoc(shared(html.format("ab")), EDITORS)


@pytest.mark.parametrize(
    "change", [lambda tr: tr.set_block_type(1, 1, SERVERS.nodes["heading"]), lambda tr: tr.split(12)]
)
@pytest.mark.parametrize(
    ("wrap", "code", "named"),
    [(BIG, "dropped-prop", "'fontSize' of textStyle"), (COMMENTED, "dropped-style", "comment")],
)
def test_recreating_text_warns_of_what_it_loses(change, wrap, code, named):
    [warning] = edit(shared(f"<p>A long line {wrap.format('end')}</p>"), change)
    assert warning[0] == code
    assert named in warning[1]


def test_recreating_a_node_warns_of_its_attribute_and_deleting_it_does_not():
    def with_an_id():
        ydoc = shared("<p>One</p><p>Two</p>")
        ydoc.get("default", type=pycrdt.XmlFragment).children[0].attributes["id"] = "p1"
        return ydoc

    [(code, message)] = edit(with_an_id(), lambda tr: tr.set_block_type(1, 1, SERVERS.nodes["heading"]))
    assert (code, "'id' of paragraph" in message) == ("dropped-prop", True)
    assert edit(with_an_id(), lambda tr: tr.delete(0, 5)) == []


def test_another_editors_document_is_not_taken_for_a_misspelling():
    stored = prosetree.dumps(prosetree.loads("Hi", "text", schema=prosetree.blocknote_schema()), "yjs")
    with pytest.raises(SchemaError, match=r"'blockGroup'; the fragment 'prosemirror' is of another schema.*blocknote"):
        prosetree.loads(stored, "yjs", schema=SERVERS)
