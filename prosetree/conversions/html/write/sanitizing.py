"""Which tags, attributes and CSS may reach a page when a template or a decoration asks for them."""

import re
from functools import lru_cache

from prosetree.conversions.html.dom import tags
from prosetree.conversions.safety import is_safe_url
from prosetree.limits import late_pattern

# These run or load code, change how the rest of the page is read, or have content in which escaping does not hold.
_REFUSED_TAGS = (
    (tags.RAW_TEXT - {"iframe"})
    | tags.METADATA
    | tags.tag_set(
        "animate animatemotion animatetransform applet body discard embed fencedframe foreignobject form frame frameset"
        " handler head html listener object portal set use"
    )
)
_REFUSED_ATTRIBUTES = tags.tag_set("action form formaction is ping srcdoc xml:base")
_LINK_ATTRIBUTES = tags.tag_set("cite codebase data href longdesc manifest xlink:href")
_MEDIA_ATTRIBUTES = tags.tag_set("background poster src")
_MEDIA_TAGS = tags.tag_set("img video audio source")
_WEB_URL = late_pattern(r"(?:https?:)?//|[^:]*\Z|/", re.IGNORECASE)
# No escapes, comments, blocks or at-rules, and no function that could load or run anything.
_PASSIVE_CSS = late_pattern(
    r"""(?:(?<![\w-])(?:rgba?|hsla?|hwb|(?:ok)?l(?:ab|ch)|color|color-mix|calc|min|max|clamp|var|repeat|minmax"""
    r"""|linear-gradient|radial-gradient|rotate|scale|translate[XY]?)\(|[\w \t\n#%.,:;!'"+)-]|/(?!\*))*+"""
)


def is_safe_tag(tag: str) -> bool:
    """Tell whether an element with this tag, in lower case, is harmless once its attributes are."""
    return tag not in _REFUSED_TAGS


@lru_cache(maxsize=256)
def is_safe_attribute_name(name: str) -> bool:
    """Tell whether an attribute, in lower case, can have any harmless value. An event handler cannot."""
    return not name.startswith("on") and name not in _REFUSED_ATTRIBUTES


def is_safe_attribute_value(tag: str, name: str, value: str) -> bool:
    """Tell whether the URLs in an attribute, if it holds any, run no script. A frame may show only a web page."""
    if name in _LINK_ATTRIBUTES or name == "data-url":
        return is_safe_url(value, media=name == "data-url")
    if name in _MEDIA_ATTRIBUTES:
        return is_safe_url(value, media=tag in _MEDIA_TAGS) and (tag != "iframe" or bool(_WEB_URL.match(value)))
    return name != "srcset" or all(is_safe_url(word, media=True) for word in re.split(r"\s+|,(?=[a-zA-Z]+:)", value))


def is_passive_css(css: str) -> bool:
    """Tell whether CSS declarations, or one value, can only change how their element looks."""
    return _PASSIVE_CSS.fullmatch(css) is not None


def is_passive_value(value: str) -> bool:
    """Tell whether text is the value of one CSS property, and can neither end its declaration nor swallow the next."""
    is_closed = not (value.count('"') % 2 or value.count("'") % 2) and value.count("(") == value.count(")")
    return is_closed and ";" not in value and is_passive_css(value)
