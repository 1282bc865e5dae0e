"""Moving a document to another schema. The caller GETs it as it is stored, converts it, and PUTs the result."""

from starlette.concurrency import run_in_threadpool
from starlette.responses import Response

from prosetree.collab.documents.snapshots import document_json
from prosetree.collab.server.http.content import Call
from prosetree.collab.server.requests import SAFE_HEADERS, json_response, read_body
from prosetree.collab.upkeep.moving import load_as_stored, move_documents
from prosetree.errors import FormatError, ProsetreeError, brief
from prosetree.schema import Schema, block_schema
from prosetree.schema.json_text import parse_json, write_json

_FIELDS = {"version", "doc", "schema"}


async def show(call: Call) -> Response:
    call.grant.require_manage()
    return await run_in_threadpool(_show, call)


def _show(call: Call) -> Response:
    revision = load_as_stored(call.context.documents, call.doc_id)
    schema, doc = write_json(revision.doc.type.schema.to_json()), document_json(revision.doc)
    body = f'{{"version":{revision.version},"schema":{schema},"doc":{doc}}}'
    return Response(body, 200, SAFE_HEADERS, "application/json")


async def move(call: Call) -> Response:
    call.grant.require_manage()
    return await run_in_threadpool(_move, call, call.flag("dry_run"), await read_body(call.request))


def _move(call: Call, dry_run: bool, body: bytes) -> Response:
    try:
        given = parse_json(body.decode("utf-8-sig"))
    except UnicodeError:
        raise FormatError("the body must be JSON in UTF-8") from None
    if not isinstance(given, dict) or not {"version", "doc"} <= given.keys() <= _FIELDS:
        raise FormatError('expected an object with "version", "doc" and perhaps "schema", and nothing else')
    if type(version := given["version"]) is not int:
        raise FormatError(f"expected the version that was converted, not {brief(version)}").within("version")
    if not isinstance(given["doc"], dict):
        raise FormatError(f"expected a document's JSON, not {brief(given['doc'])}").within("doc")
    try:
        schema = Schema(given["schema"]) if "schema" in given else call.context.authority.schema or block_schema()
    except ProsetreeError as error:
        raise error.within("schema") from None
    documents, user = call.context.documents, call.grant.user
    [moved] = move_documents(
        documents, [call.doc_id], schema, lambda _: given["doc"], user, dry_run=dry_run, only_at=version
    )
    if moved.error:
        raise moved.error
    return json_response({"outcome": moved.outcome})
