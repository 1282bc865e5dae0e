"""The routes that carry a whole document: PUT creates one, GET exports it, and PATCH takes a rewrite of an export."""

from collections import Counter
from typing import Any, cast

import attrs
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response

from prosetree.collab.documents.names import Author, document_key, unescaped
from prosetree.collab.documents.rewrites import ConflictsError, Rewrite
from prosetree.collab.server.access import Grant
from prosetree.collab.server.context import Context
from prosetree.collab.server.requests import SAFE_HEADERS, json_response, read_body, requested_number
from prosetree.collab.stores.rows import Sync
from prosetree.conversions import ConversionWarning
from prosetree.conversions.formats import dumps, loads
from prosetree.conversions.registry import find_format
from prosetree.conversions.report import OnWarning
from prosetree.conversions.suggestions.views import View
from prosetree.errors import FormatError, brief
from prosetree.schema import Node, Schema, block_schema

EXPOSED_HEADERS = ("Prosetree-Version", "Prosetree-Warnings")


@attrs.frozen
class Call:
    """A request about the document `doc_id`, which has passed `authorize`."""

    context: Context
    request: Request
    doc_id: str
    grant: Grant

    @property
    def format(self) -> str:
        return find_format(self.request.query_params.get("format", "prosemirror")).name

    def option(self, name: str) -> str | None:
        return self.request.query_params.get(name)

    def flag(self, name: str) -> bool:
        if (given := self.option(name) or "false") not in ("true", "false"):
            raise FormatError(f'expected "true" or "false", not {brief(given)}').within(name)
        return given == "true"


async def export(call: Call) -> Response:
    return await run_in_threadpool(_export, call, requested_number(call.request, "version"))


def _export(call: Call, version: int | None) -> Response:
    authority, codes = call.context.authority, Counter[str]()
    format = find_format(call.format)

    def count(warning: ConversionWarning) -> None:
        codes[warning.code] += 1

    def look_up(document: Any) -> tuple[int, str]:
        return document.version_or_latest(version), document.head.sync

    found, sync = call.context.documents.read(document_key(call.doc_id), look_up) if format.name == "yjs" else (0, "")
    if sync == "yjs" and call.option("suggestions") in (
        None,
        "shown",
    ):  # the Y.Doc itself, which editors can go on from
        body = authority.load_update(call.doc_id, found)
    else:
        revision = authority.load(call.doc_id, version, on_warning=count)
        found, body = revision.version, _encoded(revision.doc, format.name, call, count)
    headers = {**SAFE_HEADERS, "Prosetree-Version": str(found)}
    if codes:
        headers["Prosetree-Warnings"] = ", ".join(f"{code}={number}" for code, number in codes.items())
    return Response(body, 200, headers, format.media_type)


def _encoded(doc: Node, format: str, call: Call, on_warning: OnWarning) -> bytes:
    written: str | bytes = dumps(
        doc, format, on_warning=on_warning, suggestions=cast(View | None, call.option("suggestions"))
    )
    try:
        return written if isinstance(written, bytes) else written.encode()
    except UnicodeEncodeError:
        on_warning(ConversionWarning("lone-surrogate", "half of a surrogate pair was replaced"))
        return cast(str, written).encode("utf-16", "surrogatepass").decode("utf-16", "replace").encode()


async def create(call: Call) -> Response:
    call.grant.require_write()
    return await run_in_threadpool(_create, call, call.format, await read_body(call.request))


def _create(call: Call, format: str, body: bytes) -> Response:
    authority, sync = call.context.authority, cast(Sync, call.option("sync") or "steps")
    schema, warnings = authority.schema or block_schema(), list[ConversionWarning]()
    fragment = call.option("fragment") or (call.context.fragment if "yjs" in (sync, format) else None)
    options: dict[str, Any] = {"fragment": fragment} if format == "yjs" else {}
    if call.flag("repair"):
        if format != "prosemirror":
            raise FormatError(f"only the format prosemirror can be repaired, not {format}").within("repair")
        options["repair"] = True
    content: Node | bytes | None
    if not body:
        content = schema.top_node_type.create_and_fill()
    elif format == "yjs" == sync:
        content = body
    else:
        content = loads(body, format, schema=schema, on_warning=warnings.append, **options)
    if content is None:
        raise FormatError("the schema has no empty document; send one as the body")
    fragment = None if format == "yjs" != sync else fragment
    created = authority.create(
        call.doc_id, content, sync=sync, fragment=fragment, user=call.grant.user, on_warning=warnings.append
    )
    return json_response({"version": created.version, "warnings": _described(warnings)}, 201)


async def rewrite(call: Call) -> Response:
    call.grant.require_write()
    base = requested_number(call.request, "base")
    if base is None:
        raise FormatError("a rewrite needs ?base=VERSION, the Prosetree-Version of the export that it was made from")
    return await run_in_threadpool(_rewrite, call, call.format, base, await read_body(call.request))


def _rewrite(call: Call, format: str, version: int, body: bytes) -> Response:
    """The base is that version's export read back, so that what the format cannot carry does not count as deleted."""
    if not body.strip():
        raise FormatError("the rewrite is empty; to empty a document, send an empty one in the format prosemirror")
    authority, warnings = call.context.authority, list[ConversionWarning]()
    if (policy := call.option("conflicts") or "merge") not in ("merge", "refuse"):
        raise FormatError(f'expected "merge" or "refuse", not {brief(policy)}').within("conflicts")
    suggest = call.flag("suggest")
    base = authority.load(call.doc_id, version, on_warning=_ignore)
    schema = base.doc.type.schema
    options: dict[str, Any] = {"fragment": _fragment_in(body, call, schema)} if format == "yjs" else {}
    request = Rewrite(
        loads(body, format, schema=schema, on_warning=warnings.append, **options),
        base,
        loads(_encoded(base.doc, format, call, _ignore), format, schema=schema, on_warning=_ignore),
        suggest,
        call.option("author"),
        author=Author("server", call.grant.user),
        idempotency_key=call.request.headers.get("idempotency-key"),
        on_conflict=_ignore,
        refuses_conflicts=policy == "refuse",
    )
    try:
        revision, _, conflicts = call.context.documents.change(document_key(call.doc_id), request.carry_out)
    except ConflictsError as error:
        return json_response({"code": "conflict", "message": str(error), "conflicts": error.conflicts}, 409)
    return json_response({"version": revision.version, "warnings": _described(warnings), "conflicts": conflicts})


def _fragment_in(update: bytes, call: Call, schema: Schema) -> str:
    """Return the fragment of a Y.Doc that holds a rewrite: the document's own, unless the Y.Doc was made anew."""
    from prosetree.yjs.fragments import filled_fragments, main_fragment
    from prosetree.yjs.updates import open_update

    stored = call.context.documents.read(document_key(call.doc_id), lambda document: document.head.fragment)
    ydoc, name = open_update(update), unescaped(stored)
    return name if name and filled_fragments(ydoc, [name]) else main_fragment(ydoc, schema, None)


def _ignore(problem: object) -> None:
    """Keep out of the log what the client is told of, here or with its export."""


def _described(warnings: list[ConversionWarning]) -> list[dict[str, str]]:
    return [{"code": warning.code, "message": str(warning)} for warning in warnings]
