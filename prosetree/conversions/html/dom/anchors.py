"""The names by which a link points to a place in its own page."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from unicodedata import category

ANCHORS = "anchors"
"""The prop that lists the names of a block. No schema declares it, so the block schema keeps it as a foreign one."""
_NO_LETTER = re.compile(r"[^\w\- ]")


def heading_names(texts: Iterable[str]) -> Iterator[str]:
    """Yield the name that GitHub gives each of a page's headings: "Why not?" is "why-not", and then "why-not-1"."""
    seen: Counter[str] = Counter()
    for text in texts:
        name = _NO_LETTER.sub(lambda found: found[0] * category(found[0]).startswith("M"), text.lower())
        name = name.replace(" ", "-")
        yield f"{name}-{seen[name]}" if seen[name] else name
        seen[name] += 1
