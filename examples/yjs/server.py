"""Serve the two pages, and a Yjs document for each: server.py [PORT]"""

import sys
from contextlib import suppress
from pathlib import Path

import uvicorn

import prosetree
from prosetree.collab import Authority, DocumentExistsError, open_store
from prosetree.collab.server import create_app

HERE = Path(__file__).parent
# Each schema says what its page's editor has. An editor would delete anything else that Python wrote.
SCHEMAS = {
    "tiptap": prosetree.tiptap_schema(nodes={"mention": None, "inlineMath": None, "blockMath": None}),
    "blocknote": prosetree.blocknote_schema(),
}

with Authority(open_store("sqlite:///prosetree.db")) as authority:
    for name, schema in SCHEMAS.items():
        doc = prosetree.loads((HERE / "welcome.md").read_bytes(), "markdown", schema=schema)
        with suppress(DocumentExistsError):
            authority.create(name, doc, sync="yjs")
    uvicorn.run(create_app(authority, static=HERE / "dist"), port=int(sys.argv[1]) if len(sys.argv) > 1 else 8000)
