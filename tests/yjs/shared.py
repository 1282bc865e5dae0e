"""What the tests of Yjs share: a schema with one of everything, replicas, and random edits."""

import pycrdt
from hypothesis import strategies as st

import prosetree
from prosetree.errors import ProsetreeError
from prosetree.schema import Fragment, Schema
from prosetree.schema.presets.tiptap import tiptap_schema
from prosetree.testing import Builders
from prosetree.testing.dice import Dice
from prosetree.transform import Transform
from prosetree.yjs import read_ydoc

SMALL = Schema(
    {
        "nodes": {
            "doc": {"content": "block+", "attrs": {"title": {"default": None}}},
            "p": {"group": "block", "content": "inline*", "attrs": {"id": {"default": None}}},
            "h": {"group": "block", "content": "inline*", "attrs": {"level": {"default": 1}}},
            "list": {"group": "block", "content": "item+"},
            "item": {"content": "p block*"},
            "figure": {"group": "block", "attrs": {"data": {}}},
            "text": {"group": "inline"},
            "br": {"group": "inline", "inline": True},
        },
        "marks": {
            "bold": {},
            "link": {"attrs": {"href": {"default": None}}},
            "comment": {"excludes": "", "attrs": {"id": {"default": None}}},
            "code": {"excludes": "_"},
        },
    }
)
TIPTAP = tiptap_schema()
b = Builders(SMALL)


def quiet(warning):
    pass


def stored(doc):
    return prosetree.dumps(doc, "yjs", fragment="default", on_warning=quiet)


def replica(*updates):
    ydoc = pycrdt.Doc()
    for update in updates:
        ydoc.apply_update(update)
    return ydoc


def root(ydoc):
    return ydoc.get("default", type=pycrdt.XmlFragment)


def at(ydoc, *path):
    shared = root(ydoc)
    for index in path:
        shared = shared.children[index]
    return shared


def merged(schema, *updates):
    return read_ydoc(replica(*updates), schema, on_warning=quiet)


def kept(node):
    """Return what Yjs keeps of a node: no marks but on text, and no order among the marks of one type."""
    if node.is_text:
        return node.mark(tuple(sorted(node.marks, key=lambda mark: (mark.type.rank, repr(dict(mark.attrs))))))
    attrs = None if node.type is node.type.schema.top_node_type else node.attrs
    return node.type.create(attrs, Fragment([kept(child) for child in node]))


@st.composite
def edited(draw, doc):
    """The document after a few edits of the kinds that people make."""
    dice, schema = Dice(draw), doc.type.schema
    for _ in range(1 + dice.below(3)):
        start = dice.below(doc.content.size + 1)
        end = min(start + dice.pick([0, 1, 2, 5, 20]), doc.content.size)
        tr, kind = Transform(doc), dice.below(7)
        try:
            if kind <= 1:
                tr.replace_with(start, end if kind else start, schema.text(dice.pick(["x", " é😀", "漢 word "])))
            elif kind == 2:
                tr.delete(start, end)
            elif kind == 3:
                tr.split(start)
            elif kind == 4:
                mark = dice.pick(list(schema.marks.values()))
                tr.add_mark(start, end, mark.create({"id": dice.below(2), "href": "/", "threadId": "t"}))
            elif kind == 5:
                tr.remove_mark(start, end)
            else:
                to = dice.below(doc.content.size + 1)
                tr.replace(to, to, doc.slice(start, end))
            tr.doc.check()
            tr.doc.text_content.encode()  # which fails if an emoji was cut in two
            doc = tr.doc
        except (ProsetreeError, UnicodeError):
            pass
    return doc
