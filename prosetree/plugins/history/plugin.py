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

from prosetree.arguments import explains_arguments
from prosetree.errors import PluginError, brief
from prosetree.plugins.history.grouping import OpenEvent
from prosetree.plugins.history.timeline import Timeline
from prosetree.state import Bookmark, EditorState, Plugin, PluginKey, Selection, StateField, Transaction

_EMPTY = Timeline()


class _Options(NamedTuple):
    depth: int
    new_group_delay: float


class _History(NamedTuple):
    """The plugin's state."""

    options: _Options
    done: Timeline = _EMPTY
    undone: Timeline = _EMPTY
    open_event: OpenEvent | None = None
    selection_is_current: bool = False
    """Whether the selection is still the one that the last change left."""

    def facing(self, forward: bool) -> tuple[Timeline, Timeline]:
        """Return the timeline that an undo, or with `forward` a redo, takes from, and the one that it adds to."""
        return (self.undone, self.done) if forward else (self.done, self.undone)

    def travelled(self, forward: bool, source: Timeline, target: Timeline) -> _History:
        """Return the history with the two timelines that `facing` gave replaced, and no event open."""
        return _History(self.options, target, source) if forward else _History(self.options, source, target)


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


@explains_arguments
def undo(tr: Transaction) -> bool:
    """Take back the last event, if there is one, and restore the selection from before it."""
    return _travel(tr, forward=False)


@explains_arguments
def redo(tr: Transaction) -> bool:
    """Make the last undone event again, if there is one."""
    return _travel(tr, forward=True)


@explains_arguments
def undo_depth(state: EditorState) -> int:
    """Return how many events can be undone."""
    return _KEY.get_state(state).done.depth if _KEY.get(state) else 0


@explains_arguments
def redo_depth(state: EditorState) -> int:
    """Return how many events can be redone."""
    return _KEY.get_state(state).undone.depth if _KEY.get(state) else 0


@explains_arguments
def close_history(tr: Transaction) -> Transaction:
    """Keep `tr`, and whatever follows it, from joining the event before it. Return `tr`."""
    return tr.set_meta(_CLOSE, True)


def new_group() -> int:
    """Return a value for "historyGroup" that nothing else has, here or in a process that a state is pickled to."""
    return int.from_bytes(os.urandom(8))


def as_own_event(tr: Transaction) -> Transaction:
    """Keep `tr` apart from the changes before and after it. Return `tr`."""
    return tr.set_meta("historyGroup", new_group())


@explains_arguments
def is_history_transaction(tr: Transaction) -> bool:
    """Tell whether `tr` is an undo or a redo."""
    return tr.get_meta(_KEY) is not None


def _may_merge(state: EditorState) -> bool:
    """Tell whether the journal may be shortened. A plugin that rebases counts on one entry for each step."""
    for plugin in state.plugins:  # noqa: SIM110 (this runs on every keystroke)
        if plugin.rebases:
            return False
    return True


def _travel(tr: Transaction, forward: bool) -> bool:
    """Take back the last event of one timeline. The steps that do it are a new event of the other."""
    if _KEY.get(tr.state) is None:
        return False
    before = _after(tr, _KEY.get_state(tr.state))
    source, target = before.facing(forward)
    if not source.depth:
        return False
    first, selection, may_merge = len(tr.steps), tr.selection.get_bookmark(), _may_merge(tr.state)
    source = source.take_back(tr, may_merge)
    if len(tr.steps) > first:
        # If the caret has wandered off, coming back should show the change, not the place where the caret was.
        if not before.selection_is_current and (end := getattr(tr.steps[first], "to", None)) is not None:
            selection = Selection.near(tr.docs[first].resolve(end)).get_bookmark()
        target = target.begin_event(selection, before.options.depth).extend_event(tr, first, may_merge)
    after = before.travelled(forward, source, target)
    tr.set_meta(_KEY, _Travel(after, len(tr.steps), tr.selection.get_bookmark(), forward))
    return True


def _after(tr: Transaction, value: _History) -> _History:
    """Return the history once the steps that `tr` has so far are applied.

    The steps of an undo or redo are already accounted for in its metadata. Any others are of one of three kinds: what a
    plugin appended to an undo or redo, what is kept out of the history, and edits.
    """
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
        source, target = value.facing(trip.forward)
        target = target.extend_event(tr, 0, _may_merge(tr.state))
        return value.travelled(trip.forward, source.pass_over(tr.mapping.maps), target)
    if tr.get_meta("addToHistory") is False or cause.get_meta("addToHistory") is False:
        return _after_kept_out(tr, first, value)
    return _after_edit(tr, cause, travel, value)


def _after_edit(tr: Transaction, cause: Transaction, travel: _Travel | None, value: _History) -> _History:
    """Add an edit to the open event or to a new one, and forget what could be redone."""
    options, done, _, last, _ = value
    first, group = travel.steps if travel else 0, cause.get_meta("historyGroup")
    if group is None:
        group = tr.get_meta("historyGroup")
    if last and cause is not tr and cause.doc_changed and group in (None, last.group):
        # What a plugin appends belongs to its cause, and the user is still typing where that was.
        joins, event = True, last.moved(tr, first)._replace(time=tr.time)
    else:
        joins, event = last is not None and last.takes(tr, group, options.new_group_delay), OpenEvent.after(tr, group)
    if not joins or not done.depth:  # A rebase may have dropped all of the event that was open.
        done = done.begin_event(travel.selection if travel else tr.state.selection.get_bookmark(), options.depth)
    return _History(options, done.extend_event(tr, first, _may_merge(tr.state)), _EMPTY, event, True)


def _after_kept_out(tr: Transaction, first: int, value: _History) -> _History:
    """Note steps that are never to be undone in both timelines. The open event stays open."""
    options, done, undone, last, selection_is_current = value
    if count := tr.get_meta("rebased"):
        done, undone = done.rebase(tr, count), undone.rebase(tr, count)
    else:
        done, undone = done.pass_over(tr.mapping.maps[first:]), undone.pass_over(tr.mapping.maps[first:])
    return _History(options, done, undone, last and last.moved(tr, first), selection_is_current)
