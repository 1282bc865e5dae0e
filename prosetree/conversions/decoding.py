"""Bytes to text, for files as people really save them."""

import codecs

from prosetree.conversions.report import Reporter
from prosetree.errors import FormatError, brief
from prosetree.limits import current_limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY_KINDS = {
    b"PK\x03\x04": "a ZIP archive, such as a .docx file",
    b"%PDF-": "a PDF file",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"\x1f\x8b": "gzip-compressed",
    b"\xd0\xcf\x11\xe0": "a binary Office file",
}
# As browsers read it: the five bytes that Python's cp1252 refuses stand for control characters.
WINDOWS_1252 = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))
_STRAY_BYTES = {0xDC00 + byte: WINDOWS_1252[byte] for byte in range(128, 256)}


def check_input(data: object) -> None:
    """Raise a clear error unless `data` is text or bytes within the limit `input_bytes`."""
    if not isinstance(data, str | bytes | bytearray | memoryview):
        raise FormatError(f"expected text or bytes, not {brief(data)}")
    limits = current_limits()
    limits.check("input_bytes", len(data))
    if isinstance(data, str) and 4 * len(data) > limits.input_bytes and not data.isascii():
        limits.check("input_bytes", len(data.encode("utf-8", "surrogatepass")))


def evident_encoding(data: bytes) -> str | None:
    """Return the encoding that a byte-order mark shows, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    for signature, kind in _BINARY_KINDS.items():
        if data.startswith(signature):
            raise FormatError(f"the input is {kind}, not text")
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) // 16, 4 * min(even, odd)) and len(data) % 2 == 0:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def has_byte_order_mark(data: str | bytes) -> bool:
    """Tell whether text or bytes begin with a byte-order mark."""
    return data.startswith("\ufeff") if isinstance(data, str) else any(data[: len(mark)] == mark for mark, _ in _MARKS)


def decode_text(data: str | bytes, report: Reporter, encoding: str | None = None) -> str:
    """Return `data` as text without a byte-order mark.

    Bytes are read in their evident encoding, else in `encoding`, else as UTF-8 or, with a warning, as windows-1252.
    """
    check_input(data)
    if isinstance(data, str):
        return data.removeprefix("\ufeff")
    data = bytes(data)
    chosen = evident_encoding(data) or encoding
    try:
        return data.decode(chosen or "utf-8").removeprefix("\ufeff")
    except LookupError:
        raise FormatError(f"unknown encoding {brief(chosen)}") from None
    except UnicodeDecodeError as error:
        if chosen:
            raise FormatError(f"byte {error.start}: the input is not valid {chosen}: {error.reason}") from None
        return _decode_legacy(data, error.start, report)


def _decode_legacy(data: bytes, first_fault: int, report: Reporter) -> str:
    """Read bytes that are not UTF-8. A code page seldom looks like UTF-8 by chance, so if most of them do, they are."""
    text = data.decode("utf-8", "surrogateescape")
    characters = len(text.encode("utf-8", "ignore").decode())
    strays, wide = len(text) - characters, characters - len(text.encode("ascii", "ignore"))
    mixed = wide >= strays
    what = "such bytes were" if mixed else "the input was"
    report(
        "guessed-encoding",
        f"byte {first_fault} is not UTF-8, so {what} read as windows-1252; if wrong, name the encoding",
    )
    return text.translate(_STRAY_BYTES) if mixed else codecs.charmap_decode(data, "strict", WINDOWS_1252)[0]
