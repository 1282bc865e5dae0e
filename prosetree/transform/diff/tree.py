"""The steps between two documents.

The work goes from the start to the end. All before the current place already equals the new document, and all after it
still equals the old one, so an old position is found by its distance from the end.
"""

from collections.abc import Callable, Iterable, Iterator

from prosetree.errors import TransformError
from prosetree.schema import Fragment, Node, ResolvedPos, Slice
from prosetree.schema.values import same_value
from prosetree.transform.diff.alignment import common_ends
from prosetree.transform.diff.inline import mark_steps, text_steps
from prosetree.transform.diff.places import Place, lay_side_by_side, partners_within
from prosetree.transform.node_steps import AddNodeMarkStep, AttrStep, DocAttrStep, RemoveNodeMarkStep
from prosetree.transform.replace_steps import ReplaceAroundStep, ReplaceStep, markup_step
from prosetree.transform.step import Step


def diff_steps(old: Node, new: Node) -> list[Step]:
    """Return small steps that turn `old` into exactly `new`, under any schema.

    Blocks are matched by their `id` attribute, else by content; text is compared by words; marks and attributes get
    their own steps. A block that stays in order survives a change of the nesting around it, with the positions in it.
    """
    if old.type is not new.type or old.marks != new.marks:
        raise TransformError("only two documents of the same schema can be compared")
    new.check()
    if old == new:
        return []
    differ = _Differ(old)
    for name, value in _changed_attrs(old, new):
        differ.apply([DocAttrStep(name, value)])
    differ.sync_content(*lay_side_by_side(old, new))
    return differ.steps


def _changed_attrs(old: Node, new: Node) -> list[tuple[str, object]]:
    return [(name, value) for name, value in new.attrs.items() if not same_value(old.attrs[name], value)]


class _Differ:
    def __init__(self, old: Node) -> None:
        self.doc = old
        self.steps: list[Step] = []
        self._old_size = old.content.size

    def now(self, old_pos: int) -> int:
        """Return where a position of the old document is, if the work has not passed it."""
        return self.doc.content.size - (self._old_size - old_pos)

    def node_at(self, pos: int) -> Node:
        node = self.doc if pos < 0 else self.doc.node_at(pos)
        if node is None:
            raise TransformError(f"no node at position {pos}")
        return node

    def apply(self, steps: Iterable[Step]) -> None:
        for step in steps:
            result = step.apply(self.doc)
            if result.doc is None:
                raise TransformError(result.failed)
            self.doc = result.doc
            self.steps.append(step)

    def first_that_works(self, *ways: Callable[[], object]) -> None:
        """Try ways from the finest to the coarsest. The schema may forbid a document that a fine one passes through."""
        doc, count = self.doc, len(self.steps)
        for way in ways[:-1]:
            try:
                way()
            except TransformError:
                self.doc = doc
                del self.steps[count:]
            else:
                return
        ways[-1]()

    def sync(self, old: Place, new: Place) -> None:
        """Make an old node equal to its partner."""
        if old.node == new.node:
            return
        pos, end = self.now(old.pos), self.now(old.end)

        def markup_first() -> None:
            self._sync_markup(pos, new.node)
            self.sync_content(old, new)

        def content_first() -> None:
            self.sync_content(old, new)
            self._sync_markup(pos, new.node)

        def whole() -> None:
            self.apply([ReplaceStep(pos, end, Slice(Fragment.from_(new.node)))])

        if old.node.type is new.node.type:
            self.first_that_works(markup_first, whole)
        elif old.node.inline_content and new.node.inline_content:
            self.first_that_works(markup_first, content_first, whole)
        else:
            whole()

    def _sync_markup(self, pos: int, new: Node) -> None:
        node = self.node_at(pos)
        if node.type is new.type:
            self.apply(AttrStep(pos, name, value) for name, value in _changed_attrs(node, new))
            self.apply(RemoveNodeMarkStep(pos, mark) for mark in node.marks if mark not in new.marks)
            self.apply(AddNodeMarkStep(pos, mark) for mark in new.marks if mark not in node.marks)
            node = self.node_at(pos)
        if not node.same_markup(new):
            self.apply([markup_step(pos, node, new.copy())])

    def sync_content(self, old: Place, new: Place) -> None:
        start = self.now(old.pos + 1)
        before, after = old.node.content, new.node.content

        def finely() -> None:
            if old.node.inline_content:
                self.apply(text_steps(before, after, start))
                self.apply(mark_steps(self.node_at(start - 1).content, after, start))
            else:
                self._sync_blocks(old, new, start - new.pos - 1)
            if self.node_at(start - 1).content != after:
                raise TransformError("small steps do not lead to the new content")

        def coarsely() -> None:
            self.apply([_replace_differing_children(before, after, start)])

        if before != after:
            self.first_that_works(finely, coarsely)

    def _sync_blocks(self, old: Place, new: Place, shift: int) -> None:
        """Keep each run of siblings that have partners, and rewrite what is between. `shift` places `new` in `doc`."""
        runs: list[list[tuple[Place, Place]]] = []
        for pair in partners_within(old, new):
            if runs and (runs[-1][-1][0].end, runs[-1][-1][1].end) == (pair[0].pos, pair[1].pos):
                runs[-1].append(pair)
            else:
                runs.append([pair])
        done = new.pos + 1
        for number, run in enumerate(runs):
            start = self.now(run[0][0].pos)
            for pair in run:
                self.sync(*pair)
            gap = start, self.now(run[-1][0].end)
            following = self.now(runs[number + 1][0][0].pos if number + 1 < len(runs) else old.end - 1)
            self._place_run(new, shift, (done, run[0][1].pos, run[-1][1].end), gap, following)
            done = run[-1][1].end
        self._bridge(new, shift, done, new.end - 1, self.now(old.end - 1))

    def _bridge(self, new: Place, shift: int, from_: int, to: int, current_to: int) -> None:
        """Put the new document's range in place of all up to `current_to`, which must be as deep as `to`."""
        piece = new.node.slice(from_ - new.pos - 1, to - new.pos - 1)
        if self.doc.slice(from_ + shift, current_to) != piece:
            self.apply([ReplaceStep(from_ + shift, current_to, piece)])

    def _place_run(
        self, new: Place, shift: int, target: tuple[int, int, int], gap: tuple[int, int], following: int
    ) -> None:
        """Give the run at `gap` what precedes it in the new document, moving it to another depth if need be."""
        done, start, _ = target

        def rewrap() -> None:
            outer = self.doc.resolve(new.pos + 1 + shift).depth
            for piece in _rewrappings(new, target, self.doc.resolve(following), outer):
                step = ReplaceAroundStep(done + shift, following, *gap, piece, start - done)
                if step.apply(self.doc).doc is not None:
                    return self.apply([step])
            raise TransformError("the run cannot be moved to its new depth")

        self.first_that_works(lambda: self._bridge(new, shift, done, start, gap[0]), rewrap)


def _rewrappings(new: Place, target: tuple[int, int, int], rest: ResolvedPos, outer: int) -> Iterator[Slice]:
    """Yield slices that open a run's new ancestors, and after it reopen the old ancestors of `rest`.

    The first shares as many ancestors between the two as it can, and each later one fewer. The node that is to
    equal `new` is at depth `outer` of `rest`.
    """
    done, start, end = (pos - new.pos - 1 for pos in target)
    left, right = new.node.resolve(done), new.node.resolve(end)
    rest_depth = rest.depth - outer
    for shared in range(min(right.depth, rest_depth), -1, -1):
        if right.node(shared).type is not rest.node(outer + shared).type and shared:
            continue
        reopened, upcoming = Fragment.empty, Fragment.from_(rest.node_after)
        for depth in range(rest.depth, outer + shared, -1):
            ancestor = rest.node(depth)
            filler = ancestor.type.content_match.fill_before(upcoming) or Fragment.empty
            reopened = upcoming = Fragment.from_(ancestor.copy(filler.append(reopened)))
        base = min(shared, left.shared_depth(end))
        content = left.node(base).content.cut(done - left.start(base), end - left.start(base))
        piece = Slice(_append_at(content, shared - base, reopened), left.depth - base, rest_depth - base)
        yield piece.remove_between(start - done, end - done)


def _append_at(content: Fragment, levels: int, added: Fragment) -> Fragment:
    """Append to the content of the last node `levels` down."""
    if not levels:
        return content.append(added)
    last = content.child(content.child_count - 1)
    return content.replace_child(content.child_count - 1, last.copy(_append_at(last.content, levels - 1, added)))


def _replace_differing_children(old: Fragment, new: Fragment, start: int) -> Step:
    """Return the one step that replaces all children from the first that differs to the last."""
    old_nodes, new_nodes = old.content, new.content
    head, tail = common_ends(old_nodes, new_nodes)
    from_, to = old.cut_by_index(0, head).size, old.cut_by_index(0, len(old_nodes) - tail).size
    return ReplaceStep(start + from_, start + to, Slice(new.cut_by_index(head, len(new_nodes) - tail)))
