"""What each tag does to the tree: the standard's tree construction, for the content of a page's body.

There are no `html` and `head` elements: everything goes into one `body`, which gets the attributes of `<html>` too.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeAlias

from prosetree.conversions.html.dom import tags
from prosetree.conversions.html.dom.nodes import WHITESPACE, Element, TextNode, is_blank
from prosetree.conversions.html.parsing import foreign
from prosetree.conversions.html.parsing import open_elements as kinds
from prosetree.conversions.html.parsing.tokenizer import Tag, Tokenizer
from prosetree.conversions.html.parsing.tree import OPTIONAL_END, TABLE_FRAME, Tree
from prosetree.conversions.report import Reporter

_IMPLIED_END = tags.tag_set("dd dt li optgroup option p rb rp rt rtc")
_HEADINGS, _RAW_TEXT, _VOID = tags.HEADINGS, tags.RAW_TEXT, tags.VOID
_WITH_RULES_FOR_TEXT = _RAW_TEXT | TABLE_FRAME | {"colgroup", "listing", "pre"}
_PLAIN_BLOCKS = tags.SECTIONS | tags.LISTS | {"blockquote", "listing", "pre"}
_PAGE = tags.tag_set("html head body frameset frame")


def parse_html(source: str, report: Reporter, *, start: int = 0, decode_entities: bool = True) -> Element:
    """Return the body that a browser builds from `source[start:]`, reporting each repair of its markup.

    Nothing is raised but a `LimitError` for `html_depth`, and what `report` raises.
    """
    return _Parser(source, start, report, decode_entities).parse()


class _Parser:
    def __init__(self, source: str, start: int, report: Reporter, decode_entities: bool) -> None:
        self._root = Element("body", {}, [], start, len(source))
        self._tokens = Tokenizer(source, start, decode_entities=decode_entities)
        self._tree = Tree(self._root, report)
        self._open = self._tree.open
        self._report = report
        self._is_xhtml = source.startswith("<?xml", start)
        # Confluence's storage format is XML, and comes here if it is not well-formed. Its code is all in CDATA.
        self._is_confluence = self._tokens.reads_cdata = "<ac:" in source
        self._foreign: dict[Element, Element] = {}  # each with the outermost one that no HTML element parts it from
        self._form: Element | None = None
        self._has_text = False

    def parse(self) -> Element:
        tree, tokens, stack = self._tree, self._tokens, self._open
        while (token := tokens.next_token()) is not None:
            tree.position = tokens.start
            if isinstance(token, TextNode):
                self._text(token)
            else:
                tag = token
                if self._foreign and stack.current in self._foreign:
                    if not self._foreign_tag(tag):
                        self._tag(tag)
                elif tag.is_end and tag.name == stack.current.tag and tag.name not in _END_RULES_ALWAYS_RUN:
                    tree.close_current(tokens.end)  # by far the commonest case, and all that its rule would do
                else:
                    self._tag(tag)
            if self._foreign:
                tokens.reads_cdata = self._is_confluence or stack.current in self._foreign
        tree.position = self._root.end
        tree.close(1)
        for element in self._foreign:
            element.tag = foreign.plain_tag(element)
        return self._root

    def _text(self, text: TextNode) -> None:
        current = self._open.current
        if current.tag in _WITH_RULES_FOR_TEXT:
            if current.tag in ("pre", "listing", "textarea") and text.start == current.end:
                text.text = text.text.removeprefix("\n")
            if not text.text or ((current.tag in TABLE_FRAME or current.tag == "colgroup") and is_blank(text)):
                return
            if current.tag in _RAW_TEXT:
                self._tree.insert(text, current)
                return
            if current.tag == "colgroup":  # it takes the white space, and the rest ends it
                text.text = text.text.lstrip(WHITESPACE)
                self._leave("colgroup")
        elif not text.text:
            return
        if current not in self._foreign or foreign.holds_html(current):
            self._tree.reopen_formatting()
        if not self._has_text:
            self._has_text = not is_blank(text)
        self._tree.insert(text, self._open.current)

    def _foreign_tag(self, tag: Tag) -> bool:
        """Deal with a tag in SVG or MathML, or return False if it is HTML's."""
        current = self._open.current
        if not tag.name or (not tag.is_end and foreign.starts_as_html(tag, current)):
            return False
        if foreign.breaks_out(tag):
            while not foreign.holds_html(self._open.current):
                self._tree.close(len(self._open.elements) - 1)
            return False
        if not tag.is_end:
            self._add_foreign(tag, current.tag.partition(" ")[0])
            return True
        depth = max(self._open.innermost(f"{namespace} {tag.name}") for namespace in ("svg", "math"))
        is_in_reach = depth > 0 and self._foreign[self._open.elements[depth]] is self._foreign[current]
        if is_in_reach:
            self._tree.close(depth, self._tokens.end)
        return is_in_reach

    def _start_foreign(self, tag: Tag) -> None:
        self._tree.reopen_formatting()
        self._add_foreign(tag, tag.name)

    def _add_foreign(self, tag: Tag, namespace: str) -> None:
        element = self._element(tag)
        element.tag = f"{namespace} {tag.name}"
        self._foreign[element] = self._foreign.get(self._open.current, element)
        if tag.self_closing:
            self._tree.insert(element, self._open.current)
        else:
            self._tree.push(element)

    def _tag(self, tag: Tag) -> None:
        if self._open.current.tag == "colgroup" and tag.name not in ("col", "colgroup", "template"):
            self._leave("colgroup")
        rule = (_END_RULES if tag.is_end else _START_RULES).get(tag.name)
        if rule is not None:
            rule(self, tag)
        elif tag.is_end:
            self._end_other(tag)
        else:
            self._start_inline(tag)

    def _element(self, tag: Tag) -> Element:
        return Element(tag.name, tag.attrs.copy() if tag.attrs else {}, [], self._tokens.start, self._tokens.end)

    def _add(self, tag: Tag, fits_table: bool = False) -> None:
        """Insert the element for a start tag, and leave it open if it can have content."""
        if tag.name in _VOID or (tag.self_closing and (self._is_xhtml or tag.name.startswith(("ac:", "ri:")))):
            self._tree.insert(self._element(tag), self._open.current, fits_table)
            return
        self._tree.push(self._element(tag), fits_table)
        if tag.name in _RAW_TEXT:
            self._text(self._tokens.raw_text(tag.name))

    def _leave(self, name: str) -> None:
        """Close the current element if it has this tag."""
        if self._open.current.tag == name:
            self._tree.close(len(self._open.elements) - 1)

    def _close_implied(self, but: str = "") -> None:
        """Close the innermost elements, as long as they need no end tag."""
        while self._open.current.tag in _IMPLIED_END and self._open.current.tag != but:
            self._tree.close(len(self._open.elements) - 1)

    def _close(self, key: str, scope: str, end: int | None = None) -> bool:
        depth = self._open.in_scope(key, scope)
        if depth:
            self._tree.close(depth, end)
        return depth > 0

    def _start_inline(self, tag: Tag) -> None:
        self._tree.reopen_formatting()
        self._add(tag)

    def _start_block(self, tag: Tag) -> None:
        self._close("p", kinds.BUTTON_SCOPE)
        if tag.name in _HEADINGS:
            if self._open.current.tag in _HEADINGS:
                self._leave(self._open.current.tag)
        elif tag.name == "hr" and self._open.in_scope("select", kinds.SCOPE):
            self._close_implied()
        self._add(tag)

    def _start_item(self, tag: Tag) -> None:
        self._close("li" if tag.name == "li" else kinds.DEFINITION, kinds.ITEM_SCOPE)
        self._start_block(tag)

    def _start_formatting(self, tag: Tag) -> None:
        if tag.name == "a" and (outer := self._tree.active_formatting("a")):
            self._tree.close_formatting("a", None)
            self._tree.forget_formatting(outer)
        elif tag.name == "nobr":
            self._tree.reopen_formatting()
            if self._open.in_scope("nobr", kinds.SCOPE) and not self._tree.close_formatting("nobr", None):
                self._close("nobr", kinds.SPECIAL)
        self._tree.reopen_formatting()
        if not (tag.self_closing and self._is_xhtml):
            self._tree.push_formatting(self._element(tag))

    def _start_metadata(self, tag: Tag) -> None:
        self._add(tag, fits_table=tag.name in ("script", "style", "template"))

    def _start_page(self, tag: Tag) -> None:
        for name, value in tag.attrs.items():
            self._root.attrs.setdefault(name, value)

    def _start_frame(self, tag: Tag) -> None:
        self._report(
            "dropped-content", "the page in a <frame> was left out", start=self._tokens.start, end=self._tokens.end
        )

    def _start_image(self, tag: Tag) -> None:
        self._start_inline(Tag("img", tag.attrs, False, tag.self_closing))

    def _start_form(self, tag: Tag) -> None:
        if self._open.innermost("template"):
            self._start_block(tag)
        elif self._form is not None:
            return
        elif self._in_table_frame():
            self._form = self._element(tag)
            self._tree.insert(self._form, self._open.current, self._open.current.tag in TABLE_FRAME)
        else:
            self._start_block(tag)
            self._form = self._open.current if self._open.current.tag == "form" else None

    def _start_control(self, tag: Tag) -> None:
        if tag.name == "input" and tag.attrs.get("type", "").lower() == "hidden" and self._in_table_frame():
            self._add(tag, fits_table=True)
            return
        closed_one = self._close("button" if tag.name == "button" else "select", kinds.SCOPE)
        if not (closed_one and tag.name == "select"):
            self._start_inline(tag)

    def _start_option(self, tag: Tag) -> None:
        if self._open.in_scope("select", kinds.SCOPE):
            self._close_implied(but="optgroup" if tag.name == "option" else "")
        else:
            self._leave("option")
        self._start_inline(tag)

    def _start_ruby_part(self, tag: Tag) -> None:
        if self._open.in_scope("ruby", kinds.SCOPE):
            self._close_implied(but="rtc" if tag.name in ("rp", "rt") else "")
        self._add(tag)

    def _in_table_frame(self) -> bool:
        return self._open.in_scope("table", kinds.TABLE_SCOPE) > self._open.innermost(kinds.CELL)

    def _start_table(self, tag: Tag) -> None:
        if self._in_table_frame():
            self._close("table", kinds.TABLE_SCOPE)
        self._start_block(tag)

    def _start_table_part(self, tag: Tag) -> None:
        if not self._open.in_scope("table", kinds.TABLE_SCOPE):
            # A browser ignores rows outside a table, but a clipboard may well begin with them.
            if self._has_text or self._open.innermost("template"):
                self._stray(tag)
                return
            self._imply("table")
        if tag.name in tags.CELLS or tag.name == "tr":
            if tag.name == "tr" or not self._go_back_to("tr"):
                if not self._go_back_to(kinds.ROW_GROUP):
                    self._go_back_to("table")
                    self._imply("tbody")
                if tag.name != "tr":
                    self._imply("tr")
        elif not (tag.name == "col" and self._open.current.tag == "colgroup"):
            self._go_back_to("table")
            if tag.name == "col":
                self._imply("colgroup")
        self._add(tag, fits_table=True)

    def _go_back_to(self, key: str) -> bool:
        """Close everything inside such an element of the innermost table, if one is open."""
        depth = self._open.in_scope(key, kinds.TABLE_SCOPE)
        if depth:
            self._tree.close(depth + 1)
        return depth > 0

    def _imply(self, name: str) -> None:
        self._tree.push(Element(name, {}, [], self._tree.position, self._tree.position), fits_table=name != "table")

    def _cut_off(self, tag: Tag) -> None:
        self._report(
            "dropped-content", "the input ends inside a tag or comment", start=self._tokens.start, end=self._tokens.end
        )

    def _end_other(self, tag: Tag) -> None:
        key = kinds.HEADING if tag.name in tags.HEADINGS else tag.name
        if not self._close(key, _END_SCOPES.get(tag.name, kinds.SPECIAL), self._tokens.end):
            self._stray(tag)

    def _end_paragraph(self, tag: Tag) -> None:
        if not self._close("p", kinds.BUTTON_SCOPE, self._tokens.end):
            self._stray(tag)
            self._tree.insert(self._element(Tag("p", {})), self._open.current)

    def _end_formatting(self, tag: Tag) -> None:
        if not self._tree.close_formatting(tag.name, self._tokens.end):
            self._end_other(tag)

    def _end_break(self, tag: Tag) -> None:
        self._start_inline(Tag("br", {}))

    def _end_form(self, tag: Tag) -> None:
        if self._open.innermost("template"):
            self._close("form", kinds.SCOPE, self._tokens.end)
            return
        form, self._form = self._form, None
        if form is not None and self._open.depth_of.get(form, 0) > self._open.innermost(kinds.SCOPE):
            while self._open.current.tag in OPTIONAL_END:
                self._tree.close(len(self._open.elements) - 1)
            self._tree.remove(form)
            form.end, form.has_end_tag = self._tokens.end, True

    def _end_template(self, tag: Tag) -> None:
        if depth := self._open.innermost("template"):
            self._tree.close(depth, self._tokens.end)

    def _ignore(self, tag: Tag) -> None:
        """What follows `</body>` or `</html>` is still content."""

    def _stray(self, tag: Tag) -> None:
        message = f"</{tag.name}> closes nothing" if tag.is_end else f"<{tag.name}> is outside a table"
        self._report("stray-tag", message, start=self._tokens.start, end=self._tokens.end)


_Rule: TypeAlias = Callable[[_Parser, Tag], None]


def _by_tag(rules: Mapping[_Rule, Iterable[str]]) -> dict[str, _Rule]:
    return {name: rule for rule, names in rules.items() for name in names}


_START_RULES = _by_tag(
    {
        _Parser._start_block: _PLAIN_BLOCKS | tags.HEADINGS | {"p", "hr", "xmp", "plaintext"},
        _Parser._start_item: ("li", "dd", "dt"),
        _Parser._start_formatting: tags.FORMATTING,
        _Parser._start_metadata: tags.METADATA | tags.tag_set("iframe noembed noscript param source textarea track"),
        _Parser._start_page: _PAGE - {"frame"},
        _Parser._start_foreign: ("svg", "math"),
        _Parser._start_frame: ("frame",),
        _Parser._start_image: ("image",),
        _Parser._start_form: ("form",),
        _Parser._start_control: ("button", "input", "select"),
        _Parser._start_option: ("option", "optgroup"),
        _Parser._start_ruby_part: ("rb", "rp", "rt", "rtc"),
        _Parser._start_table: ("table",),
        _Parser._start_table_part: tags.TABLE_PARTS,
        _Parser._cut_off: ("",),
    }
)
_END_RULES = _by_tag(
    {
        _Parser._end_paragraph: ("p",),
        _Parser._end_formatting: tags.FORMATTING,
        _Parser._end_break: ("br",),
        _Parser._end_form: ("form",),
        _Parser._end_template: ("template",),
        _Parser._ignore: _PAGE | tags.VOID - {"br"},
    }
)
_END_RULES_ALWAYS_RUN = _END_RULES.keys() - {"p"}
# What an end tag cannot reach across; for any other tag, that is every special element.
_END_SCOPES = {
    **dict.fromkeys(_PLAIN_BLOCKS | tags.HEADINGS | tags.tag_set("applet button dd dt marquee object"), kinds.SCOPE),
    **dict.fromkeys(tags.TABLE_PARTS | {"table"}, kinds.TABLE_SCOPE),
    "select": kinds.SCOPE,
    "li": kinds.LIST_SCOPE,
}
