"""`prosetree serve`: run the collaboration server."""

import argparse
import contextlib
import os
import signal
from typing import Any

from prosetree.cli.files import import_object
from prosetree.cli.schemas import add_schema_option, load_schema
from prosetree.errors import ProsetreeError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--store",
        default=os.environ.get("PROSETREE_STORE", "sqlite:///prosetree.db"),
        metavar="URL",
        help="sqlite:///FILE or postgresql://... (default: $PROSETREE_STORE, or sqlite:///prosetree.db)",
    )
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
        "--authorize", metavar="MODULE:FUNCTION", help='a function (connection, doc_id) -> "none", "read" or "write"'
    )
    parser.add_argument(
        "--allow-host", action="append", default=[], metavar="NAME", help="a name that the server is reached by"
    )
    parser.add_argument(
        "--allow-origin", action="append", default=[], metavar="URL", help="another site whose pages may connect"
    )
    parser.add_argument("--static", metavar="FOLDER", help="files to serve at /, such as an editor's page")


def run(args: argparse.Namespace) -> int:
    from prosetree.collab import Authority, open_store
    from prosetree.collab.server import create_app
    from prosetree.collab.server.access import is_loopback
    from prosetree.extras import needs_extra

    with needs_extra("server", "prosetree serve"):
        import websockets  # noqa: F401 (without it, uvicorn starts and then refuses every WebSocket)

        from prosetree.collab.server.runner import listen, make_server

    if not (is_loopback(args.host) or args.token or args.authorize):
        raise ProsetreeError(f"{args.host!r} is open to other machines; give --token or --authorize to serve there")
    authorize = _import_function("--authorize", args.authorize)
    schema = load_schema(args.schema) if args.schema else None
    with listen(args.host, args.port) as listener, Authority(open_store(args.store), schema) as authority:
        app = create_app(
            authority,
            authorize=authorize,
            token=args.token,
            allowed_hosts=[args.host, *args.allow_host],
            allowed_origins=args.allow_origin,
            static=args.static,
            fragment=args.fragment,
        )
        host = f"[{args.host}]" if ":" in args.host else args.host
        print(f"Serving at http://{host}:{listener.getsockname()[1]}/ (Ctrl-C stops)", flush=True)
        # Closing the store on SIGTERM too leaves all of a SQLite database in its one file.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with contextlib.suppress(KeyboardInterrupt):
            make_server(app).run([listener])
    return 0


def _import_function(flag: str, reference: str | None) -> Any:
    function = import_object(flag, reference) if reference else None
    if reference and not callable(function):
        raise ProsetreeError(f"{flag} {reference} is not a function; expected MODULE:FUNCTION")
    return function
