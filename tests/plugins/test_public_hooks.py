import ast
from pathlib import Path

import pytest

from prosetree import plugins

SOURCES = sorted(Path(plugins.__file__).parent.rglob("*.py"))


@pytest.mark.parametrize("source", SOURCES, ids=lambda source: source.name)
def test_a_built_in_plugin_touches_nothing_private_of_a_state_a_transaction_or_a_node(source):
    private = [
        ast.unparse(node)
        for node in ast.walk(ast.parse(source.read_text(encoding="utf-8")))
        if isinstance(node, ast.Attribute) and node.attr.startswith("_") and node.attr not in ("_replace", "_link")
    ]
    assert [access for access in private if not access.startswith("self._")] == []
