import copy
import pickle
import subprocess
import sys

import pytest
from hypothesis import given

import prosetree
from prosetree import ContentError, FormatError, LimitError, PositionError, ReplaceError, SchemaError, block_schema
from prosetree.schema import Fragment, Slice
from prosetree.testing import BlockBuilders, strategies, tags

schema = block_schema()
b = BlockBuilders()


def text_slice(text):
    return Slice(Fragment([schema.text(text)]))


def in_block(content):
    container = {"type": "blockContainer", "content": content}
    return {"type": "doc", "content": [{"type": "blockGroup", "content": [container]}]}


def nested(levels):
    node = {"type": "blockContainer", "content": [{"type": "paragraph"}]}
    for _ in range(levels - 1):
        node = {"type": "blockContainer", "content": [{"type": "paragraph"}, {"type": "blockGroup", "content": [node]}]}
    return {"type": "doc", "content": [{"type": "blockGroup", "content": [node]}]}


def test_positions_count_utf16_code_units():
    doc = b.doc("a😀<a>b")
    assert tags(doc) == {"a": 6}
    assert (doc.resolve(6).node_before.text, doc.resolve(6).node_after.text) == ("a😀", "b")


def test_the_halves_of_a_pair_rejoin():
    assert b.doc("😀").replace(4, 4, text_slice("\udc8e\ud83d")) == b.doc("💎😀")
    halved = b.doc("😀😁").replace(4, 6, Slice.empty)
    assert halved == b.doc("😁")


def test_a_half_left_alone_still_serializes():
    doc = b.doc("😀").replace(4, 5, Slice.empty)
    written = prosetree.dumps(doc, "prosemirror")
    assert "\\ud83d" in written
    assert prosetree.loads(written.encode(), "prosemirror") == doc


def test_text_between_separates_blocks_and_shows_leaves():
    doc = b.doc(b.p("one", b.hardBreak(), "two"), b.divider(), "three")
    assert doc.text_between(0, doc.content.size, "|") == "one\ntwo|three"
    assert doc.text_between(4, doc.content.size - 4, "|", "*") == "ne*two|*|thre"


def test_traversal_gives_positions_and_can_skip():
    seen = []

    def visit(node, pos, parent, index):
        seen.append((node.type.name, pos, parent.type.name, index))
        return node.type.name != "paragraph"

    b.doc("a", "b").nodes_between(7, 9, visit)
    assert seen == [
        ("blockGroup", 0, "doc", 0),
        ("blockContainer", 6, "blockGroup", 1),
        ("paragraph", 7, "blockContainer", 0),
    ]


def test_a_link_does_not_extend_over_text_typed_at_its_end():
    doc = b.doc(b.p(b.bold(b.link("a<in>b<end>", href="/"), "c")))
    names = {tag: [mark.type.name for mark in doc.resolve(pos).marks()] for tag, pos in tags(doc).items()}
    assert names == {"in": ["link", "bold"], "end": ["bold"]}


def test_a_node_cannot_be_changed():
    table = b.table(b.tableRow(), columnWidths=[50, 50])
    with pytest.raises(AttributeError):
        table.content = Fragment.empty
    with pytest.raises(TypeError):
        table.attrs["columnWidths"] = None
    with pytest.raises(TypeError):
        table.attrs["columnWidths"].append(1)
    table.to_json()["attrs"]["columnWidths"].append(1)
    assert table.attrs["columnWidths"] == [50, 50]


def test_true_is_not_one():
    assert b.unknown(data=True) != b.unknown(data=1)
    assert b.unknown(data=[1.0]) == b.unknown(data=[1])


@given(strategies.documents(schema))
def test_json_pickle_and_copy_give_an_equal_document(doc):
    doc.check()
    for again in (schema.node_from_json(doc.to_json()), pickle.loads(pickle.dumps(doc)), copy.deepcopy(doc)):
        assert again == doc
        assert hash(again) == hash(doc)


@given(strategies.slices(schema))
def test_slices_survive_json_and_pickle(piece):
    assert Slice.from_json(schema, piece.to_json()) == piece == pickle.loads(pickle.dumps(piece))


def test_a_pickled_document_is_under_the_block_schema_in_another_process():
    program = (
        "import pickle, sys, prosetree; print(pickle.load(sys.stdin.buffer).type.schema is prosetree.block_schema())"
    )
    result = subprocess.run([sys.executable, "-c", program], input=pickle.dumps(b.doc("a")), capture_output=True)
    assert result.stdout.strip() == b"True"


def test_a_repr_stays_short():
    assert repr(b.heading("Hi ", b.bold("you"), level=1)) == '<Node heading("Hi ", bold("you"), level=1)>'
    assert len(repr(b.doc(*["text"] * 5_000))) < 500


@pytest.mark.parametrize("pos", [-1, 8, 1.5, True, "1", None])
def test_a_bad_position_is_refused(pos):
    doc = b.doc("a")
    for use in (doc.resolve, doc.node_at, doc.slice, doc.cut, lambda pos: doc.replace(pos, 7, Slice.empty)):
        with pytest.raises(PositionError, match="position"):
            use(pos)


@pytest.mark.parametrize(
    ("content", "error", "message"),
    [
        ([{"type": "paragraf"}], SchemaError, r"\[0\]: unknown node type 'paragraf'; did you mean 'paragraph'"),
        (["text"], FormatError, r"\[0\]: a node must be an object"),
        ([{"type": ["paragraph"]}], FormatError, r"\[0\]: a node must be an object"),
        ([{"type": "paragraph", "content": {}}], FormatError, r"\[0\].content: expected a list"),
        ([{"type": "paragraph", "attrs": []}], ContentError, r"\[0\].attrs: expected an object"),
        ([{"type": "heading", "attrs": {"level": 7}}], ContentError, r"\[0\].attrs.level: .* from 1 to 6"),
        ([{"type": "heading", "attrs": {"level": True}}], ContentError, r"\[0\].attrs.level: "),
        ([{"type": "todo", "attrs": {"checked": 0}}], ContentError, r"\[0\].attrs.checked: .* expected boolean"),
        ([{"type": "divider", "content": [{"type": "divider"}]}], ContentError, r"\[0\]: divider cannot have content"),
        (
            [{"type": "paragraph", "content": [{"type": "text", "text": ""}]}],
            ContentError,
            r"\[0\].content\[0\]: a text",
        ),
        ([{"type": "paragraph", "marks": [{"type": "link"}]}], ContentError, r"\[0\].marks\[0\]: link needs .*'href'"),
    ],
)
def test_bad_json_is_refused_with_its_path(content, error, message):
    with pytest.raises(error, match=r"^content\[0\].content\[0\].content" + message):
        schema.node_from_json(in_block(content))


@pytest.mark.parametrize(
    ("block", "message"),
    [
        (b.blockContainer(b.group("x")), "blockContainer cannot start with blockGroup; expected paragraph, heading"),
        (b.blockContainer(), "blockContainer cannot be empty"),
        (b.blockContainer(b.p(), b.p()), "cannot have paragraph after paragraph"),
        (b["code-block"](b.bold("x")), "code-block does not allow the mark bold"),
        (b.p(schema.text("x", [schema.mark("subscript"), schema.mark("superscript")])), "cannot be on one node"),
        (b.p(schema.text("x", [schema.mark("bold")] * 2)), "cannot be on one node"),
    ],
)
def test_check_names_the_place_and_the_rule(block, message):
    with pytest.raises(ContentError, match=rf"^content\[0\].content\[100\]\S*: .*{message}"):
        b.doc(*["fine"] * 100, block).check()


@pytest.mark.parametrize(
    "piece",
    [
        Slice(Fragment([b.blockContainer(b.p(), b.group(b.blockContainer()))])),
        Slice(Fragment([b.block(b["code-block"](b.bold("x")))])),
        Slice(Fragment([b.p("x")])),
        Slice(Fragment([b.block("x")]), 5, 5),
        Slice(Fragment([b.block("x")]), 1, 0),
        Slice(Fragment.empty, 1, 1),
    ],
)
def test_a_replace_never_gives_an_invalid_document(piece):
    with pytest.raises(ReplaceError):
        b.doc("a").replace(1, 1, piece)


def test_a_hundred_levels_of_blocks_work_everywhere():
    doc = prosetree.loads(prosetree.dumps(schema.node_from_json(nested(100)), "prosemirror"), "prosemirror")
    assert pickle.loads(pickle.dumps(doc)) == doc
    assert prosetree.dumps(prosetree.loads(prosetree.dumps(doc, "blocks"), "blocks"), "text") == "\n" * 99


def test_deeper_nesting_meets_the_limit_unless_that_is_raised():
    with pytest.raises(LimitError, match="block_depth"):
        prosetree.conversions.from_prosemirror(nested(101))
    with pytest.raises(LimitError, match="block_depth"):
        schema.node_from_json(nested(5_000))
    with pytest.raises(LimitError, match="block_depth"):
        prosetree.loads("[" * 200_000, "blocks")
    with prosetree.use_limits(block_depth=400):
        assert prosetree.conversions.from_prosemirror(nested(400)).node_size == 400 * 6 + 2


def test_replacing_cannot_nest_past_the_limit():
    doc = schema.node_from_json(nested(150))
    deepest = next(pos for pos in range(doc.content.size) if doc.resolve(pos).depth == 299)
    with pytest.raises(LimitError):
        doc.replace(deepest, deepest, Slice(doc.child(0).content))
