"""A Markdown file that the output is to be like, down to its encoding."""

from collections.abc import Iterator
from contextlib import suppress

import attrs

from prosetree.conversions.decoding import decode_text, evident_encoding, has_byte_order_mark, likeliest_codec
from prosetree.conversions.report import OnWarning, Reporter

_WIDE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")


def _candidates(data: bytes, encoding: str | None) -> Iterator[str]:
    """Yield the encodings that a file may be in. The detector is asked only if the others fail."""
    if evident_encoding(data):
        yield from ("utf-8", *_WIDE)
    else:
        yield encoding or "utf-8"
        yield likeliest_codec(data)


@attrs.frozen
class MarkdownSource:
    """The bytes of a file, and its text with any byte-order mark."""

    data: bytes
    text: str
    encoding: str | None
    """The encoding that gives the bytes back from the text, if one is known to."""

    @classmethod
    def of(cls, data: bytes, encoding: str | None) -> "MarkdownSource":
        """Decode a file as its reader does."""
        text = "\ufeff" * has_byte_order_mark(data) + decode_text(data, Reporter(lambda warning: None), encoding)
        candidates = _candidates(data, encoding)
        return cls(data, text, next((each for each in candidates if text.encode(each, "replace") == data), None))

    def encode(self, text: str, on_warning: OnWarning) -> bytes:
        """Return `text` in the file's encoding or, with a warning, in UTF-8 if that cannot hold it."""
        if text == self.text:
            return self.data
        if self.encoding:
            with suppress(UnicodeEncodeError):
                return text.encode(self.encoding)
        Reporter(on_warning)("changed-encoding", "the source's encoding cannot be kept, so the output is UTF-8")
        return text.encode("utf-8", "replace")
