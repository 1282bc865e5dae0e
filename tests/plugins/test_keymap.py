import pytest

from prosetree import Editor, PluginError
from prosetree.plugins import InputRule, keymap
from prosetree.state import Plugin, Props, StateField


@pytest.mark.parametrize(
    ("pressed", "seen"),
    [
        ("Shift+Ctrl+Z", "Mod-Shift-z"),
        ("cmd-option-K", "Mod-Alt-k"),
        ("Meta--", "Mod--"),
        ("Ctrl++", "Mod-+"),
        ("-", "-"),
        ("A", "A"),
        ("Space", " "),
        ("Mod-Space", "Mod- "),
        ("ENTER", "Enter"),
        ("shift-left", "Shift-ArrowLeft"),
        ("pagedown", "PageDown"),
        ("f5", "F5"),
    ],
)
def test_a_key_has_one_spelling(pressed, seen):
    keys = []
    Editor(plugins=[Plugin(props=Props(handle_key=lambda _tr, key: keys.append(key)))]).press(pressed)
    assert keys == [seen]


def test_the_first_keymap_whose_command_applies_gets_the_key():
    def typing(text):
        return lambda tr: bool(tr.insert_text(text))

    maps = [{"Ctrl+K": lambda _tr: False}, {"Cmd-k": typing("second")}, {"Mod-k": typing("third")}]
    editor = Editor(plugins=map(keymap, maps))
    assert (editor.press("Mod-k"), editor.press("Mod-j")) == (True, False)
    assert editor.blocks[0].text == "second"


@pytest.mark.parametrize(
    ("bindings", "message"),
    [
        ({"Hyper-a": bool}, "unknown modifier 'Hyper'"),
        ({None: bool}, "expected the name of a key"),
        ({"Mod-a": "undo"}, "'Mod-a' must be bound to a command"),
        ([("Mod-a", bool)], "expected a dict"),
    ],
)
def test_mistakes_are_named(bindings, message):
    with pytest.raises(PluginError, match=message):
        keymap(bindings)


def test_a_misspelt_key_is_logged_and_an_invented_one_is_not(caplog):
    Editor(plugins=[keymap({"Mod-Entr": bool, "Signature": bool, "Ctrl+Up": bool, "F2": bool})])
    assert caplog.messages == ["prosetree: no keyboard has the key 'Mod-Entr'; did you mean 'Mod-Enter'?"]


@pytest.mark.parametrize(
    "make",
    [
        lambda hook: keymap({"Mod-s": hook}),
        lambda hook: Plugin(filter_transaction=hook),
        lambda hook: Plugin(append_transaction=hook),
        lambda hook: Props(handle_paste=hook),
        lambda hook: StateField(bool, hook),
        lambda hook: InputRule("a$", hook),
    ],
)
def test_an_async_hook_is_logged(make, caplog):
    async def hook(*_arguments):
        return False

    make(hook)
    assert "is async, so it will never run" in caplog.text
