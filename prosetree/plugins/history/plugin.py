"""Undo and redo, which take back one's own changes and leave all others in place.

The history reads this metadata of a transaction:

- "addToHistory": `False` keeps it out. Later undos are mapped over it.
- "historyGroup": transactions that follow each other with the same value are one event, and no other joins them.
- "rebased": it takes back that many steps, applies others' steps, and applies its own again as their mirrors.
"""

from __future__ import annotations

import os
from functools import partial
from typing import NamedTuple

from prosetree.errors import PluginError, brief
from prosetree.plugins.history.timeline import Timeline
from prosetree.state import Bookmark, EditorState, Plugin, PluginKey, Selection, StateField, Transaction
from prosetree.transform import StepMap


class _Options(NamedTuple):
    depth: int
    new_group_delay: float


class _OpenEvent(NamedTuple):
    """What decides whether the next change joins the last event."""

    time: float
    ranges: list[tuple[int, int]]
    group: object


class _History(NamedTuple):
    options: _Options
    done: Timeline = Timeline()
    undone: Timeline = Timeline()
    open_event: _OpenEvent | None = None
    selection_is_current: bool = False
    """Whether the selection is still the one that the last change left."""


class _Travel(NamedTuple):
    """The metadata of an undo or redo: the history and the selection once its first `steps` steps are applied."""

    history: _History
    steps: int
    selection: Bookmark
    forward: bool


_KEY: PluginKey[_History] = PluginKey("history")
_CLOSE = "closeHistory"


def history(*, depth: int = 1000, new_group_delay: float = 0.5) -> Plugin[_History]:
    """Return the plugin that keeps the last `depth` events.

    A change joins the last event if it touches what that changed, and comes within `new_group_delay` seconds.
    """
    if type(depth) is not int or depth < 1:
        raise PluginError(f"the history's depth must be a whole number above 0, not {brief(depth)}")
    if not isinstance(new_group_delay, int | float) or not new_group_delay >= 0:
        raise PluginError(f"the history's new_group_delay must be a number of seconds, not {brief(new_group_delay)}")
    return Plugin(key=_KEY, state=StateField(partial(_start, _Options(depth, new_group_delay)), _apply))


def _start(options: _Options, _state: EditorState) -> _History:
    return _History(options)


def _apply(tr: Transaction, value: _History, _old: EditorState, _new: EditorState) -> _History:
    return _after(tr, value)


def undo(tr: Transaction) -> bool:
    """Take back the last event, if there is one, and restore the selection from before it."""
    return _travel(tr, forward=False)


def redo(tr: Transaction) -> bool:
    """Make the last undone event again, if there is one."""
    return _travel(tr, forward=True)


def undo_depth(state: EditorState) -> int:
    """Return how many events can be undone."""
    return _KEY.get_state(state).done.events if _KEY.get(state) else 0


def redo_depth(state: EditorState) -> int:
    """Return how many events can be redone."""
    return _KEY.get_state(state).undone.events if _KEY.get(state) else 0


def close_history(tr: Transaction) -> Transaction:
    """Keep `tr`, and whatever follows it, from joining the event before it. Return `tr`."""
    return tr.set_meta(_CLOSE, True)


def new_group() -> int:
    """Return a value for "historyGroup" that nothing else has, here or in a process that a state is pickled to."""
    return int.from_bytes(os.urandom(8))


def as_own_event(tr: Transaction) -> Transaction:
    """Keep `tr` apart from the changes before and after it. Return `tr`."""
    return tr.set_meta("historyGroup", new_group())


def is_history_transaction(tr: Transaction) -> bool:
    """Tell whether `tr` is an undo or a redo."""
    return tr.get_meta(_KEY) is not None


def _keeps_steps(state: EditorState) -> bool:
    for plugin in state.plugins:  # noqa: SIM110 (this runs on every keystroke)
        if plugin.rebases:
            return True
    return False


def _travel(tr: Transaction, forward: bool) -> bool:
    if _KEY.get(tr.state) is None:
        return False
    options, done, undone, _, selection_is_current = _after(tr, _KEY.get_state(tr.state))
    source, target = (undone, done) if forward else (done, undone)
    if not source.events:
        return False
    first, selection, keep_steps = len(tr.steps), tr.selection.get_bookmark(), _keeps_steps(tr.state)
    source = source.take_back(tr, keep_steps)
    if len(tr.steps) > first:
        if not selection_is_current and (end := getattr(tr.steps[first], "to", None)) is not None:
            selection = Selection.near(tr.docs[first].resolve(end)).get_bookmark()
        target = target.record(tr, first, selection, options.depth, keep_steps)
    after = _History(options, target, source) if forward else _History(options, source, target)
    tr.set_meta(_KEY, _Travel(after, len(tr.steps), tr.selection.get_bookmark(), forward))
    return True


def _after(tr: Transaction, value: _History) -> _History:
    """Return the history once the steps that `tr` has so far are applied."""
    travel: _Travel | None = tr.get_meta(_KEY)
    first = 0
    if travel:
        value, first = travel.history, travel.steps
    elif tr.get_meta(_CLOSE) and value.open_event and value.open_event.group is None:
        value = value._replace(open_event=None)
    if len(tr.steps) == first:
        return value._replace(selection_is_current=False) if tr.selection_set else value
    cause: Transaction = tr.get_meta("appendedTransaction") or tr
    if cause is not tr and (trip := cause.get_meta(_KEY)):
        return _extend_travel(tr, value, trip.forward)
    if tr.get_meta("addToHistory") is False or cause.get_meta("addToHistory") is False:
        return _pass_over(tr, first, value)

    options, done, _, last, _ = value
    group, maps = cause.get_meta("historyGroup"), tr.mapping.maps
    if group is None:
        group = tr.get_meta("historyGroup")
    if last and cause is not tr and cause.doc_changed and group in (None, last.group):
        selection, ranges, group = None, _mapped_ranges(last.ranges, tr, first), last.group
    elif last and _joins(last, tr, group, options.new_group_delay):
        selection, ranges = None, _last_ranges(maps)
    else:
        selection, ranges = travel.selection if travel else tr.state.selection.get_bookmark(), _last_ranges(maps)
    if selection is None and not done.events:  # a rebase dropped all of the event that was open
        selection = tr.state.selection.get_bookmark()
    done = done.record(tr, first, selection, options.depth, _keeps_steps(tr.state))
    return _History(options, done, _EMPTY, _OpenEvent(tr.time, ranges, group), True)


_EMPTY = Timeline()


def _joins(last: _OpenEvent, tr: Transaction, group: object, delay: float) -> bool:
    if group is not None or last.group is not None:
        return group == last.group
    if tr.time - last.time > delay:
        return False
    for start, end, _, _ in tr.mapping.maps[0]:
        for from_, to in last.ranges:
            if start <= to and from_ <= end:
                return True
    return False


def _extend_travel(tr: Transaction, value: _History, forward: bool) -> _History:
    """Make what a plugin appends to an undo or redo a part of it."""
    options, done, undone, *_ = value
    source, target = (undone, done) if forward else (done, undone)
    source = source.witness(tr.mapping.maps)
    target = target.record(tr, 0, None, options.depth, _keeps_steps(tr.state))
    return _History(options, target, source) if forward else _History(options, source, target)


def _pass_over(tr: Transaction, first: int, value: _History) -> _History:
    options, done, undone, last, selection_is_current = value
    if last:
        last = last._replace(ranges=_mapped_ranges(last.ranges, tr, first))
    if count := tr.get_meta("rebased"):
        done, undone = done.rebase(tr, count), undone.rebase(tr, count)
    else:
        done, undone = done.witness(tr.mapping.maps[first:]), undone.witness(tr.mapping.maps[first:])
    return _History(options, done, undone, last, selection_is_current)


def _last_ranges(maps: list[StepMap]) -> list[tuple[int, int]]:
    """Return where the last step that replaced anything put its content."""
    for step_map in reversed(maps):
        if step_map.ranges:
            return [(start, end) for _, _, start, end in step_map]
    return []


def _mapped_ranges(ranges: list[tuple[int, int]], tr: Transaction, first: int) -> list[tuple[int, int]]:
    mapping = tr.mapping.slice(first)
    mapped = [(mapping.map(start, 1), mapping.map(end, -1)) for start, end in ranges]
    return [(start, end) for start, end in mapped if start <= end]
