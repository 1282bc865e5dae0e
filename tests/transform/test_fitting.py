"""The examples that explain fitting, and the cases where it has to supply required content."""

import pytest

from prosetree.schema import Fragment, Schema, Slice
from prosetree.testing import Builders
from prosetree.transform import ReplaceStep
from prosetree.transform.tokens import Close, Open, size_of, to_slice, without_last_tags
from tests.oracle import SCHEMAS

b = Builders(SCHEMAS["classic"])
doc, p, quote, ul, li = b.doc, b.paragraph, b.blockquote, b.bulletList, b.listItem


def cut(*nodes, open_start=0, open_end=0):
    return Slice(Fragment(nodes), open_start, open_end)


def test_tags_without_a_partner_make_a_slice_open():
    tokens = [Close(p()), Close(quote(p())), Fragment.from_(b.rule()), Open(p()), p("x").content]
    assert to_slice(tokens) == cut(quote(p()), b.rule(), p("x"), open_start=2, open_end=1)
    assert size_of(tokens) == 5


@pytest.mark.parametrize(("count", "open_end"), [(0, 0), (1, 1), (2, 2), (3, 2)])
def test_only_closing_tags_are_left_off(count, open_end):
    content = Fragment([p("a"), quote(p("b"), p())])
    assert to_slice(without_last_tags(content, count)) == Slice(content, 0, open_end)


def test_the_example_that_the_package_begins_with(expect):
    slice = cut(li(p("x")), p("y"), open_end=1)
    tr = expect(doc(p("a<a>b")), lambda tr, a: tr.replace(a, a, slice), doc(p("a"), ul(li(p("x"))), p("yb")))
    assert [step.slice for step in tr.steps] == [cut(p(), ul(li(p("x"))), p("y"), open_start=1, open_end=1)]


def test_text_after_a_deletion_moves_into_the_textblock_before_it(expect):
    before = doc(p("a<a>"), ul(li(p("<b>b")), li(p("c"))))
    expect(before, lambda tr, a, b: tr.delete(a, b), doc(p("a<b>b"), ul(li(p("c")))))


@pytest.mark.parametrize("open_start", [1, 2])
@pytest.mark.parametrize("open_end", [0, 1, 2])
def test_a_pasted_node_gets_the_content_that_it_requires_at_its_open_end(expect, open_start, open_end):
    slice = cut(b.figure(b.caption("t")), open_start=open_start, open_end=open_end)
    after = doc(b.rule(), b.figure(b.caption("t"), b.rule()))
    expect(doc(b.rule()), lambda tr: tr.replace_range(1, 1, slice), after)


def test_a_node_that_was_cut_open_is_completed_inside_its_new_wrappers(expect):
    nodes = {"doc": {"content": "list+"}, "list": {"content": "task+"}, "task": {"content": "box text*"}}
    t = Builders(Schema({"nodes": nodes | {"box": {"inline": True}, "text": {}}}))
    first, second = t.list(t.task(t.box(), "a")), t.task(t.box(), "b")
    slice = cut(t.task(), second, open_start=1)
    expect(t.doc(first), lambda tr: tr.replace(0, 0, slice), t.doc(t.list(t.task(t.box()), second), first))


def test_no_text_moves_into_a_textblock_whose_open_end_became_a_required_leaf(expect):
    nodes = {
        "doc": {"content": "(line | pair)+"},
        "pair": {"content": "line plain"},
        "line": {"content": "ruby* icon text*", "definingForContent": True},
        "plain": {"content": "text*"},
        "ruby": {"inline": True, "content": "text*"},
    }
    t = Builders(Schema({"nodes": nodes | {"icon": {"inline": True}, "text": {}}}))
    slice, pasted = cut(t.line(t.ruby("x")), open_start=2, open_end=2), t.line(t.ruby("x"), t.icon())
    tr = expect(t.doc(t.pair(t.line(t.icon()), t.plain())), lambda tr: tr.replace_range(0, 5, slice), t.doc(pasted))
    assert tr.steps == [ReplaceStep(0, 7, cut(pasted))]
