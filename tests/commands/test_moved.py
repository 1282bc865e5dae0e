from importlib import import_module

import pytest

from prosetree import commands


@pytest.mark.parametrize(
    ("module", "name"),
    [
        ("blocks", "insert_blocks"),
        ("clipboard", "paste"),
        ("deletion", "delete_backward"),
        ("joining", "merge_blocks"),
        ("lists", "update_group"),
        ("marks", "toggle_mark"),
        ("nesting", "indent_blocks"),
        ("rewrite", "set_content"),
        ("search", "find"),
        ("selection", "BlockSelection"),
        ("update", "update_block"),
        ("writing", "enter"),
    ],
)
def test_a_released_path_gives_the_same_command(module, name):
    assert getattr(import_module(f"prosetree.commands.{module}"), name) is getattr(commands, name)
