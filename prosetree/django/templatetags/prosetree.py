"""`{{ page.body|to_html }}` and `{{ page.body|to_text }}`."""

# mypy: disable-error-code="import-untyped, untyped-decorator"

import logging
from contextlib import suppress
from typing import Any

from django import template
from django.utils.safestring import mark_safe

from prosetree.conversions.formats import dumps, loads
from prosetree.django.fields import InvalidDocument
from prosetree.errors import FormatError, ProsetreeError, brief

register = template.Library()
_log = logging.getLogger("prosetree")


@register.filter
def to_html(value: Any, option: str | None = None) -> Any:
    """Return a document as HTML that is safe in a page. The option "heading_ids" gives each heading an id."""
    if option not in (None, "heading_ids"):
        raise FormatError(f'the filter to_html takes only the option "heading_ids", not {brief(option)}')
    doc = _shown(value)
    return "" if doc is None else mark_safe(dumps(doc, "html", heading_ids=bool(option)))


@register.filter
def to_text(value: Any) -> str:
    """Return a document as plain text, which the template escapes like any other."""
    doc = _shown(value)
    return "" if doc is None else dumps(doc, "text", on_warning=lambda _: None)


def _shown(value: Any) -> Any:
    """Return the document to show, if any. One bad row must not take a page down, so it is mended for display."""
    if not isinstance(value, InvalidDocument):
        return None if value == "" else value  # which a template makes of a missing variable
    _log.error("prosetree: a stored document is invalid, and is shown as far as it can be read: %s", value.error)
    with suppress(ProsetreeError):
        if isinstance(value.data, list):
            return loads(value.data, "blocknote", schema=value.schema)
        return loads(value.data, "prosemirror", schema=value.schema, repair=True)
    return None
