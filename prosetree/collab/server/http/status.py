"""The routes that a load balancer and Prometheus ask."""

from prometheus_client import CONTENT_TYPE_LATEST
from starlette.concurrency import run_in_threadpool
from starlette.responses import Response

from prosetree.collab.server.http.content import Call
from prosetree.collab.server.refusals import BusyError
from prosetree.collab.server.requests import SAFE_HEADERS, json_response


async def health(call: Call) -> Response:
    """The process answers. It says nothing of the database, since restarting the process would not mend that."""
    return json_response({"status": "ok"})


async def readiness(call: Call) -> Response:
    if call.context.is_stopping:
        raise BusyError("the server is stopping")
    await run_in_threadpool(call.context.authority.store.read, "SELECT version FROM prosetree_format")
    return json_response({"status": "ok"})


async def metrics(call: Call) -> Response:
    return Response(await run_in_threadpool(call.context.metrics.text), 200, SAFE_HEADERS, CONTENT_TYPE_LATEST)
