"""Reading a request, and making a response."""

from urllib.parse import unquote_to_bytes

from starlette.requests import ClientDisconnect, HTTPConnection, Request
from starlette.responses import Response

from prosetree.collab.errors import VersionError
from prosetree.collab.server.refusals import describe
from prosetree.errors import FormatError, brief
from prosetree.limits import current_limits
from prosetree.schema.json_text import write_json

# An export is users' content on the application's own origin, so a browser must run none of it.
SAFE_HEADERS = {"Content-Security-Policy": "sandbox", "X-Content-Type-Options": "nosniff", "Cache-Control": "no-store"}


def requested_id(connection: HTTPConnection) -> str:
    """Refuse bytes that were decoded to U+FFFD, or different ids would name one document."""
    doc_id: str = connection.path_params["doc_id"]
    try:
        unquote_to_bytes(connection.scope.get("raw_path") or b"").decode()
    except UnicodeDecodeError:
        raise FormatError("a document id in a URL must be percent-encoded UTF-8") from None
    return doc_id


def requested_number(connection: HTTPConnection, name: str) -> int | None:
    """Return the whole number in a query parameter, such as a version, if it is there."""
    given = connection.query_params.get(name)
    if given is not None and not (given.isascii() and given.isdecimal() and len(given) < 19):
        kind = FormatError if name == "limit" else VersionError
        raise kind(f"expected a whole number of at least 0, not {brief(given)}").within(name)
    return None if given is None else int(given)


async def read_body(request: Request) -> bytes:
    limits, declared, body = current_limits(), request.headers.get("content-length", ""), bytearray()
    if declared.isdecimal() and "100-continue" in request.headers.get("expect", "").lower():
        limits.check("input_bytes", int(declared), "the request")  # this client waits before it sends
    try:
        async for chunk in request.stream():
            body += chunk
            limits.check("input_bytes", len(body), "the request")
    except ClientDisconnect:
        raise FormatError("the request ended before its body did") from None
    return bytes(body)


def json_response(value: object, status: int = 200) -> Response:
    return Response(write_json(value), status, SAFE_HEADERS, "application/json")


def refusal(error: Exception) -> Response:
    return json_response(*describe(error))
