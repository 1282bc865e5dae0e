import pytest

from prosetree import PositionError, Schema
from prosetree.schema.fragment import Count, Summary, changed_run, changed_text, runs_of

schema = Schema(
    {"nodes": {"doc": {"content": "p*", "attrs": {"unit": {"default": 1}}}, "p": {"content": "text*"}, "text": {}}}
)


def p(length):
    return schema.node("p", None, schema.text("x" * length) if length else None)


def doc_of(count):
    return schema.node("doc", None, [p(index % 4) for index in range(count)])


def test_after_an_edit_a_summary_looks_at_few_children():
    looked_at = []
    longest = Summary(lambda child, parent: looked_at.append(child) or child.content.size, max)
    doc = doc_of(3_000)
    assert (longest.of(doc), len(looked_at)) == (3, 3_000)
    assert longest.of(doc.copy(doc.content.replace_child(1_234, p(9)))) == 9
    assert len(looked_at) <= 3_032


def test_a_summary_is_kept_apart_for_each_value_of_the_parents_attribute():
    weight, doc = Count(lambda child, parent: parent.attrs["unit"], parent_attr="unit"), doc_of(100)
    assert (weight.of(doc), weight.of(schema.node("doc", {"unit": 2}, doc.content))) == (100, 200)


@pytest.mark.parametrize("count", [5, 1_100])
def test_a_count_finds_the_child_that_holds_each_thing(count):
    letters, doc, expected = Count(lambda child, parent: child.content.size), doc_of(count), []
    doc.for_each(lambda child, offset, _: expected.extend((child, offset, n) for n in range(child.content.size)))
    assert [letters.find(doc, n) for n in range(len(expected))] == expected
    with pytest.raises(PositionError):
        letters.find(doc, len(expected))


@pytest.mark.parametrize(("count", "index"), [(1, 0), (5, 3), (3_000, 0), (3_000, 1_234), (3_000, 2_999)])
def test_the_changed_run_of_an_edit_in_one_child_is_that_child(count, index):
    old = doc_of(count).content
    run = changed_run(old, old.replace_child(index, p(9)))
    assert (run.child_index, run.offset) == (index, old.cut_by_index(0, index).size)
    assert (list(run.old), list(run.new)) == ([old.child(index)], [p(9)])


def test_runs_make_up_a_wide_fragment():
    wide = doc_of(3_000).content
    assert [child for run in runs_of(wide) for child in run] == list(wide)
    assert runs_of(doc_of(5).content) == ()


@pytest.mark.parametrize("count", [3, 3_000])
def test_changed_text_finds_typing_and_nothing_else(count):
    def with_child(doc, index, child):
        return doc.copy(doc.content.replace_child(index, child))

    doc = doc_of(count)
    typed = with_child(doc, 1, p(2))
    assert changed_text(doc, typed, 2) == ("x", "xx")
    assert changed_text(doc, typed, 1) is None
    assert changed_text(doc, with_child(typed, count - 1, p(9)), 2) is None
    assert changed_text(doc, with_child(doc, 1, p(0)), 2) is None
    assert changed_text(doc, schema.node("doc", {"unit": 2}, typed.content), 2) is None
