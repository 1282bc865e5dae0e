"""Schemas that nobody would write, whose required children and flags reach the rare paths of fitting."""

import random

from prosetree.schema import Schema

INLINE_CONTENT = ["text*", "inline*", "icon text*", "text* icon", "(text | br)*", "inline* icon"]
FLAGS = {"isolating": 0.2, "defining": 0.15, "definingAsContext": 0.1, "definingForContent": 0.2}


def random_schema(seed):
    dice = random.Random(seed)

    def spec(content, **optional):
        flags = {flag: True for flag, chance in FLAGS.items() if dice.random() < chance}
        group = {"group": "block"} if dice.random() < 0.6 else {}
        return {"content": content, **flags, **group, **{k: v for k, v in optional.items() if dice.random() < 0.25}}

    def term(names):
        one, other = dice.choice(names), dice.choice(names)
        return dice.choice([one, one, one, f"({one} | {other})", "block"]) + dice.choice(["", "+", "*", "?", "{1,2}"])

    nodes = {
        "doc": {"content": dice.choice(["block+", "block+", "line1 block*", "block+ line2", "(block | box4)+"])},
        "line0": {"content": "inline*", "group": "block"},
        "line1": spec(dice.choice(INLINE_CONTENT), marks="", code=True),
        "line2": spec(dice.choice(INLINE_CONTENT), marks="", code=True),
        "rule": {"group": "block"},
    }
    for number in range(5):
        names = list(nodes)[1:]
        nodes[f"box{number}"] = spec(" ".join(term(names) for _ in range(dice.randint(1, 3))), marks="_")
    inline = {"group": "inline", "inline": True}
    nodes |= {"text": {"group": "inline"}, "icon": inline, "br": inline | {"linebreakReplacement": True}}
    if dice.random() < 0.4:
        nodes["ruby"] = inline | {"content": "text*"}
    return Schema({"nodes": nodes, "marks": {"em": {}, "strong": {}}})
