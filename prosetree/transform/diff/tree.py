"""The steps between two documents.

The work goes from the start to the end. All before the current place already equals the new document, and all after it
still equals the old one, so an old position is found by its distance from the end.

Every step must leave a valid document, and the schema may forbid one that small steps would pass through. So each
change is tried in its finest form first, and falls back to a coarser one, at worst to replacing the node.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress

from prosetree.alignment import common_ends
from prosetree.errors import TransformError
from prosetree.limits import with_stack
from prosetree.schema import Fragment, Node, Slice
from prosetree.schema.values import same_value
from prosetree.transform.diff.boundaries import splits_and_joins
from prosetree.transform.diff.inline import mark_steps, text_steps
from prosetree.transform.diff.nesting import Destination, slices_around_run
from prosetree.transform.diff.places import Place, lay_side_by_side, partners_within
from prosetree.transform.draft import Draft
from prosetree.transform.node_steps import AddNodeMarkStep, AttrStep, DocAttrStep, RemoveNodeMarkStep
from prosetree.transform.replace_steps import ReplaceAroundStep, ReplaceStep, markup_step
from prosetree.transform.step import Step


@with_stack
def diff_steps(old: Node, new: Node) -> list[Step]:
    """Return small steps that turn `old` into exactly `new`, under any schema.

    Blocks are matched by their `id` attribute, else by content; text is compared by words; marks and attributes get
    their own steps. A block that stays in order survives a change of the nesting around it, with the positions in it,
    and so does text that is split or joined. Of blocks that change places, those with less text are written again.
    """
    if old.type is not new.type or old.marks != new.marks:
        raise TransformError("only two documents of the same schema can be compared")
    new.check()
    if old == new:
        return []
    places = lay_side_by_side(old, new)
    recut = Draft(old)
    for step in splits_and_joins(*places):
        with suppress(TransformError):
            recut.apply(step)
    differ = _Differ(recut.doc)
    for name, value in _changed_attrs(old, new):
        differ.apply(DocAttrStep(name, value))
    differ.sync_content(*lay_side_by_side(recut.doc, new) if recut.applied else places)
    return [step for step, _ in recut.applied + differ.applied]


def _changed_attrs(old: Node, new: Node) -> list[tuple[str, object]]:
    return [(name, value) for name, value in new.attrs.items() if not same_value(old.attrs[name], value)]


class _Differ(Draft):
    """A document on its way from the old to the new, with the steps so far."""

    def __init__(self, old: Node) -> None:
        super().__init__(old)
        self._old_size = old.content.size

    def current_pos(self, old_pos: int) -> int:
        """Return where a position of the old document is, if the work has not passed it."""
        return self.doc.content.size - (self._old_size - old_pos)

    def node_at(self, pos: int) -> Node:
        """Return the node that starts at `pos`. The document itself starts at -1."""
        node = self.doc if pos < 0 else self.doc.node_at(pos)
        if node is None:
            raise TransformError(f"no node at position {pos}")
        return node

    def apply_all(self, steps: Iterable[Step]) -> None:
        for step in steps:
            self.apply(step)

    def first_that_works(self, *ways: Callable[[], object]) -> None:
        """Call `ways` in turn until one raises no `TransformError`. The steps of those that do are taken back."""
        doc, count = self.doc, len(self.applied)
        for way in ways[:-1]:
            try:
                way()
            except TransformError:
                self.doc = doc
                del self.applied[count:]
            else:
                return
        ways[-1]()

    def sync(self, old: Place, new: Place) -> None:
        """Make an old node equal to its partner."""
        if old.node == new.node:
            return
        pos, end = self.current_pos(old.pos), self.current_pos(old.end)

        def markup_first() -> None:
            self._sync_markup(pos, new.node)
            self.sync_content(old, new)

        def content_first() -> None:
            self.sync_content(old, new)
            self._sync_markup(pos, new.node)

        def whole() -> None:
            self.apply(ReplaceStep(pos, end, Slice(Fragment.from_(new.node))))

        if old.node.type is new.node.type:
            self.first_that_works(markup_first, whole)
        elif old.node.inline_content and new.node.inline_content:
            self.first_that_works(markup_first, content_first, whole)
        else:
            whole()

    def _sync_markup(self, pos: int, new: Node) -> None:
        """Give the node at `pos` the type, attributes and marks of `new`, one by one if the type stays."""
        node = self.node_at(pos)
        if node.type is new.type:
            self.apply_all(AttrStep(pos, name, value) for name, value in _changed_attrs(node, new))
            self.apply_all(RemoveNodeMarkStep(pos, mark) for mark in node.marks if mark not in new.marks)
            self.apply_all(AddNodeMarkStep(pos, mark) for mark in new.marks if mark not in node.marks)
            node = self.node_at(pos)
        if not node.same_markup(new):
            self.apply(markup_step(pos, node, new.copy()))

    def sync_content(self, old: Place, new: Place) -> None:
        """Give an old node the content of its partner."""
        start = self.current_pos(old.pos + 1)
        before, after = old.node.content, new.node.content

        def finely() -> None:
            if old.node.inline_content:
                self.apply_all(text_steps(before, after, start))
                self.apply_all(mark_steps(self.node_at(start - 1).content, after, start))
            else:
                self._sync_blocks(old, new, start)
            if self.doc.slice(start, self.current_pos(old.end - 1)) != Slice(after):
                raise TransformError("small steps do not lead to the new content")

        def coarsely() -> None:
            self.apply(_replace_differing_children(before, after, start))

        if before != after:
            self.first_that_works(finely, coarsely)

    def _sync_blocks(self, old: Place, new: Place, base: int) -> None:
        """Keep each run of siblings that have partners, and rewrite what is between. The content starts at `base`."""
        runs = _adjacent_runs(partners_within(old, new))
        offset = new.pos + 1  # Takes a position in the new document to one in the content of `new`.
        done = 0
        for number, run in enumerate(runs):
            (old_first, new_first), (old_last, new_last) = run[0], run[-1]
            start = self.current_pos(old_first.pos)
            for pair in run:
                self.sync(*pair)
            next_kept = runs[number + 1][0][0].pos if number + 1 < len(runs) else old.end - 1
            destination = Destination(new.node, done, new_first.pos - offset, new_last.end - offset)
            self._place_run(start, self.current_pos(old_last.end), self.current_pos(next_kept), destination, base)
            done = destination.end
        self._overwrite(base + done, self.current_pos(old.end - 1), new.node.slice(done))

    def _place_run(self, start: int, end: int, next_kept: int, destination: Destination, base: int) -> None:
        """Put before the run from `start` to `end` what precedes it in the new document.

        If the run is at the wrong depth for that, the step goes around it, and replaces all up to `next_kept` too.
        """
        from_ = base + destination.done

        def at_same_depth() -> None:
            self._overwrite(from_, start, destination.root.slice(destination.done, destination.start))

        def at_another_depth() -> None:
            for slice in slices_around_run(destination, self.doc.resolve(next_kept), self.doc.resolve(base).depth):
                step = ReplaceAroundStep(from_, next_kept, start, end, slice, destination.start - destination.done)
                if step.apply(self.doc).doc is not None:
                    return self.apply(step)
            raise TransformError("the run cannot be moved to its new depth")

        self.first_that_works(at_same_depth, at_another_depth)

    def _overwrite(self, from_: int, to: int, slice: Slice) -> None:
        """Put `slice` in place of a range, unless that is what the range holds."""
        if self.doc.slice(from_, to) != slice:
            self.apply(ReplaceStep(from_, to, slice))


def _adjacent_runs(pairs: Iterable[tuple[Place, Place]]) -> list[list[tuple[Place, Place]]]:
    """Group pairs of partners into runs that have nothing between them in either document."""
    runs: list[list[tuple[Place, Place]]] = []
    previous_ends = None
    for old, new in pairs:
        if (old.pos, new.pos) != previous_ends:
            runs.append([])
        runs[-1].append((old, new))
        previous_ends = old.end, new.end
    return runs


def _replace_differing_children(old: Fragment, new: Fragment, start: int) -> Step:
    """Return the one step that replaces all children from the first that differs to the last."""
    old_nodes, new_nodes = old.content, new.content
    head, tail = common_ends(old_nodes, new_nodes)
    from_, to = old.cut_by_index(0, head).size, old.cut_by_index(0, len(old_nodes) - tail).size
    return ReplaceStep(start + from_, start + to, Slice(new.cut_by_index(head, len(new_nodes) - tail)))
