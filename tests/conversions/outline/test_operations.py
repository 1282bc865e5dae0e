import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

from prosetree.conversions.outline import (
    IndentationState,
    OutlineBlock,
    can_move,
    format_marker,
    indent,
    indentation_state,
    markers,
    move,
    normalize,
    outdent,
    outline_from_json,
    renumber,
    subtree,
)
from prosetree.errors import PositionError, UnknownBlockError
from tests.conversions.outline.shorthand import outline, outline_documents


def numbers(blocks):
    return [block.number for block in blocks if block.type == "numbered_list"]


@pytest.mark.parametrize(
    ("text", "root", "expected"),
    [
        ("pa0 pb1 pc3 pd1 pe0", "a", "abcd"),
        ("pa0 pb1 pc3 pd1 pe0", "b", "bc"),
        ("pa0 pb1 hc0 pd2", "a", "ab"),
        ("ha0 pb1", "a", "a"),
        ("xa0 pb1", "a", "a"),
        ("ya0 pb1", "a", "ab"),
    ],
)
def test_a_subtree_ends_at_a_boundary_or_a_block_that_is_no_deeper(text, root, expected):
    assert "".join(block.id for block in subtree(outline(text), root)) == expected


@pytest.mark.parametrize(
    ("before", "focus", "selection", "after"),
    [
        pytest.param("pa0", "a", "", "pa1", id="the first block may be indented"),
        pytest.param("ha0 pb0", "b", "", "ha0 pb1", id="so may the first after a boundary"),
        pytest.param("pa0 pb1 pc2 pd2 pe3", "e", "", "pa0 pb1 pc2 pd2 pe4", id="levels may be skipped"),
        pytest.param("na0 nb0 tc2 nd0", "b", "", "na0 nb1 tc3 nd0", id="descendants move along"),
        pytest.param("pa0 pb5 pc0", None, "ac", "pa0 pb5 pc0", id="all or nothing"),
        pytest.param("pa0 pb0", "a", "b", "pa0 pb1", id="selection wins over focus"),
        pytest.param("pa0 hb0", "a", "b", "pa0 hb0", id="even a selection of boundaries"),
        pytest.param("ha0 pb0 qc0", None, "abc", "ha0 pb1 qc0", id="selected boundaries are ignored"),
        pytest.param("pa0 pb1", None, "ba", "pa1 pb2", id="a selected descendant moves once"),
        pytest.param("xa0 yb0", None, "ab", "xa0 yb1", id="custom blocks must opt in"),
        pytest.param("pa0", None, "", "pa0", id="no focus"),
    ],
)
def test_indent(before, focus, selection, after):
    assert indent(outline(before), focus=focus, selection=list(selection)) == outline(after)


@pytest.mark.parametrize(
    ("before", "selection", "after"),
    [
        pytest.param("na0 nb1 nc3 nd1", "b", "na0 nb0 nc2 nd1", id="descendants move along"),
        pytest.param("pa0 pb0 pc1", "ac", "pa0 pb0 pc0", id="a root at level 0 does not hold back the others"),
        pytest.param("pa0 pb1", "ab", "pa0 pb1", id="a selected descendant stays with its root"),
    ],
)
def test_outdent(before, selection, after):
    assert outdent(outline(before), selection=list(selection)) == outline(after)


def test_the_state_names_the_target_roots():
    state = indentation_state(outline("pa0 pb1 hc0 pd5"), selection=["d", "c", "b", "a"])
    assert state == IndentationState(can_indent=False, can_outdent=True, target_ids=("a", "d"))


def test_becoming_a_boundary_clears_the_level_and_starts_a_new_segment():
    first, parent, child = outline("na0 nb1 nc2")
    blocks = normalize([first, attrs.evolve(parent, type="heading_1"), child], on_warning=lambda warning: None)
    assert blocks == outline("na0 hb0 nc2")
    assert subtree(blocks, "a") == [first]
    assert markers(blocks) == {"a": "1.", "c": "1."}


@pytest.mark.parametrize(
    ("before", "ids", "gap", "level", "after"),
    [
        pytest.param("na0 nb1 nc0", "a", 3, None, "nc0 na0 nb1", id="a subtree moves whole"),
        pytest.param("na0 nb2 nc0", "a", 3, 1, "nc0 na1 nb3", id="and shifts with its root"),
        pytest.param("pa0 pb0", "b", 1, 4, "pa0 pb4", id="in place"),
        pytest.param("pa0 pb1 pc0 pd1 pe0", "dab", 5, 2, "pc0 pe0 pa1 pb2 pd2", id="each subtree once, in order"),
        pytest.param("pa0 hb0 pc0", "ab", 3, 2, "pc0 pa2 hb0", id="a boundary moves and stays at level 0"),
        pytest.param("pa0 hb0 pc0", "ba", 3, 2, "pc0 pa0 hb0", id="a boundary that leads cannot be indented"),
        pytest.param("pa0 pb1 pc0", "c", 1, 1, "pa0 pc1 pb1", id="before a sibling"),
    ],
)
def test_move(before, ids, gap, level, after):
    assert can_move(outline(before), list(ids), gap, level)
    assert move(outline(before), list(ids), gap, level) == outline(after)


@pytest.mark.parametrize(
    ("text", "ids", "gap", "level"),
    [
        pytest.param("pa0 pb1 pc1", "a", 2, 0, id="into itself"),
        pytest.param("pa0 pb1 pc0", "c", 1, 0, id="adopting another's child"),
        pytest.param("pa0 pb1 pc0", "a", 3, 5, id="a descendant too deep"),
        pytest.param("pa1 pb0", "a", 2, -1, id="below level 0"),
        pytest.param("pa0", "", 0, 0, id="nothing"),
    ],
)
def test_an_invalid_drop_changes_nothing(text, ids, gap, level):
    assert not can_move(outline(text), list(ids), gap, level)
    assert move(outline(text), list(ids), gap, level) == outline(text)


def test_an_unknown_id_or_gap_is_an_error():
    with pytest.raises(UnknownBlockError, match="'z'"):
        indent(outline("pa0"), focus="z")
    with pytest.raises(PositionError, match="0 to 1, not 2"):
        move(outline("pa0"), "a", 2)


@given(outline_documents(), st.data())
def test_edits_keep_an_outline_valid_and_do_what_the_queries_say(document, data):
    blocks = renumber(outline_from_json(document))
    ids = data.draw(st.lists(st.sampled_from([block.id for block in blocks]), max_size=3))
    drop = ids, data.draw(st.integers(0, len(blocks))), data.draw(st.integers(0, 5))
    state = indentation_state(blocks, selection=ids)
    results = indent(blocks, selection=ids), outdent(blocks, selection=ids), move(blocks, *drop)
    assert (results[0] != blocks, results[1] != blocks) == (state.can_indent, state.can_outdent)
    assert can_move(blocks, *drop) or results[2] == blocks
    for result in results:
        assert renumber(normalize(result)) == result
        assert sorted(block.id for block in result) == sorted(block.id for block in blocks)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        pytest.param("na0 nb1 nc1 nd0 ne1", [1, 1, 2, 2, 1], id="by parent"),
        pytest.param("na0 nb2 nc1 nd1", [1, 1, 1, 2], id="by depth"),
        pytest.param("na0 pb1 nc0", [1, 2], id="a descendant does not interrupt"),
        pytest.param("na0 bb0 nc0", [1, 1], id="a sibling does"),
        pytest.param("na1 hb0 nc1", [1, 1], id="so does a boundary"),
    ],
)
def test_renumber(text, expected):
    assert numbers(renumber(attrs.evolve(block, number=9) for block in outline(text))) == expected


def test_a_list_keeps_its_start_through_edits():
    blocks = [OutlineBlock("numbered_list", id=name, number=number) for number, name in enumerate("abc", 5)]
    assert numbers(indent(blocks, focus="b")) == [5, 1, 6]
    assert numbers(move(blocks, "a", 3)) == [5, 6, 7]
    assert numbers(move([*blocks, OutlineBlock(id="p")], "p", 1)) == [5, 1, 2]


def test_markers_follow_numbered_ancestry():
    found = markers(outline("na0 bb1 nc2 nd4 ne5 pf0 ng3 hh0 ni4"))
    assert found == {"a": "1.", "c": "a.", "d": "i.", "e": "1.", "g": "1.", "i": "1."}


def test_markers_by_level_count_each_level_until_another_block():
    found = markers(outline("na0 nb0 nc1 nd1 ne0 nf1 ng2 nh1 ni0 pj1 nk0 nl2"), by="level")
    assert " ".join(found.values()) == "1. 2. a. b. 3. a. i. b. 4. 1. i."


def test_the_formatter_can_be_replaced():
    assert markers(outline("na0 nb3"), formatter=lambda depth, number: f"{depth}/{number}") == {"a": "0/1", "b": "1/1"}


def test_markers_go_on_past_z():
    assert [format_marker(1, number) for number in (26, 27, 52, 702, 703, 0)] == [
        "z.",
        "aa.",
        "az.",
        "zz.",
        "aaa.",
        "0.",
    ]
    assert [format_marker(5, number) for number in (4, 49, 1994, 4000, -1)] == [
        "iv.",
        "xlix.",
        "mcmxciv.",
        "4000.",
        "-1.",
    ]
