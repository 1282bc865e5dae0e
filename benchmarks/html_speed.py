"""Reading and writing a long HTML page, against the `prosemirror` package, and how the time grows with the input.

usage: python benchmarks/html_speed.py [PAGE.html]

The default page is the `events` page of Node.js's manual, from Debian's or NodeSource's package. Needs
`pip install prosemirror`.
"""

import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from measure import best_seconds, print_table
from prosemirror.model import DOMSerializer, Schema
from prosemirror.model.from_dom import from_html as peer_from_html
from prosemirror.schema.basic import schema as basic
from prosemirror.schema.list import add_list_nodes

import prosetree
from prosetree.conversions.html import DEFAULT_PROFILE

DEFAULT_PAGE = "/usr/share/doc/nodejs/api/events.html"
PEER_SCHEMA = Schema(
    {"nodes": add_list_nodes(basic.spec["nodes"], "paragraph block*", "block"), "marks": basic.spec["marks"]}
)


def read(html: str) -> prosetree.Node:
    return prosetree.loads(html, "html", on_warning=lambda warning: None)


def write(doc: prosetree.Node) -> str:
    return prosetree.dumps(doc, "html", on_warning=lambda warning: None)


def write_by_encoders(doc: prosetree.Node) -> str:
    """Write the same HTML without the fast path, which serves only the default profile itself."""
    return prosetree.dumps(
        doc, "html", on_warning=lambda warning: None, profile=DEFAULT_PROFILE.with_link_validator(str)
    )


def peer_write(doc: Any) -> str:
    return str(DOMSerializer.from_schema(PEER_SCHEMA).serialize_fragment(doc.content))


def first_write_seconds(load: Callable[[], Any], run: Callable[[Any], str]) -> float:
    """Time the writing of a document just loaded from JSON, so that nothing is remembered from an earlier round."""
    doc = load()
    return best_seconds(lambda: run(doc), 1)


def least_of_each(*timers: Callable[[], float], rounds: int) -> list[float]:
    """Run the timers in turn, so that a busy moment hits them alike, and return the best time of each."""
    return [min(times) for times in zip(*[[timer() for timer in timers] for _ in range(rounds)], strict=True)]


def main(path: str = DEFAULT_PAGE) -> None:
    html = re.sub(r"(?s)<!--.*?-->", "", Path(path).read_text(encoding="utf-8"))  # the peer raises on a comment
    doc, peer_json = read(html), peer_from_html(PEER_SCHEMA, html)
    stored, long_stored = prosetree.dumps(doc, "prosemirror"), prosetree.dumps(read(10 * html), "prosemirror")
    reading, long_reading, peer_reading = least_of_each(
        lambda: best_seconds(lambda: read(html), 2),
        lambda: best_seconds(lambda: read(10 * html), 1),
        lambda: best_seconds(lambda: peer_from_html(PEER_SCHEMA, html), 1),
        rounds=3,
    )
    encoding, writing, long_writing, peer_writing = least_of_each(
        lambda: first_write_seconds(lambda: prosetree.loads(stored, "prosemirror"), write_by_encoders),
        lambda: first_write_seconds(lambda: prosetree.loads(stored, "prosemirror"), write),
        lambda: first_write_seconds(lambda: prosetree.loads(long_stored, "prosemirror"), write),
        lambda: first_write_seconds(lambda: PEER_SCHEMA.node_from_json(peer_json), peer_write),
        rounds=8,
    )
    print(f"{Path(path).name}, {len(html.encode()):,} bytes\n")
    times = [("read", reading, peer_reading), ("write", writing, peer_writing)]
    times.append(("write, with a profile of one's own", encoding, peer_writing))
    print_table(
        ["", "prosetree, ms", "prosemirror, ms", "times as fast"],
        [[name, 1000 * ours, 1000 * theirs, theirs / ours] for name, ours, theirs in times],
    )
    print_table(
        ["ten times the input", "ms", "times the time"],
        [["read", 1000 * long_reading, long_reading / reading], ["write", 1000 * long_writing, long_writing / writing]],
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
