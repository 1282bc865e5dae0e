"""The errors of shared documents."""

from prosetree.errors import ProsetreeError


class UnknownDocumentError(ProsetreeError, LookupError):
    """No document has the given id."""


class DocumentExistsError(ProsetreeError):
    """A document has the given id already."""


class VersionError(ProsetreeError, ValueError):
    """A version is no whole number, or one that the document has not reached or no longer has."""


class StaleVersionError(ProsetreeError):
    """Other steps came first, and the document is at `version`. Take them in, rebase, and submit again."""

    def __init__(self, message: str, version: int) -> None:
        super().__init__(message, version)
        self.version = version

    def __str__(self) -> str:
        return str(self.args[0])


class VetoError(ProsetreeError):
    """The authority's `veto` hook refused a batch."""


class ClientIdError(ProsetreeError):
    """A change was sent under a client id that belongs to another user."""


class MissingBaseError(ProsetreeError):
    """A Yjs update builds on changes that the document does not have. Send those with it, or before it."""


class StoreError(ProsetreeError):
    """The database failed, or holds something that this release cannot read.

    If the connection broke during a commit, the batch may be stored all the same. `submit` is safe to repeat.
    """


class SyncError(ProsetreeError):
    """A client cannot reach the server in time, or the server refused it. `code` is the protocol's error code."""

    def __init__(self, message: str, code: str) -> None:
        super().__init__(message, code)
        self.code = code

    def __str__(self) -> str:
        return f"{self.args[0]} [{self.code}]"
