"""From a range and a slice to a step that the schema accepts."""

from prosetree.errors import TransformError
from prosetree.limits import with_stack
from prosetree.schema import Node, ResolvedPos, Slice
from prosetree.transform.fitting.cursor import Cursor
from prosetree.transform.fitting.ending import finish_step
from prosetree.transform.fitting.output import Output
from prosetree.transform.fitting.rules import next_move
from prosetree.transform.positions import resolve_range
from prosetree.transform.replace_steps import ReplaceStep
from prosetree.transform.step import Step


@with_stack
def replace_step(doc: Node, from_: int, to: int | None = None, slice: Slice | None = None) -> Step | None:
    """Return a step that replaces a range with as much of `slice` as can be made to fit.

    Return None if there is nothing to do, or no way to do it.
    """
    start, end = resolve_range(doc, from_, from_ if to is None else to)
    slice = Slice.empty if slice is None else slice
    check_open_depths(slice)
    return fitted_step(start, end, slice)


def fitted_step(start: ResolvedPos, end: ResolvedPos, slice: Slice) -> Step | None:
    """Do `replace_step` for a range and a slice that have been checked."""
    if start.pos == end.pos and not slice.size:
        return None
    if needs_no_fitting(start, end, slice):
        return ReplaceStep(start.pos, end.pos, slice)
    output = Output(start)
    if slice.size > 0:
        cursor: Cursor | None = Cursor.at_start_of(slice, start.doc)
        while cursor is not None:
            tokens, cursor = next_move(cursor, output.host)
            output.write(tokens)
    return finish_step(output, start, end)


def needs_no_fitting(start: ResolvedPos, end: ResolvedPos, slice: Slice) -> bool:
    """Tell whether `slice` is whole nodes, and the range lies in one parent that takes them in its place."""
    if slice.open_start or slice.open_end or not start.same_parent(end):
        return False
    return start.parent.can_replace(start.index(), end.index(), slice.content)


def check_open_depths(slice: Slice) -> None:
    """Raise a `TransformError` if `slice` claims to be open deeper than its content goes."""
    most = Slice.max_open(slice.content) if slice.open_start or slice.open_end else slice
    if not (0 <= slice.open_start <= most.open_start and 0 <= slice.open_end <= most.open_end):
        raise TransformError(f"{slice!r} can be open to the depths {most.open_start} and {most.open_end} at most")
