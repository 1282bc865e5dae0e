"""Databases that version 1 of the format wrote must open whole in every later release.

Never write the samples again: a new format gets a folder of its own. collab.json says what they hold.
"""

import json
import shutil

import pytest

from prosetree import block_schema, dumps
from tests.collab.harness import ROOT, run_sql, text_of, typing

SAMPLES = ROOT / "tests/samples/v1"
DOCUMENTS = json.loads((SAMPLES / "collab.json").read_text(encoding="utf-8"))
ODD_ID = "notes/é\0\ud83d"


@pytest.fixture(autouse=True)
def restored(url):
    if url.startswith("sqlite"):
        shutil.copy(SAMPLES / "collab.sqlite", url.removeprefix("sqlite:///"))
    else:
        run_sql(url, (SAMPLES / "collab.postgres.sql").read_text(encoding="utf-8"))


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
