"""A whole file: its byte-order mark, line ends and front matter, and the check that the result reads back."""

import re
from collections import Counter

import attrs

from prosetree.alignment import align, gaps
from prosetree.conversions.blocks.model import Block, walk
from prosetree.conversions.decoding import decode_text, has_byte_order_mark
from prosetree.conversions.markdown.front_matter import fence_front_matter, split_front_matter
from prosetree.conversions.markdown.like.codec import Codec, Entry, Parts, agree, ignore
from prosetree.conversions.markdown.like.definitions import Definitions
from prosetree.conversions.markdown.like.merge import Merger
from prosetree.conversions.markdown.like.seams import Joiner, made_plain
from prosetree.conversions.markdown.like.style import Style
from prosetree.conversions.markdown.like.units import Piece, Source, cut
from prosetree.conversions.markdown.profile import MarkdownProfile
from prosetree.conversions.markdown.write.writer import without_caret_line, write_blocks
from prosetree.conversions.report import Reporter
from prosetree.conversions.translation import to_blocks
from prosetree.errors import ProsetreeError
from prosetree.schema import Node

_LINE_END = re.compile(r"(\r\n?|\n)")
_MARKUP = re.compile(r"[<>=\]]")


def write_like(
    doc: Node, like: str | bytes, profile: MarkdownProfile, report: Reporter, *, html: bool, raw_html: bool
) -> str:
    """Return the Markdown of `doc`, spelled as `like` is wherever the content is the same."""
    codec = Codec(doc.type.schema, profile, html=html, raw_html=raw_html)
    blocks = to_blocks(doc, on_warning=report.deliver)
    try:
        source = decode_text(like, Reporter(ignore))
        text = _LINE_END.sub("\n", source)
        old_matter, start = split_front_matter(text)
        parts, codec.env = codec.read_file(text[start:])
    except ProsetreeError as error:
        raise error.within("like") from None
    matter = doc.attrs.get("frontMatter", old_matter)  # a schema that has no place for it cannot have changed it
    head = _front_matter(text[:start], old_matter, matter if isinstance(matter, str) else None, raw_html)
    if head is None:
        report("unsafe-front-matter", "the front matter could be read as markup, so it became a code block")
        head, blocks = "", [Block("code-block", matter, props={"language": "yaml"}), *blocks]
    body = _body(text[start:], parts, blocks, codec, report)
    if bool(head) != bool(start) or (start == len(text) and head and body):
        head, body = head and head.rstrip("\n") + ("\n\n" if body.strip() else "\n"), body.lstrip("\n")
    if not head and text != body and (split_front_matter(body)[0] is not None or body.startswith("\ufeff")):
        head = "\n"  # only a first line can open front matter, or hold a byte-order mark
    return "\ufeff" * has_byte_order_mark(like) + (
        source if head + body == text else _with_line_ends(head + body, source)
    )


def _front_matter(head: str, old: str | None, new: str | None, is_trusted: bool) -> str | None:
    """Return the lines `head`, which hold `old`, with `new` in them; `None` if that cannot be written safely."""
    if new == old or new is None:
        return head if new == old else ""
    if old is not None and fence_front_matter(old, is_trusted=False) is None:
        # The source's own markup stays, as it does anywhere, if the edit is clear of it.
        is_trusted = is_trusted or not _MARKUP.search("".join(set(new.split("\n")) ^ set(old.split("\n"))))
    written = fence_front_matter(new, is_trusted=is_trusted)
    kept = head.replace(f"\n{old}\n", f"\n{new}\n", 1)
    return written and (kept if split_front_matter(kept)[0] == new else written + "\n")


def _with_line_ends(text: str, source: str) -> str:
    """Give each line the end that it has in `source`, and each new line the commonest."""
    found = _LINE_END.split(source)
    old, ends = found[0::2], found[1::2]
    counts = Counter(ends)
    usual = max(counts, key=counts.__getitem__, default="\n")
    if len(counts) < 2:
        return text.replace("\n", usual)
    lines = text.split("\n")
    pairs = align(old, lines)
    pairs += [pair for was, now in gaps(pairs, len(old), len(lines)) for pair in zip(was, now, strict=False)]
    own = {index: ends[origin] for origin, index in pairs if origin < len(ends)}
    result = [line + own.get(index, usual) for index, line in enumerate(lines[:-1])]
    for index in range(1, len(result)):
        if result[index] == "\n" and result[index - 1].endswith("\r"):
            result[index] = "\r"  # the two would be one line end
    return "".join(result) + lines[-1]


def _shape(blocks: list[Block]) -> list[object]:
    return [(depth, block.type, block.props, block.content) for block, depth in walk(blocks)]


def _body(text: str, parts: Parts, blocks: list[Block], codec: Codec, report: Reporter) -> str:
    """Return `text`, which was read as `parts`, changed to mean `blocks`."""
    old = codec.in_document([block for _, read in parts for block in read])
    if _shape(old) == _shape(blocks):
        return text
    if redirected := Definitions(text.split("\n"), codec.env).redirected(old, blocks):
        text = redirected
        parts, codec.env = codec.read_file(text)
    lines = text.split("\n")
    source = cut(text, parts, codec)
    if not source.units:
        source = Source([], "\n")
    if len(without_caret_line(old)) == len(old) or not any(read for _, read in parts):
        blocks = without_caret_line(blocks)
    entries = codec.entries(blocks)
    style = Style().seen_in([token for tokens, _ in parts for token in tokens], lines)
    definitions = Definitions(lines, codec.env)
    pieces = Merger(codec, style, definitions).pieces(source, _reachable(entries, source, codec))
    result, found = _checked(pieces, Joiner(source, style, codec), definitions, codec)
    whole = {(entry.text, entry.losses) for entry in found}
    for entry in entries:
        if (entry.text, entry.losses) not in whole or (entry.start or 0) < 0:  # the writer says what is lost
            write_blocks(entry.blocks, codec.schema, codec.profile, report, html=codec.html, raw_html=codec.raw_html)
    return result


def _reachable(entries: list[Entry], source: Source, codec: Codec) -> list[Entry]:
    """Return the entries to aim at. Pure Markdown loses so much that what is new is taken as it would read back."""
    known = {(entry.text, entry.losses) for unit in source.units for entry in unit.entries}
    codec.expect([entry for entry in entries if (entry.text, entry.losses) not in known])
    result: list[Entry] = []
    for entry in entries:
        may_be_kept = codec.html or (entry.text, entry.losses) in known
        for each in [entry] if may_be_kept and (entry.start or 0) >= 0 else codec.written(entry):
            result.append(_after(result[-1] if result else None, each))
    return result


def _after(before: Entry | None, entry: Entry) -> Entry:
    """Return an item as it reads after `before`, which may not be the entry that it followed in the document."""
    if not entry.is_item:
        return entry
    if before is None or before.kind != entry.kind:
        return attrs.evolve(entry, start=1) if entry.start is None else entry
    has_task = "todo" in (before.blocks[0].type, entry.blocks[0].type)
    return attrs.evolve(entry, start=None) if has_task and entry.kind == "Unordered" else entry  # tasks part no list


def _checked(pieces: list[Piece], joiner: Joiner, definitions: Definitions, codec: Codec) -> tuple[str, list[Entry]]:
    """Return the joined pieces and their reading as a whole. Where that is wrong, they give way to the writer's text.

    The pieces and their seams have been read already, so this finds only what acts at a distance, such as two
    definitions of one label that have changed places. It looks further around a fault each time that it persists.
    """
    reach = 0
    trials: list[tuple[int, str, list[Entry]]] = []
    while True:
        text = joiner.join(pieces)
        parts, env = codec.read_file(text)
        if lost := definitions.lost_from(text, env):
            text = f"{text.rstrip()}\n\n{lost}\n"
            parts, env = codec.read_file(text)
        read = [block for _, blocks in parts for block in blocks]
        found = codec.entries(codec.in_document(read)) if read else []
        owners = [index for index, piece in enumerate(pieces) for _ in piece.entries] or [0]
        faults = _faults(found, [entry for piece in pieces for entry in piece.entries])
        trials.append((len(faults), text, found))
        if not faults or all(piece.is_plain for piece in pieces):
            # A fault that the writer's own text has too is no reason to give up the source's.
            return min(trials, key=lambda trial: trial[0])[1:]
        codec.adopt(env)
        near = _near({owners[min(fault, len(owners) - 1)] for fault in faults}, reach, len(pieces))
        chosen = {pieces[index] for index in near if not pieces[index].is_plain and (reach or pieces[index].entries)}
        pieces = made_plain(pieces, chosen, codec)
        reach = 4 * reach or 1


def _faults(found: list[Entry], wanted: list[Entry]) -> list[int]:
    """Return the index of each wanted entry that was not found. Of a stretch that is missing, that is the first."""
    if agree(found, wanted) and [entry.start for entry in found[:1]] == [entry.start for entry in wanted[:1]]:
        return []
    pairs = align([(entry.text, entry.start) for entry in found], [(entry.text, entry.start) for entry in wanted])
    faults = [right for left, right in pairs if not found[left].stands_for(wanted[right])]
    for was, now in gaps(pairs, len(found), len(wanted)):
        faults += now if len(was) == len(now) else [now.start]
    return faults


def _near(indexes: set[int], reach: int, length: int) -> set[int]:
    found: set[int] = set()
    done = 0
    for index in sorted(indexes):
        found.update(range(max(index - reach, done), done := min(index + reach + 1, length)))
    return found
