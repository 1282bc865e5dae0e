"""Reading input, writing output without ever leaving half a file, and speaking on standard error."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any, BinaryIO

from prosetree.conversions.report import OnWarning, Reporter
from prosetree.errors import ProsetreeError
from prosetree.limits import current_limits, late_pattern

_HALF = late_pattern("[\ud800-\udfff]")


def display_name(path: str) -> str:
    """Return how messages name an input."""
    return "standard input" if path == "-" else path


def one_line(kind: str, message: object) -> str:
    """Return a message of a kind such as "warning" as the one line that is printed for it."""
    return f"prosetree: {kind}: " + " ".join(str(message).splitlines())


def tell(kind: str, message: object) -> None:
    """Print a message on standard error."""
    print(one_line(kind, message), file=sys.stderr)


@contextmanager
def about(name: str) -> Iterator[None]:
    """Put `name` in front of the message of any prosetree error."""
    try:
        yield
    except ProsetreeError as error:
        raise ProsetreeError(f"{display_name(name)}: {error}") from error


@contextmanager
def open_input(path: str) -> Iterator[BinaryIO]:
    """Open a file for reading bytes, or standard input for "-"."""
    with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as file:
        yield file


def read_input(path: str) -> bytes:
    """Return a file's bytes, or standard input's for "-", reading no further than the limit."""
    limits = current_limits()
    parts: list[bytes] = []
    size = 0
    with open_input(path) as file:
        while part := file.read(1 << 20):
            size += len(part)
            limits.check("input_bytes", size)
            parts.append(part)
    return b"".join(parts)


def encode_output(text: str, on_warning: OnWarning) -> bytes:
    """Return `text` as UTF-8 that ends with a line end."""
    if not text.isascii() and _HALF.search(text):
        Reporter(on_warning)("dropped-content", "half of a surrogate pair cannot be written as UTF-8; U+FFFD stands in")
        text = _HALF.sub("\ufffd", text)
    return text.encode() if text.endswith("\n") or not text else text.encode() + b"\n"


@contextmanager
def open_output(path: str | None) -> Iterator[BinaryIO]:
    """Open standard output, or a file that only takes the place of `path` once it is complete."""
    if path is None or path == "-":
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    if Path(path).exists() and not Path(path).is_file():  # a device or a pipe
        with open(path, "wb") as stream:
            yield stream
        return
    target = Path(path).resolve()
    draft = target.with_name(f".prosetree-{os.urandom(16).hex()}")
    try:
        with draft.open("xb") as file:
            if target.exists():
                draft.chmod(target.stat().st_mode & 0o7777)
            yield file
        os.replace(draft, target)
    except OSError as error:
        if error.filename in (None, str(draft)):
            error.filename = path
        raise
    finally:
        if draft.exists():
            draft.unlink()


def write_output(path: str | None, data: bytes) -> None:
    """Write all of `data` as `open_output` does."""
    with open_output(path) as file:
        file.write(data)


def import_object(flag: str, reference: str) -> Any:
    """Return what `reference` names as "module:name". The module may lie in the current folder."""
    import pkgutil

    if os.getcwd() not in sys.path:
        sys.path.append(os.getcwd())
    try:
        return pkgutil.resolve_name(reference)
    except (ImportError, AttributeError, ValueError) as error:
        raise ProsetreeError(f"cannot import {flag} {reference}: {error}") from None


def import_function(flag: str, reference: str | None) -> Any:
    """Return the function that a flag names as "module:name", or `None` if the flag was not given."""
    function = import_object(flag, reference) if reference else None
    if reference and not callable(function):
        raise ProsetreeError(f"{flag} {reference} is not a function; expected MODULE:FUNCTION")
    return function
