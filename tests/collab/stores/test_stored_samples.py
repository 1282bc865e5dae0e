"""Databases of each version of the format must open whole in every later release.

Never write the samples again: a new format gets a folder of its own. collab.json says what they hold.
"""

import json
import shutil
from base64 import b64decode
from concurrent.futures import ThreadPoolExecutor

import pytest

from prosetree import block_schema, dumps
from prosetree.collab import ClientIdError, StoreError, UnknownDocumentError
from prosetree.collab.stores import tables
from tests.collab.harness import ROOT, START, run_sql, text_of, typing
from tests.collab.stores.record_samples import ANN, contents, read

SAMPLES = ROOT / "tests/samples"
DOCUMENTS = json.loads((SAMPLES / "v1/collab.json").read_text(encoding="utf-8"))
ODD_ID = "notes/é\0\ud83d"


@pytest.fixture(autouse=True)
def restored(request, url):
    folder = SAMPLES / ("v2" if "version_2" in request.node.name else "v1")
    if url.startswith("sqlite"):
        shutil.copy(folder / "collab.sqlite", url.removeprefix("sqlite:///"))
    else:
        run_sql(url, (folder / "collab.postgres.sql").read_text(encoding="utf-8"))


@pytest.mark.parametrize("snapshots", ["all", "only the first"])
def test_every_version_and_step_is_there(reopen, url, snapshots, caplog):
    assert len(run_sql(url, "SELECT 1 FROM prosetree_snapshots WHERE version > 0")) == 4
    if snapshots != "all":
        run_sql(url, "DELETE FROM prosetree_snapshots WHERE version > 0")
    authority = reopen()
    for doc_id, expected in DOCUMENTS.items():
        latest = authority.load(doc_id).version
        assert [authority.load(doc_id, at).doc.to_json() for at in range(latest + 1)] == expected["versions"]
        assert [[each.client_id, each.step.to_json()] for each in authority.steps_since(doc_id, 0)] == expected["log"]
    assert not caplog.records  # as there would be for a snapshot that was passed over


def test_a_batch_that_is_sent_again_is_recognized_and_editing_goes_on(reopen):
    assert reopen().submit(ODD_ID, 2, [typing("!"), typing("?")], "7") == 4
    assert text_of(reopen(), ODD_ID) == "?!\0\ud83d😀hello"


def test_the_block_schema_of_today_takes_over_the_stored_one(reopen):
    authority = reopen(block_schema())
    authority.submit("plan", authority.load("plan").version, [typing("Still ")], "me")
    for each in authority, reopen():
        assert "## Still Our plan" in dumps(each.load("plan").doc, "markdown")


def test_many_migrate_version_1_at_once_and_it_then_does_all_that_is_new(reopen):
    with ThreadPoolExecutor(4) as pool:
        authority, *_ = pool.map(lambda _: reopen(), range(4))
    assert {(each.doc_id, each.changed) for each in authority.list_documents()} == {(each, None) for each in DOCUMENTS}
    assert {(each.user, each.time) for each in authority.history("plan")} == {(None, None)}
    assert authority.restore("plan", 0, user="Ann").doc.to_json() == DOCUMENTS["plan"]["versions"][0]
    assert authority.create("y", START, sync="yjs") == reopen().load("y")


def test_a_migration_of_version_1_that_fails_changes_nothing(reopen, url, monkeypatch):
    first, second, *_ = tables._MIGRATIONS
    with monkeypatch.context() as patch:
        patch.setattr(tables, "_MIGRATIONS", (first, (*second, "not SQL")))
        with pytest.raises(StoreError):
            reopen()
    assert run_sql(url, "SELECT version FROM prosetree_format") == [(1,)]
    assert reopen().load("plan").doc.to_json() == DOCUMENTS["plan"]["versions"][-1]


def test_all_of_version_2_is_there_and_still_holds(reopen, url, caplog):
    expected = json.loads((SAMPLES / "v2/collab.json").read_text(encoding="utf-8"))[url.partition(":")[0]]
    assert run_sql(url, "SELECT 1 FROM prosetree_update_packs")
    authority = reopen()
    assert (contents(authority), caplog.records) == (expected["documents"], [])
    with pytest.raises(UnknownDocumentError):
        authority.submit_update("yjs/reused", b64decode(expected["deleted"]))
    with pytest.raises(ClientIdError):
        authority.submit("steps/plan", 0, [typing("x", 1)], 7, user="Eve")
    for doc_id in "steps/plan", "yjs/plan":
        schema = authority.load(doc_id).doc.type.schema
        again = authority.rewrite(doc_id, read("# Plan 😀\n\n**Ship** it. "), user=ANN, idempotency_key="job 0")
        assert again.version == 1
        assert authority.rewrite(doc_id, schema.node_from_json(read("On").to_json())).doc.text_content == "On"
