"""Markdown: reading and writing beside markdown-it-py's own parse, and how hostile input scales.

python benchmarks/markdown_speed.py [FILE.md]
"""

import random
import sys
from collections.abc import Callable
from pathlib import Path

from markdown_it import MarkdownIt
from measure import best_seconds, print_table

import prosetree
from prosetree.errors import LimitError

SIZE = 200_000
VOCABULARY = (
    "the of a block editor with document when step we is to position and, which value. snake_case (new) well-kept"
)
SPANS = ["**{}**", "*{}*", "`{}`", "[{}](https://example.com/page)", "~~{}~~"]
HOSTILE: dict[str, Callable[[int], str]] = {
    "`*` run": lambda size: "*" * (size // 2) + "a" + "*" * (size // 2),
    "`*a ` unclosed": lambda size: "*a " * (size // 3),
    "`*_` alternating": lambda size: "*a_ " * (size // 4),
    "`[` run": lambda size: "[" * size,
    "`[` nested": lambda size: "[" * (size // 2) + "]" * (size // 2),
    "`[a](` unclosed": lambda size: "[a](" * (size // 4),
    "`>` run": lambda size: ">" * size,
    "`>` deep, then lines without": lambda size: ">" * 90 + " a\n" + "b\n" * (size // 2),
    "`- ` nested": lambda size: "- " * (size // 2) + "a",
    "backtick runs": lambda size: " ".join("`" * length for length in range(1, int((2 * size) ** 0.5))),
    "`<div>` unclosed": lambda size: "<div>\n\n" + "text\n\n" * (size // 6),
    "table rows": lambda size: "|a|b|\n|-|-|\n" + "|c|d|\n" * (size // 6),
    "short table rows": lambda size: "|a" * 200 + "\n" + "|-" * 200 + "\n" + "b\n" * (size // 2),
}


def manual(with_html: bool) -> str:
    """Return about `SIZE` characters in the manner of a manual: prose, lists, quotes, code and tables."""
    dice, words = random.Random(1), VOCABULARY.split()

    def line(length: int) -> str:
        chosen = dice.choices(words, k=length)
        return " ".join(dice.choice(SPANS).format(word) if dice.random() < 0.08 else word for word in chosen)

    sections: list[str] = []
    while sum(map(len, sections)) < SIZE:
        sections += [
            f"## {line(4)}",
            "\n".join(line(14) for _ in range(4)),
            "\n".join(f"- {line(9)}\n  1. {line(6)}" for _ in range(3)),
            f"> {line(25)}",
            "```python\n" + "value = compute(step, position)\n" * 5 + "```",
            "| a | b |\n| --- | ---: |\n" + "\n".join(f"| {line(3)} | {line(2)} |" for _ in range(3)),
            line(40) + (" <u>see</u> H<sub>2</sub>O" if with_html else ""),
        ]
    return "\n\n".join(sections)


def ignore(warning: object) -> None:
    pass


def speeds(name: str, text: str) -> list[object]:
    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    parse = best_seconds(lambda: parser.parse(text), 7)
    read = best_seconds(lambda: prosetree.loads(text, "markdown", on_warning=ignore), 7)
    # A document remembers its blocks, so each round writes one that has not been written before.
    docs = [prosetree.loads(text, "markdown", on_warning=ignore) for _ in range(5)]
    write = best_seconds(lambda: prosetree.dumps(docs.pop(), "markdown", on_warning=ignore), len(docs))
    return [name, len(text.encode()) // 1000, 1000 * parse, 1000 * read, read / parse, 1000 * write, write / read]


def round_trip(text: str) -> str:
    try:
        prosetree.dumps(prosetree.loads(text, "markdown", on_warning=ignore), "markdown", on_warning=ignore)
    except LimitError:
        return "LimitError"
    return "read"


def scaling(name: str, make: Callable[[int], str]) -> list[object]:
    small, large = make(10_000), make(100_000)
    times = [best_seconds(lambda text=text: round_trip(text), 3, 1.0) for text in (small, large)]
    return [name, round_trip(large), 1000 * times[0], 1000 * times[1], times[1] / times[0]]


def main() -> None:
    texts = {"manual": manual(False), "manual with inline HTML": manual(True)}
    texts |= {Path(path).name: Path(path).read_text(encoding="utf-8") for path in sys.argv[1:]}
    header = ["input", "KB", "markdown-it-py ms", "read ms", "read / parse", "write ms", "write / read"]
    print_table(header, [speeds(name, text) for name, text in texts.items()])
    header = ["hostile input, read and written", "outcome", "10 KB ms", "100 KB ms", "ratio"]
    print_table(header, [scaling(name, make) for name, make in HOSTILE.items()])


if __name__ == "__main__":
    main()
