"""Random edits of blocks, and random sources in many spellings, both from a `random.Random`."""

import attrs

from prosetree.conversions import Block, Link, Table, Text

SYNTAX = [*"*_~`[]<>\\&#-|:$", "**", "[one]", "1.", "---", "\n", "  ", "&amp;", "http://a.b", "漢", "。"]
WORDS = ["pear", "fig", "plum", "lime", "kiwi", "date", "yam", "leek", "kale", "bean", "corn", "rice", "oat", "nut"]
SPANS = [
    *["{}"] * 12,
    *["_{}_", "*{}*", "__{}__", "**{}**", "~{}~", "`{}`", "`` {} ``", "<b>{}</b>", "<kbd>{}</kbd>", "{}<br>", "\\*{}"],
    *["[{}](/u 'T')", "[{}][one]", "[one] {}", "![{}][two]", "{} www.a.bc", "{} &amp;", "{} <!-- c -->", "${}$"],
]
LEAVES = [
    *["{0}", "{0}\n{1}", "{0}  \n  {1}", "# {0}", "## {0} ##", "{0}\n===", "{0}\n{1}\n---", "* * *", "___", "<p></p>"],
    *["    {0}\n\n    {1}", "~~~js\n{0}\n\t{1}\n~~~", " ````\n {0}\n ````", "```\n{0}", "$$\n{0}\n$$", "<!-- {0} -->"],
    *["{0}|b\n-|:-:\n{1}|d\ne", "| a   | b |\n|-----|---|\n| {0} | {1} |", "[one]: /1", "[two]: </2> 'T'", "[one]: /3"],
    *["<p align=center>\n  {0}\n</p>", "<div>\n\n{0}\n\n{1}\n\n</div>", "<div align=right>", "<ul><li>{0}<li>{1}</ul>"],
    *["<details><summary>s</summary>\n\n{0}\n\n</details>", "<dl><dt>{0}<dd>{1}</dl>", "![{0}](a.png)"],
    *["{0}[^n]", "[^n]: {0}\n\n    {1}", "> [!NOTE]\n> {0}\n>\n> {1}", ":::tip\n{0}\n\n{1}\n:::", "{{% {0} %}}"],
]


def random_source(chance, depth=0):
    def line():
        return " ".join(chance.choice(SPANS).format(chance.choice(WORDS)) for _ in range(chance.randint(1, 4)))

    def prefixed(first, rest):
        head, *others = random_source(chance, depth + 1).rstrip("\n").split("\n")
        return "\n".join([first + head, *[(rest if chance.random() < 0.97 else "") + each for each in others]])

    def block():
        kind = chance.random() if depth < 2 else 1
        if kind < 0.1:
            return prefixed(*[chance.choice(["> ", ">", " > "])] * 2)
        if kind < 0.35:
            marker = chance.choice(["- ", "* ", "+   ", " - ", "-\t", "1. ", "9) ", "- [ ] ", "* [x] ", "1. [ ] "])
            rest = "\t" if "\t" in marker else " " * len(marker.partition("[")[0])
            return chance.choice(["\n", "\n\n"]).join(prefixed(marker, rest) for _ in range(chance.randint(1, 3)))
        return chance.choice(LEAVES[:2] * 8 + LEAVES).format(line(), line())

    count = chance.randint(1, 2 if depth else 6)
    return "".join(block() + chance.choice(["\n\n"] * 6 + ["\n", "\n\n\n", "\n \n"]) for _ in range(count))


def edited_content(content, chance):
    def new_text():
        return " ".join(chance.choice(WORDS if chance.random() < 0.8 else SYNTAX) for _ in range(chance.randint(1, 2)))

    items = list(content) or [Text("")]
    index = chance.randrange(len(items))
    item = items[index]
    if isinstance(item, Link):
        changes = [{"href": "/new"}, {"content": [Text(new_text())]}]
        items[index] = attrs.evolve(item, **chance.choice(changes))
    elif isinstance(item, Text):
        start, end = sorted(chance.randint(0, len(item.text)) for _ in range(2))
        middle = item.text[start:end]
        style = {chance.choice(["bold", "italic", "code", "strike", "underline"]): True}
        changes = [Text(""), Text(new_text(), item.styles), Text(middle, style), Link("/1", [Text(middle or "a")])]
        parts = Text(item.text[:start], item.styles), chance.choice(changes), Text(item.text[end:], item.styles)
        items[index : index + 1] = [part for part in parts if part.text]
    else:
        del items[index]
    return items


def edited_table(table, chance):
    rows = [list(row) for row in table.rows]
    row, column = chance.randrange(len(rows)), chance.randrange(len(rows[0]))
    match chance.randrange(5):
        case 0:
            rows.append(rows[row])
        case 1 if row:
            del rows[row]
        case 2:
            rows = [each + each[column : column + 1] for each in rows]
        case 3 if column:
            rows = [each[:column] + each[column + 1 :] or each for each in rows]
        case _ if column < len(rows[row]):
            rows[row][column] = attrs.evolve(
                rows[row][column], content=edited_content(rows[row][column].content, chance)
            )
    return Table(rows)


def edited(blocks, chance):
    """Return `blocks` after one random edit at any depth."""
    blocks = list(blocks) or [Block()]
    index = chance.randrange(len(blocks))
    block = blocks[index]
    placement = {name: value for name, value in block.props.items() if name == "listType"}
    if block.children and chance.random() < 0.5:
        blocks[index] = attrs.evolve(block, children=edited(block.children, chance))
        return blocks
    match chance.randrange(12):
        case 0:
            del blocks[index]
        case 1:
            blocks.insert(chance.randrange(len(blocks)), blocks.pop(index))
        case 2:
            blocks.insert(chance.randrange(len(blocks) + 1), block)
        case 3 | 4:
            kind, props = chance.choice([("paragraph", {}), ("heading", {"level": 2}), ("code-block", {})])
            new = Block(kind, chance.choice(WORDS + SYNTAX), props=props | chance.choice([{}, placement]))
            blocks.insert(index + chance.randrange(2), new)
        case 5:
            list_type = chance.choice([None, "Unordered", "Ordered", "Blockquote"])
            props = {name: value for name, value in block.props.items() if not name.startswith("list")}
            blocks[index] = attrs.evolve(block, props=props | ({"listType": list_type} if list_type else {}))
        case 6 if index:
            blocks[index - 1 : index + 1] = [
                attrs.evolve(blocks[index - 1], children=[*blocks[index - 1].children, block])
            ]
        case 7 if block.type in ("paragraph", "heading", "todo"):
            kind, props = chance.choice([("paragraph", {}), ("heading", {"level": 1}), ("todo", {"checked": True})])
            blocks[index] = attrs.evolve(block, type=kind, props=placement | props)
        case _ if isinstance(block.content, Table):
            blocks[index] = attrs.evolve(block, content=edited_table(block.content, chance))
        case _ if block.type in ("paragraph", "heading", "todo", "toggle"):
            blocks[index] = attrs.evolve(block, content=edited_content(block.content, chance))
        case _ if block.content:
            blocks[index] = attrs.evolve(block, content=block.text + chance.choice(WORDS + SYNTAX))
    return blocks
