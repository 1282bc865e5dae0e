import pytest

from prosetree import Editor, PluginError
from prosetree.plugins import keymap
from prosetree.state import Plugin, Props


@pytest.mark.parametrize(
    ("key", "meant"),
    [("Bakspace", "Backspace"), ("entr", "Enter"), ("Shift-Tba", "Shift-Tab"), ("Ctrl+ArowUp", r"Ctrl\+ArrowUp")],
)
def test_an_unknown_key_raises_and_suggests_the_right_one(key, meant):
    with pytest.raises(PluginError, match=f"unknown key .*; did you mean '{meant}'"):
        Editor().press(key)


def test_text_is_no_key():
    with pytest.raises(PluginError, match="`type` takes text"):
        Editor().press("hello")


@pytest.mark.parametrize(
    "key", ["F5", "f12", "Mod-F24", "Insert", "CapsLock", "Shift", "AudioVolumeUp", "Mod-Alt-q", "Dead", "KeyA", "👍🏽"]
)
def test_a_real_key_without_a_binding_does_nothing(key):
    assert Editor().press(key) is False


def test_a_plugin_may_have_names_of_its_own():
    own = Plugin(props=Props(handle_key=lambda tr, key: key == "Swipe"))
    editor = Editor(plugins=[keymap({"Mod-LongPress": lambda tr: False}), own])
    assert (editor.press("Mod-LongPress"), editor.press("Swipe")) == (False, True)
    with pytest.raises(PluginError, match="did you mean 'Longpress'"):
        editor.press("LongPres")
