"""Checking a change's report against a plain comparison of all the blocks."""

import attrs

from prosetree.conversions import to_blocks


def family(blocks, parent=None):
    """Return each block by its id, without its children, and with the id of its parent."""
    found = {}
    for block in blocks:
        found |= {block.id: (attrs.evolve(block, children=()), parent), **family(block.children, block.id)}
    return found


def children_among(ids, side):
    found = {}
    for block_id, (_, parent) in side.items():
        if block_id in ids:
            found.setdefault(parent, []).append(block_id)
    return found


def once_for_each_document(function):
    """Keep the last result, since each change begins with the document that the one before it ended with."""
    last = None, None

    def remembering(doc):
        nonlocal last
        if last[0] is not doc:
            last = doc, function(doc)
        return last[1]

    return remembering


@once_for_each_document
def family_of(doc):
    return family(to_blocks(doc))


def check_report(change):
    old, new = family_of(change.before.doc), family_of(change.after.doc)
    kept = [block_id for block_id in new if block_id in old]
    assert change.added == tuple(block_id for block_id in new if block_id not in old)
    assert change.removed == tuple(block_id for block_id in old if block_id not in new)
    assert change.changed == tuple(block_id for block_id in kept if old[block_id][0] != new[block_id][0])
    unmoved = set(kept) - set(change.moved)
    assert children_among(unmoved, old) == children_among(unmoved, new)
    if list(filter(new.get, old)) == kept and all(old[block_id][1] == new[block_id][1] for block_id in kept):
        assert not change.moved
