"""From the bytes of a page or a clipboard to its text, and where in that the markup starts."""

import re

from prosetree.conversions.decoding import WINDOWS_1252, check_input, codec_for, decode_text, evident_encoding
from prosetree.conversions.html.parsing.tokenizer import Tag, Tokenizer
from prosetree.conversions.report import Reporter
from prosetree.limits import late_pattern

_CLIPBOARD_HEADER = late_pattern(
    r"\s*Version:[\d. ]+[\r\n]+(?:(?:(?:Start|End)(?:HTML|Fragment|Selection):[-\d ]*|SourceURL:[^\r\n<]*)[\r\n]*)+"
)
_XML_DECLARATION = late_pattern(r"""<\?xml[^>]{0,80}?encoding\s*=\s*["']([^"']+)""")
_CHARSET = late_pattern(r"""charset\s*=\s*["']?([^\s"';]+)""", re.IGNORECASE)
_SEARCHED_BYTES = 65_536


def markup_start(source: str) -> int:
    """Return where the markup starts: after the header that Windows puts on clipboard HTML, if there is one."""
    header = _CLIPBOARD_HEADER.match(source)
    return header.end() if header else 0


def decode_html(data: str | bytes, report: Reporter) -> str:
    """Return the text of a page. Bytes are read by their byte-order mark, else by the charset that they declare.

    With neither they are read as any other text is. Bytes that break their encoding give a warning.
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
    for token in iter(Tokenizer(head).next_token, None):
        if isinstance(token, Tag) and token.name == "meta":
            in_content = "http-equiv" in token.attrs and _CHARSET.search(token.attrs.get("content", ""))
            if codec := codec_for(in_content[1] if in_content else token.attrs.get("charset", "")):
                return codec
    declaration = _XML_DECLARATION.match(head)
    return codec_for(declaration[1]) if declaration else None
