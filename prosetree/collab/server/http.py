"""The HTTP routes, which create and export documents."""

from collections import Counter
from urllib.parse import unquote_to_bytes

import attrs
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, HTTPConnection, Request
from starlette.responses import Response

from prosetree.collab.authority import Authority
from prosetree.collab.errors import VersionError
from prosetree.collab.server.access import Gate, require_write
from prosetree.collab.server.refusals import describe
from prosetree.conversions import ConversionWarning
from prosetree.conversions.formats import dumps, loads
from prosetree.conversions.registry import find_format
from prosetree.errors import FormatError, brief
from prosetree.limits import current_limits
from prosetree.schema import block_schema
from prosetree.schema.json_text import write_json

EXPOSED_HEADERS = ("Prosetree-Version", "Prosetree-Warnings")
# An export is users' content on the application's own origin, so a browser must run none of it.
_HEADERS = {"Content-Security-Policy": "sandbox", "X-Content-Type-Options": "nosniff", "Cache-Control": "no-store"}


def requested_id(connection: HTTPConnection) -> str:
    """Refuse bytes that were decoded to U+FFFD, or different ids would name one document."""
    doc_id: str = connection.path_params["doc_id"]
    try:
        unquote_to_bytes(connection.scope.get("raw_path") or b"").decode()
    except UnicodeDecodeError:
        raise FormatError("a document id in a URL must be percent-encoded UTF-8") from None
    return doc_id


def requested_version(connection: HTTPConnection) -> int | None:
    given = connection.query_params.get("version")
    if given is not None and not (given.isascii() and given.isdecimal() and len(given) < 19):
        raise VersionError(f"a version must be a whole number of at least 0, not {brief(given)}")
    return None if given is None else int(given)


def refusal(error: Exception) -> Response:
    fields, status = describe(error)
    return _json_response(fields, status)


def _json_response(value: object, status: int) -> Response:
    return Response(write_json(value), status, _HEADERS, "application/json")


@attrs.frozen
class HttpEndpoint:
    authority: Authority
    gate: Gate

    async def serve(self, request: Request) -> Response:
        try:
            doc_id, format = requested_id(request), request.query_params.get("format", "prosemirror")
            access = await self.gate.admit(request, doc_id)
            find_format(format)
            if request.method != "PUT":
                return await run_in_threadpool(self._export, doc_id, format, requested_version(request))
            require_write(access)
            return await run_in_threadpool(self._create, doc_id, format, await _read_body(request))
        except Exception as error:
            return refusal(error)

    def _create(self, doc_id: str, format: str, body: bytes) -> Response:
        warnings: list[ConversionWarning] = []
        schema = self.authority.schema or block_schema()
        doc = loads(body, format, schema=schema, on_warning=warnings.append) if body else None
        doc = doc or schema.top_node_type.create_and_fill()
        if doc is None:
            raise FormatError("the schema has no empty document; send one as the body")
        self.authority.create(doc_id, doc)
        described = [{"code": warning.code, "message": str(warning)} for warning in warnings]
        return _json_response({"version": 0, "warnings": described}, 201)

    def _export(self, doc_id: str, format: str, version: int | None) -> Response:
        revision = self.authority.load(doc_id, version)
        codes: Counter[str] = Counter()
        text = dumps(revision.doc, format, on_warning=lambda warning: codes.update([warning.code]))
        try:
            body = text if isinstance(text, bytes) else text.encode()
        except UnicodeEncodeError:
            codes["lone-surrogate"] += 1
            body = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace").encode()
        headers = {**_HEADERS, "Prosetree-Version": str(revision.version)}
        if codes:
            headers["Prosetree-Warnings"] = ", ".join(f"{code}={count}" for code, count in codes.items())
        return Response(body, 200, headers, find_format(format).media_type)


async def _read_body(request: Request) -> bytes:
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            current_limits().check("input_bytes", len(body), "the request")
    except ClientDisconnect:
        raise FormatError("the request ended before its body did") from None
    return bytes(body)
