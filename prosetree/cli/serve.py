"""`prosetree serve`: run the collaboration server."""

import argparse
import contextlib
import os
import pkgutil
import signal
import sys
from typing import Any

from prosetree.errors import ProsetreeError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--store",
        default=os.environ.get("PROSETREE_STORE", "sqlite:///prosetree.db"),
        metavar="URL",
        help="sqlite:///FILE or postgresql://... (default: $PROSETREE_STORE, or sqlite:///prosetree.db)",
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
    authorize = _import_function(args.authorize) if args.authorize else None
    with listen(args.host, args.port) as listener, Authority(open_store(args.store)) as authority:
        app = create_app(
            authority,
            authorize=authorize,
            token=args.token,
            allowed_hosts=[args.host, *args.allow_host],
            allowed_origins=args.allow_origin,
            static=args.static,
        )
        host = f"[{args.host}]" if ":" in args.host else args.host
        print(f"Serving at http://{host}:{listener.getsockname()[1]}/ (Ctrl-C stops)", flush=True)
        # Closing the store on SIGTERM too leaves all of a SQLite database in its one file.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with contextlib.suppress(KeyboardInterrupt):
            make_server(app).run([listener])
    return 0


def _import_function(reference: str) -> Any:
    sys.path.append(os.getcwd())
    try:
        function = pkgutil.resolve_name(reference)
    except (ImportError, AttributeError, ValueError) as error:
        raise ProsetreeError(f"cannot import --authorize {reference}: {error}") from None
    if not callable(function):
        raise ProsetreeError(f"--authorize {reference} is not a function; expected MODULE:FUNCTION")
    return function
