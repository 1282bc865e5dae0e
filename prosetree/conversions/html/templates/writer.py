"""`editor-html` under an editor's own schema: the tree written by its types' templates, as the editor would.

A template is filled in once for each type and *shape* of attributes, which gives the HTML before the content and after
it. The walk then only joins strings. A shape is the values, less the ids, addresses and the like for which `prepared`
leaves slots. A shape that holds nothing of one document, such as that of a heading of level 2, lasts from call to call.
"""

from functools import lru_cache
from typing import Any

from prosetree.compiled.guard import check_stack
from prosetree.compiled.scans import has_html_special
from prosetree.conversions.blocks.model import Inline
from prosetree.conversions.html.dom import tags
from prosetree.conversions.html.templates.catalog import catalog_of
from prosetree.conversions.html.templates.editors import blocknote
from prosetree.conversions.html.templates.expansion import escape_as_browser, halves
from prosetree.conversions.html.templates.prepared import Prepared, slots_of
from prosetree.conversions.html.templates.template import Kind, Template
from prosetree.conversions.report import Reporter
from prosetree.limits import SHALLOW, reserve_stack
from prosetree.schema import Attrs, Fragment, Mark, MarkType, Node, Schema
from prosetree.schema.values import same_value

_FRAMES_PER_LEVEL = 3
_MOST_SHAPES = 200
"""So many shapes of one type are kept from call to call."""
_SLOT, _DEFAULT = object(), object()


def write_by_templates(content: Fragment, schema: Schema, report: Reporter) -> str:
    """Return the HTML that the editor of `schema` writes for `content`, and warn of all that it does not hold."""
    writer = _Writer(schema, report)
    writer.add(content, 0)
    return "".join(writer.parts)


class _Form:
    """What is known of the markup of one type. It is shared by all calls, in any thread."""

    def __init__(self, kind: Kind, template: Template) -> None:
        self.template = template
        self.slot_names, self.told_apart = slots_of(template)
        self.defaults = {name: attribute.default for name, attribute in kind.attrs.items()}
        self.by_content = template.computed.from_content if template.computed else None
        self.is_table_part = not template.tags.isdisjoint(tags.TABLE_PARTS)
        self.usual_attrs = None if self.by_content else kind._attributes.defaults
        self.usual: tuple[str, str] | None = None  # the markup for those attributes, which most nodes share
        self.shapes: dict[tuple[Any, ...], tuple[str, str] | Prepared] = {}


@lru_cache(maxsize=64)
def _forms_of(schema: Schema) -> dict[Kind, _Form]:
    return {kind: _Form(kind, template) for kind, template in catalog_of(schema).templates.items()}


class _Writer:
    def __init__(self, schema: Schema, report: Reporter) -> None:
        self.parts: list[str] = []
        self._forms = _forms_of(schema)
        self._report = report
        self._is_blocknote = catalog_of(schema).family == "blocknote"
        self._number = 1  # of the item in hand, which BlockNote states on it
        self._shapes: dict[tuple[Any, ...], tuple[str, str] | Prepared] = {}  # those of this document alone

    def add(self, content: Fragment, depth: int) -> None:
        """Write sibling nodes. A mark's element stays open over the neighbours that have the same marks up to it."""
        if depth > SHALLOW:
            reserve_stack(_FRAMES_PER_LEVEL * depth)
            check_stack()
        parts = self.parts
        open_marks: tuple[Mark, ...] = ()
        end_tags: list[str] = []
        number = None
        for node in content:
            if node._marks or open_marks:
                open_marks = self._change_marks(open_marks, node, end_tags)
            if (text := node._text) is not None:
                parts.append(escape_as_browser(text) if has_html_special(text) else text)
                continue
            if self._is_blocknote and node._type.name == "blockContainer":
                number = blocknote.item_number(node, number)
                self._number = number or 1
            before, after = self._markup(node._type, node._attrs, node)
            parts.append(before)
            if node._content._size:
                first = len(parts)
                self.add(node._content, depth + 1)
                inner = parts[first]
                if inner and inner[0] == "\n" and before.startswith("<pre", before.rfind("<")):
                    parts[first] = "\n" + inner  # a parser drops the first line end in a `pre`
            elif self._is_blocknote and before.endswith('bn-inline-content">'):
                parts.append(blocknote.EMPTY_LINE)
            parts.append(after)
        while end_tags:
            parts.append(end_tags.pop())

    def _change_marks(self, open_marks: tuple[Mark, ...], node: Node, end_tags: list[str]) -> tuple[Mark, ...]:
        marks = node._marks
        form = self._forms.get(node._type) if marks and node._text is None else None
        if form is not None and form.is_table_part:
            self._report("dropped-style", f"HTML cannot put the mark {marks[0].type.name} around a {node._type.name}")
            marks = ()
        kept = 0
        while kept < len(marks) and kept < len(open_marks) and not self._is_blocknote:
            old, new = open_marks[kept], marks[kept]
            if not (old is new or (old.type is new.type and old == new)) or new.type.spec.get("spanning") is False:
                break
            kept += 1
        while len(end_tags) > kept:
            self.parts.append(end_tags.pop())
        for mark in marks[kept:]:
            before, after = self._markup(mark.type, mark.attrs, None)
            self.parts.append(before)
            end_tags.append(after)
        return marks

    def _markup(self, kind: Kind, values: Attrs, node: Node | None) -> tuple[str, str]:
        """Return the HTML before and after the content of a node, or of a mark."""
        form = self._forms.get(kind)
        if form is None:
            return self._without_template(kind, node)
        if values is form.usual_attrs and form.usual is not None:
            return form.usual
        shape: list[Any] = [kind]
        is_common = form.by_content is None
        for name, value in values.items():
            if value is form.defaults[name]:
                shape.append(_DEFAULT)
            elif type(value) is not str:
                shape.append((repr(value),))  # which tells `1` from `True`
                is_common = is_common and (value is None or type(value) is bool or type(value) is int)
            elif name in form.slot_names and value not in form.told_apart:
                shape.append(_SLOT)
            else:
                shape.append(value)
                is_common = False
        if form.by_content is not None:
            assert node is not None
            shape.append(repr(form.by_content(node, self._number)))
        key = tuple(shape)
        known = form.shapes.get(key) or self._shapes.get(key)
        if isinstance(known, Prepared):
            known = known.filled(values)
        return known or self._expanded(form, values, node, key, is_common)

    def _expanded(
        self, form: _Form, values: Attrs, node: Node | None, key: tuple[Any, ...], is_common: bool
    ) -> tuple[str, str]:
        """Fill a template in, and remember that for its shape unless it gave a warning, which must be given again."""
        template = form.template
        warnings: list[tuple[str, str]] = []
        element = template.element(values, lambda *warning: warnings.append(warning), node, self._number)
        if not warnings and (lost := template.lost_attrs(values, element)):
            message = f"the HTML of this {template.kind.name} does not give back its {', '.join(lost)}"
            warnings.append(("dropped-prop", message))
        for code, message in warnings:
            self._report(code, message, block_id=values.get("id") if isinstance(values.get("id"), str) else None)
        written = halves(element)
        if not warnings:
            slots = [name for index, name in enumerate(values) if key[index + 1] is _SLOT]
            shapes = form.shapes if is_common and len(form.shapes) < _MOST_SHAPES else self._shapes
            shapes[key] = Prepared(template, values, slots) if slots else written
            if values is form.usual_attrs:
                form.usual = written
        return written

    def _without_template(self, kind: Kind, node: Node | None) -> tuple[str, str]:
        advice = 'give its spec an "html" template'
        if isinstance(kind, MarkType):
            self._report("dropped-style", f"HTML has no form for the mark {kind.name!r}; {advice}")
            return "", ""
        assert node is not None
        self._report(
            "dropped-formatting", f"HTML has no form for {kind.name!r}, so only its text was written; {advice}"
        )
        text = escape_as_browser(node.text_content or Inline(kind.name, node.attrs).text) if kind.is_leaf else ""
        return (f"<p>{text}", "</p>") if kind.is_textblock or (text and kind.is_block) else (text, "")


def warn_of_document_attrs(doc: Node, report: Reporter) -> None:
    """Warn if the top node has attributes, for which an editor's HTML has no element."""
    if lost := [name for name, value in doc.attrs.items() if not same_value(value, doc.type.attrs[name].default)]:
        report("dropped-prop", f"HTML has no place for the document's {', '.join(lost)}")
