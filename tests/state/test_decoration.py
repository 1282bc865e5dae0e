import pickle
import random

import pytest

from prosetree import PluginError, PositionError
from prosetree.state import Decoration, DecorationSet
from prosetree.transform import Transform
from tests.state.classic import doc, p, schema

DOC = doc(p("abcd"), p("ef"))
X = schema.text("x")
CLASS = {"class": "a"}


@pytest.mark.parametrize(
    ("decoration", "change", "expected"),
    [
        (Decoration.inline(2, 4, CLASS), lambda tr: tr.insert(3, X), [(2, 5)]),
        (Decoration.inline(2, 4, CLASS), lambda tr: tr.insert(4, X).insert(2, X), [(3, 5)]),
        (Decoration.inline(2, 4, CLASS, inclusive_start=True), lambda tr: tr.insert(2, X), [(2, 5)]),
        (Decoration.inline(2, 4, CLASS, inclusive_end=True), lambda tr: tr.insert(4, X), [(2, 5)]),
        (Decoration.inline(2, 4, CLASS), lambda tr: tr.split(3), [(2, 6)]),
        (Decoration.inline(2, 4, CLASS), lambda tr: tr.delete(2, 4), []),
        (Decoration.node(6, 10, CLASS), lambda tr: tr.insert(8, X).insert(1, X), [(7, 12)]),
        (Decoration.node(6, 10, CLASS), lambda tr: tr.split(8), []),
        (Decoration.node(6, 10, CLASS), lambda tr: tr.join(6), []),
        (Decoration.widget(3, CLASS), lambda tr: tr.insert(3, X), [(4, 4)]),
        (Decoration.widget(3, CLASS, side=-1), lambda tr: tr.insert(3, X), [(3, 3)]),
        (Decoration.widget(3, CLASS), lambda tr: tr.delete(2, 4), []),
    ],
)
def test_mapping(decoration, change, expected):
    changed = change(Transform(DOC))
    mapped = DecorationSet.create(DOC, [decoration]).map(changed.mapping, changed.doc)
    assert [(each.from_, each.to) for each in mapped] == expected


def test_find_add_and_remove():
    word, node = Decoration.inline(1, 3, CLASS, spec={"id": 1}), Decoration.node(6, 10, CLASS)
    both = DecorationSet.create(DOC, [node, Decoration.inline(4, 4, CLASS)]).add(DOC, [word])
    assert list(both) == [word, node]
    assert [both.find(3, 5), both.find(4, 5), both.find(predicate=lambda spec: not spec)] == [[word], [], [node]]
    assert list(both.remove([word, Decoration.widget(6, CLASS)])) == [node]


def test_a_set_is_a_value():
    one, other = Decoration.inline(1, 3, CLASS), Decoration.inline(1, 3, {"class": "b"}, spec={"any": {1}})
    both = DecorationSet.create(DOC, [one, other])
    assert {both, DecorationSet.create(DOC, [other, one]), pickle.loads(pickle.dumps(both))} == {both}
    assert DecorationSet.create(DOC, [one, one, other]) != DecorationSet.create(DOC, [one, other, other])
    assert DecorationSet.empty != both != DecorationSet.create(DOC, [one])
    assert repr(both) == "<DecorationSet of 2>"


@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        (lambda: [Decoration.inline(1, 11, CLASS)], PositionError, "11 is out of range"),
        (lambda: [Decoration.inline(3, 1, CLASS)], PositionError, "ends before it starts"),
        (lambda: [Decoration.node(0, 5, CLASS)], PositionError, "no node reaches from 0 to 5"),
        (lambda: [Decoration.widget(1, "text")], PluginError, "must be dicts, not 'text'"),
        (lambda: Decoration.widget(1, CLASS), PluginError, "a list of Decorations"),
    ],
)
def test_mistakes_are_named(make, error, message):
    with pytest.raises(error, match=message):
        DecorationSet.create(DOC, make())


def test_a_large_set_changes_as_its_members_do_one_by_one():
    chance, document = random.Random(1), doc(*[p("abcdefgh")] * 60)

    def some_range(longest):
        start = chance.randrange(document.content.size - longest)
        return start, start + chance.randint(1, longest)

    def some_decorations(count):
        inline = [Decoration.inline(*some_range(chance.choice([3, 200])), CLASS) for _ in range(count)]
        return inline + [Decoration.widget(some_range(1)[0], {}, side=chance.choice([-1, 1])) for _ in range(count)]

    members = some_decorations(200) + [Decoration.node(pos, pos + 10, CLASS) for pos in range(0, 600, 10)]
    whole = DecorationSet.create(document, members)
    for _ in range(20):
        change = Transform(document).delete(*some_range(20)).insert(some_range(30)[0], X)
        alone = [DecorationSet.create(document, [each]).map(change.mapping, change.doc) for each in members]
        document, members = change.doc, [each for mapped in alone for each in mapped]
        added, removed = some_decorations(10), chance.sample(members, 10)
        whole = whole.map(change.mapping, document).remove(removed).add(document, added)
        members = [each for each in members if each not in removed] + added
        assert whole == DecorationSet.create(document, members)
        from_, to = some_range(10)
        assert set(whole.find(from_, to)) == {each for each in members if each.from_ <= to and from_ <= each.to}
