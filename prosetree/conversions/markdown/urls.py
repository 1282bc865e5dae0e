"""URLs as Markdown holds them.

A URL is kept as its author wrote it, spaces and letters of any script included. Only the characters that no URL may
hold, and that a browser would read otherwise than GitHub does, are percent-encoded.
"""

from urllib.parse import quote

from prosetree.limits import late_pattern

_ILLEGAL = late_pattern('[\x00-\x1f\x7f-\xa0\\\\"`]')
_BRACKET_AFTER_HOST = late_pattern(r"^[^/]*//[^/?#]*|([\[\]])")
_AUTOLINK = late_pattern(r"[A-Za-z][A-Za-z0-9+.-]{1,31}:[^\s<>|]*")
_MAIL = late_pattern(r"[A-Za-z0-9.+_-]+@[A-Za-z0-9]{1,63}(?:(?:\.|-(?=[A-Za-z0-9]))[A-Za-z0-9]{1,30}){1,8}")
_REFERENCE = late_pattern(r"&#?\w+;")


def normalize_url(url: str) -> str:
    """Return the URL that a link's destination stands for."""
    return _ILLEGAL.sub(lambda found: quote(found[0]), url)


def autolink_url(text: str) -> str:
    """Return the URL that an autolink stands for. It has no escapes, so brackets outside the host are encoded too."""
    return _BRACKET_AFTER_HOST.sub(lambda found: quote(found[1]) if found[1] else found[0], normalize_url(text))


def is_autolink(text: str, href: str) -> bool:
    """Tell whether `<text>` is a link to `href`."""
    if href == "mailto:" + text:
        return _MAIL.fullmatch(text) is not None and len(text) < 64
    return _AUTOLINK.fullmatch(text) is not None and autolink_url(text) == href and not _REFERENCE.search(text)
