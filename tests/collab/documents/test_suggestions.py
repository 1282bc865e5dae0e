"""Suggestions in stored documents of both kinds."""

import asyncio
import json

import pytest

import prosetree
from prosetree import Editor, commands
from prosetree.collab import AsyncAuthority, Authority, Client, open_store
from prosetree.transform import Transform
from tests.collab.harness import serving
from tests.commands.suggestions.cases import SCHEMAS, changes, markdown

OLD = "Pay Ann now\n\n- one\n- two\n\nEnd\n"
NEW = "Pay Bob now\n\n- one\n\n## Next\n\nEnd\n"


@pytest.fixture(params=["steps", "yjs"])
def sync(request):
    return request.param


@pytest.mark.parametrize("name", SCHEMAS)
def test_a_rewrite_is_stored_as_suggestions_and_accepted(tmp_path, sync, name):
    url = f"sqlite:///{tmp_path}/documents.db"
    with Authority(open_store(url), schema=SCHEMAS[name]) as authority:
        first, conflicts = authority.create("plan", markdown(OLD, name), sync=sync), []
        authority.rewrite("plan", markdown(NEW, name), suggest=True, author="Proofreader", on_conflict=conflicts.append)
        assert not conflicts
        assert authority.history("plan")[0].client_id == "server:Proofreader"
    with Authority(open_store(url), schema=SCHEMAS[name]) as authority:
        stored = authority.load("plan")
        commands.reject_suggestions(tr := Transform(stored.doc))
        assert tr.doc == first.doc
        commands.accept_suggestions(tr := Transform(stored.doc))
        assert prosetree.dumps(authority.edit(stored, tr.steps).revision.doc, "markdown") == NEW


def test_the_async_face_takes_the_same_options(memory, sync):
    memory.create("plan", markdown("Pay Ann"), sync=sync)
    revision = asyncio.run(AsyncAuthority(memory).rewrite("plan", markdown("Pay Bob"), suggest=True, author="P"))
    assert [each.author for each in commands.list_suggestions(revision.doc)] == ["P"]


def test_patch_suggests_and_get_takes_a_view(memory, sync):
    memory.create("plan", markdown(OLD), sync=sync)
    with serving(memory) as site:
        version = json.loads(site.request("PATCH", "plan?format=markdown&base=0&suggest=true&author=P", NEW).text)[
            "version"
        ]
        assert site.request("GET", "plan?format=markdown").text == NEW
        assert site.request("GET", "plan?format=markdown&suggestions=rejected").text == OLD
        assert "<del>Ann</del><ins>Bob</ins>" in site.request("GET", "plan?format=html&suggestions=shown").text
        # A rewrite of either export, for good, leaves the suggestions open.
        count = len(commands.list_suggestions(memory.load("plan").doc))
        site.request("PATCH", f"plan?format=markdown&base={version}", NEW.replace("End", "End here"))
        site.request("PATCH", f"plan?format=markdown&base={version}&suggestions=rejected", OLD.replace("Pay", "Do pay"))
        assert len(commands.list_suggestions(memory.load("plan").doc)) == count
        for view, text in (("accepted", NEW), ("rejected", OLD)):
            expected = text.replace("End", "End here").replace("Pay", "Do pay")
            assert site.request("GET", f"plan?format=markdown&suggestions={view}").text == expected
        for query in ("suggest=yes", "author=P", "suggestions=all"):
            assert site.request("PATCH", f"plan?format=markdown&base=0&{query}", NEW).status == 400


def test_what_yjs_cannot_hold_is_reported_or_refused(memory):
    memory.create("plan", markdown("Pay Ann"), sync="yjs")
    path, body = "plan?format=markdown&base=0&suggest=true", "Pay Bob\n\n![cat](a.png)\n\n***"
    with serving(memory) as site:
        assert site.request("PATCH", f"{path}&conflicts=refuse", body).status == 409
        assert memory.load("plan").version == 0
        [conflict] = json.loads(site.request("PATCH", path, body).text)["conflicts"]
    assert (conflict["kind"], conflict["kept"]) == ("suggestion", "current")


def test_a_yjs_client_suggests_on_text_and_is_told_if_it_does_not(memory):
    memory.create("plan", markdown("one\n\ntwo\n\nthree"), sync="yjs")
    with serving(memory) as site:
        with Client(site.url("plan"), Editor) as client:
            client.editor.set_content(markdown("one\n\nthree"), suggest="text")
        assert changes(memory.load("plan").doc) == [("\ntwo", "")]
        with (
            pytest.raises(prosetree.ProsetreeError, match='suggest="text"'),
            Client(site.url("plan"), Editor) as client,
        ):
            client.editor.set_content(markdown("one\n\nthree\n\n***"), suggest=True)
    assert changes(memory.load("plan").doc) == [("\ntwo", "")]
