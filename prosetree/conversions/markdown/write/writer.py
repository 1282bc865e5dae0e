"""Blocks to Markdown: lists, quotes and the order of things. What one block looks like is in `block_rules`."""

import re
from collections.abc import Iterable
from itertools import groupby

import attrs

from prosetree.conversions.blocks.model import Block, InlineLike, inline_content, list_runs
from prosetree.conversions.blocks.substitutes import has_body
from prosetree.conversions.markdown.content import callouts, footnotes, toggles
from prosetree.conversions.markdown.content.syntax import quoted
from prosetree.conversions.markdown.front_matter import fence_front_matter, split_front_matter
from prosetree.conversions.markdown.profile import MarkdownProfile, profile_or_default, try_encoder
from prosetree.conversions.markdown.write.block_rules import BlockRules, fenced
from prosetree.conversions.markdown.write.dialect import Dialect
from prosetree.conversions.markdown.write.escaping import CELL, ITEM, PARAGRAPH, TASK_BOX, Place, references
from prosetree.conversions.markdown.write.html_fallback import HtmlFallback
from prosetree.conversions.markdown.write.inline import InlineWriter
from prosetree.conversions.markdown.write.runs import writable_text
from prosetree.conversions.report import OnWarning, Reporter
from prosetree.conversions.translation import to_blocks
from prosetree.limits import late_pattern
from prosetree.schema import Node, Schema
from prosetree.schema.blocks.spec import MAX_START, is_block_schema

_OTHER_MARKER = {"-": "*", ".": ")"}
_ALERT = late_pattern(r"\A(\[!(?:NOTE|TIP|IMPORTANT|WARNING|CAUTION)\]) (?=[*_`\[]{0,2}[^\W\d_])", re.IGNORECASE)
"""GitHub shows a quote as an alert if this marker has a line to itself, and a line end reads back as the space."""


def to_markdown(
    doc: Node,
    *,
    html: bool = True,
    raw_html: bool = False,
    profile: MarkdownProfile | None = None,
    on_warning: OnWarning | None = None,
) -> str:
    """Return a document as GitHub Flavored Markdown, in one canonical form.

    What GFM cannot say is written as HTML; with `html=False` it is left out, with a warning. The children of a block
    that is no list item follow it as its siblings, with a warning. One empty paragraph at the end, such as an
    editor keeps for the caret, is left out. With `raw_html`, preserved HTML and front matter are written as they are,
    and the result is only as safe as those.
    """
    report = Reporter(on_warning)
    blocks = to_blocks(doc, on_warning=report.deliver)
    writer = _Writer(profile_or_default(profile), html, raw_html, report, doc.type.schema)
    writer.inline.dialect.footnotes = footnotes.labels_in(blocks)
    container = _Container()
    if isinstance(front_matter := doc.attrs.get("frontMatter"), str):
        container.add(writer.front_matter(front_matter, is_trusted=raw_html))
    writer.add_blocks(container, without_caret_line(blocks))
    text = container.text()
    if text.startswith("\ufeff"):  # it would be taken for a byte-order mark
        text = references(text[0]) + text[1:]
    if front_matter is None and split_front_matter(text)[0] is not None:  # only a first line can open front matter
        text = "\n" + text
    return text and text + "\n"


def write_blocks(
    blocks: Iterable[Block], schema: Schema, profile: MarkdownProfile, report: Reporter, *, html: bool, raw_html: bool
) -> str:
    """Return the Markdown of some blocks that follow each other, without a last line end."""
    container = _Container()
    _Writer(profile, html, raw_html, report, schema).add_blocks(container, blocks)
    return container.text()


def without_caret_line(blocks: list[Block]) -> list[Block]:
    """Return the blocks without the last, if that is just one empty paragraph, as an editor keeps for the caret."""
    *before, last = [attrs.evolve(block, id=None) == Block() for block in blocks[-2:]]
    return blocks[:-1] if last and not any(before) else blocks


@attrs.define
class _Container:
    """The Markdown of the blocks of one container: the document, a list item or a quote."""

    parts: list[str] = attrs.Factory(list)
    marker: str = ""
    """The marker of the list that ends the container, if one does. A list right after it needs the other marker."""
    ends_in_text: bool = False
    """Whether the container is an item's own line so far, which a nested list can follow without an empty line."""
    is_loose: bool = False
    """Whether it has an empty line in it. The items of a list then need empty lines between them too."""

    def add(self, text: str, *, marker: str = "", can_interrupt: bool = False) -> None:
        if not text:
            return
        if self.parts:
            is_tight = self.ends_in_text and can_interrupt
            self.parts.append("\n" if is_tight else "\n\n")
            self.is_loose = self.is_loose or not is_tight
        self.parts.append(text)
        self.marker, self.ends_in_text = marker, False

    def text(self) -> str:
        return "".join(self.parts)


class _Writer:
    """Writes one document's blocks into containers, and gives each warning once a block."""

    def __init__(self, profile: MarkdownProfile, html: bool, raw_html: bool, report: Reporter, schema: Schema) -> None:
        self._profile = profile
        self._report = report
        self._drops_left_alignment = not is_block_schema(schema)
        """Tiptap 2 aligns every paragraph "left". That shows nothing, and is not worth writing them all as HTML."""
        self._block_id: str | None = None
        self._warned: set[tuple[str | None, str]] = set()
        self._html = HtmlFallback(profile.html_profile, raw_html, self._warn, schema) if html else None
        self.inline = InlineWriter(profile, Dialect(profile, schema, raw_html), self._html, self._warn)
        self._rules = BlockRules(self.inline, self._html, self._warn)

    def _warn(self, code: str, message: str) -> None:
        if (self._block_id, message) not in self._warned:
            self._warned.add((self._block_id, message))
            self._report(code, message, block_id=self._block_id)

    def front_matter(self, body: str, *, is_trusted: bool) -> str:
        body = writable_text(body, self._warn)
        written = fence_front_matter(body, is_trusted=is_trusted)
        if written is None:
            self._warn("unsafe-front-matter", "the front matter could be read as markup, so it became a code block")
        return written or fenced(body, "yaml")

    def add_blocks(self, container: _Container, blocks: Iterable[Block]) -> None:
        for kind, run in sibling_runs(blocks):
            if kind is None:
                for block in run:
                    self._add_lifted(container, block, self._add_own(container, block, PARAGRAPH))
            elif kind == "Blockquote":
                container.add(self._quote(run))
            else:
                self._add_list(container, run, kind == "Ordered")

    def _add_own(self, container: _Container, block: Block, place: Place) -> tuple[Block, ...]:
        """Write a block itself, and return the children that are still to be written."""
        self._block_id = block.id
        if self._drops_left_alignment and block.props.get("textAlignment") == "left":
            self._warn("dropped-prop", "Markdown has no place for the textAlignment left")
            block = attrs.evolve(
                block, props={name: each for name, each in block.props.items() if name != "textAlignment"}
            )
        if encode := self._profile.block_encoders.get(block.type):
            context = _Context(self, block)
            written = try_encoder(lambda: encode(block, context), block.type, self._warn)
            self._block_id = block.id
            if written is not None:
                container.add(writable_text(written.strip("\n"), self._warn))
                return () if context.took_children else block.children
        if block.type in _WITH_BODY and self.inline.dialect.has(block.type):
            container.add(_WITH_BODY[block.type](self, block))
            return ()
        if around := self._around_children(block):
            container.add(writable_text(around[0], self._warn))
            self.add_blocks(container, block.children)
            container.add(writable_text(around[1], self._warn))
            return ()
        container.add(writable_text(self._rules.write(block, place), self._warn))
        return block.children

    def _footnote(self, block: Block) -> str:
        self._rules.warn_of_props(block, ("label",))
        label, text = self.inline.footnote_label(block.props["label"]), self._text(block, PARAGRAPH)
        return footnotes.spell_note(label, text, self.children(block))

    def _callout(self, block: Block) -> str:
        self._rules.warn_of_props(block, ("kind", "fold", "syntax"))
        props = dict(block.props)
        if not callouts.KIND.fullmatch(props["kind"]) or props["kind"] != props["kind"].lower():
            self._warn("dropped-prop", f"a callout's kind is one word in small letters, not {props['kind'][:60]!r}")
            props["kind"] = props["kind"].lower() if callouts.KIND.fullmatch(props["kind"].lower()) else "note"
        written, is_own_syntax = callouts.spell_callout(props, self._text(block, CELL), self.children(block))
        if not is_own_syntax:
            self._block_id = block.id
            self._warn("dropped-prop", f"this callout does not fit the syntax {props['syntax']}")
        return written

    def _text(self, block: Block, place: Place) -> str:
        return self.inline.write(block.content, place) if isinstance(block.content, tuple) else ""

    def children(self, block: Block) -> str:
        """Return the Markdown of a block's children."""
        container = _Container()
        self.add_blocks(container, block.children)
        return container.text()

    def _around_children(self, block: Block) -> tuple[str, str] | None:
        """Return the HTML before and after a block's children, if its element holds those."""
        if self._html and block.type == "toggle" and self.inline.dialect.has("toggle"):
            html = self._html.block(block)
            return (toggles.opener_of(html), toggles.CLOSER) if html.endswith(toggles.CLOSER) else (html, "")
        return self._html.around_children(block) if self._html else None

    def _add_lifted(self, container: _Container, parent: Block, children: tuple[Block, ...]) -> None:
        if children:
            self._warn_of_lifting(parent)
            self.add_blocks(container, children)

    def _warn_of_lifting(self, parent: Block) -> None:
        self._block_id = parent.id
        self._warn("lifted-children", "Markdown nests blocks only in list items, so this block's children follow it")

    def _quote(self, run: list[Block]) -> str:
        container = _Container()
        for are_todos, same in groupby(run, lambda block: block.type == "todo"):
            if are_todos:
                self._add_list(container, list(same), is_ordered=False)
            else:
                for block in same:
                    self._add_quoted(container, block, is_alone=len(run) == 1)
        text = container.text()
        if len(run) == 1 or text[2:5].isupper():  # otherwise it is what stands for a callout with a title and a body
            text = _ALERT.sub("\\1\n", text)
        if self.inline.dialect.has("callout") and (marker := callouts.QUOTE_MARKER.match(text)):
            # Before there were callouts, one of GitHub's alerts was stored as such a quote.
            if marker["kind"].lower() not in callouts.ALERTS:
                return quoted("\\" + text)
            self._block_id = run[0].id
            self._warn("changed-block", f"a quote that begins with [!{marker['kind']}] will read as a callout")
        return quoted(text)

    def _add_quoted(self, container: _Container, block: Block, is_alone: bool) -> None:
        children = block.children
        is_implied = _is_blank(block) and ("listType" in children[0].props if children else is_alone)
        if container.parts or not is_implied:
            children = self._add_own(container, block, PARAGRAPH)
        if not all("listType" in child.props for child in children):
            self._warn_of_lifting(block)
        self.add_blocks(container, children)

    def _add_list(self, container: _Container, run: list[Block], is_ordered: bool) -> None:
        marker = "." if is_ordered else "-"
        if container.marker == marker:
            marker = _OTHER_MARKER[marker]
        start = run[0].props.get("listStart", 1) if is_ordered else 1
        if start < 0:
            self._block_id = run[0].id
            self._warn("dropped-prop", f"a list in Markdown cannot start at {start}, so it starts at 0")
            start = 0
        items = [self._item(block) for block in run]
        lines = [
            _with_marker(f"{min(number, MAX_START)}{marker}" if is_ordered else marker, item)
            for number, item in enumerate(items, start)
        ]
        can_interrupt = start == 1 and items[0].text()[:1] not in ("", "\n")
        gap = "\n\n" if any(item.is_loose for item in items) else "\n"
        container.add(gap.join(lines), marker=marker, can_interrupt=can_interrupt)

    def _has_body(self, block: Block) -> bool:
        return (
            has_body(block, ()) and self.inline.dialect.has(block.type) and (block.type != "toggle" or bool(self._html))
        )

    def _item(self, block: Block) -> _Container:
        container, children = _Container(), block.children
        # A reader supplies the empty paragraph of an item that has nothing in it, or begins with what holds blocks.
        is_implied = not children or _list_kind(children[0]) or (children[1:] and self._has_body(children[0]))
        if not (_is_blank(block) and is_implied):
            children = self._add_own(container, block, ITEM)
            is_text = block.type in ("paragraph", "todo") and block.type not in self._profile.block_encoders
            container.ends_in_text = is_text and self._rules.is_markdown(block)
        has_own_line = bool(container.parts)
        self.add_blocks(container, children)
        if container.parts and not has_own_line:
            container.parts.insert(0, "\n\\" if TASK_BOX.match(container.parts[0]) else "\n")
        return container


_WITH_BODY = {"footnote": _Writer._footnote, "callout": _Writer._callout}
"""The types whose Markdown holds that of their children."""


@attrs.define
class _Context:
    """The `MarkdownContext` that a profile's encoder gets for one block."""

    _writer: _Writer
    _block: Block
    took_children: bool = False

    def inline(self, content: InlineLike) -> str:
        return self._writer.inline.write(inline_content(content), PARAGRAPH)

    def children(self) -> str:
        self.took_children = True
        return self._writer.children(self._block)


def _list_kind(block: Block) -> str | None:
    """Return the kind of list or quote that a block is written in. A todo is always in one."""
    list_type: str | None = block.props.get("listType")
    return list_type or ("Unordered" if block.type == "todo" else None)


def sibling_runs(blocks: Iterable[Block]) -> list[tuple[str | None, list[Block]]]:
    """Split siblings into lists, quotes and other blocks. A todo shares a list with the bullets beside it."""
    found: list[tuple[str | None, list[Block]]] = []
    for list_type, run in list_runs(blocks):
        for kind, same in groupby(run, _list_kind):
            last = found[-1][1][-1] if found and found[-1][0] == kind == "Unordered" else None
            if last and last.props.get("listType") != list_type:
                found[-1][1].extend(same)
            else:
                found.append((kind, list(same)))
    return found


def _is_blank(block: Block) -> bool:
    return block.type == "paragraph" and not block.content and block.props.keys() <= {"listType", "listStart"}


def _with_marker(marker: str, item: _Container) -> str:
    """Put `marker` before an item's first line, and indent the others to match."""
    first, *others = item.text().split("\n")
    indent = " " * (len(marker) + 1)
    return "\n".join([f"{marker} {first}" if first else marker, *[line and indent + line for line in others]])
