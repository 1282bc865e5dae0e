"""Slices on the clipboard under an editor's own schema, by ProseMirror's convention.

The HTML is the editor's own markup. Its first element has `data-pm-slice="2 2 [context]"`: how deep the slice is open
at each end, and the types and attributes of the ancestors that were left out because all of it is inside them. So a
browser can paste what we copy, and we can paste what it copies, exactly.
"""

import re
from typing import Any

from prosetree.conversions.html.convert import read_document, without_unwritable
from prosetree.conversions.html.dom import HtmlNode
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.profile import HtmlProfile
from prosetree.conversions.html.templates.reader import TemplateReader, child_types
from prosetree.conversions.html.templates.writer import write_by_templates
from prosetree.conversions.html.write.escaping import escape_attribute
from prosetree.conversions.paste.edge_spaces import restore_spaces, with_edge_spaces
from prosetree.conversions.paste.open_ends import holder_of, opened, slice_of_document
from prosetree.conversions.report import Reporter
from prosetree.errors import ContentError, FormatError, SchemaError
from prosetree.limits import current_limits, late_pattern
from prosetree.schema import Fragment, Schema, Slice
from prosetree.schema.json_text import parse_json, write_json
from prosetree.schema.presets.meanings import meanings_of

_FIRST_TAG = late_pattern(r"<[a-z][^\s>]*")
# A browser wraps rows and cells in a table, and then says how many wrappers to skip.
_SLICE = late_pattern(r"([0-9]{1,4}) ([0-9]{1,4})(?: -([0-9]))? (.*)", re.DOTALL)
_TABLE_PARTS = ("tableRow", "tableCell", "tableHeader")


def write_slice(slice: Slice, report: Reporter) -> str:
    """Return the clipboard's HTML for a slice that is not empty."""
    schema = slice.content.child(0).type.schema
    levels = [slice.content]
    while len(levels) < min(slice.open_start, slice.open_end):
        only = levels[-1].child(0)
        if len(levels[-1]) > 1 or only.child_count != 1 or only.marks:
            break
        levels.append(only.content)
    while len(levels) > 1 and meanings_of(schema).name_of(levels[-1].child(0).type) in _TABLE_PARTS:
        levels.pop()  # they mean nothing in HTML without their table
    ancestors = [level.child(0) for level in levels[:-1]]
    context = [part for node in ancestors for part in (node.type.name, node.attrs or None)]
    html = without_unwritable(write_by_templates(levels[-1], schema, report), holder_of(slice), report)
    note = f"{slice.open_start - len(ancestors)} {slice.open_end - len(ancestors)} {write_json(context)}"
    tag = _FIRST_TAG.match(html)
    return f'{tag[0]} data-pm-slice="{escape_attribute(note)}"{html[tag.end() :]}' if tag else html


def read_slice(page: Page, schema: Schema, report: Reporter, profile: HtmlProfile) -> Slice:
    """Return the slice in a clipboard's HTML: exactly if an editor of this schema copied it, and else as it shows."""
    noted = (each.get("data-pm-slice") for each in page.root.find_all()) if page.mentions("data-pm-slice") else ()
    note = next(filter(None, map(_SLICE.fullmatch, noted)), None)
    if note and profile._link_validator is str and (exact := _exact_slice(page, schema, note)):
        return exact
    if note or not page.mentions("<span>"):
        doc = read_document(page, schema, report, profile)
    else:
        doc = read_document(page, schema, report, profile.with_source_rule("pasted-spaces", restore_spaces))
    pasted = slice_of_document(doc)
    if note:
        pasted = opened(pasted.content, note[1] != "0", note[2] != "0")
    return with_edge_spaces(pasted, page, schema)


def _exact_slice(page: Page, schema: Schema, note: re.Match[str]) -> Slice | None:
    sources: list[HtmlNode] = page.root.children
    parent = page.root
    for _ in range(int(note[3] or 0)):
        wrappers = [each for each in parent.child_elements() if each.tag != "meta"]
        if len(wrappers) != 1:
            return None
        parent, sources = wrappers[0], wrappers[0].children
    readings = TemplateReader(schema, any_class=True, is_cut=True).read(sources)
    if not readings or any(each.nodes is None for each in readings):
        return None
    content = Fragment([node for each in readings for node in each.nodes or ()])
    deepest = Slice.max_open(content)
    start, end = min(int(note[1]), deepest.open_start), min(int(note[2]), deepest.open_end)
    try:
        _check_closed_nodes(content, start, end)
        return _in_context(Slice(content, start, end), parse_json(note[4]), schema)
    except (ContentError, FormatError, SchemaError):
        return None


def _check_closed_nodes(content: Fragment, open_start: int, open_end: int) -> None:
    """Raise a `ContentError` unless every node that the slice does not cut through is valid."""
    for index, node in enumerate(content):
        start, end = open_start if index == 0 else 0, open_end if index == len(content) - 1 else 0
        if not (start or end):
            node.check()
        elif not start and node.type.content_match.match_fragment(node.content) is None:
            node.type.check_content(node.content)
        else:
            _check_closed_nodes(node.content, max(start - 1, 0), max(end - 1, 0))


def _in_context(slice: Slice, context: Any, schema: Schema) -> Slice:
    """Return a slice inside the ancestors that `context` names, as far as they are this schema's and can hold it."""
    pairs = list(zip(context[::2], context[1::2], strict=False)) if isinstance(context, list) else []
    for name, attributes in reversed(pairs[-current_limits().node_depth :]):
        kind = schema.nodes.get(name) if isinstance(name, str) else None
        if kind is None or not {node.type for node in slice.content} <= child_types(kind):
            break
        slice = Slice(Fragment([kind.create(attributes, slice.content)]), slice.open_start + 1, slice.open_end + 1)
    return slice
