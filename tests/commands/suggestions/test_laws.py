"""Accepting all gives the rewrite, and rejecting all the old document, under every preset."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prosetree.commands import list_suggestions
from prosetree.commands.rewrite.content import rewritten
from prosetree.conversions.suggestions.marks import suggested_nodes
from prosetree.testing import strategies
from tests.commands.suggestions.cases import SCHEMAS, accepted, rejected, rewrites, suggest
from tests.marks import slow_except

each_schema = pytest.mark.parametrize("name", slow_except(SCHEMAS, "blocks", "tiptap"))
each_way = pytest.mark.parametrize("how", [True, "text"])


def left_out(conflicts):
    return [conflict for conflict in conflicts if conflict.kept == "current"]


@each_schema
@each_way
def test_two_rewrites_in_a_row_can_be_accepted_or_rejected(name, how):
    for old, new, newer in rewrites(name):
        doc, conflicts = suggest(old, new, how)
        assert rejected(doc) == old
        assert (accepted(doc) == new) == (not conflicts)
        assert how == "text" or not conflicts
        again, conflicts = suggest(doc, newer, how)
        assert rejected(again) == old
        assert left_out(conflicts) or accepted(again) == rewritten(accepted(doc), newer)
        assert how == "text" or not left_out(conflicts)
        if not conflicts:
            later = {each.id for each in list_suggestions(again)} - {each.id for each in list_suggestions(doc)}
            assert rejected(again, later) == doc
        assert how is True or all(node.is_text for node, _ in suggested_nodes(again))


@each_schema
@each_way
def test_deciding_one_by_one_is_valid_and_ends_the_same(name, how):
    for old, new, _ in rewrites(name):
        doc, _ = suggest(old, new, how)
        yes = no = mixed = doc
        for number, each in enumerate(list_suggestions(doc)):
            yes, no = accepted(yes, [each.id]), rejected(no, [each.id])
            mixed = (accepted if number % 2 else rejected)(mixed, [each.id])
        assert (yes, no) == (accepted(doc), old)
        assert not list_suggestions(mixed)


@each_schema
@settings(max_examples=settings().max_examples // 10)
@given(data=st.data(), how=st.sampled_from([True, "text"]))
def test_any_document_can_be_suggested_for_any_other(name, data, how):
    old, new = (data.draw(strategies.documents(SCHEMAS[name])) for _ in range(2))
    doc, conflicts = suggest(old, new, how)
    assert rejected(doc) == old
    assert conflicts or accepted(doc) == rewritten(old, new)
    assert how == "text" or all(isinstance(conflict.new, dict) for conflict in conflicts)
