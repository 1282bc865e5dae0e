"""Time the outline and BlockNote formats, and the outline's operations, at 10,000 and 100,000 blocks.

usage: python benchmarks/flat_speed.py [ROUNDS]

Exits with 1 if a conversion of ten times the blocks takes more than 13 times as long.
"""

import json
import sys
from statistics import median

from measure import best_seconds, print_table

import prosetree
from prosetree.conversions.outline import (
    OutlineBlock,
    Span,
    indent,
    markers,
    move,
    normalize,
    outline_to_json,
    renumber,
)

SIZES = (10_000, 100_000)
MOST_RATIO = 13
PATTERN = [
    ("heading_2", 0),
    ("paragraph", 0),
    ("numbered_list", 0),
    ("bullet_list", 1),
    ("todo", 2),
    ("numbered_list", 1),
    ("numbered_list", 0),
    ("quote", 0),
    ("paragraph", 0),
    ("code", 0),
]
SPANS = [Span(0, 5, "bold"), Span(3, 12, "link", {"url": "https://example.com"})]


def build_outline(size):
    """Return mixed blocks, a fifth of which have two spans that overlap."""
    blocks = []
    for index in range(size):
        kind, level = PATTERN[index % len(PATTERN)]
        spans = SPANS if kind == "paragraph" else ()
        blocks.append(OutlineBlock(kind, f"Block number {index}, with 😀 in it", spans, level=level, id=f"b{index}"))
    return renumber(blocks)


def conversions(size):
    """Return a function that times `loads` and `dumps`. Each document is written once, as it remembers its blocks."""
    texts = {"outline": json.dumps(outline_to_json(build_outline(size)))}
    texts["blocknote"] = prosetree.dumps(prosetree.loads(texts["outline"], "outline"), "blocknote")

    def there_and_back(format):
        docs = []
        reading = best_seconds(lambda: docs.append(prosetree.loads(texts[format], format)), rounds=1)
        writing = best_seconds(lambda: prosetree.dumps(docs[0], format), rounds=1)
        return {f"loads {format}": reading, f"dumps {format}": writing}

    return lambda: there_and_back("outline") | there_and_back("blocknote")


def operations(size):
    """Return a function that times the outline's operations."""
    blocks = build_outline(size)
    calls = {
        "indent": lambda: indent(blocks, focus="b6"),
        "move": lambda: move(blocks, "b2", size, 1),
        "normalize": lambda: normalize(blocks),
        "renumber": lambda: renumber(blocks),
        "markers": lambda: markers(blocks),
    }
    return lambda: {name: best_seconds(call, rounds=1) for name, call in calls.items()}


def compare(prepare, rounds):
    """Print the median times at both sizes, and return their ratios.

    The sizes take turns, and the best run is not used: on a busy machine only a short run can find a quiet moment.
    """
    time_small, time_large = map(prepare, SIZES)
    small, large = [], []
    for _ in range(rounds):
        small += [time_small() for _ in range(3)]
        large.append(time_large())
    medians = {name: [1000 * median(run[name] for run in runs) for runs in (small, large)] for name in small[0]}
    rows = [(name, less, more, more / less) for name, (less, more) in medians.items()]
    print_table(["", *(f"{size:,} blocks (ms)" for size in SIZES), "ratio"], rows)
    return [ratio for *_, ratio in rows]


if __name__ == "__main__":
    given_rounds = int(sys.argv[1]) if len(sys.argv) > 1 else 3
    ratios = compare(conversions, given_rounds)
    compare(operations, given_rounds)
    sys.exit(max(ratios) > MOST_RATIO)
