"""JSON values that cannot change, for attributes and specs."""

import math
from collections.abc import Mapping
from typing import Any, NoReturn, Self

from prosetree.compiled.guard import check_stack
from prosetree.errors import ContentError, brief
from prosetree.limits import SHALLOW, admit_node_depth, with_stack


class Immutable:
    """A value that never changes, so that a copy of it is the value itself."""

    __slots__ = ()

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self


def _refuse(self: object, *args: object, **kwargs: object) -> NoReturn:
    raise TypeError("this value is immutable; build a changed copy instead")


class FrozenDict(dict[str, Any]):
    """A dict that refuses changes. It compares and serializes as a dict, and `|` and `copy()` give a plain one."""

    __slots__ = ()
    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        # What lies in a nested dict is left out, as a hash recurses on the C stack.
        return hash(frozenset([(key, item) for key, item in self.items() if not isinstance(item, dict)]))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)


class FlatDict(FrozenDict):
    """A frozen dict with no list or dict in it, of which `copy()` is therefore a full copy."""

    __slots__ = ()

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))


class FrozenList(list[Any]):
    """A list that refuses changes."""

    __slots__ = ()
    __setitem__ = __delitem__ = __iadd__ = __imul__ = _refuse
    append = clear = extend = insert = pop = remove = reverse = sort = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(tuple([item for item in self if not isinstance(item, dict | list)]))

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenList, (list(self),)


EMPTY = FlatDict()
SCALARS = frozenset({str, int, bool, type(None)})
_STRING = frozenset({str})


def freeze(value: object, depth: int = 0, *, opaque: bool = False) -> Any:
    """Return an immutable copy of a JSON value. Anything else is a `ContentError`, or with `opaque` kept as it is."""
    if type(value) in SCALARS or type(value) is FlatDict:
        return value
    check_stack()
    if depth > SHALLOW:
        admit_node_depth(depth)
    inner = _freeze_deep if depth == SHALLOW else freeze  # Only a value that nests this deep pays for more stack.
    if type(value) is dict or isinstance(value, Mapping):
        if not _STRING.issuperset(map(type, value)) and not all(isinstance(key, str) for key in value):
            raise ContentError(f"{brief(value)} is not a JSON value: its keys must be strings")
        if SCALARS.issuperset(map(type, value.values())):
            return FlatDict(value)
        return FrozenDict({key: inner(item, depth + 1, opaque=opaque) for key, item in value.items()})
    if isinstance(value, list | tuple):
        return FrozenList([inner(item, depth + 1, opaque=opaque) for item in value])
    if opaque or isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value)):
        return value
    raise ContentError(f"{brief(value)} is not a JSON value")


_freeze_deep = with_stack(freeze)


def thaw(value: Any) -> Any:
    """Return a copy of a JSON value made of plain dicts and lists."""
    if type(value) is FlatDict:
        return value.copy()
    check_stack()
    if isinstance(value, dict):
        copy: Any = dict(value)
    elif isinstance(value, list):
        copy = list(value)
    else:
        return value
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):  # one call a level, not two
        if type(item) not in SCALARS:
            copy[key] = thaw(item)
    return copy


def same_value(left: Any, right: Any) -> bool:
    """Compare two JSON values as JavaScript does, where `true` is not `1`."""
    if left is right:
        return True
    if left != right:
        return False
    if not isinstance(left, dict | list):
        return isinstance(left, bool) is isinstance(right, bool)
    check_stack()
    for key, item in left.items() if isinstance(left, dict) else enumerate(left):
        if item is not right[key] and not same_value(item, right[key]):
            return False
    return True
