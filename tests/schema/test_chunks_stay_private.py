import ast
from pathlib import Path

import prosetree

PACKAGE = Path(prosetree.__file__).parent
CHUNK_NAMES = {"_items", "_height", "_memo", "_facts", "_with_item", "make_chunk", "Chunk"}


def reaches_for_chunks(source):
    """Return each place where code uses a name of the B-tree. A class's own attributes may have any name."""
    if not any(name in source for name in CHUNK_NAMES):
        return []
    found = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Attribute) and node.attr in CHUNK_NAMES and ast.unparse(node.value) != "self":
            found.append(f"{node.lineno}: {ast.unparse(node)}")
        elif isinstance(node, ast.alias) and node.name in CHUNK_NAMES:
            found.append(f"{node.lineno}: import {node.name}")
    return found


def test_the_check_sees_a_chunk_being_reached():
    assert reaches_for_chunks("node.content._items[0]; self._items") == ["1: node.content._items"]
    assert reaches_for_chunks("from x import Chunk") == ["1: import Chunk"]


def test_only_the_schema_package_knows_the_chunks_of_a_fragment():
    outside = [path for path in PACKAGE.rglob("*.py") if not path.is_relative_to(PACKAGE / "schema")]
    assert len(outside) > 100
    found = {str(path.relative_to(PACKAGE)): reaches_for_chunks(path.read_text(encoding="utf-8")) for path in outside}
    assert {path: places for path, places in found.items() if places} == {}
