import pytest
from hypothesis import given
from hypothesis import strategies as st

from prosetree.conversions.paste import normalize_slice
from prosetree.conversions.paste.shape import slice_document
from prosetree.errors import ContentError, LimitError, SchemaError
from prosetree.schema import Fragment, Schema, Slice, block_schema
from prosetree.testing import BlockBuilders, strategies, tags

b = BlockBuilders()
container, row, cell = b.blockContainer, b.tableRow, b.tableCell


def normalized(*nodes, start=0, end=0, **options):
    return normalize_slice(Slice(Fragment(nodes), start, end), **options)


def blocks(*given, start=0, end=0):
    return Slice(b.group(*given).content, start, end)


def between_tags(doc, include_parents):
    return normalize_slice(doc.slice(tags(doc)["a"], tags(doc)["b"], include_parents))


def test_bare_inline_nodes_become_an_open_paragraph():
    inline = b.p("a", b.hardBreak(), b.bold("b"))
    assert normalized(*inline) == blocks(inline, start=2, end=2)


def test_bare_content_nodes_get_a_container_each():
    nodes = b.heading("a"), b.divider(), b.p("b")
    assert normalized(*nodes) == blocks(*nodes)
    assert normalized(*nodes, start=1, end=1) == blocks(*nodes, start=2, end=2)


def test_a_bare_group_joins_a_childless_block_before_it():
    assert normalized(b.p("a"), b.ul("b")) == blocks(b.block("a", b.ul("b")))
    assert normalized(b.block("a", id="x"), b.group("b")) == blocks(b.block("a", "b", id="x"))


def test_a_bare_group_stays_beside_a_block_that_has_children():
    assert normalized(b.p("a"), b.ul("b"), b.ol("c")) == blocks(b.block("a", b.ul("b")), b.ol("c"))
    assert normalized(b.block("a", "b"), b.group("c")) == blocks(b.block("a", "b"), "c")


def test_joining_can_be_turned_off():
    assert normalized(b.p("a"), b.ul("b"), join_groups=False) == blocks("a", b.ul("b"))
    assert normalized(b.p("a"), b.group("b"), join_groups=False) == blocks("a", "b")


def test_an_empty_paragraph_that_a_list_joins_does_not_become_its_carrier():
    assert normalized(b.p(), b.ul("a")) == blocks(b.block(b.p(), b.group(b.ul("a"))))


def test_a_carrier_is_not_a_bare_group():
    assert normalize_slice(blocks("a", b.ul("b"))) == blocks("a", b.ul("b"))


def test_a_list_directly_in_a_list_goes_under_the_item_before_it():
    nested = b.blockGroup(b.p("a"), b.ol("b"), b.p("c"), listType="Unordered")
    assert normalized(nested) == blocks(b.ul(b.block("a", b.ol("b")), "c"))


def test_a_container_with_several_content_nodes_is_split():
    crowded = container(b.p("a"), b.ul("b"), b.heading("c"), "d", b.group("e"), id="x")
    assert normalized(crowded) == blocks(b.block("a", b.ul("b"), id="x"), b.heading("c"), b.block("d", "e"))


def test_the_groups_and_containers_in_one_container_become_one_group():
    crowded = container(b.p("a"), b.ul("b"), b.ol("c"), b.block("d"))
    assert normalized(crowded) == blocks(b.block("a", b.ul("b"), b.ol("c"), "d"))


def test_a_container_without_content_gives_way_to_its_children():
    assert normalized(b.p("a"), container(b.group("b")), container(b.ul("c"))) == blocks("a", "b", b.ul("c"))
    assert normalized(container(), b.blockGroup(), b.table()) == Slice.empty


def test_stray_rows_and_cells_become_a_table():
    expected = b.table(row(cell("a"), b.tableHeader("b")), row(cell("c")))
    assert normalized(cell("a"), b.tableHeader("b"), row(cell("c")), start=1, end=2) == blocks(expected)


def test_blocks_in_a_cell_become_its_lines():
    crowded = cell(b.p("a"), b.ul("b"), b.image("c", url="/x"))
    lines = cell("a", b.hardBreak(), "b", b.hardBreak(), b.inlineImage(url="/x"), "c")
    assert normalized(b.table(row(crowded))) == blocks(b.table(row(lines)))


def test_blocks_in_a_textblock_come_after_it():
    assert normalized(b.heading("a", b.divider(), "b")) == blocks(b.heading("a"), b.divider(), "b")


def test_content_that_a_type_does_not_allow_is_kept():
    assert normalized(b["code-block"](b.bold("a"))) == blocks(b["code-block"]("a"))
    own = BlockBuilders(block_schema(blocks={"title": {"content": "text*"}}))
    fixed = normalized(own.title("a", own.variable(name="x")))
    assert fixed.content.child(0) == own.block(own.p("a", own.variable(name="x")))


@pytest.mark.parametrize("include_parents", [False, True])
@pytest.mark.parametrize(
    ("doc", "expected"),
    [
        (b.doc(b.ul(b.block("x", b.quote("a<a>bc<b>d")))), blocks("bc", start=2, end=2)),
        (b.doc(b.table(row(cell("a<a>b<b>c")))), blocks("b", start=2, end=2)),
        (b.doc(b.image("a<a>b<b>c", url="/x")), blocks("b", start=2, end=2)),
        (b.doc(b.block("x", b.block("y", "a<a>b", "c<b>d"))), blocks("b", "c", start=2, end=2)),
        (b.doc(b.block("x", b.block("y", "a<a>b"), "c"), "d<b>e"), blocks("b", "c", "d", start=2, end=2)),
        (b.doc(b.block("x", b.ul("a<a>b")), "c<b>d"), blocks(b.ul("b"), "c", start=2, end=2)),
        (b.doc(b.block("a<a>b", b.block("c", "d<b>e"))), blocks(b.block("b", b.block("c", "d")), start=2, end=6)),
        (b.doc("a<a>b", b.table(row(cell("c<b>d")))), blocks("b", b.table(row(cell("c"))), start=2)),
    ],
)
def test_an_open_slice_loses_the_ancestors_of_its_start(doc, expected, include_parents):
    assert between_tags(doc, include_parents) == expected


def test_raised_items_keep_their_kind_of_list():
    doc = b.doc(b.ul(b.block("x", b.ol(b.block("y", b.ol("a<a>b")), "c")), "d<b>e"))
    found = between_tags(doc, include_parents=True)
    lists = [(each.child(1).attrs["listType"], each.text_content) for each in found.content]
    assert lists == [("Ordered", "bc"), ("Unordered", "d")]
    assert (found.open_start, found.open_end) == (2, 4)


def test_wrong_arguments_are_named():
    with pytest.raises(ContentError, match="expected a Slice"):
        normalize_slice(b.p("a"))
    other = Schema({"nodes": {"doc": {"content": "text*"}, "text": {}}})
    with pytest.raises(SchemaError, match="pasting needs the block schema"):
        normalize_slice(Slice(Fragment([other.text("a")])))


@pytest.mark.parametrize("wrapper", [b.blockGroup, container, b.p, cell, b.table])
def test_endless_nesting_is_a_limit_error(wrapper):
    node = b.p("a")
    for _ in range(5000):
        node = wrapper(node)
    with pytest.raises(LimitError, match="block_depth"):
        normalized(node)


_LEAVES = st.one_of(
    strategies.texts().map(b.schema.text),
    strategies.texts().map(lambda text: b.schema.text(text, [b.schema.mark("bold")])),
    st.sampled_from([b.divider(), b.variable(name="v"), b.p(), container()]),
)
_PARENTS = [
    *[b.blockGroup(), b.ul(), b.quote(), container(), container(id="x"), b.p()] * 2,
    *[b[name]() for name in ("doc", "heading", "code-block", "image", "table", "tableRow", "tableCell")],
]
_JUMBLE = st.recursive(
    _LEAVES,
    lambda inner: st.builds(
        lambda parent, children: parent.copy(Fragment(children)), st.sampled_from(_PARENTS), st.lists(inner, max_size=4)
    ),
    max_leaves=15,
)


@st.composite
def jumbled_slices(draw):
    most = Slice.max_open(Fragment(draw(st.lists(_JUMBLE, max_size=4))))
    return Slice(most.content, draw(st.integers(0, most.open_start)), draw(st.integers(0, most.open_end)))


def text_and_variables(slice):
    return slice.content.text_between(0, slice.content.size, None, lambda leaf: "$" * (leaf.type.name == "variable"))


@given(st.one_of(jumbled_slices(), strategies.slices(b.schema)), st.booleans())
def test_any_slice_becomes_valid_with_all_its_text(slice, join_groups):
    found = normalize_slice(slice, join_groups=join_groups)
    assert text_and_variables(found) == text_and_variables(slice)
    if found.content.size:
        slice_document(found).check()
    assert Slice.from_json(b.schema, found.to_json()) == found
    assert normalize_slice(found, join_groups=join_groups) == found


@given(strategies.documents(b.schema))
def test_valid_blocks_are_left_alone(doc):
    whole = Slice(doc.child(0).content)
    assert normalize_slice(whole) == whole
