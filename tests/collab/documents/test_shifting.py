"""A late batch is stored only as its client will have rebased it."""

import random

import pytest

from prosetree.collab import ClientIdError, VetoError
from prosetree.collab.authority import documents_of
from prosetree.collab.documents.names import Author
from prosetree.collab.documents.steps.document import Submission
from prosetree.collab.documents.steps.shifting import Trail
from prosetree.errors import ProsetreeError
from prosetree.plugins.collab import rebase_steps, rebaseable_steps
from prosetree.schema import Fragment, Slice
from prosetree.transform import ReplaceStep, Transform
from tests.collab.harness import b, text_of, typing

DOC = b.doc("one", "two", b.p("th", b.bold("re"), "e"), "", "five")
ONE, TWO, THREE = 3, 10, 17
"""Where the text of the first three blocks starts."""


def type_near(transform, pos, chance):
    start = max(pos + chance.randint(-2, 2), 0)
    text = [
        b.schema.text(each, chance.choice([[], [b.schema.mark("bold")]])) for each in chance.choice(["", "x", "yz"])
    ]
    transform.step(ReplaceStep(start, start + chance.choice([0, 0, 1, 2]), Slice(Fragment.from_array(text))))


def restructure(transform, pos, chance):
    end = min(pos + chance.randint(0, 9), transform.doc.content.size)
    chance.choice(
        [
            lambda: transform.split(pos, 2),
            lambda: transform.delete(pos, end),
            lambda: transform.insert(pos, b.block("new")),
            lambda: transform.add_mark(pos, end, b.schema.mark("italic")),
            lambda: transform.set_block_type(pos, end, b.schema.nodes[chance.choice(["code-block", "paragraph"])]),
        ]
    )()


def edited(chance, edits, pos=None):
    transform, count = Transform(DOC), chance.randint(1, 4)
    for _ in range(4 * count):
        try:
            chance.choice(edits)(transform, pos or chance.randrange(transform.doc.content.size), chance)
        except ProsetreeError:
            continue
        if len(transform.steps) >= count:
            break
    return transform


def as_a_client_rebases(own, messages):
    doc, steps = own.doc, rebaseable_steps(own)
    for message in messages:
        steps = rebase_steps(steps, message, transform := Transform(doc))
        doc = transform.doc
    return [each.step for each in steps]


def test_a_shifted_batch_is_what_its_client_makes_of_it_however_the_others_steps_reach_it():
    chance, outcomes = random.Random(1), []
    while len(outcomes) < 400:
        own = edited(chance, [type_near] * 9 + [restructure], chance.randrange(2, DOC.content.size))
        others, trail = edited(chance, [type_near, restructure]), Trail(0)
        if own.steps and others.steps:
            for step in others.steps:
                trail.add(step, "other")
            outcomes.append(shifted := trail.shifted(list(own.steps), 0, "own", others.doc))
            if shifted:
                assert as_a_client_rebases(own, [others.steps]) == shifted
                assert as_a_client_rebases(own, [[step] for step in others.steps]) == shifted
    assert 50 < outcomes.count(None) < 350


def together(authority, *batches):
    submissions = [Submission(version, steps, Author(*author)) for version, steps, *author in batches]
    return documents_of(authority).change("d", lambda document: document.submit_together(submissions))


@pytest.fixture
def authority(reopen):
    authority = reopen()
    authority.create("d", DOC)
    return authority


def test_batches_share_a_commit_and_keep_their_authors(authority, reopen, monkeypatch):
    reopen().submit("d", 0, [typing("a", ONE)], "elsewhere")
    authority.load("d")
    appends, append = [], authority.store.append_steps
    monkeypatch.setattr(authority.store, "append_steps", lambda each: appends.append(each) or append(each))
    tricky = '"\\\0\ud83d 😀'
    batches = (0, [typing("b", TWO), typing("c", TWO + 1)], 1, "Ann"), (0, [typing(tricky, THREE)], tricky, tricky)
    assert (together(authority, *batches), len(appends)) == ([3, 4], 1)
    assert text_of(reopen(), "d") == f"aonebctwo{tricky}threefive"
    authors = [(each.client_id, each.user) for each in reopen().steps_since("d", 1)]
    assert authors == [(1, "Ann"), (1, "Ann"), (tricky, tricky)]


def test_a_write_of_another_process_is_shifted_past_too(authority, reopen):
    authority.load("d")
    reopen().submit("d", 0, [typing("a", ONE)], "elsewhere")
    assert together(authority, (0, [typing("b", TWO)], 1)) == [2]
    assert text_of(reopen(), "d") == "aonebtwothreefive"


def test_what_cannot_be_shifted_is_left_for_a_turn_of_its_own(authority):
    outcomes = together(
        authority,
        (0, [typing("a", ONE)], 1),
        (0, [typing("in the same block", ONE + 3)], 2),
        (0, [typing("sent again", TWO)], 1),
        (0, [{"stepType": "replace"}], 3),
        (0, [typing("nowhere", 10**6)], 4),
        (1, [typing("at a version that it cannot have seen", TWO)], 5),
        (-1, [typing("at none", TWO)], 6),
        (0, [typing("b", TWO)], 7),
    )
    assert outcomes == [1, *[None] * 6, 2]
    assert text_of(authority, "d") == "aonebtwothreefive"


def test_a_refusal_harms_no_other_batch(authority, reopen):
    authority.submit("d", 0, [typing("a", ONE)], 1, user="Ann")
    assert [type(each) for each in together(authority, (1, [typing("e")], 1, "Eve"), (1, [typing("b")], 2))] == [
        ClientIdError,
        int,
    ]
    seen = []

    def veto(batch):
        seen.append(batch.transform.before == strict.load("d", batch.version).doc)
        return "no" if batch.client_id == 4 else None

    strict = reopen(veto=veto)
    first, second, third = together(
        strict, *[(2, [typing("x", at + 2)], id) for id, at in [(3, ONE), (4, TWO), (5, TWO)]]
    )
    assert (first, type(second), third, seen) == (3, VetoError, 4, [True] * 3)


def test_a_turn_that_another_process_has_reserved_is_respected(authority, reopen):
    assert reopen().store.reserve_turn("d", '"far"', 600)
    assert together(authority, (0, [typing("a")], 1)) == [None]
