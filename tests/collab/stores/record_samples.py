"""Writes databases for later releases to open: `python -m tests.collab.stores.record_samples v2 POSTGRESQL_URL`.

The PostgreSQL database must be empty, and `pg_dump` on the path. Run it once for each version of the format.
"""

import json
import re
import subprocess
import sys
from base64 import b64encode

import pycrdt

import prosetree
from prosetree.collab import Authority, open_store
from prosetree.collab.records import as_json
from prosetree.yjs import update_ydoc
from tests.collab.harness import ROOT

TIPTAP, BASIC = prosetree.tiptap_schema(), prosetree.basic_schema()
ANN = "Ann é\0"


def read(text):
    return prosetree.loads(text, "markdown", schema=TIPTAP)


def fill(url):
    """Use every table and column, with both kinds of document. Return a copy of a Y.Doc that was deleted."""
    for count in range(3):  # closing waits for the snapshots
        with Authority(open_store(url), snapshot_every=2) as authority:
            for sync in "steps", "yjs":
                for doc_id in f"{sync}/plan", f"{sync}/erased", f"{sync}/moved", f"{sync}/reused":
                    if not count:
                        authority.create(doc_id, read("# Plan 😀"), sync=sync, user=ANN)
                    text = "# Plan 😀\n\n" + "**Ship** it. " * (count + 1)
                    authority.rewrite(
                        doc_id, read(text), user=[ANN, "Bob", None][count], idempotency_key=f"job {count}"
                    )
    with Authority(open_store(url)) as authority:
        ydoc, copy = pycrdt.Doc(client_id=7), authority.load_update("yjs/reused")
        ydoc.apply_update(authority.load_update("yjs/plan"))
        authority.submit_update("yjs/plan", update_ydoc(ydoc, read("# Our plan 😀")), user=ANN)
        step = {"stepType": "replace", "from": 1, "to": 2}
        authority.submit("steps/plan", authority.load("steps/plan").version, [step], 7, user=ANN)
        for sync in "steps", "yjs":
            authority.name_version(f"{sync}/plan", "draft", 1, user="Bob")
            authority.erase_history(f"{sync}/erased", 1)
            authority.move_to_schema(BASIC, lambda doc: prosetree.change_schema(doc, BASIC), doc_ids=[f"{sync}/moved"])
            authority.delete(f"{sync}/reused")
            authority.create(f"{sync}/reused", read("Anew"), sync=sync)
    return copy


def contents(authority):
    """Return all that the public methods tell of a database, as JSON."""
    found = {}
    for info in authority.list_documents():
        history = authority.history(info.doc_id)
        versions = range(history[-1].version, info.version + 1)
        found[info.doc_id] = {
            "info": as_json(info),
            "history": list(map(as_json, history)),
            "names": list(map(as_json, authority.named_versions(info.doc_id))),
            "versions": [authority.load(info.doc_id, version).doc.to_json() for version in versions],
        }
    return json.loads(json.dumps(found))


if __name__ == "__main__":
    folder, expected = ROOT / "tests/samples" / sys.argv[1], {}
    for name, url in ("sqlite", f"sqlite:///{folder}/collab.sqlite"), ("postgresql", sys.argv[2]):
        deleted = b64encode(fill(url)).decode()
        with Authority(open_store(url)) as authority:
            expected[name] = {"documents": contents(authority), "deleted": deleted}
    dump = subprocess.check_output(["pg_dump", "--inserts", "--no-owner", sys.argv[2]], encoding="utf-8")
    statements = re.sub(r"(?m)^(--.*|SET .*|SELECT pg_catalog.*|\\.*|)\n", "", dump).replace("public.", "")
    (folder / "collab.postgres.sql").write_text(statements, encoding="utf-8")
    (folder / "collab.json").write_text(json.dumps(expected) + "\n", encoding="utf-8")
