"""Blocks to Markdown: lists, quotes and the order of things. What one block looks like is in `block_rules`."""

import re
from collections.abc import Iterable
from itertools import groupby

import attrs

from prosetree.conversions.blocks.model import Block, InlineLike, inline_content, list_runs
from prosetree.conversions.markdown.front_matter import fence_front_matter, split_front_matter
from prosetree.conversions.markdown.profile import MarkdownProfile, profile_or_default, try_encoder
from prosetree.conversions.markdown.write.block_rules import BlockRules, fenced
from prosetree.conversions.markdown.write.escaping import ITEM, PARAGRAPH, TASK_BOX, Place, references
from prosetree.conversions.markdown.write.html_fallback import HtmlFallback
from prosetree.conversions.markdown.write.inline import InlineWriter
from prosetree.conversions.markdown.write.runs import writable
from prosetree.conversions.report import OnWarning, Reporter
from prosetree.conversions.translation import to_blocks
from prosetree.schema import Node
from prosetree.schema.blocks.spec import MAX_START, is_block_schema

_OTHER_MARKER = {"-": "*", ".": ")"}
_ALERT = re.compile(r"\A(\[!(?:NOTE|TIP|IMPORTANT|WARNING|CAUTION)\]) (?=[*_`\[]{0,2}[^\W\d_])", re.IGNORECASE)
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
    writer = _Writer(profile_or_default(profile), html, raw_html, report)
    writer.drops_left_alignment = not is_block_schema(doc.type.schema)
    flow = _Flow()
    if isinstance(front_matter := doc.attrs.get("frontMatter"), str):
        flow.add(writer.front_matter(front_matter, is_trusted=raw_html))
    writer.add_blocks(flow, blocks[:-1] if _ends_in_filler(blocks) else blocks)
    text = flow.text()
    if text.startswith("\ufeff"):  # it would be taken for a byte-order mark
        text = references(text[0]) + text[1:]
    if front_matter is None and split_front_matter(text)[0] is not None:  # only a first line can open front matter
        text = "\n" + text
    return text and text + "\n"


def _ends_in_filler(blocks: list[Block]) -> bool:
    """Tell whether the blocks end in just one empty paragraph, such as an editor keeps for the caret."""
    *before, last = [attrs.evolve(block, id=None) == Block() for block in blocks[-2:]]
    return last and not any(before)


@attrs.define
class _Flow:
    """The Markdown of the blocks of one container: the document, a list item or a quote."""

    parts: list[str] = attrs.Factory(list)
    marker: str = ""
    """The marker of the list that ends the flow, if one does. A list right after it needs the other marker."""
    ends_in_text: bool = False
    """Whether the flow is an item's own line so far, which a nested list can follow without an empty line."""
    is_loose: bool = False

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
    def __init__(self, profile: MarkdownProfile, html: bool, raw_html: bool, report: Reporter) -> None:
        self._profile = profile
        self._report = report
        self.drops_left_alignment = False
        """Tiptap 2 aligns every paragraph "left". That shows nothing, and is not worth writing them all as HTML."""
        self._block_id: str | None = None
        self._warned: set[tuple[str | None, str]] = set()
        self._html = HtmlFallback(profile.html_profile, raw_html, self._warn) if html else None
        self.inline = InlineWriter(profile, self._html, self._warn)
        self._rules = BlockRules(self.inline, self._html, self._warn)

    def _warn(self, code: str, message: str) -> None:
        if (self._block_id, message) not in self._warned:
            self._warned.add((self._block_id, message))
            self._report(code, message, block_id=self._block_id)

    def front_matter(self, body: str, *, is_trusted: bool) -> str:
        body = writable(body, self._warn)
        written = fence_front_matter(body, is_trusted=is_trusted)
        if written is None:
            self._warn("unsafe-front-matter", "the front matter could be read as markup, so it became a code block")
        return written or fenced(body, "yaml")

    def add_blocks(self, flow: _Flow, blocks: Iterable[Block]) -> None:
        for kind, run in _runs(blocks):
            if kind is None:
                for block in run:
                    self._lift(flow, block, self._add_own(flow, block, PARAGRAPH))
            elif kind == "Blockquote":
                flow.add(self._quote(run))
            else:
                self._add_list(flow, run, kind == "Ordered")

    def _add_own(self, flow: _Flow, block: Block, place: Place) -> tuple[Block, ...]:
        """Write a block itself, and return the children that are still to be written."""
        self._block_id = block.id
        if self.drops_left_alignment and block.props.get("textAlignment") == "left":
            self._warn("dropped-prop", "Markdown has no place for the textAlignment left")
            block = attrs.evolve(
                block, props={name: each for name, each in block.props.items() if name != "textAlignment"}
            )
        if encode := self._profile.block_encoders.get(block.type):
            context = _Context(self, block)
            written = try_encoder(lambda: encode(block, context), block.type, self._warn)
            self._block_id = block.id
            if written is not None:
                flow.add(writable(written.strip("\n"), self._warn))
                return () if context.took_children else block.children
        flow.add(writable(self._rules.write(block, place), self._warn))
        return block.children

    def _lift(self, flow: _Flow, parent: Block, children: tuple[Block, ...]) -> None:
        if children:
            self._warn_of_lifting(parent)
            self.add_blocks(flow, children)

    def _warn_of_lifting(self, parent: Block) -> None:
        self._block_id = parent.id
        self._warn("lifted-children", "Markdown nests blocks only in list items, so this block's children follow it")

    def _quote(self, run: list[Block]) -> str:
        flow = _Flow()
        for are_todos, same in groupby(run, lambda block: block.type == "todo"):
            if are_todos:
                self._add_list(flow, list(same), is_ordered=False)
            else:
                for block in same:
                    self._add_quoted(flow, block, is_alone=len(run) == 1)
        lines = _ALERT.sub("\\1\n", flow.text()).split("\n")
        return "\n".join([f"> {line}" if line else ">" for line in lines])

    def _add_quoted(self, flow: _Flow, block: Block, is_alone: bool) -> None:
        children = block.children
        is_implied = _is_blank(block) and ("listType" in children[0].props if children else is_alone)
        if flow.parts or not is_implied:
            children = self._add_own(flow, block, PARAGRAPH)
        if not all("listType" in child.props for child in children):
            self._warn_of_lifting(block)
        self.add_blocks(flow, children)

    def _add_list(self, flow: _Flow, run: list[Block], is_ordered: bool) -> None:
        marker = "." if is_ordered else "-"
        if flow.marker == marker:
            marker = _OTHER_MARKER[marker]
        start = run[0].props.get("listStart", 1) if is_ordered else 1
        if start < 0:
            self._block_id = run[0].id
            self._warn("dropped-prop", f"a list in Markdown cannot start at {start}, so it starts at 0")
            start = 0
        items = [self._item(block) for block in run]
        lines = [
            _hanging(f"{min(number, MAX_START)}{marker}" if is_ordered else marker, item)
            for number, item in enumerate(items, start)
        ]
        can_interrupt = start == 1 and items[0].text()[:1] not in ("", "\n")
        gap = "\n\n" if any(item.is_loose for item in items) else "\n"
        flow.add(gap.join(lines), marker=marker, can_interrupt=can_interrupt)

    def _item(self, block: Block) -> _Flow:
        flow, children = _Flow(), block.children
        # A reader supplies the empty paragraph of an item that has nothing in it, or begins with a list or a quote.
        if not _is_blank(block) or (children and not _container(children[0])):
            children = self._add_own(flow, block, ITEM)
            is_text = block.type in ("paragraph", "todo") and block.type not in self._profile.block_encoders
            flow.ends_in_text = is_text and self._rules.is_markdown(block)
        has_own_line = bool(flow.parts)
        self.add_blocks(flow, children)
        if flow.parts and not has_own_line:
            flow.parts.insert(0, "\n\\" if TASK_BOX.match(flow.parts[0]) else "\n")
        return flow


@attrs.define
class _Context:
    _writer: _Writer
    _block: Block
    took_children: bool = False

    def inline(self, content: InlineLike) -> str:
        return self._writer.inline.write(inline_content(content), PARAGRAPH)

    def children(self) -> str:
        self.took_children = True
        flow = _Flow()
        self._writer.add_blocks(flow, self._block.children)
        return flow.text()


def _container(block: Block) -> str | None:
    """Return the kind of list or quote that a block is written in. A todo is always in one."""
    list_type: str | None = block.props.get("listType")
    return list_type or ("Unordered" if block.type == "todo" else None)


def _runs(blocks: Iterable[Block]) -> list[tuple[str | None, list[Block]]]:
    """Split siblings into lists, quotes and other blocks. A todo shares a list with the bullets beside it."""
    found: list[tuple[str | None, list[Block]]] = []
    for list_type, run in list_runs(blocks):
        for kind, same in groupby(run, _container):
            last = found[-1][1][-1] if found and found[-1][0] == kind == "Unordered" else None
            if last and last.props.get("listType") != list_type:
                found[-1][1].extend(same)
            else:
                found.append((kind, list(same)))
    return found


def _is_blank(block: Block) -> bool:
    return block.type == "paragraph" and not block.content and block.props.keys() <= {"listType", "listStart"}


def _hanging(marker: str, item: _Flow) -> str:
    """Put `marker` before an item's first line, and indent the others to match."""
    first, *others = item.text().split("\n")
    indent = " " * (len(marker) + 1)
    return "\n".join([f"{marker} {first}" if first else marker, *[line and indent + line for line in others]])
