import json
from contextlib import suppress
from pathlib import Path

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

from prosetree import Block, Schema, TransformError, block_schema
from prosetree.alignment import align
from prosetree.conversions import from_blocks, to_blocks
from prosetree.conversions.blocks.model import walk
from prosetree.schema import block_by_id
from prosetree.testing import BlockBuilders, strategies, tags
from prosetree.transform import Step, Transform, diff_steps

b = BlockBuilders()
CLASSIC = Schema(json.loads((Path(__file__).parents[1] / "oracle/schemas/classic.json").read_text()))


def diff(old, new):
    """Apply the steps as a client would, from their JSON, and check where they lead."""
    tr = Transform(old)
    for step in diff_steps(old, new):
        tr.step(Step.from_json(old.type.schema, step.to_json()))
    assert tr.doc == new
    for name, pos in tags(old).items():
        result = tr.mapping.map_result(pos)
        assert (result.pos, result.deleted) == (tags(new)[name], False)
    return tr


def kinds(tr):
    return [step.to_json()["stepType"] for step in tr.steps]


def test_equal_documents_need_no_step():
    assert diff_steps(b.doc("a"), b.doc("a")) == []


def test_one_word_among_ten_thousand_blocks_is_one_step():
    blocks = [Block("paragraph", f"line {number} of many", id=f"b{number}") for number in range(10_000)]
    old = from_blocks(blocks)
    blocks[7_000] = attrs.evolve(blocks[7_000], content="line 7000 of several")
    [step] = diff(old, from_blocks(blocks)).steps
    assert (old.text_between(step.from_, step.to), step.slice.content.child(0).text) == ("many", "several")


def test_text_between_two_changes_keeps_its_positions():
    tr = diff(b.doc("😀 one tw<a>o three four"), b.doc("😀 first tw<a>o three 4"))
    assert kinds(tr) == ["replace", "replace"]


def test_neighbouring_changed_words_are_one_step():
    assert kinds(diff(b.doc("keep old words here"), b.doc("keep brand new here"))) == ["replace"]


def test_text_without_spaces_is_compared_by_character():
    [step] = diff(b.doc("今日は晴れです"), b.doc("今日は雨れです")).steps
    assert step.to - step.from_ == 1


def test_marks_and_attributes_get_their_own_steps():
    old = b.doc(b.heading("a ", b.italic("b<a>b"), " c", level=1))
    new = b.doc(b.heading("a ", b.bold("b<a>b c"), level=3), frontMatter="title: x")
    assert kinds(diff(old, new)) == ["docAttr", "attr", "removeMark", "addMark"]


def test_a_change_of_type_keeps_the_text_even_if_its_marks_must_go_first():
    tr = diff(b.doc(b.p(b.bold("co<a>de"))), b.doc(b["code-block"]("co<a>de")))
    assert kinds(tr) == ["removeMark", "replaceAround"]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (b.doc("o<a>ne", "t<b>wo", "th<c>ree"), b.doc("o<a>ne", b.ul("t<b>wo"), "th<c>ree")),
        (b.doc(b.ul("o<a>ne", "t<b>wo", "th<c>ree")), b.doc(b.ul("o<a>ne"), "new", b.ul("t<b>wo", "th<c>ree"))),
        (b.doc(b.ul("o<a>ne", "t<b>wo", "th<c>ree")), b.doc(b.ul(b.block("o<a>ne", b.ol("t<b>wo")), "th<c>ree"))),
        (b.doc(b.ul("o<a>ne", "t<b>wo", "th<c>ree")), b.doc(b.ul("o<a>ne"), "t<b>wo", b.ul("th<c>ree"))),
        (b.doc(b.block("o<a>ne", b.ul("t<b>wo"))), b.doc(b.block("o<a>ne", "new", b.ul("t<b>wo")))),
    ],
)
def test_blocks_survive_a_change_of_the_nesting_around_them(one, other):
    assert 0 < len(diff(one, other).steps) <= 4
    assert 0 < len(diff(other, one).steps) <= 4


def test_an_edited_block_is_found_beside_an_inserted_one():
    diff(b.doc("the quick bro<a>wn fox"), b.doc("something else entirely", "the slow bro<a>wn fox"))


def test_an_id_outweighs_content():
    old = b.doc(b.block("same", id="x"), b.block("sa<a>me", id="y"))
    diff(old, b.doc(b.block("sa<a>me", id="y")))


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (["We sh<a>ip. 😀 All is gr<b>een."], ["We sh<a>ip.", "😀 All is gr<b>een."]),
        (["o<a>ne two th<b>ree four fi<c>ve"], ["o<a>ne two", "th<b>ree four", "fi<c>ve"]),
        (["one two th<a>ree", "fo<b>ur five"], ["one two", "th<a>ree fo<b>ur five"]),
    ],
)
def test_text_survives_a_split_and_a_join(one, other):
    diff(b.doc(*one), b.doc(*other))
    diff(b.doc(*other), b.doc(*one))


@pytest.mark.parametrize("with_ids", [False, True])
def test_the_smaller_side_of_a_move_is_written_again(with_ids):
    texts = "a block with much mo<a>re text than the others", "one", "two"
    long, one, two = (b.block(text, id=text[:3] if with_ids else None) for text in texts)
    diff(b.doc(long, one, two), b.doc(one, two, long))


def test_a_row_inserted_above_leaves_the_cells_alone():
    def table(*rows):
        return b.doc(b.block(b.table(*[b.tableRow(*map(b.tableCell, row)) for row in rows]), id="t"))

    assert kinds(diff(table(["o<a>ne", "two"]), table(["x", "y"], ["o<a>ne", "two"]))) == ["replace"]


def test_unrelated_documents_are_one_replacement():
    old, new = (b.doc(*[f"{word}{number}" for number in range(3_000)]) for word in ("old", "new"))
    assert kinds(diff(old, new)) == ["replace"]


def test_documents_of_two_schemas_are_refused():
    with pytest.raises(TransformError, match="same schema"):
        diff_steps(b.doc("a"), CLASSIC.top_node_type.create_and_fill())


def test_long_repetitive_sequences_align():
    old = ["a", "b"] * 2_000
    new = ["x", *old[:1_500], "y", *old[1_500:], "z"]
    assert len(align(old, new)) == len(old)


@given(st.lists(st.integers(0, 40), max_size=150), st.lists(st.integers(0, 40), max_size=150))
def test_an_alignment_pairs_equal_items_in_order(old, new):
    pairs = align(old, new)
    assert all(old[left] == new[right] for left, right in pairs)
    for side in zip(*pairs, strict=True):
        assert list(side) == sorted(set(side))


@pytest.mark.parametrize("schema", [CLASSIC, block_schema()], ids=["classic", "blocks"])
@given(data=st.data())
def test_the_steps_always_give_the_new_document(schema, data):
    old = data.draw(strategies.documents(schema))
    diff(old, data.draw(strategies.documents(schema)))
    edited = Transform(old)
    for _ in range(3):
        with suppress(TransformError):
            edited.replace(*data.draw(strategies.ranges(edited.doc)), data.draw(strategies.slices(schema)))
    diff(old, edited.doc)


@given(strategies.block_documents(types=["paragraph", "heading", "todo"]), st.data())
def test_no_position_in_a_block_is_lost_however_blocks_are_nested_anew(old, data):
    flat = [block for block, _ in walk(to_blocks(old))]
    roots = []
    for block in flat:
        siblings = roots
        while siblings and data.draw(st.booleans()):
            siblings = siblings[-1][1]
        siblings.append((block, []))

    def rebuilt(entries):
        listed = st.sampled_from([None, "Ordered", "Unordered", "Blockquote"])
        return [
            attrs.evolve(block, props={**block.props, "listType": data.draw(listed)}, children=rebuilt(children))
            for block, children in entries
        ]

    new = from_blocks(rebuilt(roots))
    mapping = diff(old, new).mapping
    for block in flat:
        assert mapping.map(block_by_id(old, block.id).content.start) == block_by_id(new, block.id).content.start
