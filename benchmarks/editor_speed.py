"""What an edit costs in the editor, with every default plugin on, as the document grows.

usage: python benchmarks/editor_speed.py      (the last table needs `pip install prosemirror`)
"""

import gc
import random
import tracemalloc
from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

from measure import best_seconds, print_table

from prosetree import Block, Editor, block_schema
from prosetree.conversions import from_blocks
from prosetree.plugins import collab
from prosetree.schema import Node, block_by_id
from prosetree.state import Decoration, DecorationSet, Plugin, StateField

SIZES = (1_000, 10_000, 100_000)
TEXT = "The quick brown fox jumps over the lazy dog. "
PLACES = 20
ROUNDS = 5
VERSIONS = 500

Workload = Callable[[Editor, str], int]
"""Edits at the block with the given id, and returns how many edits it made."""


def paragraph(index: int, **more: Any) -> Block:
    return Block("paragraph", TEXT, id=f"b{index}", **more)


def flat_document(size: int) -> Node:
    return from_blocks(map(paragraph, range(size)))


def nested_document(size: int) -> Node:
    """Return a document in which each tenth block has the next nine as a list below it."""
    bullet = {"listType": "Unordered"}
    return from_blocks(
        paragraph(first, children=[paragraph(first + index, props=bullet) for index in range(1, 10)])
        for first in range(0, size, 10)
    )


def place_caret(editor: Editor, block_id: str) -> None:
    editor.select(block_by_id(editor.doc, block_id).content.start + 10)


def keystrokes(editor: Editor, block_id: str) -> int:
    place_caret(editor, block_id)
    for character in TEXT:
        editor.type(character)
    return len(TEXT)


def update(editor: Editor, block_id: str) -> int:
    editor.update_block(block_id, content=f"{TEXT}{random.randrange(10**9)}")
    return 1


def update_and_index(editor: Editor, block_id: str) -> int:
    update(editor, block_id)
    assert editor.blocks[len(editor.blocks) // 2].id
    return 1


def enter_and_backspace(editor: Editor, block_id: str) -> int:
    place_caret(editor, block_id)
    editor.press("Enter")
    editor.press("Backspace")
    return 2


def update_and_undo(editor: Editor, block_id: str) -> int:
    update(editor, block_id)
    editor.undo()
    return 1


def insert(editor: Editor, block_id: str) -> int:
    editor.insert_blocks(Block("paragraph", TEXT), after=block_id)
    return 1


def with_listener(doc: Node) -> Editor:
    editor = Editor(doc)
    editor.on_change(lambda change: change.changed)
    return editor


def with_decorations(doc: Node) -> Editor:
    """Return an editor with a plugin that keeps an inline decoration on every block."""
    starts = range(3, doc.content.size, len(TEXT) + 4)
    marked = DecorationSet.create(doc, [Decoration.inline(start, start + 20, {"class": "found"}) for start in starts])
    field = StateField(lambda _state: marked, lambda tr, value, _old, _new: value.map(tr.mapping, tr.doc))
    return Editor(doc, plugins=[Plugin(state=field)])


CASES: dict[str, tuple[Callable[[Node], Editor], Workload]] = {
    "keystroke": (Editor, keystrokes),
    "update by id": (Editor, update),
    "update by id, then blocks[i]": (Editor, update_and_index),
    "update by id, then undo": (Editor, update_and_undo),
    "insert after an id": (Editor, insert),
    "Enter or Backspace": (Editor, enter_and_backspace),
    "keystroke, with a listener that reads the change": (with_listener, keystrokes),
    "keystroke, with a decoration on every block": (with_decorations, keystrokes),
    "keystroke, with collab and nothing confirmed": (lambda doc: Editor(doc, plugins=[collab()]), keystrokes),
}


def microseconds(editors: list[Editor], workload: Workload) -> list[float]:
    """Return the time of one edit in each editor. They take turns, so that a busy moment slows them all alike."""
    gc.freeze()  # or the collection before each round would take longer than the round
    rounds = [[one_round(*sized, workload) for sized in zip(editors, SIZES, strict=True)] for _ in range(ROUNDS)]
    return [min(times) for times in zip(*rounds, strict=True)]


def one_round(editor: Editor, size: int, workload: Workload) -> float:
    places = random.sample(range(size), PLACES if workload is keystrokes else 10 * PLACES)
    edits: list[int] = []
    seconds = best_seconds(lambda: edits.extend(workload(editor, f"b{index}") for index in places), rounds=1)
    return seconds / sum(edits) * 1e6


def kilobytes_a_version(doc: Node, size: int, workload: Workload) -> float:
    """Return the memory that one more version of the document takes, when each is kept and is searched by id."""
    editor, versions = Editor(doc, without=["history"]), []
    tracemalloc.start()
    for index in random.sample(range(size), VERSIONS):
        workload(editor, f"b{index}")
        editor.get_block(f"b{index}")
        versions.append(editor.doc)
    gc.collect()
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return held / VERSIONS / 1000


def peer_microseconds(doc: Node) -> float:
    """Return the time in which the `prosemirror` package applies a ready-made step that inserts a character."""
    from prosemirror.model import Fragment, Schema, Slice
    from prosemirror.transform import ReplaceStep

    spec = block_schema().to_json()
    for kind in (*spec["nodes"].values(), *spec["marks"].values()):
        kind.pop("leafText", None)
    schema = Schema(spec)
    start = schema.node_from_json(doc.to_json())
    character = Slice(Fragment.from_(schema.text("x")), 0, 0)
    blocks = sorted(random.sample(range(doc.child(0).child_count), 200), reverse=True)
    steps = [ReplaceStep(pos, pos, character) for pos in (index * (len(TEXT) + 4) + 13 for index in blocks)]

    def run() -> None:
        current = start
        for step in steps:
            current = step.apply(current).doc
        assert current.node_size == start.node_size + len(steps)

    return best_seconds(run, ROUNDS) / len(steps) * 1e6


def main() -> None:
    random.seed(1)
    docs = [flat_document(size) for size in SIZES]
    times = {name: microseconds([make(doc) for doc in docs], work) for name, (make, work) in CASES.items()}
    nested = [Editor(nested_document(size)) for size in SIZES]
    for name in ("keystroke", "update by id"):
        times[f"{name}, in nested lists"] = microseconds(nested, CASES[name][1])
    header = ["µs an edit", *(f"{size:,} blocks" for size in SIZES), "largest / smallest"]
    print_table(header, [[name, *row, row[-1] / row[0]] for name, row in times.items()])
    edits = {"update by id": update, "insert after an id": insert}
    shapes = docs[1], nested[1].doc
    rows = [[name, *(kilobytes_a_version(doc, SIZES[1], work) for doc in shapes)] for name, work in edits.items()]
    print_table([f"KB a retained version, at {SIZES[1]:,} blocks", "flat", "nested lists"], rows)
    if find_spec("prosemirror"):
        peer, ours = peer_microseconds(docs[0]), times["keystroke"][0]
        header = [f"µs at {SIZES[0]:,} blocks", "keystroke", "bare step of `prosemirror`", "times as fast"]
        print_table(header, [["", ours, peer, peer / ours]])


if __name__ == "__main__":
    main()
