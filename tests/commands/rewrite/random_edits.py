"""Random documents in which every word is unique, and random edits of them, for the laws of the merge.

A draft is a list of lines. It becomes a document of any schema through blocks.
"""

import copy
import itertools
import re
from collections import Counter

import attrs

import prosetree
from prosetree import Block, Cell, Table, Text
from prosetree.commands.rewrite.content import rewritten
from prosetree.conversions import from_blocks
from prosetree.transform import Transform, diff_steps

SCHEMAS = {
    "blocks": prosetree.block_schema(),
    "tiptap": prosetree.tiptap_schema(),
    "tiptap with ids": prosetree.tiptap_schema(unique_ids=["paragraph", "heading", "listItem"]),
    "blocknote": prosetree.blocknote_schema(),
    "basic": prosetree.basic_schema(lists=True, tables=True),
}
STYLES = [{}, {"bold": True}, {"italic": True}, {"code": True}, {"textColor": "red"}]


@attrs.define
class Line:
    id: str
    words: list
    type: str = "paragraph"
    list_type: str | None = None
    depth: int = 0
    rows: list | None = None


def ignore(warning):
    pass


class Author:
    """Writes drafts and edits them. No word or id is given out twice."""

    def __init__(self, rng):
        self.rng = rng
        self.numbers = itertools.count()

    def words(self, least, most):
        count = self.rng.randint(least, most)
        return [(f"w{next(self.numbers)}x", self.rng.choice(STYLES[:1] * 9 + STYLES)) for _ in range(count)]

    def line(self):
        line = Line(f"id{next(self.numbers)}", self.words(0 if self.rng.random() < 0.1 else 2, 7))
        line.type = self.rng.choice(["paragraph"] * 8 + ["heading", "todo", "code-block", "divider", "table"])
        line.list_type = self.rng.choice([None] * 4 + ["Unordered", "Unordered", "Ordered", "Blockquote"])
        line.depth = self.rng.choice([0, 0, 0, 1, 2])
        if line.type in ("divider", "table"):
            line.words = []
        if line.type == "table":
            width = self.rng.randint(2, 3)
            line.rows = [[self.words(1, 2) for _ in range(width)] for _ in range(self.rng.randint(2, 3))]
        return line

    def draft(self):
        return [self.line() for _ in range(self.rng.randint(1, 6))]

    def fence(self):
        """Return lines that part what is before them from what is after."""
        return [Line(f"id{next(self.numbers)}", self.words(5, 5)) for _ in range(2)]

    def edited(self, draft, edits=None):
        draft = copy.deepcopy(draft)
        for _ in range(self.rng.randint(1, 4)):
            self.rng.choice(edits or EDITS)(self, draft)
        return draft

    def some_text(self, draft):
        """Return the words of a line or a cell."""
        texts = [line.words for line in draft if line.type not in ("divider", "table")]
        texts += [cell for line in draft for row in line.rows or () for cell in row]
        return self.rng.choice(texts) if texts else []

    def stretch(self, items, most):
        start = self.rng.randint(0, len(items))
        return slice(start, start + self.rng.randint(1, most))

    def put(self, items, added):
        index = self.rng.randint(0, len(items))
        items[index:index] = added

    def move(self, items, most, into):
        stretch = self.stretch(items, most)
        taken, items[stretch] = items[stretch], []
        self.put(into, taken)

    def add_words(self, draft):
        self.put(self.some_text(draft), self.words(1, 2))

    def delete_words(self, draft):
        del (words := self.some_text(draft))[self.stretch(words, 3)]

    def replace_words(self, draft):
        words = self.some_text(draft)
        words[self.stretch(words, 3)] = self.words(1, 2)

    def move_words(self, draft):
        self.move(self.some_text(draft), 4, self.some_text(draft))

    def style_words(self, draft):
        words, style = self.some_text(draft), self.rng.choice(STYLES)
        stretch = self.stretch(words, 3)
        words[stretch] = [(word, style) for word, _ in words[stretch]]

    def add_line(self, draft):
        self.put(draft, [self.line()])

    def delete_line(self, draft):
        if len(draft) > 1:
            del draft[self.rng.randrange(len(draft))]

    def move_lines(self, draft):
        self.move(draft, 2, draft)

    def split(self, draft):
        index = self.rng.randrange(len(draft))
        if line := draft[index].words and draft[index]:
            cut = self.rng.randint(0, len(line.words))
            draft.insert(index + 1, attrs.evolve(line, id=f"id{next(self.numbers)}", words=line.words[cut:]))
            del line.words[cut:]

    def join(self, draft):
        index = self.rng.randrange(len(draft))
        if index and draft[index - 1].words and draft[index].words:
            draft[index - 1].words += draft.pop(index).words

    def restructure(self, draft):
        line, model = self.rng.choice(draft), self.line()
        name = self.rng.choice(["depth", "list_type", "type"])
        if name != "type" or (line.words and model.words):
            setattr(line, name, getattr(model, name))

    def edit_table(self, draft):
        for line in draft:
            if line.rows:
                by_column = self.rng.random() < 0.5
                rows = [list(column) for column in zip(*line.rows, strict=True)] if by_column else line.rows
                action = self.rng.randrange(3)
                if action == 0:
                    self.put(rows, [[self.words(0, 2) for _ in rows[0]]])
                elif action == 1 and len(rows) > 1:
                    del rows[self.rng.randrange(len(rows))]
                else:
                    self.move(rows, 1, rows)
                line.rows = [list(row) for row in zip(*rows, strict=True)] if by_column else rows


TYPING = [Author.add_words, Author.delete_words, Author.replace_words]
EDITS = [
    *TYPING * 2,
    *[Author.move_words, Author.style_words, Author.add_line, Author.delete_line, Author.move_lines],
    *[Author.split, Author.join, Author.restructure, Author.edit_table],
]


def document(draft, schema, with_ids=True):
    def inline(words):
        return [Text(" " * bool(index) + word, style) for index, (word, style) in enumerate(words)]

    def blocks(lines, depth):
        starts = [index for index, line in enumerate(lines) if not index or line.depth <= depth]
        for start, end in itertools.pairwise([*starts, len(lines)]):
            line = lines[start]
            content = (
                Table([[Cell(inline(cell)) for cell in row] for row in line.rows]) if line.rows else inline(line.words)
            )
            props = {"listType": line.list_type} if line.list_type else {}
            children = list(blocks(lines[start + 1 : end], depth + 1)) if end > start + 1 else ()
            yield Block(line.type, content, props=props, children=children, id=line.id if with_ids else None)

    return from_blocks(list(blocks(draft, 0)), schema=schema, on_warning=ignore)


def through(format, doc):
    """Return a document as it comes back from an export."""
    exported = prosetree.dumps(doc, format, on_warning=ignore)
    return prosetree.loads(exported, format, schema=doc.type.schema, on_warning=ignore)


def versions(rng, schema):
    """Return a current document, a base and a rewrite. The last two are exact, have other ids, or were exported."""
    author = Author(rng)
    draft = author.draft()
    way = rng.choice(["exact", "exact", "other ids", "markdown", "text"])
    base, new = (document(each, schema, way == "exact") for each in (draft, author.edited(draft)))
    if way in ("markdown", "text"):
        base, new = through(way, base), through(way, new)
    return document(author.edited(draft), schema), base, new


def words_in(doc):
    """Count the words. Two that have run together are one, which nobody wrote."""
    return Counter(re.findall(r"(?:w\d+x)+", doc.text_between(0, doc.content.size, " ", " ")))


def check_laws(current, base, new, choose=lambda conflict: None):
    """Merge, and assert the laws about words. Return the result and the conflicts."""
    conflicts = []
    merged = rewritten(current, new, base=base, on_conflict=lambda each: conflicts.append(each) or choose(each))
    tr = Transform(current)
    for step in diff_steps(current, merged):
        tr.step(step)
    assert tr.doc == merged

    ours, shared, theirs, result = (words_in(doc) for doc in (current, base, new, merged))
    reported = set(re.findall(r"w\d+x", " ".join(f"{each.base} {each.current} {each.new}" for each in conflicts)))
    kept, added = ours.keys() & shared.keys() & theirs.keys(), (ours.keys() | theirs.keys()) - shared.keys()
    assert kept <= result.keys(), "a word that all three have is lost"
    assert set(result.values()) <= {1}, "a word is doubled"
    assert result.keys() <= ours.keys() | theirs.keys(), "a word that neither side has appears"
    assert added - result.keys() <= reported, "an added word is lost, and no conflict names it"
    assert (shared.keys() - kept) & result.keys() <= reported, "a deleted word is back, and no conflict names it"
    assert all(0 <= each.from_ <= each.to <= current.content.size for each in conflicts)
    return merged, conflicts
