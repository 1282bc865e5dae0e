"""The routes for a document's history, and for listing and deleting documents."""

from functools import partial

from starlette.concurrency import run_in_threadpool
from starlette.responses import Response

from prosetree.collab.records import as_json
from prosetree.collab.server.http.content import Call
from prosetree.collab.server.requests import json_response, requested_number
from prosetree.errors import FormatError

_USUAL_PAGE, _LARGEST_PAGE = 100, 1_000


def _page_size(call: Call) -> int:
    return min(requested_number(call.request, "limit") or _USUAL_PAGE, _LARGEST_PAGE)


def _name(call: Call) -> str:
    if not (name := call.option("name")):
        raise FormatError("this needs ?name=NAME")
    return name


async def list_documents(call: Call) -> Response:
    call.grant.require_manage()
    limit, prefix = _page_size(call), call.option("prefix") or ""
    listing = partial(call.context.authority.list_documents, prefix=prefix, after=call.option("after"), limit=limit + 1)
    page = await run_in_threadpool(listing)
    following = page[limit - 1].doc_id if len(page) > limit else None
    return json_response({"documents": list(map(as_json, page[:limit])), "next": following})


async def delete(call: Call) -> Response:
    call.grant.require_manage()
    await run_in_threadpool(call.context.authority.delete, call.doc_id)
    return Response(status_code=204)


async def history(call: Call) -> Response:
    limit, before = _page_size(call), requested_number(call.request, "before")
    page = await run_in_threadpool(call.context.authority.history, call.doc_id, before=before, limit=limit + 1)
    following = page[limit - 1].first_version if len(page) > limit else None
    return json_response({"history": list(map(as_json, page[:limit])), "next": following})


async def erase_history(call: Call) -> Response:
    call.grant.require_manage()
    if (before := requested_number(call.request, "before")) is None:
        raise FormatError("erasing history needs ?before=VERSION")
    await run_in_threadpool(call.context.authority.erase_history, call.doc_id, before)
    return Response(status_code=204)


async def named_versions(call: Call) -> Response:
    names = await run_in_threadpool(call.context.authority.named_versions, call.doc_id)
    return json_response({"versions": list(map(as_json, names))})


async def name_version(call: Call) -> Response:
    call.grant.require_write()
    name, version = _name(call), requested_number(call.request, "version")
    naming = partial(call.context.authority.name_version, call.doc_id, name, version, user=call.grant.user)
    return json_response(as_json(await run_in_threadpool(naming)))


async def remove_version_name(call: Call) -> Response:
    call.grant.require_write()
    await run_in_threadpool(call.context.authority.remove_version_name, call.doc_id, _name(call))
    return Response(status_code=204)


async def restore(call: Call) -> Response:
    call.grant.require_write()
    number, name = requested_number(call.request, "version"), call.option("name")
    version = name if number is None else number
    if version is None:
        raise FormatError("restoring needs ?version=VERSION or ?name=NAME")
    key = call.request.headers.get("idempotency-key")
    restoring = partial(call.context.authority.restore, call.doc_id, version, user=call.grant.user, idempotency_key=key)
    return json_response({"version": (await run_in_threadpool(restoring)).version})
