"""Typing in a block that a server-side job moves, splits or joins meanwhile."""

import pytest

import prosetree
from prosetree import commands
from prosetree.plugins.collab import Rebaseable, rebase_steps
from prosetree.state import EditorState
from prosetree.transform import Transform
from prosetree.yjs import read_ydoc, update_ydoc
from prosetree.yjs.updates import open_update
from tests.collab.harness import b, serving

TEXTS = {"long": "The first sentence. And a second one", "short": "Short", "last": "The end"}
PLAN = b.doc(*[b.block(text, id=name) for name, text in TEXTS.items()])


def before(doc, word):
    return commands.find(doc, word)[0].from_


def move(tr):
    commands.move_blocks(tr, "long", after="last")


def split(tr):
    pos = before(tr.doc, " And")
    tr.delete(pos, pos + 1).split(pos, 2).set_node_attribute(pos + 2, "id", "half")


def join(tr):
    pos = before(tr.doc, "Short")
    tr.replace_with(pos - 4, pos, b.schema.text(" "))


JOBS = [
    (move, "second", "Short|The end|The first sentence. And a TYPED second one"),
    (move, "end", "Short|The TYPED end|The first sentence. And a second one"),
    (split, "second", "The first sentence.|And a TYPED second one|Short|The end"),
    (join, "Short", "The first sentence. And a second one TYPED Short|The end"),
]


@pytest.fixture(params=["steps", "yjs"])
def sync(request, memory):
    memory.create("plan", PLAN, sync=request.param)
    return request.param


def typing_before(authority, sync, word):
    """Type in a copy of the document as it is now, and return the function that sends it as a browser would."""
    base = authority.load("plan")
    tr = Transform(base.doc).insert(before(base.doc, word), b.schema.text("TYPED "))
    if sync == "yjs":
        ydoc = open_update(authority.load_update("plan"))
        assert read_ydoc(ydoc, b.schema) == base.doc
        update = update_ydoc(ydoc, tr.doc)
        return lambda: authority.submit_update("plan", update)

    def send():
        over = [each.step for each in authority.steps_since("plan", base.version)]
        [step] = tr.steps
        rebased = rebase_steps([Rebaseable(step, step.invert(base.doc), tr)], over, Transform(tr.doc))
        if rebased:
            authority.submit("plan", base.version + len(over), [each.step.to_json() for each in rebased], "typist")

    return send


def carry_out(authority, way, base, job):
    tr = EditorState.create(base.doc).tr
    job(tr)
    if way == "edit":
        assert authority.edit(base, tr.steps).dropped == ()
    elif way == "rewrite":
        authority.rewrite("plan", tr.doc, base=base)
    else:
        with serving(authority) as site:
            answer = site.request("PATCH", "plan?format=markdown&base=0", prosetree.dumps(tr.doc, "markdown"))
        assert '"conflicts":[]' in answer.text.replace(" ", "")


def texts(authority):
    return "|".join(block.text_content for block in authority.load("plan").doc.child(0))


@pytest.mark.parametrize("way", ["edit", "rewrite", "PATCH"])
@pytest.mark.parametrize(("job", "word", "result"), JOBS)
def test_typing_that_was_stored_first_ends_up_with_its_words(memory, sync, way, job, word, result):
    base = memory.load("plan")
    typing_before(memory, sync, word)()
    carry_out(memory, way, base, job)
    assert texts(memory) == result


@pytest.mark.parametrize("way", ["edit", "rewrite"])
def test_late_typing_survives_on_the_larger_side_of_a_move(memory, sync, way):
    send = typing_before(memory, sync, "second")
    carry_out(memory, way, memory.load("plan"), move)
    send()
    assert texts(memory) == JOBS[0][2]


@pytest.mark.parametrize("way", ["edit", "rewrite"])
@pytest.mark.parametrize(("job", "word", "result"), JOBS[2:])
def test_late_steps_survive_a_split_or_a_join(memory, way, job, word, result):
    memory.create("plan", PLAN)
    send = typing_before(memory, "steps", word)
    carry_out(memory, way, memory.load("plan"), job)
    send()
    assert texts(memory) == result


def test_a_block_that_was_deleted_does_not_come_back_by_being_moved(memory, sync):
    base, conflicts = memory.load("plan"), []
    memory.rewrite("plan", b.doc(*PLAN.child(0).children[:2]))
    tr = EditorState.create(base.doc).tr
    commands.move_blocks(tr, "last", before="long")
    memory.edit(base, tr.steps, on_conflict=conflicts.append)
    assert texts(memory) == "The first sentence. And a second one|Short"
    assert [(each.kind, each.new) for each in conflicts] == [("deletion", "The end")]
