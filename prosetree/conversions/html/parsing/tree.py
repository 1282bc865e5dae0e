"""The tree under construction: where a node goes, and how formatting elements outlive the elements around them."""

from prosetree.conversions.html.dom import tags
from prosetree.conversions.html.dom.nodes import Element, HtmlNode
from prosetree.conversions.html.parsing.foreign import plain_tag
from prosetree.conversions.html.parsing.open_elements import SCOPE, OpenElements, is_special
from prosetree.conversions.report import Reporter
from prosetree.limits import current_limits

TABLE_FRAME = tags.ROW_GROUPS | {"table", "tr"}
"""Elements that take nothing but the parts of a table; other content goes in front of the table."""
OPTIONAL_END = tags.TABLE_PARTS | tags.tag_set("dd dt li optgroup option p plaintext rb rp rt rtc")
_FORMATTING_BARRIERS = tags.tag_set("applet caption marquee object td template th")
_MOST_ALIKE = 3
# The standard bounds only identical elements, which lets unclosed <font> tags make a tree of quadratic size.
_MOST_OF_A_TAG = 8


class Tree:
    """The root, the open elements, and the formatting elements that are still in force."""

    def __init__(self, root: Element, report: Reporter) -> None:
        self.open = OpenElements(root)
        self.position = root.start
        """Where the token in hand starts: elements that it closes end here, and those that it implies start here."""
        self._report = report
        self._limits = current_limits()
        self._deepest = self._limits.html_depth
        self._parents: dict[HtmlNode, Element] = {}  # of the elements that are or were open
        self._cell_counts: dict[Element, int] = {}
        self._formatting: list[list[Element]] = [[]]  # one list for each open cell or other barrier

    def insert(self, node: HtmlNode, parent: Element, fits_table: bool = False) -> Element:
        """Add a node to `parent`, and return the element in which it ends up.

        What does not fit in a table, outside its cells, goes in front of the table: the standard's "foster parenting".
        """
        if not fits_table and parent.tag in TABLE_FRAME:
            table = self.open.elements[self.open.innermost("table")]
            parent = self._parents[table]
            parent.children.insert(_last_index(parent.children, table), node)
        else:
            parent.children.append(node)
        return parent

    def push(self, element: Element, fits_table: bool = False) -> None:
        """Insert an element and leave it open."""
        stack = self.open
        if len(stack.elements) > self._deepest:
            self._limits.check("html_depth", len(stack.elements), f"offset {element.start}")
        self._parents[element] = self.insert(element, stack.current, fits_table)
        stack.push(element)
        if element.tag in _FORMATTING_BARRIERS:
            self._formatting.append([])
            if fits_table and element.tag in tags.CELLS:
                self._count_cell(element)

    def _count_cell(self, cell: Element) -> None:
        """Refuse a table with too many cells here already, before the rest of it is parsed."""
        table = self.open.elements[self.open.innermost("table")]
        count = self._cell_counts[table] = self._cell_counts.get(table, 0) + 1
        if count > self._limits.table_cells:
            self._limits.check("table_cells", count, f"offset {cell.start}")

    def close(self, depth: int, end: int | None = None) -> None:
        """Close the element at `depth` and those inside it. `end` is where its end tag ends, if it has one."""
        has_ended_formatting = False
        while len(self.open.elements) > depth:
            element = self.open.pop()
            # By the standard, one tag takes one barrier away at most, and an `object` that is cut short leaves its own.
            if element.tag in _FORMATTING_BARRIERS and not has_ended_formatting:
                is_cut_short = end is None or len(self.open.elements) > depth
                if element.tag in tags.TABLE_PARTS or not is_cut_short:
                    self._formatting.pop()
                    has_ended_formatting = True
            if end is not None and len(self.open.elements) == depth:
                element.end, element.has_end_tag = end, True
                return
            was_implied = element.start == element.end
            element.end = self.position
            if element.tag in OPTIONAL_END or was_implied:
                continue
            if end is None:
                message = f"<{plain_tag(element)}> has no end tag"
                self._report("unclosed-tag", message, start=element.start, end=element.end)
            else:
                self._misnested(element, self.open.elements[depth], end)

    def close_current(self, end: int) -> None:
        """Close the innermost element at its own end tag, which ends at `end`."""
        element = self.open.pop()
        element.end, element.has_end_tag = end, True
        if element.tag in _FORMATTING_BARRIERS:
            self._formatting.pop()

    def remove(self, element: Element) -> None:
        """Take an element off the stack, and leave those inside it open."""
        depth = self.open.depth_of[element]
        self.open.replace_from(depth, self.open.elements[depth + 1 :])
        element.end = self.position

    def push_formatting(self, element: Element) -> None:
        """Open a formatting element, which stays in force until its own end tag. The oldest of too many lapses."""
        active = self._formatting[-1]
        if len(active) >= _MOST_ALIKE:
            same_tag = [other for other in active if other.tag == element.tag]
            alike = [other for other in same_tag if other.attrs == element.attrs]
            if len(alike) >= _MOST_ALIKE:
                active.remove(alike[0])
            elif len(same_tag) >= _MOST_OF_A_TAG:
                active.remove(same_tag[0])
        self.push(element)
        active.append(element)

    def active_formatting(self, tag: str) -> Element | None:
        """Return the latest formatting element with `tag` that is still in force."""
        for element in reversed(self._formatting[-1]):
            if element.tag == tag:
                return element
        return None

    def forget_formatting(self, element: Element) -> None:
        """Take a formatting element out of force, and off the stack if it is open."""
        if element in self._formatting[-1]:
            self._formatting[-1].remove(element)
        if element in self.open.depth_of:
            self.remove(element)

    def reopen_formatting(self) -> None:
        """Open a copy of each formatting element that is in force but was closed by the end of another."""
        active = self._formatting[-1]
        first = len(active)
        while first and active[first - 1] not in self.open.depth_of:
            first -= 1
        while first < len(active):
            active[first] = self._copy(active[first])
            self.push(active[first])
            first += 1

    def close_formatting(self, tag: str, end: int | None) -> bool:
        """End the formatting element `tag`, and return whether there was any to end.

        This is the standard's adoption agency algorithm. The hard case is a block that is still open inside the
        element: in `<b>1<p>2</b>3</p>`, the `</b>` must not end the paragraph. So the block moves out of the formatting
        element, and a copy of that goes around what the block holds so far: `<b>1</b><p><b>2</b>3</p>`. The copy is
        then the element to end, and the step is repeated for the next block inside it, at most eight times.
        """
        active, current = self._formatting[-1], self.open.current
        if current.tag == tag and end is not None and active and active[-1] is current:  # nothing is misnested
            self.close_current(end)
            active.pop()
            return True
        if current.tag == tag and current not in active:
            self.close(len(self.open.elements) - 1, end)
            return True
        for attempt in range(8):
            element = self.active_formatting(tag)
            if element is None:
                return attempt > 0
            depth = self.open.depth_of.get(element)
            if depth is None:
                active.remove(element)
                break
            if depth < self.open.innermost(SCOPE):
                return False
            block = next(filter(is_special, self.open.elements[depth + 1 :]), None)
            if block is None:
                self.close(depth, end)
                active.remove(element)
                break
            if not attempt:
                self._misnested(block, element, end)
            self._move_out(block, element)
        return True

    def _move_out(self, block: Element, formatting: Element) -> None:
        """Move `block` out of `formatting`, and put a copy of that around the block's content."""
        active, stack = self._formatting[-1], self.open.elements
        depth, block_depth = self.open.depth_of[formatting], self.open.depth_of[block]
        siblings = self._parents[block].children
        del siblings[_last_index(siblings, block)]
        moved = [block]
        for distance, between in enumerate(reversed(stack[depth + 1 : block_depth])):
            between.end = block.start
            if between in active and distance >= _MOST_ALIKE:
                active.remove(between)
            elif between in active:
                copy = active[active.index(between)] = self._copy(between)
                self._parents[moved[0]] = self.insert(moved[0], copy)
                moved.insert(0, copy)
        self._parents[moved[0]] = self.insert(moved[0], stack[depth - 1])
        inner = self._copy(formatting)
        inner.children, block.children = block.children, []
        self._parents.update(dict.fromkeys(inner.children, inner))
        self._parents[inner] = self.insert(inner, block)
        formatting.end = block.start
        active.insert(active.index(moved[-2] if len(moved) > 1 else formatting) + 1, inner)
        active.remove(formatting)
        self.open.replace_from(depth, [*moved, inner, *stack[block_depth + 1 :]])

    def _copy(self, element: Element) -> Element:
        return Element(element.tag, element.attrs, [], self.position, self.position)

    def _misnested(self, inner: Element, outer: Element, end: int | None) -> None:
        message = f"<{plain_tag(outer)}> ends while <{plain_tag(inner)}> inside it is still open"
        self._report("misnested-tag", message, start=self.position, end=end or self.position)


def _last_index(nodes: list[HtmlNode], node: HtmlNode) -> int:
    index = len(nodes) - 1
    while nodes[index] is not node:
        index -= 1
    return index
