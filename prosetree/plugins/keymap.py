"""Binding commands to keys."""

import logging
import re
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache, partial
from typing import Any

from prosetree.errors import PluginError, brief
from prosetree.plugins.key_names import closest_key, is_real_key
from prosetree.state import Plugin, PluginKey, Props, Transaction
from prosetree.state.checks import warn_of_async

_MODIFIERS = {
    **dict.fromkeys(("mod", "ctrl", "control", "cmd", "meta"), "Mod"),
    **dict.fromkeys(("alt", "option"), "Alt"),
    "shift": "Shift",
}
_NAMES = {
    **{name.lower(): name for name in ("PageUp", "PageDown")},
    **{prefix + way.lower(): f"Arrow{way}" for way in ("Up", "Down", "Left", "Right") for prefix in ("", "arrow")},
    "space": " ",
    "esc": "Escape",
    "del": "Delete",
    "return": "Enter",
}
_SEPARATOR = re.compile(r"(?<=\w)[-+](?=.)")


def normalize_key(name: str) -> str:
    """Return the one spelling of a key, such as "Mod-Shift-z" for "Shift+Ctrl+Z".

    There is no platform here, so Ctrl, Cmd and Meta are all Mod. A letter's case counts only if it stands alone.
    """
    if not isinstance(name, str) or not name:
        raise PluginError(f'expected the name of a key, such as "Mod-b", not {brief(name)}')
    return _normalized(name)


@lru_cache(maxsize=256)
def _normalized(name: str) -> str:
    *given, key = _SEPARATOR.split(name)
    for modifier in given:
        if modifier.lower() not in _MODIFIERS:
            raise PluginError(f"unknown modifier {modifier!r} in the key {name!r}; expected Mod, Alt or Shift")
    held = {_MODIFIERS[modifier.lower()] for modifier in given}
    if len(key) > 1:
        key = _NAMES.get(key.lower(), key.capitalize())
    elif held:
        key = key.lower()
    return "-".join([*(modifier for modifier in ("Mod", "Alt", "Shift") if modifier in held), key])


def keymap(bindings: Mapping[str, Callable[[Transaction], bool]]) -> Plugin[None]:
    """Return a plugin that runs a command for each key. If the command does not apply, the next plugin gets the key."""
    if not isinstance(bindings, Mapping):
        raise PluginError(f"expected a dict of commands by key, not {brief(bindings)}")
    commands = {normalize_key(name): command for name, command in bindings.items()}
    for name, command in commands.items():
        if not callable(command):
            raise PluginError(f"the key {name!r} must be bound to a command, not {brief(command)}")
        warn_of_async(command, f"the command of the key {name!r}")
    for name in bindings:
        if slip := _slip_in(name):
            logging.getLogger("prosetree").warning(
                "prosetree: no keyboard has the key %r; did you mean %r?", name, slip
            )
    return Plugin(key=PluginKey("keymap"), props=Props(handle_key=partial(_handle_key, commands)))


@lru_cache(maxsize=256)
def _slip_in(name: str) -> str | None:
    """Return the key that was probably meant. This is no error, because a program may bind names of its own."""
    key = _SEPARATOR.split(name)[-1]
    close = None if key.lower() in _NAMES or is_real_key(key) else closest_key(key, ())
    return close and name.removesuffix(key) + close


def check_key(name: str, plugins: Iterable[Plugin[Any]]) -> None:
    """Raise a `PluginError` unless `name` is a real key, or one that a keymap among `plugins` binds."""
    key = _SEPARATOR.split(name)[-1]
    if key.lower() in _NAMES or is_real_key(key):
        return
    handlers = [plugin.props.handle_key for plugin in plugins]
    keymaps = [each.args[0] for each in handlers if isinstance(each, partial) and each.func is _handle_key]
    bound = [_SEPARATOR.split(each)[-1] for commands in keymaps for each in commands]
    if key.capitalize() in bound:
        return
    close = closest_key(key, bound)
    hint = f"did you mean {name.removesuffix(key) + close!r}?" if close else 'expected one such as "Enter" or "Mod-b"'
    raise PluginError(f"unknown key {brief(name)}; {hint}" + ("" if close else ", and `type` takes text"))


def _handle_key(commands: Mapping[str, Callable[[Transaction], bool]], tr: Transaction, key: str) -> bool:
    return key in commands and commands[key](tr)
