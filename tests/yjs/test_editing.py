"""Editing: how little changes, what survives beside it, and that it is all or nothing."""

from concurrent.futures import ThreadPoolExecutor

import pycrdt
import pytest

from prosetree import blocknote_schema
from prosetree.errors import ContentError
from prosetree.testing import Builders
from prosetree.yjs import read_ydoc, update_ydoc
from prosetree.yjs.updates import EMPTY_UPDATE, check_update
from tests.yjs.shared import SMALL, at, b, merged, replica, stored

p, h, br = b.p, b.h, b.br()
LONG = "a much longer stretch of words"

# The document, what a program makes of it, what someone types meanwhile, and where they end.
MERGES = {
    "a word": ([p("é😀 on Friday")], [p("é😀 on Sunday")], [p("é😀 on Friday!")], [p("é😀 on Sunday!")]),
    "both sides of a word": ([p("old")], [p("new")], [p("(old)")], [p("(new)")]),
    "inside a word": ([p("colour")], [p("color")], [p("coulour")], [p("coulor")]),
    "a repeated start": ([p("the tree")], [p("tree")], [p("the big tree")], [p("big tree")]),
    "marks": ([p("one two")], [p(b.bold("one two"))], [p("one, two")], [p(b.bold("one, two"))]),
    "two marks": ([p("x")], [p(b.bold("x"))], [p(b.link("x"))], [p(b.bold(b.link("x")))]),
    "two comments": (
        [p("x")],
        [p(b.comment("x", id=1))],
        [p(b.comment("x", id=2))],
        [p(b.comment(b.comment("x", id=1), id=2))],
    ),
    "an attribute": ([h("a")], [h("a", level=3)], [h("ab")], [h("ab", level=3)]),
    "all the text": ([p("gone")], [p()], [p("gone, not")], [p(", not")]),
    "a late split": ([p(f"{LONG} end")], [p(LONG), p("end")], [p(f"X {LONG} end")], [p(f"X {LONG}"), p("end")]),
    "an early split": ([p(f"go {LONG}")], [p("go"), p(LONG)], [p(f"go {LONG}!")], [p("go"), p(f"{LONG}!")]),
    "a split that leaves the id behind": (
        [p(f"go {LONG}", id="a")],
        [p("go", id="a"), p(LONG, id="b")],
        [p(f"go {LONG}!", id="a")],
        [p("go", id="a"), p(f"{LONG}!", id="b")],
    ),
    "a join": ([p("go"), p(LONG)], [p(f"go {LONG}")], [p("go"), p(f"{LONG}!")], [p(f"go {LONG}!")]),
    "a line break": ([p(f"go {LONG}")], [p("go", br, LONG)], [p(f"go {LONG}!")], [p("go", br, f"{LONG}!")]),
    "no line break": ([p("go", br, LONG)], [p(f"go {LONG}")], [p("go", br, f"{LONG}!")], [p(f"go {LONG}!")]),
    "a move": ([p("go"), p(LONG)], [p(LONG), p("go")], [p("go"), p(f"{LONG}!")], [p(f"{LONG}!"), p("go")]),
    "a wrap beside": (
        [p("a"), p("b")],
        [b.list(b.item(p("a"))), p("b")],
        [p("a"), p("b!")],
        [b.list(b.item(p("a"))), p("b!")],
    ),
    "a type beside": (
        [b.list(b.item(p("a"), p("b"), p("c")))],
        [b.list(b.item(p("a"), h("b"), p("c")))],
        [b.list(b.item(p("a!"), p("b"), p("c!")))],
        [b.list(b.item(p("a!"), h("b"), p("c!")))],
    ),
    "blocks told by their ids": (
        [p("x", id="a"), p("y", id="b")],
        [p("z", id="b")],
        [p("x", id="a"), p("y!", id="b")],
        [p("z!", id="b")],
    ),
}


@pytest.mark.parametrize("clients", [(1, 2), (2, 1)])
@pytest.mark.parametrize("name", MERGES)
def test_what_someone_else_does_meanwhile_survives(name, clients):
    old, ours, theirs, both = (b.doc(*blocks) for blocks in MERGES[name])
    updates = [stored(old)]
    for client, new in zip(clients, (ours, theirs), strict=True):
        ydoc = pycrdt.Doc(client_id=client)
        ydoc.apply_update(updates[0])
        updates.append(update_ydoc(ydoc, new))
    assert merged(SMALL, *updates) == both


def test_a_blocknote_block_keeps_its_id_and_children_through_a_change_of_type():
    note = Builders(blocknote_schema())

    def doc(content, child):
        children = note.blockGroup(note.blockContainer(note.paragraph(child), id="child"))
        return note.doc(note.blockGroup(note.blockContainer(content, children, id="parent")))

    base = stored(doc(note.paragraph("a"), "b"))
    edits = [update_ydoc(replica(base), new) for new in (doc(note.heading("a"), "b"), doc(note.paragraph("a"), "b!"))]
    assert merged(note.schema, base, *edits) == doc(note.heading("a"), "b!")


def test_texts_that_two_people_began_in_one_paragraph_both_live_on():
    base = stored(b.doc(p()))
    ydoc = replica(base, *[update_ydoc(replica(base), b.doc(p("é one two "))) for _ in range(2)])
    for text in ("é 1 two é one 2 ", "<é 1 three one 2>", "é", "", "again"):
        update_ydoc(ydoc, b.doc(p(text)))
        assert (read_ydoc(ydoc, SMALL), len(at(ydoc, 0).children)) == (b.doc(p(text)), 2)


def test_offsets_count_bytes_and_never_pass_the_end():
    ydoc = replica(stored(b.doc(p("é😀漢 a"))))
    assert len(at(ydoc, 0, 0)) == 11
    with pytest.raises(BaseException, match=r".") as caught:
        del at(replica(ydoc.get_update()), 0, 0)[5:40]
    assert not isinstance(caught.value, Exception)
    for content in (["é😀x漢 a"], ["é", b.bold("😀x"), "漢"], ["😁"], []):
        update_ydoc(ydoc, b.doc(p(*content)))
        assert read_ydoc(ydoc, SMALL) == b.doc(p(*content))


def test_an_update_holds_its_own_change_alone_however_long_the_history():
    lines = [f"line {index} {'x' * 50}" for index in range(300)]
    ydoc = replica(stored(b.doc(*map(p, lines))))
    lines = [line.replace("line", "row") for line in lines]
    update_ydoc(ydoc, b.doc(*map(p, lines)))
    lines[150] = lines[150].replace("xxx", "xyx", 1)
    summary = check_update(update := update_ydoc(ydoc, b.doc(*map(p, lines))))
    assert ([length for _, _, length in summary.deleted], len(update) < 64) == ([1], True)
    assert update_ydoc(ydoc, b.doc(*map(p, lines))) == EMPTY_UPDATE


def test_it_is_one_transaction_and_may_be_part_of_the_callers():
    base, seen = stored(b.doc(p("a"), p("b"))), []
    ydoc = replica(base)
    ydoc.observe(lambda event: seen.append(event.update))
    first = update_ydoc(ydoc, b.doc(h("a"), p("c")))
    assert seen == [first]
    with ydoc.transaction(origin="script"):
        second = update_ydoc(ydoc, b.doc(p("d")))
    assert (len(seen), merged(SMALL, base, first, second)) == (2, b.doc(p("d")))


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (p("half \ud83d"), r"content\[1\].content\[0\]: .*lone surrogate U\+D83D"),
        (h(b.link("x", href="\udc00")), "lone surrogate"),
        (b.figure(data={"\udc00": 1}), r"content\[1\]: .*lone surrogate"),
        (b.figure(data=10**400), "300 digits"),
        (SMALL.nodes["list"].create(), "list cannot be empty"),
    ],
)
def test_a_refused_edit_changes_nothing(bad, message):
    ydoc = replica(stored(b.doc(p("a"), p("b"), p("c"))))
    before = ydoc.get_update()
    with pytest.raises(ContentError, match=message):
        update_ydoc(ydoc, SMALL.nodes["doc"].create(None, [p("a!"), bad, p("c!")]))
    assert ydoc.get_update() == before


def test_what_yjs_has_no_place_for_is_reported_before_anything_changes():
    ydoc, warnings = replica(stored(b.doc(p("a")))), []
    before, doc = ydoc.get_update(), b.doc(p("b", b.bold(br)), title="Plan")

    def strict(warning):
        raise warning

    with pytest.raises(Exception, match="no place for the attribute 'title'"):
        update_ydoc(ydoc, doc, on_warning=strict)
    assert ydoc.get_update() == before
    update_ydoc(ydoc, doc, on_warning=warnings.append)
    assert [(each.code, each.path) for each in warnings] == [
        ("dropped-prop", ""),
        ("dropped-style", "content[0].content[1]"),
    ]


def test_threads_may_share_a_ydoc():
    ydoc, docs = pycrdt.Doc(), [b.doc(*[p(f"{turn} {index}") for index in range(60)]) for turn in range(12)]

    def work(doc):
        update_ydoc(ydoc, doc)
        return read_ydoc(ydoc, SMALL)

    with ThreadPoolExecutor(4) as pool:
        assert all(doc in docs for doc in pool.map(work, docs))
