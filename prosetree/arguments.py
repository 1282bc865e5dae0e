"""Saying which argument is wrong, at no cost to a call whose arguments are right.

A function that is given a string for a document fails somewhere inside, with an `AttributeError` or a `TypeError`. Only
then are its arguments held against its annotations. If one does not fit, an `ArgumentError` names it and says what
would do. If all fit, the fault lies elsewhere, as in a caller's callback, and the error passes as it is.

`@explains_arguments` does this for a public function, and `@with_stack` does it too. Where even a wrapper is too dear,
or a wrong value would be kept without failing, the function itself raises `wrong_argument(...)`.
"""

import inspect
import os
import sys
from collections import ChainMap, defaultdict
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import wraps
from types import NoneType, UnionType
from typing import Any, ForwardRef, Literal, ParamSpec, TypeVar, Union, get_args, get_origin

from prosetree.errors import ArgumentError, ProsetreeError, brief

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

_PRESETS = {
    "tiptap": "tiptap_schema()",
    "blocknote": "blocknote_schema()",
    "basic": "basic_schema()",
    "blocks": "block_schema()",
}
_HELD_AS = {"Node": "doc", "Schema": "schema", "EditorState": "state", "Selection": "selection", "Mapping": "mapping"}
"""For each of these classes, the attribute in which an editor, a state or a transaction has one."""
_ENGINE = ("prosetree.schema", "prosetree.transform", "prosetree.state")


def explains_arguments(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Mark a public function, so that it raises an `ArgumentError` where an argument of the wrong type made it fail."""

    @wraps(function)
    def call(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        try:
            return function(*args, **kwargs)
        except (AttributeError, TypeError) as error:
            blame_arguments(error, function, args, kwargs)
            raise

    return call


def blame_arguments(
    error: Exception, function: Callable[..., Any], args: Iterable[Any], kwargs: Mapping[str, Any]
) -> None:
    """Raise an `ArgumentError` if one of the arguments of a call that ended in `error` does not fit its annotation."""
    if isinstance(error, ProsetreeError) and not isinstance(error, ArgumentError):
        return
    try:
        signature = inspect.signature(function)
        given = signature.bind(*args, **kwargs).arguments
    except (TypeError, ValueError):
        return  # An argument is missing or unknown, which Python has said well.
    for name, value in given.items():
        parameter = signature.parameters[name]
        if parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            kinds = _alternatives(parameter.annotation, function)
            if not _fits(value, kinds, function):
                called = function.__qualname__.removesuffix(".__init__").removesuffix(".__new__")
                names = dict.fromkeys(_name_of(kind, function) for kind in kinds)
                # The outermost public call has the last word, as that is the one that the caller wrote.
                cause = error.__cause__ if isinstance(error, ArgumentError) else error
                raise wrong_argument(called, name, value, *names) from cause


def wrong_argument(called: str, name: str, value: object, *expected: str) -> ArgumentError:
    """Return the error for the argument `name` of the function `called`. `expected` names the types that would do."""
    hint = next(filter(None, (advice(value, each) for each in expected)), "")
    return ArgumentError(f"{called}(): {name} must be {' or '.join(expected)}, not {described(value)}{hint}")


def described(value: object) -> str:
    """Return a short description of a value that was given in the wrong place."""
    if inspect.isroutine(value):
        return f"the function {getattr(value, '__name__', brief(value))}"
    return brief(value)


def advice(value: object, expected: str) -> str:
    """Return how to get from `value` to the class named `expected`, as the end of a message; or else nothing."""
    way = _way_to(value, expected)
    return f"; {way}" if way else ""


def _way_to(value: object, expected: str) -> str | None:
    held_as, own = _HELD_AS.get(expected), type(value).__name__
    if held_as and not isinstance(value, type) and type(getattr(value, held_as, None)).__name__ == expected:
        return f"pass its .{held_as}"
    if expected == "Step" and isinstance(value, Mapping):
        return "read JSON with Step.from_json(schema, data)"
    if expected == "Transaction" and own in ("Editor", "EditorState"):
        return "run a command with editor.run(command, ...), or pass state.tr"
    if expected == "Schema":
        if isinstance(value, str) and value in _PRESETS:
            return f"pass {_PRESETS[value]}"
        if isinstance(value, Mapping) and "nodes" in value:
            return "make one from this spec with Schema(spec)"
        if inspect.isroutine(value):
            return "call it"
        return "pass its .type.schema" if own == "Node" else None
    if expected == "Node":
        if isinstance(value, os.PathLike):
            return "read the file with loads(path.read_bytes(), format)"
        if isinstance(value, Mapping):
            return 'read JSON with loads(data, "prosemirror", schema=...)'
        if isinstance(value, str | bytes):
            return "read it with loads(data, format)"
        first = value[0] if isinstance(value, list | tuple) and value else value
        if type(first).__name__ in ("Block", "BlockList"):
            return "make a document of blocks with from_blocks(blocks)"
        if isinstance(value, list) and isinstance(first, Mapping):
            return 'read BlockNote\'s JSON with loads(data, "blocknote", schema=...)'
    return None


def _alternatives(annotation: Any, function: Callable[..., Any]) -> list[Any]:
    """Return the members of an annotation's union. One that cannot be worked out is `Any`."""
    if isinstance(annotation, ForwardRef):
        annotation = annotation.__forward_arg__
    if isinstance(annotation, str):
        # Names that are imported for annotations alone are the engine's, or else stand for anything.
        modules = [vars(sys.modules[name]) for name in (function.__module__, *_ENGINE) if name in sys.modules]
        names = ChainMap(*modules, vars(sys.modules["builtins"]), defaultdict(lambda: Any))
        try:
            return _alternatives(eval(annotation, {}, names), function)
        except Exception:
            return [Any]
    if get_origin(annotation) in (Union, UnionType):
        return [kind for member in get_args(annotation) for kind in _alternatives(member, function)]
    if get_origin(annotation) is Literal:
        return [type(each) for each in get_args(annotation)]
    return [NoneType if annotation is None else Any if annotation is inspect.Parameter.empty else annotation]


def _item_kinds(kind: Any, function: Callable[..., Any]) -> list[Any] | None:
    """Return what the items of a list, a sequence or an iterable may be; `None` for any other annotation."""
    origin, parameters = get_origin(kind), [each for each in get_args(kind) if each is not ...]
    is_collection = isinstance(origin, type) and issubclass(origin, Iterable) and len(parameters) == 1
    return _alternatives(parameters[0], function) if is_collection else None


def _fits(value: object, kinds: list[Any], function: Callable[..., Any]) -> bool:
    for kind in kinds:
        with suppress(TypeError):  # `Any`, a type variable or a protocol, which is taken to fit
            if not isinstance(value, (int, float) if kind is float else get_origin(kind) or kind):
                continue
            items = _item_kinds(kind, function)
            if items and isinstance(value, list | tuple | str | bytes | dict):  # an iterator has been used up
                samples = {type(each): each for each in value}.values()
                if not all(_fits(each, items, function) for each in samples):
                    continue
        return True
    return False


def _name_of(kind: Any, function: Callable[..., Any]) -> str:
    if items := _item_kinds(kind, function):
        return f"a list of {' or '.join(_name_of(each, function) for each in items)}"
    origin = get_origin(kind) or kind
    plain: dict[Any, str] = {NoneType: "None", Callable: "a function", Mapping: "a dict"}
    return plain.get(origin) or str(getattr(origin, "__name__", origin))
