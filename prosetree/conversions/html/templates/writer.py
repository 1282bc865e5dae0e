"""`editor-html` under an editor's own schema: the tree written by its types' templates, as the editor would.

A template is filled in once for each type and set of attributes, which gives the HTML before the content and after it.
The walk then only joins strings.
"""

import re
from collections.abc import Hashable

from prosetree.conversions.blocks.model import Inline
from prosetree.conversions.html.dom import tags
from prosetree.conversions.html.templates.catalog import catalog_of
from prosetree.conversions.html.templates.editors import blocknote
from prosetree.conversions.html.templates.expansion import escape_as_browser, halves
from prosetree.conversions.html.templates.template import Kind
from prosetree.conversions.report import Reporter
from prosetree.limits import SHALLOW, reserve_stack
from prosetree.schema import Attrs, Fragment, Mark, MarkType, Node, Schema
from prosetree.schema.values import same_value

_FRAMES_PER_LEVEL = 3
_TEXT_OR_NULL = frozenset({str, type(None)})
_needs_escaping = re.compile("[&<>\r\xa0]").search


def write_by_templates(content: Fragment, schema: Schema, report: Reporter) -> str:
    """Return the HTML that the editor of `schema` writes for `content`, and warn of all that it does not hold."""
    writer = _Writer(schema, report)
    writer.add(content, 0)
    return "".join(writer.parts)


class _Writer:
    def __init__(self, schema: Schema, report: Reporter) -> None:
        self.parts: list[str] = []
        self._catalog = catalog_of(schema)
        self._report = report
        self._is_blocknote = self._catalog.family == "blocknote"
        self._number = 1  # of the item in hand, which BlockNote states on it
        self._usual: dict[Kind, tuple[str, str]] = {}  # for the default attributes, which most nodes share
        self._halves: dict[Hashable, tuple[str, str]] = {}

    def add(self, content: Fragment, depth: int) -> None:
        """Write sibling nodes. A mark's element stays open over the neighbours that have the same marks up to it."""
        if depth > SHALLOW:
            reserve_stack(_FRAMES_PER_LEVEL * depth)
        parts = self.parts
        open_marks: tuple[Mark, ...] = ()
        end_tags: list[str] = []
        number = None
        for node in content:
            if node._marks:
                open_marks = self._change_marks(open_marks, node, end_tags)
            elif open_marks:
                parts += reversed(end_tags)
                open_marks, end_tags = (), []
            if (text := node._text) is not None:
                parts.append(escape_as_browser(text) if _needs_escaping(text) else text)
                continue
            if self._is_blocknote and node._type.name == "blockContainer":
                number = blocknote.item_number(node, number)
                self._number = number or 1
            kind = node._type
            known = self._usual.get(kind) if node._attrs is kind.default_attrs else None
            before, after = known or self._markup(kind, node._attrs, node)
            parts.append(before)
            if node._content._size:
                first = len(parts)
                self.add(node._content, depth + 1)
                if parts[first][:1] == "\n" and before.startswith("<pre", before.rfind("<")):
                    parts[first] = "\n" + parts[first]  # a parser drops the first line end in a `pre`
            elif self._is_blocknote and before.endswith('bn-inline-content">'):
                parts.append(blocknote.EMPTY_LINE)
            parts.append(after)
        parts += reversed(end_tags)

    def _change_marks(self, open_marks: tuple[Mark, ...], node: Node, end_tags: list[str]) -> tuple[Mark, ...]:
        marks = node._marks
        template = self._catalog.templates.get(node._type) if node._text is None else None
        if template and not template.tags.isdisjoint(tags.TABLE_PARTS):
            self._report("dropped-style", f"HTML cannot put the mark {marks[0].type.name} around a {node._type.name}")
            marks = ()
        kept = 0
        for old, new in zip(open_marks, marks, strict=False) if open_marks and not self._is_blocknote else ():
            if not (old is new or old == new) or new.type.spec.get("spanning") is False:
                break
            kept += 1
        while len(end_tags) > kept:
            self.parts.append(end_tags.pop())
        for mark in marks[kept:]:
            known = self._usual.get(mark.type) if mark is mark.type._plain else None
            before, after = known or self._markup(mark.type, mark.attrs, None)
            self.parts.append(before)
            end_tags.append(after)
        return marks

    def _markup(self, kind: Kind, values: Attrs, node: Node | None) -> tuple[str, str]:
        template = self._catalog.templates.get(kind)
        if template is None:
            return self._without_template(kind, node)
        # `repr` tells `1` from `True`. Markup that gave a warning is not remembered, as that must be given again.
        computed = template.computed if template.computed and template.computed.from_content else None
        key: Hashable = (kind, *values.values())
        if computed or not _TEXT_OR_NULL.issuperset(map(type, values.values())):
            key = (kind, repr(values), repr(computed.compute(node, self._number)) if computed and node else None, ())
        if known := self._halves.get(key):
            return known
        warnings: list[tuple[str, str]] = []
        element = template.element(values, lambda *warning: warnings.append(warning), node, self._number)
        if not warnings and (lost := template.lost_attrs(values, element)):
            warnings.append(("dropped-prop", f"the HTML of this {kind.name} does not give back its {', '.join(lost)}"))
        for code, message in warnings:
            self._report(code, message, block_id=values.get("id") if isinstance(values.get("id"), str) else None)
        written = halves(element)
        if not warnings:
            self._halves[key] = written
            if values is kind._attributes.defaults and not computed:
                self._usual[kind] = written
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
