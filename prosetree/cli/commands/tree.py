"""`prosetree tree`: draw a document's nodes with their positions."""

import argparse
from collections.abc import Iterator, Mapping
from typing import Any

from prosetree.cli.files import write_output
from prosetree.cli.options import Options, add_reading_options
from prosetree.schema import Mark, Node
from prosetree.schema.json_text import write_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments to its parser."""
    parser.add_argument("doc", metavar="DOC", help="the document, or - for standard input")
    add_reading_options(parser)


def run(args: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    doc = Options.from_args(args).read_document(args.doc, as_stored=True)
    width = len(str(doc.content.size))
    rows = [(0, doc.content.size, label(doc)), *_rows(doc, 0, "")]
    write_output(None, "".join(f"{start:>{width}}..{end:<{width}}  {text}\n" for start, end, text in rows).encode())
    return 0


def _rows(parent: Node, pos: int, stem: str) -> Iterator[tuple[int, int, str]]:
    for index, node in enumerate(parent, 1):
        last = index == parent.child_count
        yield pos, pos + node.node_size, f"{stem}{'└─' if last else '├─'} {label(node)}"
        yield from _rows(node, pos + 1, stem + ("   " if last else "│  "))
        pos += node.node_size


def label(item: Node | Mark) -> str:
    """Return a node's text or type, or a mark's type, with the attributes that are not at their defaults."""
    declared: Mapping[str, Any] = item.type.attrs
    values = [f"{name}={write_json(value)}" for name, value in item.attrs.items() if value != declared[name].default]
    if isinstance(item, Mark):
        return " ".join([item.type.name, *values])
    marks = [f"[{label(mark)}]" for mark in item.marks]
    return " ".join([item.type.name if item.text is None else write_json(item.text), *values, *marks])
