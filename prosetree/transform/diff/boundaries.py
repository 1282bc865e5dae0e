"""The steps that split and join textblocks, so that the text on both sides of the cut keeps its positions.

Without them, the second half of a split paragraph would be deleted and written again, and whatever someone is typing in
it would go too. These steps come first, and the rest of the diff then finds the halves as blocks that it can match.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from prosetree.alignment import gaps
from prosetree.schema import Fragment, Slice, utf16_length
from prosetree.transform.diff.matching import shared_words
from prosetree.transform.diff.places import Place, text_of
from prosetree.transform.replace_steps import ReplaceStep


def splits_and_joins(old: Place, new: Place) -> list[ReplaceStep]:
    """Return steps that cut the old text into blocks as the new text is. The last comes first, and any may fail."""
    old_leaves, new_leaves = old.leaves(), new.leaves()
    places = {leaf: index for index, leaf in enumerate(new_leaves)}
    same = [
        (index, places[leaf.partner])
        for index, leaf in enumerate(old_leaves)
        if leaf.partner and leaf.node.content == leaf.partner.node.content
    ]
    steps: list[ReplaceStep] = []
    for left, right in gaps(same, len(old_leaves), len(new_leaves)):
        before, after = old_leaves[left.start : left.stop], new_leaves[right.start : right.stop]
        if before and after and len(before) + len(after) > 2:
            steps += _within(before, after, new)
    return steps[::-1]


def _within(before: Sequence[Place], after: Sequence[Place], root: Place) -> Iterator[ReplaceStep]:
    """Yield a step wherever two words in a row share a block in one document, and not in the other."""
    old_texts, new_texts = ([text_of(leaf.node) for leaf in leaves] for leaves in (before, after))
    for first, second in pairwise(shared_words(old_texts, new_texts)):
        if first.old == second.old and first.new != second.new:
            pos = before[second.old].pos + 1 + utf16_length(old_texts[second.old][: second.old_offset])
            start = root.pos + 1
            between = root.node.slice(after[first.new].end - 1 - start, after[second.new].pos + 1 - start)
            if between.open_start == between.open_end and second.new == first.new + 1:
                yield ReplaceStep(pos, pos, between)
        elif first.new == second.new and second.old == first.old + 1:
            # A space keeps the words at the joint apart, so that they are still the same words afterwards.
            is_spaced = (
                old_texts[first.old][-1].isspace() or not new_texts[second.new][: second.new_offset][-1].isspace()
            )
            space = before[first.old].node.type.schema.text(" ")
            filler = Slice.empty if is_spaced else Slice(Fragment.from_(space))
            yield ReplaceStep(before[first.old].end - 1, before[second.old].pos + 1, filler)
