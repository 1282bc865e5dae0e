"""The presets with the marks of suggestions, and random rewrites under them."""

import os
import random

import prosetree
from prosetree import commands
from prosetree.commands.rewrite.content import rewritten
from prosetree.transform import Transform
from tests.commands.rewrite.random_edits import Author, document

SCHEMAS = {
    "blocks": prosetree.block_schema(),
    "tiptap": prosetree.tiptap_schema(suggestions=True),
    "tiptap with ids": prosetree.tiptap_schema(suggestions="authors", unique_ids=["paragraph", "heading", "listItem"]),
    "blocknote": prosetree.blocknote_schema(),
    "basic": prosetree.basic_schema(lists=True, tables=True, suggestions=True),
}
CASES = int(os.environ.get("PROSETREE_SUGGESTION_CASES", "8"))


def rewrites(name, count=CASES):
    """Yield a document, a rewrite of it, and a rewrite of that. Half of the rewrites have no ids to go by."""
    for number in range(count):
        print("case", number)
        author = Author(random.Random(f"{name} {number}"))
        first = author.draft()
        second = author.edited(first)
        old = document(first, SCHEMAS[name])
        new = rewritten(old, document(second, SCHEMAS[name], with_ids=number % 2 == 0))
        yield old, new, rewritten(new, document(author.edited(second), SCHEMAS[name]))


def suggest(doc, new, how=True, **options):
    """Return the document with the suggestions, and the conflicts."""
    tr, conflicts = Transform(doc), []
    commands.set_content(tr, new, suggest=how, on_conflict=conflicts.append, **options)
    tr.doc.check()
    return tr.doc, conflicts


def accepted(doc, ids=None):
    commands.accept_suggestions(tr := Transform(doc), ids=ids)
    return tr.doc


def rejected(doc, ids=None):
    commands.reject_suggestions(tr := Transform(doc), ids=ids)
    return tr.doc


def changes(doc):
    return [
        (each.deleted, each.inserted) if each.deleted or each.inserted else each.modified
        for each in commands.list_suggestions(doc)
    ]


def markdown(text, name="blocks"):
    return prosetree.loads(text, "markdown", schema=SCHEMAS[name])
