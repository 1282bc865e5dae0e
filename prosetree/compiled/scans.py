"""Looking through text for the few characters that need care.

This file is what the pure build runs, and leaves the loops to Python's own C code. `scans.pyx` takes its place when
compiled, where a plain loop over the characters is several times as fast.
"""

import re
from codecs import utf_16_le_encode
from json.encoder import encode_basestring

_AS_ZEROS = bytes.maketrans(b"123456789", b"000000000")

json_string = encode_basestring
"""Return a string as JSON, in which only quotes, backslashes and control characters are escaped."""

has_html_special = re.compile("[&<>\r\n\xa0]").search
"""Tell whether text has a character that some writer of HTML spells otherwise. Use the result only as a condition."""


def has_digit_run(data: bytes, length: int) -> bool:
    """Tell whether `length` ASCII digits stand in a row somewhere."""
    return b"0" * length in data.translate(_AS_ZEROS)


def has_surrogate(text: str) -> bool:
    """Tell whether text has half of a surrogate pair, so that it cannot be encoded."""
    try:
        if not text.isascii():
            text.encode()  # much quicker than a search
    except UnicodeEncodeError:
        return True
    return False


def count_code_units(text: str) -> int:
    """Return the length of text in UTF-16."""
    return len(utf_16_le_encode(text, "surrogatepass")[0]) >> 1
