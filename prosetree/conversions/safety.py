"""Which URLs and colours may reach a page. Readers apply these rules, and writers apply them again."""

import re

from prosetree.limits import late_pattern

_SCRIPT_SCHEMES = frozenset({"javascript", "vbscript", "livescript", "mocha", "jar", "view-source"})
# Browsers skip control characters and spaces around a URL, and tabs and line ends inside it. Skipping all of them
# anywhere errs on the safe side.
_SKIPPED = late_pattern("[\x00-\x20\x7f-\xa0\u200b-\u200f\u2028\u2029\ufeff]+")
_SCHEME = late_pattern(r"([a-z][a-z0-9+.-]*+):(.{0,40})", re.IGNORECASE | re.ASCII)
_PASSIVE_DATA = late_pattern(
    r"(?:image/(?:a?png|jpe?g|gif|webp|avif|bmp|tiff|x-icon)|(?:video|audio)/[a-z0-9]+)[;,]", re.IGNORECASE
)
_COLOR = late_pattern(
    r"#(?:[0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})|[a-z]{3,30}"
    r"|(?:rgba?|hsla?|hwb|lab|lch|oklab|oklch|color)\([a-z0-9 .,%/+-]{1,80}\)",
    re.IGNORECASE | re.ASCII,
)


def is_safe_url(url: str, *, media: bool = False) -> bool:
    """Tell whether following or loading `url` runs no script. Relative URLs and unknown schemes are safe.

    `data:` URLs are refused, except that `media`, the source of an image or a player, may be a bitmap, video or sound.
    """
    if ":" not in url or url.startswith("https://"):
        return True
    found = _SCHEME.match(_SKIPPED.sub("", url))
    if found is None:
        return True
    scheme = found[1].lower()
    if scheme == "data":
        return media and _PASSIVE_DATA.match(found[2]) is not None
    return scheme not in _SCRIPT_SCHEMES


def is_safe_color(color: object) -> bool:
    """Tell whether `color` is a CSS colour and nothing more: a name, a hex code or one colour function."""
    return isinstance(color, str) and _COLOR.fullmatch(color) is not None
