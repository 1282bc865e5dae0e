import json

import pytest

from prosetree import Schema, SchemaError
from prosetree.collab import VersionError
from tests.collab.harness import eventually, serving, text_of


def schema_with(line, **spec):
    return Schema({"nodes": {"doc": {"content": f"{line}+"}, line: {"content": "text*", **spec}, "text": {}}})


OLD, NEW = schema_with("line"), schema_with("paragraph")


def lines(text, schema=OLD):
    return schema.node("doc", None, [schema.node(list(schema.nodes)[1], None, [schema.text(text)])])


def rename(doc):
    if "bad" in doc.text_content:
        raise KeyError("cannot")
    return json.loads(json.dumps(doc.to_json()).replace('"line"', '"paragraph"'))


@pytest.fixture
def authority(reopen, sync):
    authority = reopen()
    for doc_id in "a", "bad":
        authority.create(doc_id, lines(doc_id), sync=sync)
    authority.rewrite("a", lines("a b"))
    return authority


def outcomes(moves):
    return {move.doc_id: move.outcome for move in moves}


def test_a_dry_run_reports_and_stores_nothing(authority):
    moves = authority.move_to_schema(NEW, rename, dry_run=True)
    assert (outcomes(moves), type(moves[1].error)) == ({"a": "moved", "bad": "failed"}, KeyError)
    assert authority.load("a").doc == lines("a b")


def test_documents_move_and_their_past_stays_readable(authority, reopen):
    new, endings, before = reopen(NEW), [], authority.load("a")
    authority.watch("a", before.version, print, on_end=endings.append)
    with pytest.raises(SchemaError):
        new.load("a")
    assert outcomes(new.move_to_schema(NEW, rename, user="Ops")) == {"a": "moved", "bad": "failed"}
    assert outcomes(new.move_to_schema(NEW, rename, doc_ids=["a", "absent"])) == {"a": "unchanged", "absent": "failed"}
    eventually(lambda: endings)
    new.rewrite("a", lines("a b c", NEW))
    for each in authority, reopen(NEW):
        warnings = []
        assert (each.load("a", on_warning=warnings.append).doc, warnings) == (lines("a b c", NEW), [])
        assert [each.load("a", version).doc for version in (0, 1, 2)] == [lines("a"), before.doc, lines("a b", NEW)]
    assert [each.user for each in authority.history("a")] == [None, "Ops", None, None]
    with pytest.raises(VersionError, match="another schema"):
        authority.edit(before, [])
    new.erase_history("a", 1)
    assert (reopen().load("a", 1).doc, text_of(authority, "bad")) == (before.doc, "bad")


def test_an_edit_during_a_move_is_not_lost(authority, reopen):
    def slowly(doc):
        if doc.text_content == "a b":
            authority.rewrite("a", lines("a b late"))
        return rename(doc)

    reopen().move_to_schema(NEW, slowly, doc_ids=["a"])
    assert authority.load("a").doc == lines("a b late", NEW)


@pytest.mark.parametrize("convert", [lambda doc: doc, lambda doc: None, lambda doc: {**rename(doc), "lost": 1}])
def test_a_result_that_is_not_exactly_of_the_new_schema_fails(authority, convert):
    assert outcomes(authority.move_to_schema(NEW, convert, doc_ids=["a"])) == {"a": "failed"}
    assert authority.load("a").doc == lines("a b")


def test_a_caller_over_http_converts_one_version(authority, reopen):
    def put(query="", token="admin", **fields):
        response = site.request("PUT", f"/schema/a?token={token}&{query}", json.dumps(fields))
        answer = json.loads(response.text)
        return answer.get("outcome") or (response.status, answer["code"])

    with serving(reopen(NEW), token="writer", manage_token="admin") as site:
        stored = json.loads(site.request("GET", "/schema/a?token=admin").text)
        doc = rename(Schema(stored["schema"]).node_from_json(stored["doc"]))
        assert put(token="writer", version=1, doc=doc) == (403, "forbidden")
        assert put("dry_run=true", version=stored["version"], doc=doc) == "moved"
        for wrong in {"doc": stored["doc"]}, {"doc": []}, {"version": None}, {"schema": 5}, {"shema": {}}:
            assert put(**{"version": 1, "doc": doc, **wrong}) == (400, "invalid")
        authority.rewrite("a", lines("a b late"))
        assert put(version=1, doc=doc) == (409, "stale")
        doc = rename(authority.load("a").doc)
        assert [put(version=2, doc=doc) for _ in range(2)] == ["moved", "unchanged"]
        assert json.loads(site.request("GET", "a?token=writer").text) == doc
        assert put(version=3, doc=lines("back").to_json(), schema=stored["schema"]) == "moved"
    assert reopen().load("a").doc.to_json() == lines("back").to_json()
