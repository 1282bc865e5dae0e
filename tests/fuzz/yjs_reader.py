"""`loads` of a Yjs update, and an edit to its Y.Doc. The first byte picks the schema, and `skip_unknown`."""

from itertools import product

import pycrdt

import prosetree
from prosetree.yjs import read_ydoc, update_ydoc
from prosetree.yjs.fragments import fragment_to_read
from prosetree.yjs.updates import check_update, open_update
from tests.yjs.shared import SMALL, quiet
from tests.yjs.test_updates import history

SCHEMAS = [SMALL, prosetree.tiptap_schema(), prosetree.blocknote_schema(), prosetree.block_schema()]
WAYS = list(product(SCHEMAS, [False, True]))
SOURCES = ["# é😀\n\n**a** [b](/c)  \nd", "- [x] a\n  1. `b`\n\n> c", "|a|b|\n|-|-|\n|c|![d](e)|"]


def seeds():
    ydoc, updates = history()
    for way, (schema, _) in enumerate(WAYS):
        if schema is SMALL:
            yield from (bytes([way]) + update for update in [ydoc.get_update(), *updates])
            continue
        docs = [prosetree.loads(source, "markdown", schema=schema, on_warning=quiet) for source in SOURCES]
        for base, *others in [docs, docs[::-1], [docs[1], docs[0], docs[0]]]:
            first = update_ydoc(pycrdt.Doc(client_id=1), base, on_warning=quiet)
            edits = [update_ydoc(replica(first, 2 + at), other, on_warning=quiet) for at, other in enumerate(others)]
            yield bytes([way]) + first
            yield bytes([way]) + replica(pycrdt.merge_updates(first, *edits), 9).get_update()


def replica(update, client):
    ydoc = pycrdt.Doc(client_id=client)
    ydoc.apply_update(update)
    return ydoc


def text_of(node):
    return node.text or "".join(map(text_of, node))


def text_in(shared):
    if isinstance(shared, pycrdt.XmlText):
        return "".join(text for text, _ in shared.diff())
    return "".join(map(text_in, shared.children))


def read(data, on_warning):
    (schema, skip_unknown), update, warnings = WAYS[sum(data[:1]) % len(WAYS)], data[1:], []
    doc = prosetree.loads(update, "yjs", schema=schema, skip_unknown=skip_unknown, on_warning=warnings.append)
    for warning in sorted(warnings, key=str):  # pycrdt gives attributes in no fixed order.
        on_warning(warning)
    ydoc = open_update(update)
    assert check_update(ydoc.get_update()).ends == check_update(update).ends, "the stored state would be garbled"
    name = fragment_to_read(ydoc, schema, None)
    if not warnings:
        assert text_of(doc) == text_in(ydoc.get(name, type=pycrdt.XmlFragment)), "text was lost without a word"
        other = prosetree.loads(SOURCES[0], "markdown", schema=schema, on_warning=quiet)
        update_ydoc(ydoc, other, name, on_warning=quiet)
        assert text_of(read_ydoc(ydoc, schema, name)) == text_of(other), "an edit went astray"
    return doc.to_json()
