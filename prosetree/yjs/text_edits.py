"""The calls that turn shared text into other text.

pycrdt counts offsets in UTF-8 bytes, and applies a wrong one somewhere else without a word. So all offsets here are
in bytes, and are taken from whole strings, which keeps them between characters.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import Any, NamedTuple, TypeAlias

from prosetree.alignment import align, common_ends, gaps
from prosetree.schema import Mark, Node
from prosetree.schema.values import same_value
from prosetree.transform.diff.inline import Edit, split_words
from prosetree.yjs.layout import Formats, checked_text, formats_of, mark_name, to_yjs_value
from prosetree.yjs.mirror import Handle, Run, Text

Call: TypeAlias = tuple[Any, ...]
"""A method of a handle, and its arguments after the transaction."""


class _Span(NamedTuple):
    """A part of a run, by its offsets in characters."""

    start: int
    end: int
    run: int


class _Runs:
    """A text that is cut into runs."""

    def __init__(self, texts: Sequence[str]) -> None:
        self.text = "".join(texts)
        self.starts = [0, *accumulate(map(len, texts))]

    def between(self, start: int, end: int) -> Iterator[_Span]:
        while start < end:
            run = bisect_right(self.starts, start) - 1
            stop = min(end, self.starts[run + 1])
            yield _Span(start, stop, run)
            start = stop


def edit_text(old: Sequence[Text], handles: Sequence[Handle], new: Sequence[Node], removed: list[Run]) -> list[Call]:
    """Return the calls that give the text and the marks of `new` to one `XmlText`, or to several in a row.

    There are several where two people began to type into an empty paragraph at once. All of them are kept.
    The runs from which text is deleted, with none in its place, are added to `removed`.
    """
    return _TextEdit(old, handles, new).calls(removed)


def changed_ranges(old: str, new: str) -> list[Edit]:
    """Return where two texts differ, in characters: the changed words, less what they share at their ends."""
    old_words, new_words = split_words(old), split_words(new)
    old_at, new_at = ([0, *accumulate(map(len, words))] for words in (old_words, new_words))
    start, end = common_ends(old, new)
    if start + end == min(len(old), len(new)):
        # All is one insertion or one deletion, as when someone types.
        ranges = [Edit(0, len(old), 0, len(new))] if old != new else []
        if len(old_words) != len(new_words) and (whole := _whole_words(old_words, new_words, old_at, new_at)):
            return [whole]
    else:
        stretches = gaps(align(old_words, new_words), len(old_words), len(new_words))
        ranges = [Edit(old_at[a.start], old_at[a.stop], new_at[b.start], new_at[b.stop]) for a, b in stretches]
    return [_trimmed(edit, old, new) for edit in ranges]


def _whole_words(old: list[str], new: list[str], old_at: list[int], new_at: list[int]) -> Edit | None:
    """Return the edit, if it is one of whole words: "the tree" less "the " must not keep the t of "the"."""
    start, end = common_ends(old, new)
    if start + end < min(len(old), len(new)):
        return None
    return Edit(old_at[start], old_at[len(old) - end], new_at[start], new_at[len(new) - end])


def _trimmed(edit: Edit, old: str, new: str) -> Edit:
    start, end = common_ends(old[edit.old_start : edit.old_end], new[edit.new_start : edit.new_end])
    return Edit(edit.old_start + start, edit.old_end - end, edit.new_start + start, edit.new_end - end)


class _TextEdit:
    def __init__(self, old: Sequence[Text], handles: Sequence[Handle], new: Sequence[Node]) -> None:
        self._handles = handles
        texts = [text.runs for text in old]
        self._runs = [run for runs in texts for run in runs]
        self._owners = [index for index, runs in enumerate(texts) for _ in runs]
        self._nodes = new
        self._old = _Runs([run.text for run in self._runs])
        self._new = _Runs([node.text_content for node in new])
        # Where each run starts in its own XmlText, in bytes.
        self._offsets = [at for runs in texts for at in _byte_starts(runs)]

    def calls(self, removed: list[Run]) -> list[Call]:
        """Formats go first, since they move no offset. Then the text is changed from its end to its start."""
        edits = changed_ranges(self._old.text, self._new.text)
        calls: list[Call] = []
        old_start = new_start = 0
        for edit in [*edits, Edit(len(self._old.text), 0, 0, 0)]:
            calls += self._reformat(old_start, edit.old_start, new_start - old_start)
            old_start, new_start = edit.old_end, edit.new_end
        for edit in reversed(edits):
            calls += self._replace(edit)
            if edit.new_start == edit.new_end:
                removed += self._runs_between(edit.old_start, edit.old_end)
        return calls

    def _locate(self, span: _Span) -> tuple[Handle, int, int]:
        """Return the `XmlText` that holds a span of the old text, the span's offset in it, and its length."""
        text = self._old.text
        before, inside = text[self._old.starts[span.run] : span.start], text[span.start : span.end]
        return self._handles[self._owners[span.run]], self._offsets[span.run] + _size(before), _size(inside)

    def _reformat(self, start: int, end: int, shift: int) -> Iterator[Call]:
        """Give the old text between two edits the marks that it has in the new, where it stands `shift` further on."""
        for old in self._old.between(start, end):
            for new in self._new.between(old.start + shift, old.end + shift):
                if changes := _format_changes(self._runs[old.run], self._nodes[new.run]):
                    handle, offset, length = self._locate(_Span(new.start - shift, new.end - shift, old.run))
                    yield handle.format, offset, length, iter(changes.items())

    def _replace(self, edit: Edit) -> Iterator[Call]:
        """Replace a range of the old text.

        Yjs orders two insertions at one place by chance. So new text goes after the first character that it replaces,
        not beside the range: then what someone else types before or after the old words stays on that side. A single
        character has no inside. The new text goes before it, since people type after things more often.
        """
        removed = [self._locate(span) for span in self._old.between(edit.old_start, edit.old_end)]
        added = self._insertions(edit)
        if removed and added:
            handle, start, length = removed[0]
            skipped = _size(self._old.text[edit.old_start]) if edit.old_end - edit.old_start > 1 else 0
            offset, grown = start + skipped, sum(_size(text) for text, _ in added)
            later = [(each, at + (grown if each is handle else 0), size) for each, at, size in removed[1:]]
            removed = [(handle, start, skipped), (handle, offset + grown, length - skipped), *later]
        elif added:
            handle, offset = self._after(edit.old_start)
        yield from ((handle.insert, offset, text, iter(formats.items())) for text, formats in added)
        yield from ((each.remove_range, at, size) for each, at, size in reversed(removed) if size)

    def _insertions(self, edit: Edit) -> list[tuple[str, Formats]]:
        """Return the new text of an edit in runs, last first: so each can be inserted at the same offset.

        It takes what the schema does not know, such as a comment or a font size, from the text that it replaces or
        stands in. Nothing else could keep that, since the document does not show it.
        """
        reach = int(edit.old_start == edit.old_end)
        start, end = max(edit.old_start - reach, 0), min(edit.old_end + reach, len(self._old.text))
        around = self._runs_between(start, end)
        is_inside = end - start > reach
        shared = _unknown_formats(around, self._nodes[0]) if is_inside and self._nodes else {}
        return [
            (
                checked_text(self._new.text[span.start : span.end]),
                shared | _formats(self._nodes[span.run].marks, around),
            )
            for span in self._new.between(edit.new_start, edit.new_end)
        ][::-1]

    def _runs_between(self, start: int, end: int) -> list[Run]:
        return [self._runs[span.run] for span in self._old.between(start, end)]

    def _after(self, count: int) -> tuple[Handle, int]:
        """Return the `XmlText` and the offset that follow so many characters of the old text."""
        for span in self._old.between(max(count - 1, 0), max(count, 1)) if self._old.text else ():
            handle, offset, length = self._locate(span)
            return handle, offset + (length if count else 0)
        return self._handles[0], 0


def _size(text: str) -> int:
    return len(text) if text.isascii() else len(text.encode())


def _byte_starts(runs: Sequence[Run]) -> list[int]:
    return [0, *accumulate(_size(run.text) for run in runs)][:-1]


def _format_changes(run: Run, node: Node) -> dict[str, Any]:
    """Return the formats to set on a run, and `None` for those to take off, so that it has the marks of `node`.

    The marks that stay keep their keys, and formats that the schema does not know are left alone.
    """
    if set(run.marks) == set(node.marks):
        return {}
    known = node.type.schema.marks
    kept = {key: mark for key, attrs in run.formats.items() for mark in node.marks if _spells(key, attrs, mark)}
    changes: dict[str, Any] = {key: None for key in run.formats if key not in kept and mark_name(key) in known}
    return changes | _formats([mark for mark in node.marks if mark not in kept.values()], [run])


def _formats(marks: Iterable[Mark], runs: Sequence[Run]) -> Formats:
    """Return the formats of marks, each with the attributes that the schema lacks and that it first has in `runs`."""
    formats: Formats = {}
    for mark in marks:
        for key, attrs in formats_of([mark]).items():
            stored = (
                (old_key, old_attrs)
                for run in runs
                for old_key, old_attrs in run.formats.items()
                if isinstance(old_attrs, dict) and (old_key == key or _spells(old_key, old_attrs, mark))
            )
            stored_key, stored_attrs = next(stored, (key, {}))
            undeclared = {name: value for name, value in stored_attrs.items() if name not in mark.attrs}
            formats[stored_key] = attrs | to_yjs_value(undeclared)
    return formats


def _unknown_formats(runs: Sequence[Run], text: Node) -> Formats:
    """Return the formats that all the runs have, and for which the schema of `text` has no mark."""
    return {
        key: to_yjs_value(attrs)
        for key, attrs in runs[0].formats.items()
        if mark_name(key) not in text.type.schema.marks and all(run.formats.get(key) == attrs for run in runs)
    }


def _spells(key: str, attrs: Any, mark: Mark) -> bool:
    """Tell whether a format stands for a mark, whatever further attributes it has."""
    if mark_name(key) != mark.type.name or not isinstance(attrs, dict):
        return False
    return same_value({name: value for name, value in attrs.items() if name in mark.attrs}, mark.attrs)
