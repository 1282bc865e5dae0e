import gc
import random
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import pytest

from prosetree import Block, Schema, SchemaError, commands
from prosetree.conversions import from_blocks
from prosetree.schema import block_by_id
from prosetree.schema.blocks import ids
from prosetree.state import EditorState


def families(count, children, prefix="b"):
    def block(number, **given):
        return Block("paragraph", "text", id=f"{prefix}{number}", **given)

    firsts = range(0, count, children + 1)
    return from_blocks([block(n, children=[block(n + 1 + child) for child in range(children)]) for n in firsts])


def edited(doc, chance, count):
    """Return `doc` after an update, an insertion or a move."""
    tr = EditorState.create(doc).tr
    one, other = (f"b{number}" for number in chance.sample(range(count), 2))
    match chance.randrange(3):
        case 0:
            commands.update_block(tr, one, content=other)
        case 1:
            commands.insert_blocks(tr, Block(), after=one)
        case 2:
            commands.move_blocks(tr, one, after=other)
    return tr.doc


def positions(doc):
    found = {}
    doc.descendants(lambda node, pos, *_: found.update({node.attrs["id"]: pos} if "id" in node.attrs else {}))
    return found


@pytest.mark.parametrize("children", [0, 2, 99])
def test_every_version_finds_its_own_blocks_and_no_others(children):
    chance, versions = random.Random(1), [families(1_200, children)]
    for _ in range(60):
        versions.append(edited(chance.choice(versions[-5:]), chance, 1_200))
    del versions[0]
    gc.collect()
    all_ids = {block_id for doc in versions[::10] for block_id in positions(doc)}
    for doc in versions[::20]:
        found = {block_id: info.block.before for block_id in all_ids if (info := block_by_id(doc, block_id))}
        assert found == positions(doc)


def test_threads_that_first_see_the_same_ids_at_once_all_find_them():
    def all_found(doc):
        return all(block_by_id(doc, f"thread{number}") for number in range(0, 6_000, 7))

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(all_found, [families(6_000, children, "thread") for children in range(4)]))


@pytest.mark.parametrize("children", [0, 9, 99])
def test_a_retained_version_takes_a_few_kilobytes(children):
    chance, versions = random.Random(1), [families(10_000, children)]
    versions.append(edited(versions[0], chance, 10_000))
    tracemalloc.start()
    try:
        for _ in range(100):
            versions.append(edited(versions[-1], chance, 10_000))
        block_by_id(versions[-1], "b0")
        snapshot = tracemalloc.take_snapshot()
    finally:
        tracemalloc.stop()
    # The table of all ids may happen to be resized, which is no cost of these versions.
    assert sum(trace.size for trace in snapshot.traces if trace.size < 100_000) / 100 < 8_000


def test_the_ids_of_a_document_that_is_gone_are_forgotten():
    block_by_id(families(5_000, 0, "gone"), "gone0")
    gc.collect()
    assert sum(str(block_id).startswith("gone") for block_id in ids._directory.batches) <= ids._BATCH_SIZE


def test_what_is_no_id_or_no_block_document():
    assert block_by_id(families(3, 0), ["b0"]) is None
    with pytest.raises(SchemaError, match="needs the block schema"):
        block_by_id(Schema({"nodes": {"doc": {"content": "text*"}, "text": {}}}).node("doc"), "a")
