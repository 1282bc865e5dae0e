"""Looking for marks in a whole tree. It is apart from `summary` so that it can be compiled."""

from prosetree.compiled.guard import check_stack
from prosetree.schema.fragment.fragment import Fragment


def has_marks_named(content: Fragment, names: tuple[str, ...]) -> bool:
    """Tell whether a node at any depth in `content` has a mark with one of these names.

    This is a summary written out by hand, because every export asks it of a whole document.
    """
    check_stack()
    if content._height:
        for part in content._items:
            facts = part._facts()
            if names not in facts:
                facts[names] = has_marks_named(part, names)
            if facts[names]:
                return True
        return False
    for child in content._items:
        for mark in child._marks:
            if mark.type.name in names:
                return True
        inner = child._content
        if inner._items and has_marks_named(inner, names):
            return True
    return False
