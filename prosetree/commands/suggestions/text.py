"""The changes to a line of text, as suggestions.

Words are compared together with their marks, so making a word bold deletes it and inserts a bold one: the browser
cannot resolve a modification of text. What earlier suggestions delete is not compared, and stays where it is.

A split or a join is the same comparison, of lines that are strung together with a character for each break.
"""

from collections import deque
from collections.abc import Callable, Sequence

from prosetree.commands.suggestions.marker import Marker, Notice, is_faithful
from prosetree.conversions.suggestions.marks import ANCHOR, edge, mark_named
from prosetree.conversions.suggestions.resolving import ACCEPT, REJECT
from prosetree.schema import Fragment, Mark, Node
from prosetree.schema.blocks.definitions import has_caption
from prosetree.transform.diff.inline import Edit, split_words, word_edits

_BREAK = "\u2029"


def tracked_text(marker: Marker, old: Node, new: Node, pos: int) -> Fragment | None:
    """Return the content of the textblock `old`, at `pos`, with suggestions that lead to that of `new`."""
    live = Fragment.from_array(ACCEPT.content(old))
    if live == new.content:
        return old.content

    def by(edits: list[Edit]) -> Fragment | None:
        content = _with_edits(marker, old, new, edits, pos)
        if content is None:
            return None
        tracked = old.copy(content)
        accepted, rejected, original = (
            Fragment.from_array(nodes) for nodes in (ACCEPT.content(tracked), *map(REJECT.content, (tracked, old)))
        )
        return content if accepted == new.content and rejected == original else None

    # Word by word can go wrong where resolving closes up two spaces. Replacing the whole text cannot.
    edits = [_clear_of_space(edit, live, new.content) for edit in word_edits(_tokens(live), _tokens(new.content))]
    by_words = marker.attempt(lambda: by(edits))
    return by_words or marker.attempt(lambda: by([Edit(0, live.size, 0, new.content.size)]))


def _clear_of_space(edit: Edit, old: Fragment, new: Fragment) -> Edit:
    """Return an edit that starts before a space instead of after it, where the browser needs that.

    Its package loses its place in a removal of three or more text nodes that follows a space, if a later one of them
    starts with a space too.
    """

    def has_space_before(old_pos: int, new_pos: int) -> bool:
        character = old.cut(old_pos - 1, old_pos) if old_pos and new_pos else Fragment.empty
        return character.text_between(0, character.size) == " " and character == new.cut(new_pos - 1, new_pos)

    sides = old.cut(edit.old_start, edit.old_end), new.cut(edit.new_start, edit.new_end)
    is_tricky = any(node.text_content.startswith(" ") for side in sides for node in side.content[2:])
    if not is_tricky or not has_space_before(edit.old_start, edit.new_start):
        return edit
    back = int(has_space_before(edit.old_end, edit.new_end))
    return Edit(edit.old_start - 1, edit.old_end - back, edit.new_start - 1, edit.new_end - back)


def _tokens(content: Fragment) -> list[str | Node]:
    tokens: list[str | Node] = []
    for node in content:
        if node.text is None:
            tokens.append(node)
        else:
            tokens += [node.with_text(word) if node.marks else word for word in split_words(node.text)]
    return tokens


def _with_edits(marker: Marker, old: Node, new: Node, edits: list[Edit], pos: int) -> Fragment | None:
    """Make each edit one suggestion. The edits count positions without what is deleted already."""
    waiting = deque(ACCEPT.fates(old))
    result: list[Node] = []

    def take(size: int) -> list[tuple[Node, bool]]:
        taken = []
        while size:
            node, is_gone = waiting.popleft()
            if not is_gone and node.node_size > size:
                waiting.appendleft((node.cut(size), False))
                node = node.cut(0, size)
            size -= 0 if is_gone else node.node_size
            taken.append((node, is_gone))
        return taken

    while waiting and waiting[0][1]:  # This may mark the break before the line, so it stays first.
        result.append(waiting.popleft()[0])
    done = 0
    for edit in edits:
        result += [node for node, _ in take(edit.old_start - done)]
        id, added = marker.new_id(), new.content.cut(edit.new_start, edit.new_end)
        withdrawn = ""
        for node, is_gone in take(edit.old_end - edit.old_start):
            if is_gone:
                result.append(node)
            elif mark_named(node, "insertion"):  # It cannot be marked as both, and was never in the document for good.
                withdrawn += node.text_content or f"[{node.type.name}]"
            elif (deleted := marker.marked([node], marker.mark("deletion", id), new)) is None:
                return None
            else:
                result += deleted
        if (inserted := marker.marked(added, marker.mark("insertion", id), new)) is None:
            return None
        if withdrawn:
            text = added.text_between(0, added.size)
            marker.notices.append(Notice(pos, pos + old.node_size, "", withdrawn, text, is_left_out=False))
        result += inserted
        done = edit.old_end
    return Fragment.from_array([*result, *[node for node, _ in waiting]])


def only_line(block: Node) -> Node | None:
    """Return the textblock that is all of a block, such as the paragraph of a list item."""
    while not block.inline_content:
        if block.child_count != 1 or block.type.spec.get("isolating"):
            return None
        block = block.child(0)
    return block


def with_line(block: Node, index: int, change: Callable[[Node], Node | None]) -> Node | None:
    """Return a block with its first textblock changed, for the `index` 0, or its last, for -1."""
    if mark_named(block, "insertion") or mark_named(block, "deletion"):  # The line may go with the block.
        return None
    if block.inline_content:
        return change(block)
    if not block.child_count:
        return None
    place = index % block.child_count
    child = with_line(block.child(place), index, change)
    return None if child is None else block.copy(block.content.replace_child(place, child))


def anchored(block: Node, index: int, mark: Mark) -> Node | None:
    """Return a block that has `mark` at its start, for the `index` 0, or at its end, for -1."""
    if (outermost := edge(block, index)) is not None and mark in outermost.marks:
        return block
    anchor = block.type.schema.text(ANCHOR, [mark])

    def add(line: Node) -> Node | None:
        content = line.content.add_to_end(anchor) if index else line.content.add_to_start(anchor)
        return line.copy(content) if line.type.valid_content(content) else None

    return with_line(block, index, add)


def marked_throughout(marker: Marker, block: Node, mark: Mark) -> Node | None:
    """Return a block with `mark` on all its text, and so on the breaks in it, if it has nothing but text."""
    if has_caption(block.type):  # A mark on the caption would not show that the picture comes or goes.
        return None
    if block.inline_content:
        content = marker.marked(block, mark, block)
        return None if content is None else anchored(block.copy(Fragment.from_array(content)), 0, mark)
    children = [marked_throughout(marker, child, mark) for child in block]
    if not children or any(child is None for child in children):
        return None
    return block.copy(Fragment.from_array([child for child in children if child is not None]))


def split_or_joined(
    marker: Marker, old: Sequence[Node], new: Sequence[Node], first: Callable[[int], Node | None], pos: int
) -> list[Node] | None:
    """Return one line with the suggestion to split it into several, or several with the suggestion to join them.

    `first` makes the first block of the result, without its text, given the id of the suggestion for its break.
    """
    old_line, new_line = _strung_together(old), _strung_together(new)
    content = None if old_line is None or new_line is None else tracked_text(marker, old_line, new_line, pos)
    if content is None:
        return None
    lines: list[list[Node]] = [[]]
    breaks: list[Mark | None] = []
    for node in content:
        for number, text in enumerate([None] if node.text is None else node.text.split(_BREAK)):
            if number:
                lines.append([])
                breaks.append(mark_named(node, "insertion") or mark_named(node, "deletion"))
            if text != "":
                lines[-1].append(node if text is None else node.with_text(text))
    others = max(old, new, key=len)[1:]
    if len(breaks) != len(others) or breaks[0] is None or (opening := first(breaks[0].attrs["id"])) is None:
        return None
    shells = [opening, *others]
    blocks = []
    for shell, line, before, after in zip(shells, lines, [None, *breaks], [*breaks, None], strict=True):
        block = with_line(shell, 0, lambda textblock: _holding(textblock, line))  # noqa: B023
        for index, mark in ((0, before), (-1, after)):
            block = anchored(block, index, mark) if block is not None and mark else block
        if block is None:
            return None
        blocks.append(block)
    return blocks if is_faithful(blocks, old, new) else None


def _holding(textblock: Node, nodes: list[Node]) -> Node | None:
    content = Fragment.from_array(nodes)
    return textblock.copy(content) if textblock.type.valid_content(content) else None


def _strung_together(blocks: Sequence[Node]) -> Node | None:
    lines = [line for block in blocks if (line := only_line(block)) is not None]
    if len(lines) < len(blocks):
        return None
    separator = lines[0].type.schema.text(_BREAK)
    return lines[0].copy(Fragment.from_array([node for line in lines for node in (separator, *line)][1:]))
