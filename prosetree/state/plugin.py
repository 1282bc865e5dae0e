"""Plugins: what adds state and behaviour to an editor."""

from __future__ import annotations

import pkgutil
import sys
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import attrs

from prosetree.arguments import explains_arguments, wrong_argument
from prosetree.errors import PluginError
from prosetree.schema import Slice
from prosetree.schema.values import Immutable
from prosetree.state.checks import check_fields

if TYPE_CHECKING:
    from prosetree.state.decoration import DecorationSet
    from prosetree.state.state import EditorState
    from prosetree.state.transaction import Transaction

if TYPE_CHECKING:  # The default spares a plugin without state an annotation. Python's own has one from 3.13 on.
    import typing_extensions

    _Value = typing_extensions.TypeVar("_Value", default=Any)
else:
    _Value = TypeVar("_Value")


def _calling_module() -> str:
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__") in (__name__, "typing"):
        frame = frame.f_back
    return str(frame.f_globals.get("__name__"))


@attrs.frozen(eq=False)
class PluginKey(Immutable, Generic[_Value]):
    """Stands for a plugin and for the type of its state. An editor has at most one plugin for a key.

    A key equals only itself. One that is a global of the module that made it pickles by reference, as a function does.
    """

    name: str
    _module: str = attrs.field(init=False, repr=False, factory=_calling_module)

    def __attrs_post_init__(self) -> None:
        check_fields(self, str, "name")

    @explains_arguments
    def get(self, state: EditorState) -> Plugin[_Value] | None:
        """Return the plugin of `state` that has this key, if there is one."""
        return next((plugin for plugin in state.plugins if plugin.key is self), None)

    def get_state(self, state: EditorState) -> _Value:
        """Return the plugin's part of `state`, or raise a `PluginError` if there is none."""
        try:
            value: _Value = state._values[self]
        except KeyError:
            late = "keeps no state, or comes later in the list" if self.get(state) else "is not among the plugins"
            raise PluginError(f"the plugin {self.name!r} {late}") from None
        except AttributeError:
            raise wrong_argument("PluginKey.get_state", "state", state, "EditorState") from None
        return value

    def __reduce__(self) -> tuple[Any, ...]:
        for name, value in getattr(sys.modules.get(self._module), "__dict__", {}).items():
            if value is self:
                return pkgutil.resolve_name, (f"{self._module}:{name}",)
        return PluginKey, (self.name,)


@attrs.frozen
class StateField(Generic[_Value]):
    """A plugin's part of the state. Treat its values as immutable: old states stay in use.

    The new state that `init` and `apply` are given has the values of the plugins before this one only.
    """

    init: Callable[[EditorState], _Value]
    apply: Callable[[Transaction, _Value, EditorState, EditorState], _Value]
    """Takes the transaction, the old value, the old state and the new state; returns the new value."""
    to_json: Callable[[_Value], Any] | None = None
    """With this and `from_json`, the value is in the state's JSON, under the name of the plugin's key."""
    from_json: Callable[[Any, EditorState], _Value] | None = None

    def __attrs_post_init__(self) -> None:
        check_fields(self, Callable)


@attrs.frozen(kw_only=True)
class Props:
    """The hooks that an editor calls, in the order of its plugins.

    Each `handle_` hook is a command: it adds to the transaction and returns `True`, or leaves it to the next.
    """

    handle_key: Callable[[Transaction, str], bool] | None = None
    """Takes a key's normalized name, such as "Mod-Shift-z"."""
    handle_text_input: Callable[[Transaction, str], bool] | None = None
    """Takes a typed character that is about to replace the selection."""
    transform_pasted: Callable[[EditorState, Slice], Slice] | None = None
    """Returns what to paste instead; every plugin has its turn before `handle_paste`."""
    handle_paste: Callable[[Transaction, Slice], bool] | None = None
    decorations: Callable[[EditorState], DecorationSet] | None = None
    """Only called when someone asks for the decorations."""

    def __attrs_post_init__(self) -> None:
        check_fields(self, Callable)


@attrs.frozen(kw_only=True, eq=False, repr=False)
class Plugin(Immutable, Generic[_Value]):
    """A bundle of hooks. It holds no state itself, so any number of editors can share it."""

    key: PluginKey[_Value] = attrs.field(factory=lambda: PluginKey("plugin"))
    state: StateField[_Value] | None = None
    props: Props = Props()
    filter_transaction: Callable[[Transaction, EditorState], bool] | None = None
    """Returns whether a transaction may be applied to the state."""
    append_transaction: Callable[[Sequence[Transaction], EditorState, EditorState], Transaction | None] | None = None
    """Takes the transactions that it has not seen, with the states before and after; may return one to follow them."""
    rebases: bool = False
    """Whether the plugin takes back steps and applies them again, so that a history must keep them one by one."""

    def __attrs_post_init__(self) -> None:
        check_fields(self, PluginKey, "key")
        check_fields(self, StateField, "state")
        check_fields(self, Props, "props")
        check_fields(self, Callable, "filter_transaction", "append_transaction")

    def __repr__(self) -> str:
        return f"<Plugin {self.key.name}>"
