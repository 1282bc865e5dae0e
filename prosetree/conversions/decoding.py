"""Bytes to text, for files as people really save them."""

import codecs
import re
from contextlib import suppress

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
_WORD_BEYOND_ASCII = re.compile(rb"[\x80-\xff][A-Za-z\x80-\xff]|[A-Za-z][\x80-\xff]")
_SUPERSETS = {
    "gbk": "gb18030",
    "shift_jis": "cp932",
    "euc-kr": "cp949",
    "big5": "big5hkscs",
    "iso-2022-jp": "iso2022_jp_ext",
}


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

    Bytes are read in their evident encoding, else in `encoding`, else as UTF-8 or, with a warning, in the legacy
    encoding that they look most like.
    """
    check_input(data)
    if isinstance(data, str):
        return data.removeprefix("\ufeff")
    data = bytes(data)
    chosen = evident_encoding(data) or encoding
    if not chosen and (b"\x1b$B" in data or b"\x1b$@" in data):  # ISO-2022-JP would also pass for UTF-8
        with suppress(UnicodeDecodeError):
            text = data.decode(_SUPERSETS["iso-2022-jp"])
            report("guessed-encoding", "the input was read as ISO-2022-JP, by its escapes; if wrong, name the encoding")
            return text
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
    if wide >= strays:
        what, label, text = "such bytes were", "windows-1252", text.translate(_STRAY_BYTES)
    else:
        what, (label, text) = "the input was", _decode_likeliest(data)
    message = f"byte {first_fault} is not UTF-8, so {what} read as {label}; if wrong, name the encoding"
    report("guessed-encoding", message)
    return text


def _decode_likeliest(data: bytes) -> tuple[str, str]:
    """Return the encoding that Firefox's detector takes `data` to be in, and the text.

    The detector goes by words. Signs that stand alone, such as "£", tell it nothing, and are read as windows-1252.
    """
    from chardetng_py import detect  # type: ignore[import-untyped]

    label: str = detect(data) if _WORD_BEYOND_ASCII.search(data) else "windows-1252"
    codec = label if label == "cp874" else codec_for(label)  # the one answer that is Python's name, and no browser's
    if codec is not None and codec != "cp1252":
        with suppress(UnicodeDecodeError):
            return label, data.decode(codec)
    return "windows-1252", codecs.charmap_decode(data, "strict", WINDOWS_1252)[0]


def likeliest_codec(data: bytes) -> str:
    """Return Python's codec for the legacy encoding in which `decode_text` would read bytes that are not UTF-8."""
    label, _ = _decode_likeliest(data)
    return codec_for(label) or label


def codec_for(label: str) -> str | None:
    """Return Python's codec for a label, as browsers take it: "latin1" is windows-1252, "gb2312" all of GB 18030."""
    import webencodings

    encoding = webencodings.lookup(label)
    if encoding is None or encoding.name in ("replacement", "x-user-defined", "utf-16le", "utf-16be"):
        return None  # a label that could be read as ASCII is not in UTF-16
    return _SUPERSETS.get(encoding.name, encoding.codec_info.name)
