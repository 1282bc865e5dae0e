"""From the bytes of a page or a clipboard to its text, and where in that the markup starts."""

import re

import webencodings

from prosetree.conversions.decoding import WINDOWS_1252, check_input, decode_text, evident_encoding
from prosetree.conversions.html.parsing.tokenizer import Tag, Tokenizer
from prosetree.conversions.report import Reporter

_CLIPBOARD_HEADER = re.compile(
    r"\s*Version:[\d. ]+[\r\n]+(?:(?:(?:Start|End)(?:HTML|Fragment|Selection):[-\d ]*|SourceURL:[^\r\n<]*)[\r\n]*)+"
)
_XML_DECLARATION = re.compile(r"""<\?xml[^>]{0,80}?encoding\s*=\s*["']([^"']+)""")
_CHARSET = re.compile(r"""charset\s*=\s*["']?([^\s"';]+)""", re.IGNORECASE)
_SEARCHED_BYTES = 65_536


def markup_start(source: str) -> int:
    """Return where the markup starts: after the header that Windows puts on clipboard HTML, if there is one."""
    header = _CLIPBOARD_HEADER.match(source)
    return header.end() if header else 0


def decode_html(data: str | bytes, report: Reporter) -> str:
    """Return the text of a page. Bytes are read by their byte-order mark, else by the charset that they declare.

    With neither they are UTF-8 or, if they cannot be, windows-1252. Bytes that break their encoding give a warning.
    """
    check_input(data)
    if isinstance(data, str):
        return decode_text(data, report)
    data = bytes(data)
    encoding = evident_encoding(data) or _declared_encoding(data[:_SEARCHED_BYTES].decode("latin-1"))
    if encoding is None:
        return decode_text(data, report)
    if encoding == "cp1252":
        return data.decode("latin-1").translate(WINDOWS_1252)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        report("invalid-bytes", f"byte {error.start} is not {encoding}; such bytes were read as U+FFFD")
        text = data.decode(encoding, "replace")
    return text.removeprefix("\ufeff")


def _declared_encoding(head: str) -> str | None:
    if markup_start(head):
        return None  # a clipboard is UTF-8, whatever the page that was copied from declares
    for token in Tokenizer(head):
        if isinstance(token, Tag) and token.name == "meta":
            in_content = "http-equiv" in token.attrs and _CHARSET.search(token.attrs.get("content", ""))
            if codec := _codec(in_content[1] if in_content else token.attrs.get("charset", "")):
                return codec
    declaration = _XML_DECLARATION.match(head)
    return _codec(declaration[1]) if declaration else None


def _codec(label: str) -> str | None:
    """Return Python's codec for a label, as browsers take it: "latin1" is windows-1252, "gb2312" all of GB 18030."""
    encoding = webencodings.lookup(label)
    if encoding is None or encoding.name in ("replacement", "x-user-defined", "utf-16le", "utf-16be"):
        return None  # a declaration that could be read as ASCII is not in UTF-16
    supersets = {"gbk": "gb18030", "shift_jis": "cp932", "euc-kr": "cp949", "big5": "big5hkscs"}
    return supersets.get(encoding.name, encoding.codec_info.name)
