"""Text measured as a browser measures it, in UTF-16 code units.

Strings here hold whole characters wherever they can; a surrogate only ever stands for a half whose partner is missing.
"""

from prosetree.compiled.scans import count_code_units, has_surrogate


def utf16_length(text: str) -> int:
    """Return how many code units `text` takes: two for an emoji, one for most other characters."""
    return len(text) if text.isascii() else count_code_units(text)


def utf16_slice(text: str, start: int, end: int | None = None) -> str:
    """Return the code units from `start` to `end`. A cut through a pair leaves its half."""
    if text.isascii():
        return text[start:end]
    units = text.encode("utf-16-le", "surrogatepass")
    return units[2 * start : None if end is None else 2 * end].decode("utf-16-le", "surrogatepass")


def join_text(left: str, right: str) -> str:
    """Return `left + right`, with the halves of a pair that meet in the middle made one character again."""
    if right and 0xDC00 <= ord(right[0]) <= 0xDFFF and left and 0xD800 <= ord(left[-1]) <= 0xDBFF:
        return left[:-1] + measure(left[-1:] + right[:1])[0] + right[1:]
    return left + right


def measure(text: str) -> tuple[str, int]:
    """Return `text` with every pair of halves joined, and its length in code units."""
    if has_surrogate(text):
        text = text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "surrogatepass")
    return text, count_code_units(text)
