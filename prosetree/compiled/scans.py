"""Looking through text for the few characters that need care.

This file is what the pure build runs, and leaves the loops to Python's own C code. `scans.pyx` takes its place when
compiled, where a plain loop over the characters is several times as fast.
"""

import re
from codecs import utf_16_le_encode
from collections.abc import Callable
from json.decoder import scanstring  # type: ignore[attr-defined]
from json.encoder import encode_basestring

json_string = encode_basestring
"""Return a string as JSON, in which only quotes, backslashes and control characters are escaped."""

scan_string: Callable[[str, int], tuple[str, int]] = scanstring
"""Return the JSON string whose first character is at an index of a text, and the index after its closing quote."""

stands_at: Callable[[str, str, int], bool] = str.startswith
"""Tell whether a text has a part, which is not empty, at an index, which is not negative."""

has_html_special = re.compile("[&<>\r\n\xa0]").search
"""Tell whether text has a character that some writer of HTML spells otherwise. Use the result only as a condition."""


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
