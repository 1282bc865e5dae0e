"""How each error looks to a client: a code, a message, and for HTTP a status."""

from prosetree.collab.errors import (
    ClientIdError,
    DocumentExistsError,
    StaleVersionError,
    StoreError,
    UnknownDocumentError,
    VersionError,
    VetoError,
)
from prosetree.collab.stores.base import log
from prosetree.errors import LimitError, ProsetreeError


class ForbiddenError(ProsetreeError):
    """The client may not do this."""


class BusyError(ProsetreeError):
    """The client may try again later."""


_REFUSALS: dict[type[Exception], tuple[str, int]] = {
    ForbiddenError: ("forbidden", 403),
    ClientIdError: ("forbidden", 403),
    VetoError: ("vetoed", 403),
    UnknownDocumentError: ("not-found", 404),
    DocumentExistsError: ("exists", 409),
    StaleVersionError: ("stale", 409),
    VersionError: ("bad-version", 400),
    LimitError: ("too-large", 413),
    BusyError: ("unavailable", 503),
    StoreError: ("unavailable", 503),
    ProsetreeError: ("invalid", 400),
    Exception: ("internal", 500),
}


def describe(error: Exception) -> tuple[dict[str, str], int]:
    """Return the fields to send, and the status. What went wrong in the server goes to its log, not to the client."""
    code, status = next(refusal for kind, refusal in _REFUSALS.items() if isinstance(error, kind))
    message = str(error)
    if isinstance(error, StoreError):
        log.error("prosetree: %s", error)
        message = "the database failed; try again"
    elif code == "internal":
        log.error("prosetree: a request failed", exc_info=error)
        message = "the server failed"
    return {"code": code, "message": message}, status
