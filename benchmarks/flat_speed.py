"""Time the outline and BlockNote formats, and the outline's operations, at 10,000 and 100,000 blocks.

usage: python benchmarks/flat_speed.py [ROUNDS]

Exits with 1 if a conversion of ten times the blocks takes more than 13 times as long.
"""

import json
import sys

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


def conversion_seconds(text, format, rounds):
    """Return the least time of `loads` and of `dumps`. Each document is written once, since it remembers its blocks."""
    docs, reading, writing = [], [], []
    for _ in range(rounds):
        reading.append(best_seconds(lambda: docs.append(prosetree.loads(text, format)), rounds=1))
        writing.append(best_seconds(lambda: prosetree.dumps(docs[0], format), rounds=1))
        docs.clear()
    return {f"loads {format}": min(reading), f"dumps {format}": min(writing)}


def measure_conversions(size, rounds):
    outline = json.dumps(outline_to_json(build_outline(size)))
    blocknote = prosetree.dumps(prosetree.loads(outline, "outline"), "blocknote")
    return conversion_seconds(outline, "outline", rounds) | conversion_seconds(blocknote, "blocknote", rounds)


def measure_operations(size, rounds):
    blocks = build_outline(size)
    operations = {
        "indent": lambda: indent(blocks, focus="b6"),
        "move": lambda: move(blocks, "b2", size, 1),
        "normalize": lambda: normalize(blocks),
        "renumber": lambda: renumber(blocks),
        "markers": lambda: markers(blocks),
    }
    return {name: best_seconds(run, rounds) for name, run in operations.items()}


def compare(measure, rounds):
    """Print the times at both sizes, and return their ratios."""
    small, large = (measure(size, rounds) for size in SIZES)
    rows = [(name, 1000 * small[name], 1000 * large[name], large[name] / small[name]) for name in small]
    print_table(["", *(f"{size:,} blocks (ms)" for size in SIZES), "ratio"], rows)
    return [ratio for *_, ratio in rows]


if __name__ == "__main__":
    given_rounds = int(sys.argv[1]) if len(sys.argv) > 1 else 3
    ratios = compare(measure_conversions, given_rounds)
    compare(measure_operations, given_rounds)
    sys.exit(max(ratios) > MOST_RATIO)
