"""The Markdown of one block, without its children or its list marker."""

import re
from collections.abc import Callable

import attrs

from prosetree.conversions.blocks.model import Block, Inline, Link, Table, Text, prop_names
from prosetree.conversions.markdown.content import comments, fences, inertness, math, verbatim
from prosetree.conversions.markdown.urls import normalize_url
from prosetree.conversions.markdown.write.escaping import HEADING, ITEM, PARAGRAPH, Place, escape_value
from prosetree.conversions.markdown.write.html_fallback import HtmlFallback
from prosetree.conversions.markdown.write.inline import InlineWriter
from prosetree.conversions.markdown.write.tables import table_losses, write_table
from prosetree.conversions.report import Warn
from prosetree.conversions.safety import is_safe_url
from prosetree.schema.blocks.definitions import BLOCKS, LATER_TYPES

_FENCE = re.compile(r"^[ \t]*(`{3,})", re.MULTILINE)
_LIST_PROPS = frozenset({"listType", "listStart"})
_HTML_PROPS = frozenset({"textAlignment", "width", "columnWidths"})
_CELL_PROPS = frozenset({"colspan", "rowspan", "textAlignment"})


def fenced(code: str, language: str, meta: str = "") -> str:
    """Return a fenced code block, with a fence that is longer than any in the code."""
    code = code.replace("\r\n", "\n").replace("\r", "\n")
    fence = "`" * max([3, *[len(run) + 1 for run in _FENCE.findall(code)]])
    # With a pipe in it, the line could be read as the header of a table.
    info = escape_value(language, " \t\f").replace("`", "&#96;").replace("|", "&#124;") + (meta and f" {meta}")
    return f"{fence}{info}\n{code}\n{fence}" if code else f"{fence}{info}\n{fence}"


class BlockRules:
    """Writes one document's blocks. Without `html`, what only HTML can say goes to `warn`."""

    def __init__(self, inline: InlineWriter, html: HtmlFallback | None, warn: Warn) -> None:
        self._inline = inline
        self._html = html
        self._warn = warn

    def is_markdown(self, block: Block) -> bool:
        """Tell whether `write` gives Markdown for a block, rather than HTML."""
        if self._html is None:
            return True
        rule = self._rule(block)
        if rule is None:
            return not self._html.knows(block)
        return _HTML_PROPS.isdisjoint(block.props) and rule.fits(block)

    def write(self, block: Block, place: Place) -> str:
        """Return a block as Markdown, or as HTML if only that can say it, and warn of the props that are lost."""
        if self._html and not self.is_markdown(block):
            return self._html.block(block)
        rule = self._rule(block) or _WITHOUT_RULE
        self.warn_of_props(block, rule.props)
        return rule.write(self, block, place)

    def warn_of_props(self, block: Block, written: tuple[str, ...]) -> None:
        """Warn of a block's props that are not among the `written` ones, and do not say its place in a list."""
        for name in prop_names(block.props):
            if name not in written and name not in _LIST_PROPS:
                self._warn("dropped-prop", f"Markdown has no place for the prop {name}")

    def _rule(self, block: Block) -> "_Rule | None":
        return _RULES.get(block.type) if block.type not in LATER_TYPES or self._inline.dialect.has(block.type) else None

    def _text(self, block: Block, place: Place) -> str:
        return "" if isinstance(block.content, Table) else self._inline.write(block.content, place)

    def _paragraph(self, block: Block, place: Place) -> str:
        if not block.content:
            self._warn("dropped-content", "Markdown alone has no empty paragraphs")
        elif _is_lone_image(block):
            self._warn("dropped-formatting", "an image that is alone in its paragraph will read as an image block")
        return self._text(block, place)

    def _heading(self, block: Block, place: Place) -> str:
        marker, text = "#" * block.props["level"], self._text(block, HEADING)
        return f"{marker} {text}" if text else marker

    def _todo(self, block: Block, place: Place) -> str:
        if block.props.get("listType") == "Unordered":
            self._warn("dropped-prop", "a todo in Markdown is an item by itself, and cannot be a bullet as well")
        text = self._text(block, ITEM)
        if not text and block.children:
            text = "&#10;"  # nothing to see, but GitHub would end an empty item at the next empty line
        return f"[{'x' if block.props['checked'] else ' '}] {text}"

    def _code(self, block: Block, place: Place) -> str:
        if not _is_plain_code(block):
            self._warn("dropped-content", "a fence holds only plain text, and a carriage return there ends a line")
        if block.props["language"] == math.LANGUAGE and "meta" not in block.props and self._inline.dialect.has("math"):
            self._warn("changed-block", "a code block in the language math will read as a formula")
        meta = block.props.get("meta", "")
        if "meta" in block.props and not (block.props["language"] and fences.is_meta(meta)):
            self._warn("dropped-prop", "a fence has a place for the prop meta only after a language, and as options")
            meta = ""
        return fenced(block.text, block.props["language"], meta)

    def _verbatim(self, block: Block, place: Place) -> str:
        text = block.text
        if not (_is_plain_code(block) and verbatim.is_block(text)) or (inertness.has_tags(text) and not self._html):
            self._warn("changed-block", "this verbatim-block would not be read as one, so it became a code block")
        elif self._inline.dialect.trusts_source or inertness.is_inert_block(text):
            return text
        else:
            self._warn("changed-block", "verbatim text that could run a script needs raw_html=True; it became code")
        return fenced(text, "")

    def _comment(self, block: Block, place: Place) -> str:
        written = comments.spell_comment(block.props["text"]) if self._html else None
        if written is None:
            self._warn("dropped-content", "a comment was left out: it needs HTML, some text, and no --> in that")
        return written or ""

    def _math(self, block: Block, place: Place) -> str:
        if not _is_plain_code(block):
            self._warn("dropped-content", "a formula holds only TeX, and a carriage return there ends a line")
        return (_is_plain_code(block) and math.spell_block(block.text)) or fenced(block.text, math.LANGUAGE)

    def _divider(self, block: Block, place: Place) -> str:
        return "___" if place.is_item else "---"  # `- ---` would be a rule and no item

    def _table(self, block: Block, place: Place) -> str:
        table = _table_of(block)
        for loss in table_losses(table):
            self._warn("dropped-formatting", f"a table in Markdown alone cannot have {loss}")
        for name in sorted({name for row in table.rows for cell in row for name in cell.props} - _CELL_PROPS):
            self._warn("dropped-prop", f"Markdown has no place for the cell prop {name}")
        return write_table(table, self._inline)

    def _image(self, block: Block, place: Place) -> str:
        props = {name: value for name, value in block.props.items() if name in ("url", "alt", "title")}
        return self._captioned(self._inline.write((Inline("inlineImage", props),), place), block)

    def _media(self, block: Block, place: Place) -> str:
        self._warn("dropped-formatting", f"Markdown alone has no {block.type}, so it became a link")
        url = block.props["url"]
        label = block.props.get("name") or (url if is_safe_url(url) else block.type)
        return self._captioned(self._inline.write((Link(url, (Text(label),)),), place), block)

    def _captioned(self, written: str, block: Block) -> str:
        if block.content:
            self._warn("dropped-formatting", "Markdown alone has no captions, so this one became a paragraph")
        return "\n\n".join(filter(None, [written, self._text(block, PARAGRAPH)]))

    def _toggle(self, block: Block, place: Place) -> str:
        self._warn("dropped-formatting", "Markdown alone has no toggles, so this one's summary became a paragraph")
        return self._text(block, place)

    def _without_rule(self, block: Block, place: Place) -> str:
        """Write a block that neither Markdown nor HTML has a form for."""
        self._warn("dropped-content", f"there is no Markdown for a block of type {block.type}; any text of it is kept")
        return self._text(block, place)


def _table_of(block: Block) -> Table:
    return block.content if isinstance(block.content, Table) else Table([[""]])


def _is_lone_image(block: Block) -> bool:
    if isinstance(block.content, Table) or len(block.content) != 1:
        return False
    return isinstance(only := block.content[0], Inline) and only.type == "inlineImage"


def _is_plain_code(block: Block) -> bool:
    return isinstance(block.content, tuple) and all(
        type(item) is Text and not item.styles and "\r" not in item.text for item in block.content
    )


def _is_plain_image(block: Block) -> bool:
    url = block.props["url"]
    return not block.content and block.props.get("alt") != "" and normalize_url(url) == url


@attrs.frozen
class _Rule:
    """How one type of block is written."""

    write: Callable[[BlockRules, Block, Place], str]
    props: tuple[str, ...] = ()
    """The props that it writes."""
    fits: Callable[[Block], bool] = lambda block: True
    """Whether Markdown alone says all of a block's content."""


_MEDIA = _Rule(BlockRules._media, ("url", "name"), lambda block: False)
_WITHOUT_RULE = _Rule(BlockRules._without_rule, ("name", "data"))
_RULES = {
    **{name: _MEDIA for name, definition in BLOCKS.items() if "url" in definition.get("urls", ())},
    "paragraph": _Rule(BlockRules._paragraph, (), lambda block: bool(block.content) and not _is_lone_image(block)),
    "heading": _Rule(BlockRules._heading, ("level",)),
    "todo": _Rule(BlockRules._todo, ("checked",)),
    "code-block": _Rule(BlockRules._code, ("language", "meta"), _is_plain_code),
    "math": _Rule(BlockRules._math, (), _is_plain_code),
    "toggle": _Rule(BlockRules._toggle, (), lambda block: False),
    "verbatim-block": _Rule(BlockRules._verbatim),
    "comment-block": _Rule(BlockRules._comment, ("text",)),
    "divider": _Rule(BlockRules._divider),
    "table": _Rule(BlockRules._table, (), lambda block: not any(table_losses(_table_of(block)))),
    "image": _Rule(BlockRules._image, ("url", "alt", "title"), _is_plain_image),
}
"""How each built-in block type is written. A type that is not here is left to HTML, or else keeps its text."""
