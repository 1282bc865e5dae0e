"""Keys under Tiptap's and BlockNote's schemas, against `key_cases` and against the real editors."""

import random

import pytest

from prosetree import Editor
from prosetree.state import Selection, TextSelection
from tests.commands import key_cases
from tests.commands.notation import parse, show
from tests.commands.other_schemas import SCHEMAS, after, real_editor

CASES = {
    "tiptap": key_cases.TIPTAP_CASES + key_cases.TIPTAP_DIFFERENCES,
    "blocknote": key_cases.BLOCKNOTE_CASES + key_cases.BLOCKNOTE_DIFFERENCES,
}
FLAVOURS = {"text": "text/plain", "html": "text/html"}


@pytest.mark.parametrize(("name", "case"), [(name, case) for name, cases in CASES.items() for case in cases], ids=str)
def test_our_editor(name, case):
    before, actions, expected, *_ = case
    assert after(SCHEMAS[name], before, *actions) == expected


def for_the_player(action):
    if isinstance(action, str):
        return ["press", action]
    name, given = action
    return [name, given if name == "type" else {FLAVOURS[flavour]: data for flavour, data in given.items()}]


def shown(schema, answer):
    doc = schema.node_from_json(answer["doc"])
    return show(doc, None if answer["selection"]["type"] == "cell" else Selection.from_json(doc, answer["selection"]))


@pytest.mark.node
@pytest.mark.parametrize("name", CASES)
def test_the_real_editor(name):
    schema, cases = SCHEMAS[name], CASES[name]
    answers = real_editor(name, [(*parse(schema, case[0]), list(map(for_the_player, case[1]))) for case in cases])
    assert [(*case[:2], shown(schema, answer)) for case, answer in zip(cases, answers, strict=True)] == [
        (*case[:2], case[-1]) for case in cases
    ]


def random_blocks(dice, name, depth=0):
    def one():
        kind = dice.choice(["p", "p", "h", "ul", "ol", "quote", "hr"] if depth < 2 else ["p", "h"])
        text = "" if kind == "hr" else f'"{dice.choice("abcdefgh") * 2}"'
        more = random_blocks(dice, name, depth + 1) if depth < 2 and dice.random() < 0.4 else ""
        if name == "blocknote":
            return kind + text + (more and f"({more})")
        if kind in ("ul", "ol"):
            return f'{kind}(li({text} {more}) li"zz")'
        return f"quote({text} {more})" if kind == "quote" else kind + text

    return " ".join(one() for _ in range(dice.randint(1, 3)))


def agreement(name, seed, count):
    """Return those of `count` random cases in which one key at a caret gives another document than the editor's."""
    dice, schema, cases = random.Random(seed), SCHEMAS[name], []
    for _ in range(count):
        doc, _ = parse(schema, '"aa" ' + random_blocks(dice, name))
        key, near = dice.choice(["Enter", "Backspace", "Delete", "Tab", "Shift-Tab"]), dice.randint(0, doc.content.size)
        at = TextSelection.between(doc.resolve(near), doc.resolve(near)).resolved_head
        caret = {"Backspace": at.start(), "Delete": at.end()}.get(key, at.pos)
        cases.append((doc, TextSelection.create(doc, caret), [["press", key]]))
    differing = []
    for (doc, selection, [[_, key]]), answer in zip(cases, real_editor(name, cases), strict=True):
        editor = Editor(doc)
        editor.select(selection.head)
        editor.press(key)
        if show(editor.doc) != (theirs := show(schema.node_from_json(answer["doc"]))):
            differing.append((key, show(doc, selection), theirs, show(editor.doc)))
    return differing


@pytest.mark.node
@pytest.mark.parametrize("name", CASES)
def test_random_keys_mostly_give_the_real_editors_document(name):
    differing = agreement(name, seed=1, count=150)
    assert len(differing) <= 6, differing
