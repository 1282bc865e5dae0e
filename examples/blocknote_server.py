"""Apply the steps that a BlockNote editor sends, under BlockNote's own schema, and export the result.

usage: python examples/blocknote_server.py SESSION.json [FORMAT]

SESSION.json holds "doc", the editor's `prosemirrorState.doc.toJSON()` at the start, and "steps", the JSON of each step
since. FORMAT is any of prosetree's formats, "markdown" unless given.
"""

import json
import sys
from pathlib import Path

import prosetree
from prosetree import ProsetreeError
from prosetree.conversions.blocknote import blocknote_schema, from_blocknote
from prosetree.transform import Step, Transform

# An application with custom blocks passes their ProseMirror specs here, as `nodes=` and `marks=`.
SCHEMA = blocknote_schema()


class Document:
    """The server's copy of one editor's document."""

    def __init__(self, doc_json):
        self.doc = SCHEMA.node_from_json(doc_json)
        self.doc.check()

    def apply(self, steps_json):
        """Apply all of the steps, or raise and apply none."""
        transform = Transform(self.doc)
        for step_json in steps_json:
            transform.step(Step.from_json(SCHEMA, step_json))
        self.doc = transform.doc

    def export(self, format, on_warning=None):
        return prosetree.dumps(from_blocknote(self.doc, on_warning=on_warning), format, on_warning=on_warning)


def main(path, format="markdown"):
    session = json.loads(Path(path).read_bytes())
    document = Document(session["doc"])
    document.apply(session["steps"])
    print(document.export(format, on_warning=lambda warning: print(f"warning: {warning}", file=sys.stderr)))


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    try:
        main(*sys.argv[1:])
    except (ProsetreeError, OSError) as error:
        sys.exit(f"error: {error}")
