"""The law that a conversion loses nothing in silence, for any schema and any format.

"It comes back, or there is a warning" says little: nearly every random document has something to warn of, and that one
warning would excuse any other loss. So a document is taken apart into facts (this block is a heading, this letter is
bold), and each fact that does not come back needs a warning that names it, about the block that had it. No warning
excuses lost text. With no warning at all, the whole tree must be the same.

The only exceptions are those of `UNSEEN`, which are the list in docs/formats.md.
"""

import re
from collections import Counter
from typing import NamedTuple

import attrs

from prosetree import Block, Cell, Inline, Table
from prosetree.conversions import from_blocks, to_blocks
from prosetree.conversions.blocks.model import PLACEMENT, BlockCell, plain_text, runs, walk
from prosetree.schema.blocks.spec import is_block_schema

SAME_COLOUR = {"yellow": ("#ffff00", "#fbf3db"), "red": ("#ff0000", "#fbe4e4")}
"""The named colours of random documents, as an outline spells them and as BlockNote shades them."""

# What may change with no warning. Each function changes one node's JSON in place, after those of its children.


def ids(node):
    if node["type"] != "mention":
        node["attrs"].pop("id", None)


def is_default(name, value):
    return value in (None, "") or (name, value) in [
        ("textAlign", "left"),
        ("textAlignment", "left"),
        ("language", "text"),
    ]


def defaults_spelled_out(node):
    for holder in node, *node["marks"]:
        for name, value in holder["attrs"].items():
            if is_default(name, value):
                holder["attrs"][name] = None
    node["marks"] = [mark for mark in node["marks"] if mark["attrs"] != {"stringValue": None}]


def colour(value):
    plain = "yellow" if value in (True, None) else value  # A highlight with no colour is yellow.
    return next((name for name, spellings in SAME_COLOUR.items() if plain in spellings), plain)


def spelling_of_colours(node):
    for mark in node["marks"]:
        if mark["type"] == "highlight" or mark["attrs"].get("color"):
            mark["attrs"]["color"] = colour(mark["attrs"].get("color"))


def spelling_of_line_ends(node):
    if node["type"] in ("hardBreak", "hard_break"):
        node.update(type="text", text="\n")
    if node["content"] and node["content"][0]["type"] == "tableParagraph":
        line_end = seen({"type": "hardBreak"})
        node["content"] = [each for line in node["content"] for each in (line_end, *line.get("content", ()))]


def styles_of_no_text(node):
    if node.get("text") == "\n":
        node["marks"] = []
    if [child["type"] for child in node["content"]] == ["image"] and node["type"] == "paragraph":
        node["content"][0]["marks"] = [mark for mark in node["content"][0]["marks"] if mark["type"] == "link"]


def table_parts_with_no_room(node):
    if node["type"] == "table":
        node["content"] = [row for row in node["content"] if row["content"]]
        for rows_left, row in enumerate(reversed(node["content"]), 1):
            for cell in row["content"]:
                cell["attrs"]["rowspan"] = min(cell["attrs"]["rowspan"], rows_left)
                if "textColor" in cell["attrs"]:  # BlockNote shows the widths that the first row states.
                    widths = cell["attrs"]["colwidth"] if row is node["content"][0] else None
                    cell["attrs"]["colwidth"] = [width for width in widths or () if width]


UNSEEN = {
    "Ids": ids,
    "A default that is spelled out": defaults_spelled_out,
    "How a colour is spelled": spelling_of_colours,
    "How a line ends": spelling_of_line_ends,
    "Styles with no text to show on": styles_of_no_text,
    "Parts of a table that take no room": table_parts_with_no_room,
    "One empty paragraph at the end": None,  # This and the next are true of the whole, so `seen_whole` sees to them.
    "How a level is reached": None,
}


def seen(data):
    """Return a node's JSON with a node for each letter, and without what is `UNSEEN`."""
    content = []
    for child in data.get("content", ()):
        pieces = [{**child, "text": letter} for letter in child["text"]] if "text" in child else [child]
        content += map(seen, pieces)
    marks = [{"type": mark["type"], "attrs": dict(mark.get("attrs", {}))} for mark in data.get("marks", ())]
    node = {**data, "attrs": dict(data.get("attrs", {})), "marks": marks, "content": content}
    for change in filter(None, UNSEEN.values()):
        change(node)
    return node


def assert_losses_are_reported(doc, back, warnings):
    """Check `back`, which is `doc` written and read again with these warnings."""
    back.check()
    if back == doc:
        return
    before, after = to_blocks(doc, on_warning=id), to_blocks(back, on_warning=id)
    if not warnings:
        assert seen_whole(back) in (seen_whole(doc), seen_whole(doc, drop_caret_line=True)), "changed with no warning"
        return
    remaining = iter(letters(after))
    assert all(letter in remaining for letter in letters(before)), "text is lost or out of order"
    # A warning from reading, or about a schema without ids, does not say which block it means.
    known = {block.id for block, _, _ in places(before)} - {None}
    unreported = Counter(fact for fact in tree_facts(doc) if not any(names(each, fact.name) for each in warnings))
    # An item whose line is emptied, with a warning, is the same tree as one that begins with its first child.
    emptied = [each for each, _, _ in places(before) if each.type == "paragraph" and each.content and not each.text]
    was_dropped = any(each.code == "dropped-content" for each in warnings)
    unnested = {id(each) for parent in emptied if was_dropped for each, _, _ in places([parent])}
    for block, depth, around in places(before):
        near = {each.id for each in (block, *around)}
        here = [each for each in warnings if each.block_id in near or each.block_id not in known or is_general(each)]
        is_filler = depth and block.type == "paragraph" and not block.content  # Its parent may need a child.
        for fact in facts(block, depth):
            if (is_filler and fact.kind in ("type", "depth")) or (fact.kind == "depth" and id(block) in unnested):
                continue
            if not any(excuses(each, fact, block, around) for each in (warnings if fact.kind == "depth" else here)):
                unreported[fact] += 1
    unreported.subtract(tree_facts(back))
    unreported.subtract(fact for block, depth, _ in places([*after, Block()]) for fact in facts(block, depth))
    for block, _, _ in places(after):
        if block.type == "image":  # An inline image that is left on its own is an image block.
            unreported.subtract(inline_facts([Inline("inlineImage", block.props)]))
    assert not +unreported, f"{list(+unreported)} lost without a warning, among {sorted(set(map(str, warnings)))}"


def seen_whole(doc, drop_caret_line=False):
    """Return what is `seen` of a document. The block schema has several trees for the same blocks and levels."""
    blocks = to_blocks(doc, on_warning=id)
    ends_in_caret_line = [attrs.evolve(block, id=None) for block in blocks[-1:]] == [Block()]
    if is_block_schema(doc.type.schema):
        parts = []
        for block, level in list(levels(blocks)) or [(Block(), 0)]:
            props = {name: value for name, value in block.props.items() if name != "indent"}
            alone = from_blocks([attrs.evolve(block, children=(), props=props)], schema=doc.type.schema, on_warning=id)
            parts.append((level, seen(alone.to_json()["content"][0])))
    else:
        parts = [seen(node.to_json()) for node in (doc.child(0) if "blockGroup" in doc.type.schema.nodes else doc)]
    return doc.attrs, parts[:-1] if drop_caret_line and ends_in_caret_line else parts


def levels(blocks, level=0):
    """Yield each block that takes room, with how far it is indented."""
    for block in blocks:
        own = level + block.props.get("indent", 0)
        if block.type != "table" or cells(block) not in ([], [Cell()]):
            yield block, own
        yield from levels(block.children, own + 1)


class Fact(NamedTuple):
    kind: str
    name: str
    details: tuple = ()
    of: tuple = ()
    """The names of the inline node that it goes with: one whose type or prop it is, or that has no text to bear it."""


def places(blocks, around=()):
    """Yield each block, those in cells too, with its level and the tables that it is in."""
    for block, level in levels(blocks):
        yield block, level, around
        for cell in cells(block):
            if isinstance(cell, BlockCell):
                yield from places(cell.blocks, (*around, block))


def cells(block):
    return [cell for row in block.content.rows for cell in row] if isinstance(block.content, Table) else []


def letters(blocks):
    """Return the text of blocks without white space, that in cells and that which inline nodes show included."""
    parts = []
    for block, _ in walk(blocks):
        for each in cells(block) or [block]:
            parts.append(letters(each.blocks) if isinstance(each, BlockCell) else each.text)
    return "".join("".join(parts).split())


def tree_facts(doc):
    """Return what blocks do not tell: the front matter, and the marks on nodes that are not inline."""
    found = [Fact("attribute", name, (repr(value),)) for name, value in doc.attrs.items() if value is not None]
    doc.descendants(lambda node, *_: found.extend(Fact("mark", m.type.name) for m in node.marks if node.is_block))
    return found


def facts(block, depth):
    """Yield what is true of a block, leaving aside its children and the blocks in its cells."""
    if block.type != "paragraph" or not block.content:
        yield Fact("type", block.type)
    if depth:
        yield Fact("depth", "", (depth,))
    yield from prop_facts("prop", block.props)
    rows = [row for row in block.content.rows if row] if isinstance(block.content, Table) else []
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            yield Fact("cell", "", (number, column, cell.header))
            rowspan = min(cell.props.get("rowspan", 1), len(rows) - number)
            yield from prop_facts("cell prop", {**cell.props, "rowspan": rowspan if rowspan > 1 else None})
            if not isinstance(cell, BlockCell):
                yield from inline_facts(cell.content)
    if not isinstance(block.content, Table):
        yield from inline_facts(block.content)


def prop_facts(kind, props, of=()):
    for name, value in props.items():
        # The start 1 only parts a list from the one before, which may be gone. The indent is part of the level, and
        # "blocknote" holds how BlockNote spelled what other facts tell.
        if not is_default(name, value) and (name, value) != ("listStart", 1) and name not in ("indent", "blocknote"):
            yield Fact(kind, name, (repr(value),), of)


def inline_facts(content):
    for item, link in runs(content):
        of = ()
        if isinstance(item, Inline):
            yield Fact("inline", item.type, of=type_names(item))
            yield from prop_facts("inline prop", item.props, type_names(item))
            of = () if item.text else type_names(item)
        for letter in item.text or of[:1]:
            if letter.isspace():
                yield Fact("space", letter)
            if letter == "\n" or (letter == "inlineImage" and not link and not plain_text(content)):
                continue
            if link:
                yield Fact("link", "link", (link.href, letter), of)
            if link and link.title:
                yield Fact("link", "title", (link.title, letter), of)
            for name, value in item.styles.items():
                if value is not None:
                    yield Fact(
                        "style",
                        name,
                        (repr(colour(value) if name in ("highlight", "textColor") else value), letter),
                        of,
                    )


def type_names(node):
    return node.type, repr(node.props.get("name")) if node.type.startswith("unknown") else ""


OTHER_NAMES = {
    # A warning may speak as the schema or the format does.
    "bold": "strong",
    "italic": "em",
    "title|linkAttrs": "link",
    "textColor|backgroundColor|fontFamily|fontSize|lineHeight": "textStyle",
    "highlight": "backgroundColor",
    "url": "src",
    "key": "foreign",
    "listAttrs": "orderedList|numbering",
    "frontMatter": "front matter",
    "inlineImage": "inline images|image",
    "inlineComment|comment-block": "comment",
    "footnoteRef": "reference",
}


def names(warning, *wanted):
    words = [re.escape(name) for name in wanted if name]
    words += [others for own, others in OTHER_NAMES.items() if set(wanted) & set(own.split("|"))]
    return bool(words) and re.search(rf"(?<![\w-])({'|'.join(words)})s?(?![\w-])", warning.message) is not None


def is_general(warning):
    """Tell whether a warning is given once for all blocks."""
    return warning.message.startswith("plain text")


IN_OTHER_WORDS = {
    # What the words of a warning account for: a kind of fact, or one with its name.
    "plain text does not keep styles": ["style"],
    "plain text does not keep links": ["link"],
    "plain text does not keep props": ["prop"],
    "plain text does not keep nesting": ["depth"],
    "plain text does not keep lists and quotes": ["prop listType", "prop listStart"],
    "plain text does not keep line breaks": ["space \n"],
    "an inline node in .* became text|verbatim-block would not be read as one": ["inline", "inline prop"],
    "is not a CSS colour": ["style textColor", "style highlight"],
    "a comment .*left out": ["depth"],
    "a table in Markdown alone cannot have": ["cell", "cell prop", "prop columnWidths", "space"],
    r"\[changed-url]": ["link link", "prop url", "inline prop url"],
    "no block 'math'": ["inline", "inline prop"],
    "an empty last line": ["type paragraph"],
    "a bullet": ["prop listType", "depth"],
    "a link has no URL|the link to .* is not valid": ["link", "style linkAttrs"],
    "gives a link only its address and title": ["style linkAttrs"],
    "a background colour was written as a highlight": ["style backgroundColor"],
    "a caption is plain text": ["style", "link", "inline", "inline prop"],
    "header cells can only be|made a rectangle": ["cell"],
    "made a rectangle": ["cell prop colspan", "cell prop rowspan"],
    "column widths": ["prop columnWidths", "cell prop colwidth"],
    r"\[merged-lists]": ["prop listStart"],
    r"\[lifted-|children take its place|only its children": ["depth"],
    "no place for .*indent": ["depth"],
}
RETYPING = ("changed-block", "changed-structure", "dropped-content", "dropped-formatting")


def excuses(warning, fact, block, around):
    """Tell whether a warning about `block`, or about a table around it, accounts for the loss of one of its facts."""
    for words, covered in IN_OTHER_WORDS.items():
        if (fact.kind in covered or f"{fact.kind} {fact.name}" in covered) and re.search(words, str(warning)):
            return True
    if warning.code in ("dropped-prop", "dropped-style"):
        return fact.kind not in ("type", "inline") and names(warning, fact.name)
    if warning.code not in RETYPING:
        return False
    # A node that becomes another takes along what only its type has. Its place and the styles of its text must stay.
    if fact.of and names(warning, *fact.of):
        return True
    if around and re.search("a cell .* holds no blocks|the block type table", warning.message):
        return fact.kind not in ("style", "link")
    is_own = fact.kind in ("type", "cell", "cell prop", "prop") and fact.name not in (*PLACEMENT, "textAlignment")
    return names(warning, *type_names(block)) and (
        is_own or (is_general(warning) and fact.kind not in ("style", "link", "inline"))
    )
