"""Finding the root of a Y.Doc that holds the document."""

from collections.abc import Iterable

import pycrdt

from prosetree.errors import FormatError, brief
from prosetree.schema import Schema
from prosetree.schema.presets.meanings import meanings_of
from prosetree.yjs.layout import checked_text
from prosetree.yjs.updates import YDoc

USUAL_FRAGMENTS = ("default", "prosemirror", "document-store")
"""Where Tiptap, y-prosemirror and BlockNote's guide to collaboration keep the document."""


def default_fragment(schema: Schema) -> str:
    """Return the name of the fragment in which a schema's editor keeps its document, unless it is told another."""
    return "default" if meanings_of(schema).family == "tiptap" else "prosemirror"


def fragment_to_write(ydoc: YDoc, schema: Schema, name: str | None) -> str:
    """Return `name`, or else the name of the one fragment that has content, or else the usual one."""
    if isinstance(name, str):
        return checked_text(name)
    if name is not None:
        raise FormatError(f"the name of a fragment must be a string, not {brief(name)}")
    roots = dict(ydoc.items())
    filled = filled_fragments(ydoc, roots)
    if len(filled) > 1:
        raise FormatError(f"several fragments of the Y.Doc have content; name one of {_listed(filled)} as the fragment")
    emptied = [key for key in (default_fragment(schema), *USUAL_FRAGMENTS) if key in roots]
    return [*filled, *emptied, default_fragment(schema)][0]


def main_fragment(ydoc: YDoc, schema: Schema, name: str | None) -> str:
    """Like `fragment_to_write`, but of several with content it takes the usual one, as of a body beside a title."""
    usual = default_fragment(schema)
    return usual if name is None and filled_fragments(ydoc, [usual]) else fragment_to_write(ydoc, schema, name)


def filled_fragments(ydoc: YDoc, names: Iterable[str]) -> list[str]:
    """Return those of the names that are fragments with content."""
    roots = dict(ydoc.items())
    there = [name for name in names if name in roots and isinstance(roots[name], pycrdt.XmlFragment | None)]
    return _with_content(ydoc, there)


def fragment_to_read(ydoc: YDoc, schema: Schema, name: str | None) -> str:
    """Like `fragment_to_write`, but the fragment must be there, unless the Y.Doc is still blank."""
    roots = dict(ydoc.items())
    found = fragment_to_write(ydoc, schema, name)
    if found in roots:
        # A map that is taken for a fragment looks like an empty one.
        looks_empty = roots[found] is None and not open_fragment(ydoc, found).children
        if looks_empty and _copy(ydoc).get(found, type=pycrdt.Map):
            raise FormatError(f"this is no editor's fragment: the root {found!r} of the Y.Doc is a map")
        return found
    if not roots and name is None:
        return found
    lacking = "fragment that holds a document" if name is None else f"fragment {brief(name)}"
    raise FormatError(f"the Y.Doc has no {lacking}; {f'its roots are {_listed(roots)}' if roots else 'it is blank'}")


def open_fragment(ydoc: YDoc, name: str) -> pycrdt.XmlFragment:
    """Return the root of this name, which is made if it is not there."""
    root = dict(ydoc.items()).get(name)
    if root is None:
        root = ydoc.get(name, type=pycrdt.XmlFragment)
    if not isinstance(root, pycrdt.XmlFragment):
        raise FormatError(f"the root {name!r} of the Y.Doc is a {type(root).__name__}, not an XmlFragment")
    return root


def _with_content(ydoc: YDoc, names: list[str]) -> list[str]:
    """Return those of the roots that have XML nodes in them.

    An update does not say what type a root has: the first to ask for it decides. Asking for a map of comments as a
    fragment would spoil it for its owner, so roots of unknown names are tried on a copy.
    """
    if any(name not in USUAL_FRAGMENTS and ydoc[name] is None for name in names):
        ydoc = _copy(ydoc)
    return sorted(name for name in names if _has_nodes(open_fragment(ydoc, name)))


def _has_nodes(root: pycrdt.XmlFragment) -> bool:
    with root.doc.transaction() as transaction:
        return bool(root.integrated.children(transaction._txn))


def _copy(ydoc: YDoc) -> YDoc:
    copy: YDoc = pycrdt.Doc()
    copy.apply_update(ydoc.get_update())
    return copy


def _listed(names: Iterable[str]) -> str:
    return ", ".join(map(brief, sorted(names)[:20]))
