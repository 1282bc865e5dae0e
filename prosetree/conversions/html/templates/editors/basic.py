"""prosemirror-schema-basic, with prosemirror-schema-list and prosemirror-tables."""

from prosetree.conversions.html.templates.editors import tiptap
from prosetree.conversions.html.templates.editors.common import SPANS, TEMPLATES, fitted
from prosetree.conversions.html.templates.template import Kind, Template
from prosetree.schema.presets.meanings import meanings_of

_CELL = {**SPANS, "data-colwidth": "{colwidth}"}
_TEMPLATES = {**TEMPLATES, "tableCell": ["td", _CELL, 0], "tableHeader": ["th", _CELL, 0]}


def template_for(kind: Kind) -> Template | None:
    """Return the template for a type with a known meaning. One that these packages lack is written as Tiptap does."""
    given = _TEMPLATES.get(meanings_of(kind.schema).name_of(kind) or "")
    return fitted(kind, given) if given else tiptap.template_for(kind)
