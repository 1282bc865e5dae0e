"""The commands that accept and reject suggestions."""

from collections.abc import Iterable

from prosetree.arguments import explains_arguments
from prosetree.conversions.suggestions.resolving import Resolution
from prosetree.errors import ProsetreeError, brief
from prosetree.limits import paused_gc
from prosetree.transform import Transform, diff_steps


@explains_arguments
def accept_suggestions(tr: Transform, ids: Iterable[int | str] | None = None) -> bool:
    """Accept the suggestions with these `ids`, or all of them. Returns whether there were any."""
    return _resolve(tr, Resolution(accepts=True, ids=_checked(ids)))


@explains_arguments
def reject_suggestions(tr: Transform, ids: Iterable[int | str] | None = None) -> bool:
    """Reject the suggestions with these `ids`, or all of them. Returns whether there were any."""
    return _resolve(tr, Resolution(accepts=False, ids=_checked(ids)))


def _checked(ids: object) -> frozenset[object] | None:
    if ids is None:
        return None
    given = list(ids) if isinstance(ids, Iterable) and not isinstance(ids, str | bytes) else None
    if given is None or not all(isinstance(each, int | float | str | None) for each in given):
        raise ProsetreeError(f"ids must be a list of the ids of suggestions, not {brief(ids)}")
    return frozenset(given)


def _resolve(tr: Transform, resolution: Resolution) -> bool:
    with paused_gc():
        steps = diff_steps(tr.doc, resolution.document(tr.doc))
        for step in steps:
            tr.step(step)
    return bool(steps)
