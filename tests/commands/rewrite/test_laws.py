"""The laws of the three-way merge, under every preset. `random_edits.check_laws` has those about words."""

import copy
import os
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prosetree.commands.rewrite.content import rewritten
from prosetree.conversions import to_blocks
from prosetree.conversions.blocks.model import walk
from prosetree.schema.fragment.diff import equal_but_for_ids
from prosetree.testing import strategies
from tests.commands.rewrite.random_edits import SCHEMAS, TYPING, Author, check_laws, document, ignore, versions
from tests.marks import slow_except

CASES = int(os.environ.get("PROSETREE_MERGE_CASES", "60"))
"""For each schema. Every case has its own seed, which a failure names."""

QUICK = SCHEMAS["blocks"], SCHEMAS["tiptap"]
each_schema = pytest.mark.parametrize("schema", slow_except(SCHEMAS.values(), *QUICK), ids=SCHEMAS)


def generators(schema, count, first=0):
    name = next(name for name, each in SCHEMAS.items() if each is schema)
    for number in range(first, first + count):
        print("case", number)
        yield random.Random(f"{name} {number}")


def refuse(conflict):
    raise conflict


def block_ids(doc):
    ids = []
    doc.descendants(lambda node, *_: ids.append(node.is_block and node.attrs.get("id")))
    return [each for each in ids if each]


def assert_laws(rng, schema):
    merged, _ = check_laws(*versions(rng, schema), lambda conflict: rng.choice([None, None, "current", "new"]))
    assert len(block_ids(merged)) == len(set(block_ids(merged)))


@each_schema
def test_no_word_is_lost_doubled_or_revived_unreported(schema):
    for rng in generators(schema, CASES):
        assert_laws(rng, schema)


@pytest.mark.parametrize("number", [1407, 1734])
def test_a_phrase_that_both_sides_move_is_there_once(number):
    assert_laws(random.Random(f"blocks {number}"), SCHEMAS["blocks"])


@pytest.mark.slow
@each_schema
def test_the_laws_hold_on_many_more_cases(schema):
    for rng in generators(schema, 600, first=CASES):
        assert_laws(rng, schema)


@each_schema
def test_a_side_that_changed_nothing_or_the_same_gives_the_other(schema):
    for rng in generators(schema, CASES // 4):
        current, base, new = versions(rng, schema)
        assert rewritten(current, base, base=base, on_conflict=refuse) == current
        assert equal_but_for_ids(rewritten(base, new, base=base, on_conflict=refuse), new)
        assert equal_but_for_ids(rewritten(new, new, base=base, on_conflict=refuse), new)


@each_schema
def test_edits_of_different_parts_all_arrive_with_no_conflict(schema):
    """Each side does what it likes to its own part, so the result is known exactly."""
    for rng in generators(schema, CASES // 4):
        author = Author(rng)
        top, bottom, fence = author.draft(), author.draft(), author.fence()
        edits = [author.edited(top), author.edited(bottom)]
        drafts = [[*edits[0], *fence, *bottom], [*top, *fence, *edits[1]]]
        rng.shuffle(drafts)
        current, new = (document(draft, schema) for draft in drafts)
        merged = rewritten(current, new, base=document([*top, *fence, *bottom], schema), on_conflict=refuse)
        assert equal_but_for_ids(merged, document([*edits[0], *fence, *edits[1]], schema))


@each_schema
def test_typing_goes_wherever_the_other_side_takes_its_words(schema):
    """One side adds a word inside a line, and the other moves, nests, retypes, splits and joins lines."""
    edits = [Author.move_lines, Author.restructure, Author.split, Author.join, Author.add_line]
    for rng in generators(schema, CASES // 4):
        author = Author(rng)
        draft = [*author.draft(), *author.fence()]
        rearranged = author.edited(draft, edits)
        pairs = [line.words[index : index + 2] for line in rearranged for index in range(len(line.words) - 1)]
        pairs = [pair for pair in pairs if any(pair[0] in line.words and pair[1] in line.words for line in draft)]
        pair = rng.choice(pairs)

        def typed(lines, pair=pair):
            lines = copy.deepcopy(lines)
            words = next(line.words for line in lines if pair[0] in line.words)
            words.insert(words.index(pair[0]) + 1, ("w999x", {}))
            return document(lines, schema)

        with_ids = rng.random() < 0.5
        base, new = (document(each, schema, with_ids) for each in (draft, rearranged))
        merged, _ = check_laws(typed(draft), base, new)
        assert f"{pair[0][0]} w999x {pair[1][0]}" in merged.text_between(0, merged.content.size, "\n")


@each_schema
def test_edits_of_rows_columns_and_cells_leave_a_rectangular_table(schema):
    edits = [Author.edit_table] * 3 + TYPING
    for rng in generators(schema, CASES // 4):
        author = Author(rng)
        draft = [next(line for line in iter(author.line, None) if line.rows)]
        docs = (document(each, schema) for each in (author.edited(draft, edits), draft, author.edited(draft, edits)))
        merged, _ = check_laws(*docs, lambda conflict, rng=rng: rng.choice([None, "current", "new"]))
        for block, _ in walk(to_blocks(merged, on_warning=ignore)):
            assert block.type != "table" or len({len(row) for row in block.content.rows}) == 1


@pytest.mark.parametrize("name", slow_except(["blocks", "tiptap", "blocknote", "basic"], "blocks", "tiptap"))
@settings(max_examples=settings().max_examples // 4)
@given(data=st.data())
def test_any_three_trees_merge_into_a_valid_one(name, data):
    current, base, new = (data.draw(TREES[name]) for _ in range(3))
    rewritten(current, new, base=base, on_conflict=lambda conflict: conflict.to_json()).check()
    assert equal_but_for_ids(rewritten(base, new, base=base, on_conflict=refuse), new)


TREES = {name: strategies.documents(schema) for name, schema in SCHEMAS.items()}
