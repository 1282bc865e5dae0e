"""The law that a conversion loses nothing in silence.

"It comes back, or there is a warning" says little: nearly every random document has something to warn of, and that one
warning would excuse any other loss. So a document is taken apart into facts (this block is a heading, this letter is
bold), and each fact that does not come back needs a warning of the right kind about the block that had it. No warning
excuses lost text.
"""

from collections import Counter

from prosetree.conversions import Block, Inline, Link, Table, Text, to_blocks
from prosetree.conversions.blocks.model import walk
from prosetree.testing import without_ids

EXCUSES = {
    "changed-block": {"type", "prop"},
    "changed-url": {"link", "inline", "prop"},
    "dropped-content": {"inline"},
    "dropped-formatting": {"type", "prop", "cell", "style", "link", "inline", "space"},
    "dropped-prop": {"prop"},
    "dropped-style": {"style", "link"},
}
"""The kinds of fact that a warning's code can account for."""


def assert_losses_are_reported(doc, back, warnings):
    """Check `back`, which is `doc` written and read again with these warnings. The blocks of `doc` need ids."""
    before, after = to_blocks(without_ids(doc)), to_blocks(without_ids(back))
    if not warnings:
        assert before in (after, [*after, Block("paragraph")])  # An empty last paragraph shows nothing.
        return
    blocks = list(walk(to_blocks(doc)))
    remaining = iter(letters(after))
    assert all(letter in remaining for letter in letters(before)), "text is lost or out of order"
    # A block that is lifted takes others with it.
    lifted = any(may_lift(warning, block) for warning in warnings for block, _ in blocks)
    unreported = Counter(
        fact
        for block, depth in blocks
        for fact in facts(block, depth)
        if not any(excuses(warning, block, fact) for warning in warnings) and not (lifted and fact[0] == "depth")
    )
    unreported.subtract(fact for each in walk([*after, Block("paragraph")]) for fact in facts(*each))
    assert not +unreported, f"lost without a warning, among {list(map(str, warnings))}"


def may_lift(warning, block):
    """Tell whether a warning says that blocks are lifted, or that a block loses what nested it or its children."""
    loses_a_parent = warning.code == "dropped-content" and is_empty_paragraph(block) and block.children
    return warning.code.startswith("lifted-") or (
        warning.block_id == block.id and (loses_a_parent or "a bullet" in warning.message)
    )


def excuses(warning, block, fact):
    kind, name = fact[:2]
    if warning.message.startswith("plain text"):
        return any(words in warning.message for words in plain_text_words(block, kind, name))
    if warning.block_id != block.id:
        return False
    if warning.code in ("dropped-prop", "dropped-style") and name not in warning.message.replace(
        "a bullet", "listType"
    ):
        return False
    if warning.code == "dropped-content" and is_empty_paragraph(block):
        return True
    if warning.code == "merged-lists":
        return name == "listStart"
    if (
        kind == "prop"
        and warning.code != "dropped-prop"
        and name not in ("url", "name", "alt", "kind", "fold", "label")
    ):
        return False  # A block that becomes a link or another block keeps these in some other form, and no more.
    return kind in EXCUSES.get(warning.code, ())


def plain_text_words(block, kind, name):
    """Return the ways in which plain text may name a loss. It names each once, for all blocks."""
    if kind in ("type", "cell") or (kind in ("prop", "space") and block.type != "paragraph"):
        return [f"the block type {block.type}"]
    return {
        "prop": ["lists and quotes" if name in ("listType", "listStart") else "props"],
        "depth": ["nesting"],
        "style": ["styles"],
        "link": ["links"],
        "inline": [f"the inline type {name}"],
        "empty paragraph": ["an empty last line"],
    }.get(kind, [])


def is_empty_paragraph(block):
    return block.type == "paragraph" and not block.content


def letters(blocks):
    return [
        letter
        for block, _ in walk(blocks)
        for item, _ in items(block)
        if isinstance(item, Text)
        for letter in "".join(item.text.split())
    ]


def items(block):
    """Yield the runs and inline nodes of a block or of its cells, each with the link that it is in."""
    cells = [cell for row in block.content.rows for cell in row] if isinstance(block.content, Table) else [block]
    for cell in cells:
        for item in cell.content:
            yield from ((each, item) for each in item.content) if isinstance(item, Link) else [(item, None)]


def facts(block, depth):
    """Yield what is true of a block, leaving its children aside: each a kind, a name and details."""
    if block.type != "paragraph":
        yield "type", block.type
    if is_empty_paragraph(block):
        yield "empty paragraph", ""
    if depth:
        yield "depth", "", depth
    for name, value in block.props.items():
        if (name, value) != ("listStart", 1):  # That only parts a list from the one before, which may be gone.
            yield "prop", name, repr(value)
    for row, cells in enumerate(block.content.rows if isinstance(block.content, Table) else ()):
        for column, cell in enumerate(cells):
            yield "cell", "", row, column, cell.header
    for item, link in items(block):
        if isinstance(item, Inline):
            yield "inline", item.type, repr(sorted(item.props.items()))
        for letter in item.text if isinstance(item, Text) else ():
            if letter.isspace():
                yield "space", letter
            if link:
                yield "link", "link", link.href, link.title, letter
            for name, value in item.styles.items():
                yield "style", name, repr(value), letter
