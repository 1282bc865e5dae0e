"""The one merge that serves blocks, rows, cells and words."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence, Set
from typing import Any, TypeAlias, TypeVar

from prosetree.transform.diff.alignment import Pairs, gaps, pair_by_turn, rising
from prosetree.transform.diff.matching import Unit, adds_words, match_with_moves, resemble

_Item = TypeVar("_Item")
_OfThree: TypeAlias = Callable[[_Item, _Item, _Item], _Item]


def choose(current: _Item, base: _Item, edited: _Item) -> _Item:
    """Return the edited value if it was edited, and otherwise the current one."""
    return current if edited == base else edited


def merge_values(current: Mapping[str, Any], base: Mapping[str, Any], edited: Mapping[str, Any]) -> dict[str, Any]:
    """Merge props or styles, name by name."""
    values = {name: choose(current.get(name), base.get(name), edited.get(name)) for name in {**current, **edited}}
    return {name: value for name, value in values.items() if value is not None}


def merge_units(
    versions: Sequence[Sequence[_Item]],
    describe: Callable[[_Item], Unit],
    combine: _OfThree[_Item],
    adopt: _OfThree[_Item] = lambda new, _current, _base: new,
) -> list[_Item]:
    """Merge the current, base and edited sequence of items that may have been edited or moved in either."""
    current, base, edited = ([describe(item) for item in version] for version in versions)
    origins = match_with_moves(base, edited)
    unchanged = {index for index, origin in origins.items() if edited[index].content == base[origin].content}
    rewritten = {origin: edited[index] for index, origin in origins.items()}

    def may_merge(ours: Unit, origin: int) -> bool:
        """Tell whether the rewrite's change can be applied without taking what others have written with it."""
        if origin not in rewritten or not resemble(rewritten[origin], base[origin]):
            return not adds_words(base[origin], ours)
        return rewritten[origin].text == base[origin].text or resemble(ours, base[origin])

    pairs = sorted(pair for pair in match_with_moves(base, current).items() if may_merge(current[pair[0]], pair[1]))
    exported = rising(pairs)
    moved = {origin: index for index, origin in set(pairs).difference(exported)}
    return merge_aligned(
        versions, exported, origins, unchanged, combine, adopt, lambda item: describe(item).text, moved, keep_both=True
    )


def merge_aligned(
    versions: Sequence[Sequence[_Item]],
    exported: Pairs,
    origins: Mapping[int, int],
    unchanged: set[int],
    combine: _OfThree[_Item],
    adopt: _OfThree[_Item],
    text_of: Callable[[_Item], Hashable],
    moved: Mapping[int, int],
    keep_both: bool,
) -> list[_Item]:
    """Merge three sequences, given the pairs of current and base items, and the base item of each edited one.

    `combine` merges the three versions of an item. `adopt` fits a new item in, given the current and base versions of
    the item that it replaces or follows. An item that has `moved` since the export stays where it is now.
    Where both sides have changed a stretch, the rewrite's version is taken, after the current one if `keep_both`.
    What both have inserted at one place, going by `text_of`, is taken once.
    """
    current, base, edited = versions
    current_of = {right: left for left, right in exported}
    edited_of = {origin: index for index, origin in origins.items()}
    base_of_moved = {index: origin for origin, index in moved.items()}
    staying = edited_of.keys() - moved.keys()
    intact = {origins[index] for index in unchanged} | moved.keys()

    def kept(lost: range, with_others: bool) -> Iterator[_Item]:
        for index in lost:
            origin = base_of_moved.get(index)
            if origin is not None and origin in edited_of:
                yield combine(current[index], base[origin], edited[edited_of[origin]])
            elif origin is None and with_others:
                yield current[index]

    inserted: defaultdict[int, list[int]] = defaultdict(list)
    previous = -1
    for index in range(len(edited)):
        if index not in origins:
            inserted[previous].append(index)
        elif origins[index] in staying:
            previous = origins[index]
    twins: set[int] = set()

    # What only `current` has comes back, in place of what `base` has there; unless the rewrite has edited that.
    restored: dict[int, list[_Item]] = {}
    late: dict[int, list[_Item]] = {}  # what follows an item that the rewrite replaces, and so its replacement too
    stand_ins = set(moved)
    last_survivor = _running_survivor(len(base), staying)
    for lost, gap in gaps(exported, len(current), len(base)):
        written = [index for index in gap if index not in moved]
        untouched = intact.issuperset(written)
        stand_ins.update(written if untouched else ())
        anchor = written[0] if written and untouched else last_survivor[gap.start]
        after_replacement = not gap and anchor < gap.start - 1
        ours, theirs = list(kept(lost, untouched or keep_both)), inserted[last_survivor[gap.start]]
        (late if after_replacement else restored).setdefault(anchor, []).extend(ours)
        if ours and theirs:
            pairs = pair_by_turn([*map(text_of, ours)], [text_of(edited[index]) for index in theirs])
            if keep_both or pairs == [(index, index) for index in range(max(len(ours), len(theirs)))]:
                twins.update(theirs[index] for _, index in pairs)

    merged = list(restored.get(-1, ()))
    previous = -1
    for index, item in enumerate(edited):
        if index in twins:
            continue
        origin = origins.get(index)
        if origin in staying:
            merged += late.pop(previous, ())
        if origin is None or (origin not in current_of and origin not in stand_ins):
            replaced = previous + 1 if previous + 1 not in edited_of else previous
            model = next((each for each in (replaced, previous, previous + 1) if each in current_of), None)
            merged.append(item if model is None else adopt(item, current[current_of[model]], base[model]))
        elif origin in current_of:
            merged.append(combine(current[current_of[origin]], base[origin], item))
        if origin is not None and origin in staying:
            merged += restored.get(origin, ())
            previous = origin
    return [*merged, *late.get(previous, ())]


def _running_survivor(length: int, surviving: Set[int]) -> list[int]:
    """For each index up to `length`, the last surviving index before it, or -1."""
    found = [-1]
    for index in range(length):
        found.append(index if index in surviving else found[-1])
    return found
