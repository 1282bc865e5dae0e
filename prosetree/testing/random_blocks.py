"""Random blocks and inline content, of the kinds that people write."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import count
from typing import Any

from prosetree.conversions import Block, Cell, Inline, Link, Table, Text
from prosetree.schema import block_schema
from prosetree.testing.attribute_values import URLS, values_for
from prosetree.testing.dice import Dice
from prosetree.testing.random_nodes import random_text

STYLES: dict[str, Sequence[Any]] = {
    "bold": [True],
    "italic": [True],
    "underline": [True],
    "strike": [True],
    "code": [True],
    "subscript": [True],
    "highlight": [True, "#ffcc00"],
    "textColor": ["#aa0000"],
}
"""The values of each style."""

FORMULAS = ("x", "a*b*c", r"\{a,\, b\}_1", "a <b > c", "|x| + 1", r"\text{if $n$} \$5", "5 or 10")
_VERBATIM = ("import A from './a'", '<Chart of="*a*" />', "{% if a %}\n_b_\n{% endif %}", "{{< note >}}")
_ALIGNMENTS = [None, None, "center", "right"]
_MEDIA: dict[str, Sequence[Any]] = {"url": URLS, "name": [None, "report"], "width": [None, 320]}
PROPS: dict[str, dict[str, Sequence[Any]]] = {
    "paragraph": {"textAlignment": _ALIGNMENTS},
    "heading": {"level": range(1, 7), "textAlignment": _ALIGNMENTS},
    "todo": {"checked": [False, True]},
    "code-block": {"language": ["", "python"]},
    "divider": {},
    "table": {},
    "image": {"url": URLS, "alt": [None, "a chart"], "width": [None, 320]},
    "video": _MEDIA,
    "file": _MEDIA,
    "embed": _MEDIA,
    "callout": {"kind": ["note", "warning", "my-own"], "fold": [None, None, "open", "closed"]},
    "footnote": {"label": ["1", "Long-note"]},
}
"""The values of each prop of each block type, where `None` leaves the prop out."""
# A type that is not listed above gets the values that its definition allows.
PROPS |= {
    name: {prop: values_for(kind, prop) for prop in kind.attrs}
    for name, kind in block_schema().nodes.items()
    if kind.is_in_group("blockContent") and name not in (*PROPS, "unknown", "comment-block")
}


def text_or_break(dice: Dice) -> str:
    """Return some words or, one time in three, a line break."""
    text = random_text(dice)
    return "\n" if dice.chance(1 / 3) else text


def random_inline(
    dice: Dice, text: Callable[[Dice], str] = text_or_break, styles: Sequence[str] = tuple(STYLES), atoms: bool = True
) -> list[Text | Link | Inline]:
    """Return up to three runs of text, links and, with `atoms`, variables and formulas."""

    def styled(dice: Dice) -> dict[str, Any]:
        names = dice.some(styles, 0, 3) if styles else []
        variant = dice.below(2)
        return {name: STYLES[name][variant % len(STYLES[name])] for name in names}

    def run(dice: Dice) -> Text:
        chosen = styled(dice)
        return Text(text(dice), chosen)

    def link(dice: Dice) -> Link:
        return Link(dice.pick(URLS), dice.several(1, 2, run))

    def atom(dice: Dice) -> Inline:
        if dice.chance(1 / 3):
            return Inline("inlineMath", {"tex": dice.pick(FORMULAS)}, styled(dice))
        return Inline("variable", {"name": "user"}, styled(dice))

    kinds: list[Callable[[Dice], Text | Link | Inline]] = [run, link, atom] if atoms else [run, link]
    return dice.several(0, 3, lambda each: each.pick(kinds)(each))


def random_blocks(dice: Dice, types: Sequence[str], content: Callable[[Dice], Any], max_depth: int) -> list[Block]:
    """Return one to four blocks of `types` with their descendants, whose ids are b1, b2 and so on."""
    numbers = count(1)

    def block(dice: Dice, depth: int) -> Block:
        kind, block_id = dice.pick(types), f"b{next(numbers)}"
        nested = dice.chance(1 / 3) and depth < max_depth
        props = _list_props(dice) | {name: dice.pick(values) for name, values in PROPS[kind].items()}
        return Block(
            kind,
            _content_of(dice, kind, content),
            id=block_id,
            props={name: value for name, value in props.items() if value is not None},
            children=dice.several(1, 2, partial(block, depth=depth + 1)) if nested else (),
        )

    return dice.several(1, 4, partial(block, depth=1))


def _list_props(dice: Dice) -> dict[str, Any]:
    list_type = dice.pick([None, None, "Unordered", "Ordered", "Blockquote"])
    has_start, start = dice.chance(1 / 8), dice.below(13)
    return {"listType": list_type, "listStart": start if list_type and has_start else None}


def _content_of(dice: Dice, kind: str, content: Callable[[Dice], Any]) -> Any:
    if kind == "table":
        width, height, header = 1 + dice.below(3), 1 + dice.below(3), dice.chance(0.5)
        rows = [[Cell(content(dice), header=header and not row) for _ in range(width)] for row in range(height)]
        return Table(rows)
    if kind == "verbatim-block":
        return dice.pick(_VERBATIM)
    if kind == "math":
        return dice.pick(FORMULAS) if dice.chance(0.5) else "\n".join(dice.several(0, 2, random_text))
    if block_schema().nodes[kind].whitespace == "pre":
        return "\n".join(dice.several(0, 2, random_text))
    return () if block_schema().nodes[kind].is_leaf else content(dice)
