"""Saying which extra a missing library belongs to."""

from collections.abc import Iterator
from contextlib import contextmanager

from prosetree.errors import ProsetreeError


@contextmanager
def needs_extra(extra: str, purpose: str) -> Iterator[None]:
    """Turn a failed import in the body into an error that gives the command to install `extra`."""
    try:
        yield
    except ImportError as error:
        raise ProsetreeError(
            f"{purpose} needs the extra 'prosetree[{extra}]'; in a checkout, run pip install '.[{extra}]' ({error})"
        ) from error
