"""Markdown written like its source: how often one changed word changes only that word, and how the time grows.

python benchmarks/markdown_like.py [FOLDER] [--schema NAME] [--words N] [--every N] [--least PERCENT] [--show]

FOLDER is `node_modules` by default. In each of its Markdown files, a random word of the document is replaced.
"""

import argparse
import random
import re
import time
from collections import Counter
from pathlib import Path

import prosetree
from prosetree import Node, Schema
from prosetree.transform import Transform

SCHEMAS = {
    "blocks": prosetree.block_schema,
    "tiptap": prosetree.tiptap_schema,
    "blocknote": prosetree.blocknote_schema,
    "basic": prosetree.basic_schema,
}
NEW_WORD = "zyzzyva"
_WORD = re.compile(r"(?<!\S)[A-Za-z]{3,}(?=[.,:;]?(?:\s|$))")


def ignore(warning: object) -> None:
    """Pass over a warning."""


def with_other_word(doc: Node, chance: random.Random) -> tuple[Node, str] | None:
    """Return `doc` with `NEW_WORD` for one of its words, and that word."""
    words: list[tuple[int, str, Node]] = []
    doc.descendants(
        lambda node, pos, *_: words.extend(
            (pos + len(node.text[: each.start()].encode("utf-16-le")) // 2, each[0], node)
            for each in _WORD.finditer(node.text or "")
        )
    )
    if not words:
        return None
    start, word, node = chance.choice(words)
    return Transform(doc).replace_with(start, start + len(word), doc.type.schema.text(NEW_WORD, node.marks)).doc, word


def judge(source: bytes, schema: Schema, chance: random.Random) -> tuple[str, str]:
    """Return what became of a file in which one word was changed, and the Markdown that was written."""
    doc = prosetree.loads(source, "markdown", schema=schema, on_warning=ignore)
    if prosetree.dumps(doc, "markdown", like=source, on_warning=ignore).encode() != source:
        return "changed without an edit", ""
    if not (edit := with_other_word(doc, chance)):
        return "has no word", ""
    edited, word = edit
    written = prosetree.dumps(edited, "markdown", like=source, on_warning=ignore)
    back = prosetree.loads(written, "markdown", schema=schema, on_warning=ignore)
    if len({prosetree.dumps(each, "markdown", on_warning=ignore) for each in (back, edited)}) > 1:
        return "does not read back", written
    return "only that word" if written.replace(NEW_WORD, word).encode() == source else "more than that word", written


def main() -> None:
    """Print the figures."""
    parser = argparse.ArgumentParser()
    parser.add_argument("folder", nargs="?", default=Path(__file__).parents[1] / "node_modules", type=Path)
    parser.add_argument("--schema", choices=SCHEMAS, default="blocks")
    parser.add_argument("--words", type=int, default=1, help="trials for each file")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth file")
    parser.add_argument("--least", type=float, metavar="PERCENT", help="time nothing, and fail below this share")
    parser.add_argument("--show", action="store_true", help="print the lines that changed where more than the word did")
    args = parser.parse_args()
    schema, chance = SCHEMAS[args.schema](), random.Random(1)
    files = {path.read_bytes(): path for path in sorted(args.folder.rglob("*.md")) if path.is_file()}
    outcomes: Counter[str] = Counter()
    for source, path in [*files.items()][:: args.every] * args.words:
        outcome, written = judge(source, schema, chance)
        outcomes[outcome] += 1
        if args.show and outcome not in ("only that word", "has no word"):
            old, new = source.decode().splitlines(), written.splitlines()
            print(f"{path}: {outcome}", *[f"- {line}" for line in old if line not in new][:4], sep="\n")
            print(*[f"+ {line}" for line in new if line not in old][:4], sep="\n")
    print(f"{len(files)} different files, schema {args.schema}")
    for outcome, count in outcomes.most_common():
        print(f"{count:6} {count / outcomes.total():6.1%}  {outcome}")
    if args.least is not None:
        is_wrong = outcomes["does not read back"] or outcomes["changed without an edit"] or not files
        raise SystemExit(bool(is_wrong or 100 * outcomes["only that word"] < args.least * outcomes.total()))
    print("\n| characters | reading | writing like the source, one word changed |\n|---|---|---|")
    for copies in 1, 4, 16:
        text = (Path(__file__).parents[1] / "docs" / "markdown.md").read_text(encoding="utf-8") * copies
        start = time.process_time()
        doc = prosetree.loads(text, "markdown", schema=schema, on_warning=ignore)
        read = time.process_time()
        prosetree.dumps((with_other_word(doc, chance) or [doc])[0], "markdown", like=text, on_warning=ignore)
        print(f"| {len(text):,} | {1000 * (read - start):.0f} ms | {1000 * (time.process_time() - read):.0f} ms |")


if __name__ == "__main__":
    main()
