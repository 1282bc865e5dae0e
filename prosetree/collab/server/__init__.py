"""The ASGI app that serves an authority's documents over WebSocket and HTTP. It needs the extra `server`.

Start with `app`, which has the routes. `http` serves whole documents, and `steps/` and `yjs/` the WebSocket protocols.
All of them pass the checks in `access` and keep to `limits`. `runner`, `wire` and `workers` run it under uvicorn.
"""

from prosetree.extras import needs_extra
from prosetree.moved import keep_old_paths

with needs_extra("server", "the collaboration server"):
    from prosetree.collab.server.access import Access
    from prosetree.collab.server.app import create_app
    from prosetree.collab.server.limits import ServerLimits

__all__ = ["Access", "ServerLimits", "create_app"]

keep_old_paths(__name__, {name: f"steps.{name}" for name in ("presence", "room", "session", "turns")})
