"""How a node shows in a notebook. The engine knows no formats, so the top package tells it who writes the HTML."""

from collections.abc import Callable
from typing import Any

_writers: list[Callable[[Any], str | None]] = []


def show_nodes_with(write: Callable[[Any], str | None]) -> None:
    """Set the function that returns a node's HTML, or `None` to leave the node to its `repr`."""
    _writers[:] = [write]


def html_view(node: object) -> str | None:
    """Return what `Node._repr_html_` does."""
    return _writers[0](node) if _writers else None
