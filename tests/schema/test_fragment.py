import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from prosetree import PositionError, Schema
from prosetree.schema import Fragment, Slice
from prosetree.schema.fragment.btree import MIN_WIDTH, WIDTH
from prosetree.testing import Builders

schema = Schema(
    {
        "nodes": {
            "doc": {"content": "(p | rule)* end?"},
            "p": {"content": "(text | br)*"},
            "rule": {},
            "end": {},
            "br": {"inline": True},
            "text": {},
        },
        "marks": {"em": {}},
    }
)
b = Builders(schema)


def paragraphs(count, first=0):
    return [b.p(str(number)) if number % 5 else b.rule() for number in range(first, first + count)]


def assert_balanced(chunk, is_root=True):
    fewest = MIN_WIDTH if not is_root else 2 if chunk._height else 0
    assert fewest <= len(chunk._items) <= WIDTH
    assert chunk.size == sum(item._size for item in chunk._items)
    for part in chunk._items if chunk._height else ():
        assert part._height == chunk._height - 1
        assert_balanced(part, False)


def assert_is_list(fragment, nodes, index):
    assert_balanced(fragment)
    assert list(fragment) == nodes
    assert list(reversed(fragment)) == nodes[::-1]
    assert len(fragment) == len(nodes)
    assert fragment == Fragment(nodes)
    if index < len(nodes):
        offset = sum(node.node_size for node in nodes[:index])
        assert fragment.child(index) is nodes[index]
        assert fragment.find_index(offset + nodes[index].node_size - 1) == {"index": index, "offset": offset}


@given(st.integers(0, 1_500), st.data())
def test_a_fragment_behaves_as_a_list_does(count, data):
    nodes = paragraphs(count)
    fragment = Fragment(nodes)
    for _ in range(5):
        start = data.draw(st.integers(0, len(nodes)))
        end = data.draw(st.integers(start, len(nodes)))
        added = paragraphs(data.draw(st.sampled_from([0, 1, 7, 33, 300])), 9_000)
        before, before_nodes = fragment, list(nodes)
        operation = data.draw(st.sampled_from(["splice", "cut", "append", "prepend", "set"]))
        if operation == "splice":
            fragment, nodes = fragment._splice(start, end, Fragment(added)), nodes[:start] + added + nodes[end:]
        elif operation == "cut":
            fragment, nodes = fragment.cut_by_index(start, end), nodes[start:end]
        elif operation == "append":
            fragment, nodes = fragment.append(Fragment(added)), nodes + added
        elif operation == "prepend":
            fragment, nodes = Fragment(added).append(fragment), added + nodes
        elif start < len(nodes):
            nodes[start] = b.p("set")
            fragment = fragment.replace_child(start, nodes[start])
        assert_is_list(fragment, nodes, start)
        assert list(before) == before_nodes


@pytest.mark.parametrize("where", ["start", "middle", "end", "anywhere"])
def test_it_stays_balanced_while_it_grows_and_shrinks(where):
    rng = random.Random(1)
    doc, rule = b.doc(), Slice(Fragment([b.rule()]))

    def place(size):
        return {"start": 0, "middle": size // 2, "end": size, "anywhere": rng.randint(0, size)}[where]

    for _ in range(2_500):
        pos = place(doc.content.size)
        doc = doc.replace(pos, pos, rule)
    assert_balanced(doc.content)
    assert (doc.child_count, doc.content._height) == (2_500, 2)
    for _ in range(2_490):
        pos = place(doc.content.size - 1)
        doc = doc.replace(pos, pos + 1, Slice.empty)
    assert_balanced(doc.content)
    assert (doc.child_count, doc.content._height) == (10, 0)


def test_an_edit_shares_all_but_one_path():
    doc = b.doc(*paragraphs(5_000))
    edited = doc.replace(2, 2, Slice(Fragment([schema.text("x")])))
    assert [new is old for new, old in zip(edited.content._items, doc.content._items, strict=True)].count(False) == 1


def test_a_wide_fragment_is_validated_as_a_whole():
    doc = b.doc(*paragraphs(2_000))
    doc.check()
    end = Fragment([b.end()])
    assert doc.can_replace(2_000, 2_000, end)
    assert not doc.can_replace(1_000, 1_000, end)
    assert doc.can_replace(1_000, 2_000, end)
    assert not doc.type.valid_content(doc.content.replace_child(900, b.rule().mark([schema.mark("em")])))


def test_text_joins_in_a_wide_textblock():
    doc = b.doc(b.p(*[part for _ in range(200) for part in ("a", b.br())]))
    assert doc.replace(200, 201, Slice.empty).child(0).child(198).text == "aa"


def test_adjacent_text_with_the_same_marks_is_one_node():
    assert [node.text for node in Fragment([schema.text("a"), schema.text("\ud83d"), schema.text("\ude00")])] == ["a😀"]


@pytest.mark.parametrize(
    ("one", "other", "start", "end"),
    [
        (b.doc(b.p("abc")), b.doc(b.p("abc")), None, None),
        (b.doc(b.p("abc")), b.doc(b.p("axyc")), 2, {"a": 3, "b": 4}),
        (b.doc(b.p("a"), b.rule()), b.doc(b.p("a")), 3, {"a": 4, "b": 3}),
        (b.doc(b.p("a", b.em("b"))), b.doc(b.p("ab")), 2, {"a": 3, "b": 3}),
        (b.doc(b.p("😀😀")), b.doc(b.p("😀😁")), 3, {"a": 5, "b": 5}),
    ],
)
def test_where_two_fragments_differ(one, other, start, end):
    assert one.content.find_diff_start(other.content) == start
    assert one.content.find_diff_end(other.content) == end


def test_wide_fragments_differ_where_they_were_edited():
    nodes = paragraphs(3_000)
    old = Fragment(nodes)
    new = old._splice(1_701, 1_701, Fragment([b.end()]))
    pos = sum(node.node_size for node in nodes[:1_701])
    assert (old.find_diff_start(new), old.find_diff_end(new)) == (pos, {"a": pos, "b": pos + 1})


@pytest.mark.parametrize("index", [-1, 3, 1.0, True, "0"])
def test_a_bad_index_is_refused(index):
    with pytest.raises(PositionError, match="child index"):
        Fragment(paragraphs(3)).child(index)
