"""Text and attributes made safe to stand in markup."""

from collections.abc import Mapping

from prosetree.limits import late_pattern

UNWRITABLE = late_pattern("[\0\ud800-\udfff]")
"""What no HTML can carry: NUL, and half of a surrogate pair."""


def escape_text(text: str) -> str:
    """Return `text` as the content of an element. A carriage return is escaped too, or a parser would change it."""
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace("\r", "&#13;")


def escape_attribute(value: str) -> str:
    """Return `value` as it may stand between single or double quotes."""
    return escape_text(value).replace('"', "&quot;").replace("'", "&#39;")


def start_tag(tag: str, attributes: Mapping[str, object]) -> str:
    """Return a start tag. An attribute that is `True` has no value; one that is `None` or `False` is left out."""
    written = [
        f" {name}" if value is True else f' {name}="{escape_attribute(str(value))}"'
        for name, value in attributes.items()
        if value is not None and value is not False
    ]
    return f"<{tag}{''.join(written)}>"
