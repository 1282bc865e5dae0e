"""Types and props as a caller gives them, put in the terms of BlockNote's schema.

Blocks are read in the block schema's words: a bullet is a paragraph whose `listType` is "Unordered". A caller may say
that, or BlockNote's own "bulletListItem". A change is made to BlockNote's node directly, so what it does not name
stays exactly as it was.
"""

from collections.abc import Mapping
from typing import Any

from prosetree.commands.nested.kinds import attribute_for
from prosetree.schema import Node, NodeType

_LISTED = {"Unordered": "bulletListItem", "Ordered": "numberedListItem", "Blockquote": "quote"}
_RENAMED = {**_LISTED, "todo": "checkListItem", "code-block": "codeBlock", "toggle": "toggleListItem"}


def blocknote_type(name: str) -> str:
    """Return BlockNote's name for a type or a list type of the block schema, and any other name as it is."""
    return _RENAMED.get(name, name) if isinstance(name, str) else name


def type_after(old: Node, type: str | None, props: Mapping[str, Any]) -> str:
    """Return the name of the type that a content node is to have. A `listType` that is given decides it.

    Blocks show some of BlockNote's types as others, such as audio as a file. To name that other type changes nothing.
    """
    import prosetree.conversions.blocknote  # noqa: F401 (before its modules, or two threads can deadlock)
    from prosetree.conversions.blocknote.writer import STAND_INS

    list_type = "Group" if type == "Group" else props.get("listType", "")
    if list_type in _LISTED and type in (None, "paragraph"):
        name = _LISTED[list_type]
    elif type not in (None, "Group"):
        name = blocknote_type(str(type))
    else:
        name = "paragraph" if list_type != "" and old.type.name in _LISTED.values() else old.type.name
    was_read = _note_name() in props and STAND_INS.get(old.type.name) == name
    return old.type.name if was_read else name


def _note_name() -> str:
    """Return the prop in which a block notes what it cannot show of BlockNote's. Its format is loaded only now."""
    import prosetree.conversions.blocknote  # noqa: F401 (before its modules, or two threads can deadlock)
    from prosetree.conversions.blocknote.originals import PROP

    return PROP


def width_props(props: Mapping[str, Any]) -> dict[str, Any]:
    """Return those props of a table from which the widths of its cells are worked out."""
    return {name: props[name] for name in ("columnWidths", _note_name()) if props.get(name)}


def own_props(kind: NodeType, props: Mapping[str, Any]) -> dict[str, Any]:
    """Return props under the names of the attributes of `kind`, less those that its type or only a view holds."""
    own = {}
    for name, value in props.items():
        if name == "listStart" and "start" in kind.attrs:
            own["start"] = value
        elif name in kind.attrs or name not in ("listType", "listStart", "open", _note_name()):
            own[name if name in kind.attrs else attribute_for(kind, name) or name] = value
    return own
