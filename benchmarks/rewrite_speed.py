"""Times `set_content` and `replace_text` in an editor with the default plugins, with and without a base."""

import random
from functools import partial

from measure import best_seconds, print_table

import prosetree
from prosetree import Editor


def lines(count, seed):
    rng = random.Random(seed)
    return [" ".join(f"w{rng.randrange(5_000)}" for _ in range(12)) for _ in range(count)]


def one_word(old):
    return [*old[:500], old[500] + " more", *old[501:]]


REWRITES = {
    "one word": one_word,
    "a word in every block": lambda old: [line + " more" for line in old],
    "all blocks shuffled": lambda old: random.Random(3).sample(old, len(old)),
    "an unrelated document": lambda old: lines(len(old), 2),
}


def measure(doc, edit):
    editors = []

    def run():
        editors.append(Editor(doc))
        editors.append(edit(editors[-1]))

    return [best_seconds(run, rounds=3) * 1e3, editors[-1]]


def merges():
    """Return rows that set a merge against a base beside the time that reading the rewrite's Markdown takes."""
    old = lines(10_000, 1)
    typed = [*old[:9_000], old[9_000] + " typed", *old[9_001:]]
    cases = {
        "one word": (old, one_word(old)),
        "one word, and someone else's far away": (typed, one_word(old)),
        "a word in every block, and someone else's": (typed, REWRITES["a word in every block"](old)),
    }
    rows = []
    for name, (current, new) in cases.items():
        doc, base, rewrite = (prosetree.loads("\n\n".join(each), "markdown") for each in (current, old, new))
        editors = [Editor(doc) for _ in range(3)]
        reading = best_seconds(partial(prosetree.loads, "\n\n".join(new), "markdown"), rounds=3)
        merging = best_seconds(lambda: editors.pop().set_content(rewrite, base=base), rounds=3)  # noqa: B023
        rows.append([name, merging * 1e3, reading * 1e3, merging / reading])
    return rows


def main():
    print_table(["Merge, 10,000 blocks", "ms", "reading its Markdown (ms)", "ratio"], merges())
    rows = {name: [name] for name in [*REWRITES, "replace_text, a match a block"]}
    for count in (1_000, 10_000):
        old = lines(count, 1)
        doc = prosetree.loads("\n".join(old), "text")
        for name, rewrite in REWRITES.items():
            new = prosetree.loads("\n".join(rewrite(old)), "text")
            rows[name] += measure(doc, lambda editor, new=new: len(editor.set_content(new).steps))
        doc = prosetree.loads("\n".join(line + " end" for line in old), "text")
        rows["replace_text, a match a block"] += measure(doc, lambda editor: editor.replace_text("end", "stop"))
    print_table(["Rewrite", "1,000 blocks (ms)", "steps", "10,000 blocks (ms)", "steps"], list(rows.values()))


if __name__ == "__main__":
    main()
