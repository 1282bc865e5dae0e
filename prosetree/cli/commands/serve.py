"""`prosetree serve`: run the collaboration server."""

import argparse
import contextlib
import os
import signal
import tempfile
from collections.abc import Iterator
from itertools import chain
from typing import Any

import attrs

from prosetree.cli.collector import short_pauses
from prosetree.cli.files import import_function, tell
from prosetree.cli.options import UsageError, add_store_option
from prosetree.cli.schemas import add_schema_option, load_schema
from prosetree.errors import ProsetreeError
from prosetree.extras import needs_extra
from prosetree.limits import Limits, use_limits

_METRICS_FOLDER = "PROMETHEUS_MULTIPROC_DIR"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_store_option(parser)
    add_schema_option(parser, "each document's own, and the block schema for new ones")
    parser.add_argument(
        "--fragment", metavar="NAME", help="the fragment that holds a new Yjs document (default: the editor's own)"
    )
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    parser.add_argument("--port", type=int, default=8000, help="0 takes any free port (default: %(default)s)")
    parser.add_argument(
        "--token",
        default=os.environ.get("PROSETREE_TOKEN") or None,
        help="a secret that gives write access to all documents (default: $PROSETREE_TOKEN)",
    )
    parser.add_argument(
        "--manage-token",
        default=os.environ.get("PROSETREE_MANAGE_TOKEN") or None,
        metavar="TOKEN",
        help="a secret that may also list, delete and erase (default: $PROSETREE_MANAGE_TOKEN)",
    )
    parser.add_argument(
        "--authorize",
        metavar="MODULE:FUNCTION",
        help='a function (connection, doc_id) -> "none", "read", "write" or "manage", or a pair of that and a user',
    )
    parser.add_argument(
        "--on-change", metavar="MODULE:FUNCTION", help="a function (doc_id, revision) to call after edits have paused"
    )
    parser.add_argument(
        "--allow-host", action="append", default=[], metavar="NAME", help="a name that the server is reached by"
    )
    parser.add_argument(
        "--allow-origin", action="append", default=[], metavar="URL", help="another site whose pages may connect"
    )
    parser.add_argument("--static", metavar="FOLDER", help="files to serve at /, such as an editor's page")
    parser.add_argument("--workers", type=int, default=1, metavar="N", help="how many processes serve (default: 1)")
    parser.add_argument(
        "--drain", type=float, default=0, metavar="SECONDS", help="how long to go on, as not ready, when told to stop"
    )
    parser.add_argument(
        "--limit",
        dest="limits",
        action="append",
        default=[],
        metavar="NAME=N",
        help="adjust a limit on documents or on connections, such as input_bytes or message_bytes, or cache_bytes",
    )


def run(args: argparse.Namespace) -> int:
    if args.workers < 1 or (args.workers > 1 and args.store.endswith(":memory:")):
        raise UsageError("--workers must be at least 1, and several cannot share a database in memory")
    with _shared_metrics(args.workers), contextlib.suppress(KeyboardInterrupt):
        _serve(args)
    return 0


@contextlib.contextmanager
def _shared_metrics(workers: int) -> Iterator[None]:
    """Have workers count in files that each of them can read. Prometheus's library decides that when it is imported."""
    if workers == 1 or _METRICS_FOLDER in os.environ:
        yield
        return
    with tempfile.TemporaryDirectory(prefix="prosetree-metrics-") as os.environ[_METRICS_FOLDER]:
        try:
            yield
        finally:
            del os.environ[_METRICS_FOLDER]


def _serve(args: argparse.Namespace) -> None:
    from prosetree.collab import Authority, open_store
    from prosetree.collab.server import ServerLimits, create_app
    from prosetree.collab.server.access import is_loopback

    with needs_extra("server", "prosetree serve"):
        import websockets  # noqa: F401 (without it, uvicorn starts and then refuses every WebSocket)

        from prosetree.collab.server.runner import listen, make_server
        from prosetree.collab.server.workers import run_workers

    if not (is_loopback(args.host) or args.token or args.authorize):
        raise ProsetreeError(f"{args.host!r} is open to other machines; give --token or --authorize to serve there")
    on_documents, on_connections, on_cache = _sorted_limits(
        args.limits, list(attrs.fields_dict(Limits)), list(attrs.fields_dict(ServerLimits)), ["cache_bytes"]
    )
    schema = load_schema(args.schema) if args.schema else None
    on_change = import_function("--on-change", args.on_change)
    options: dict[str, Any] = {
        "authorize": import_function("--authorize", args.authorize),
        "token": args.token,
        "manage_token": args.manage_token,
        "allowed_hosts": [args.host, *args.allow_host],
        "allowed_origins": args.allow_origin,
        "static": args.static,
        "fragment": args.fragment,
        "limits": ServerLimits(**on_connections),
    }

    def serve() -> None:
        with (
            Authority(open_store(args.store), schema, on_change=on_change, **on_cache) as authority,
            short_pauses(),
            contextlib.suppress(KeyboardInterrupt),
        ):
            server = make_server(create_app(authority, **options), args.drain)
            if args.workers == 1:
                announce()
            else:
                signal.signal(signal.SIGTERM, lambda *_: setattr(server, "should_exit", True))
            server.run([listener])

    def announce() -> None:
        host = f"[{args.host}]" if ":" in args.host else args.host
        # Closing the store on SIGTERM too leaves all of a SQLite database in its one file.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        print(f"Serving at http://{host}:{listener.getsockname()[1]}/ (Ctrl-C stops)", flush=True)

    with use_limits(**on_documents), listen(args.host, args.port) as listener:
        if args.workers == 1:
            return serve()
        with Authority(open_store(args.store), schema, **on_cache) as authority:  # so that a mistake shows once
            create_app(authority, **options)
        if args.store.startswith("sqlite"):
            tell("warning", "on SQLite, edits pass between workers within 50 ms, but cursors do not; use PostgreSQL")
        announce()
        return run_workers(args.workers, serve)


def _sorted_limits(given: list[str], *groups: list[str]) -> list[dict[str, Any]]:
    """Return, for each group of names, the values of those that were given as NAME=N."""
    found: list[dict[str, Any]] = [{} for _ in groups]
    for each in given:
        name, _, text = each.partition("=")
        index = next((index for index, names in enumerate(groups) if name in names), None)
        if index is None:
            raise UsageError(f"there is no limit {name!r}; the limits are {', '.join(chain(*groups))}")
        try:
            found[index][name] = int(text) if text.isdecimal() else float(text)
        except ValueError:
            raise UsageError(f"--limit {each}: expected NAME=NUMBER, such as message_bytes=1000000") from None
    return found
