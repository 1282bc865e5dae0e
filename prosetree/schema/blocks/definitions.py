"""The definition of each type of the block schema. A new built-in block type is one entry in `BLOCKS`.

A definition is a ProseMirror spec, and a user's is written in the same way. Beyond ProseMirror's keys it may have:

- `"indentable": True`: the block may have a level in the outline.
- `"caption": True`: its text only describes it, so a copy of some of that text is a paragraph and no second block.
- `"body": True`: its children are inside it, as a toggle's are, so Enter in its text goes on in a first child.
- `"urls"`: the attributes that hold an address, each as "link", or as "media" if a page loads it in place. Editor
  markup shows these, and removes any that could run a script.

Everything else follows from the definition. The formats that hold any block need no rule for a new type, and the
others keep its text and warn until they are given one: see "Adding a block type" in docs/architecture.md.
"""

from collections.abc import Mapping
from typing import Any, TypeAlias

from prosetree.schema.types import MarkType, NodeType

Specs: TypeAlias = Mapping[str, Mapping[str, Any]]

LIST_TYPES = ("Ordered", "Unordered", "Blockquote")
"""The values of a group's `listType` other than the plain "Group"."""
ALIGNMENTS = ("left", "center", "right", "justify")
CALLOUT_FOLDS = ("open", "closed")
CALLOUT_SYNTAXES = ("[!KIND]", "[!kind]", "!!!", ":::kind", ":::kind[]", "::: kind")
"""How a callout may be spelled in Markdown, other than as a quote whose marker is in the usual case."""
MAX_START = 999_999_999
MAX_COLSPAN = 1_000
MAX_ROWSPAN = 65_534


def _whole(default: int, low: int, high: int) -> dict[str, Any]:
    return {"default": default, "validate": "number|string", "constraint": {"wholeNumber": [low, high]}}


_TEXT = {"default": "", "validate": "string"}
_LABEL = {"default": "1", "validate": "string"}
_OPTIONAL_TEXT = {"default": None, "validate": "string|null"}
_OPTIONAL_NUMBER = {"default": None, "validate": "number|null"}
_FLAG = {"default": None, "validate": "boolean|null", "constraint": {"oneOf": [True]}}
_ANYTHING = {"default": None}
_ALIGNMENT = {**_OPTIONAL_TEXT, "constraint": {"oneOf": list(ALIGNMENTS)}}
_FOREIGN = {"default": None, "validate": "object|null", "constraint": {"record": True}}

_CAPTIONED = {"content": "inline*", "caption": True}
_SOURCE = {"content": "inline*", "marks": "", "code": True, "defining": True}
_TITLED = {"content": "inline*", "indentable": True, "body": True}
_PICTURE = {"url": _TEXT, "alt": _OPTIONAL_TEXT, "title": _OPTIONAL_TEXT, "width": _OPTIONAL_NUMBER}
_MEDIA = {"url": _TEXT, "name": _OPTIONAL_TEXT, "width": _OPTIONAL_NUMBER, "textAlignment": _ALIGNMENT}
_UNKNOWN = {"name": _TEXT, "data": _ANYTHING}
_CELL = {
    "content": "inline*",
    "isolating": True,
    "attrs": {
        "colspan": _whole(1, 1, MAX_COLSPAN),
        "rowspan": _whole(1, 1, MAX_ROWSPAN),
        "textAlignment": _ALIGNMENT,
        "foreign": _FOREIGN,
    },
}

STRUCTURE: Specs = {
    "doc": {"content": "blockGroup", "attrs": {"frontMatter": _OPTIONAL_TEXT}},
    "blockGroup": {
        "group": "childContainer",
        "content": "blockGroupChild+",
        "attrs": {
            "listType": {"default": "Group", "validate": "string", "constraint": {"oneOf": ["Group", *LIST_TYPES]}},
            "listLevel": {"default": "1", "validate": "string|number"},
            "start": _whole(1, -MAX_START, MAX_START),
        },
    },
    "blockContainer": {
        "group": "blockGroupChild block",
        "content": "blockContent blockGroup?",
        "defining": True,
        "attrs": {
            "id": _OPTIONAL_TEXT,
            "blockColor": _OPTIONAL_TEXT,
            "blockStyle": _OPTIONAL_TEXT,
            "depth": {"default": None, "validate": "string|number|null"},
            "depthChange": {"default": None, "validate": "string|number|null"},
            "indent": _whole(0, 0, 1_000),
            "foreign": _FOREIGN,
        },
    },
}
BLOCKS: Specs = {
    "paragraph": {"content": "inline*", "indentable": True, "attrs": {"textAlignment": _ALIGNMENT}},
    "heading": {"content": "inline*", "attrs": {"level": _whole(2, 1, 6), "textAlignment": _ALIGNMENT}},
    "code-block": {**_SOURCE, "attrs": {"language": _TEXT}},
    "image": {**_CAPTIONED, "urls": {"url": "media"}, "attrs": {**_PICTURE, "textAlignment": _ALIGNMENT}},
    "video": {**_CAPTIONED, "urls": {"url": "media"}, "attrs": _MEDIA},
    "file": {**_CAPTIONED, "urls": {"url": "link"}, "attrs": _MEDIA},
    "embed": {**_CAPTIONED, "urls": {"url": "link"}, "attrs": _MEDIA},
    "divider": {},
    "todo": {
        "content": "inline*",
        "indentable": True,
        "attrs": {"checked": {"default": False, "validate": "boolean"}, "textAlignment": _ALIGNMENT},
    },
    "table": {
        "content": "tableRow+",
        "isolating": True,
        "attrs": {"columnWidths": {"default": None, "validate": "object|null", "constraint": {"listOf": "number"}}},
    },
    "unknown": {**_CAPTIONED, "attrs": _UNKNOWN},
    "math": _SOURCE,
    "toggle": {**_TITLED, "attrs": {"open": {"default": False, "validate": "boolean"}}},
    "callout": {
        **_TITLED,
        "attrs": {
            "kind": {"default": "note", "validate": "string"},
            "fold": {**_OPTIONAL_TEXT, "constraint": {"oneOf": list(CALLOUT_FOLDS)}},
            "syntax": {**_OPTIONAL_TEXT, "constraint": {"oneOf": list(CALLOUT_SYNTAXES)}},
        },
    },
    "footnote": {**_TITLED, "attrs": {"label": _LABEL}},
    "verbatim-block": _SOURCE,
    "comment-block": {"attrs": {"text": _TEXT}},
}
TABLE_PARTS: Specs = {
    "tableRow": {"content": "(tableCell | tableHeader)*"},  # spans from above may cover a whole row
    "tableCell": _CELL,
    "tableHeader": _CELL,
}
INLINE: Specs = {
    "hardBreak": {"linebreakReplacement": True, "selectable": False, "leafText": "\n"},
    "variable": {"atom": True, "attrs": {"name": {"validate": "string"}, "label": _OPTIONAL_TEXT}},
    "inlineImage": {"atom": True, "urls": {"url": "media"}, "attrs": _PICTURE},
    "unknownInline": {"atom": True, "attrs": _UNKNOWN},
    "inlineMath": {"atom": True, "attrs": {"tex": _TEXT, "display": _FLAG}},
    "footnoteRef": {"atom": True, "attrs": {"label": _LABEL}},
    "inlineComment": {"atom": True, "attrs": {"text": _TEXT}},
}
MARKS: Specs = {
    "link": {
        "attrs": {"href": {"validate": "string"}, "title": _OPTIONAL_TEXT},
        "inclusive": False,
        "urls": {"href": "link"},
    },
    "bold": {},
    "italic": {},
    "underline": {},
    "strike": {},
    "code": {"code": True},
    "subscript": {"excludes": "subscript superscript"},
    "superscript": {"excludes": "subscript superscript"},
    "highlight": {"attrs": {"color": _OPTIONAL_TEXT}},
    "textColor": {"attrs": {"color": {"validate": "string"}}},
    "foreign": {"attrs": {"styles": {"validate": "object", "constraint": {"record": True}}}},
    "verbatim": {"inclusive": False},
}

SUGGESTION_MARKS = ("insertion", "deletion", "modification")
"""The marks of tracked changes, which the first release lacked too. A user's type of such a name displaces them all."""


def suggestion_specs(*, authors: bool) -> dict[str, Any]:
    """Return the marks of @handlewithcare/prosemirror-suggest-changes. `authors` adds the attribute `author`."""
    shared = {"id": {"validate": "number|string"}}
    author = {"author": _OPTIONAL_TEXT} if authors else {}
    change = {"type": {"validate": "string"}, "attrName": _OPTIONAL_TEXT, "previousValue": _ANYTHING}
    plain = {"inclusive": False, "excludes": " ".join(SUGGESTION_MARKS), "attrs": shared | author}
    attrs = shared | change | {"newValue": _ANYTHING} | author
    return {
        "insertion": plain,
        "deletion": plain,
        "modification": plain | {"excludes": "deletion insertion", "attrs": attrs},
    }


LATER_TYPES = frozenset(
    {"math", "toggle", "callout", "footnote", "verbatim-block", "comment-block"}
    | {"inlineMath", "footnoteRef", "inlineComment", "verbatim"}
)
"""The types that the first release lacked. A stored schema may lack them, and a user's type may take such a name."""

TRAITS = ("caption", "urls")
"""The keys that are left out of a built-in type's spec, so that the schema stays the one stored with documents."""


def has_caption(kind: NodeType) -> bool:
    """Tell whether a block type's text is a caption."""
    return bool(_definition(kind).get("caption"))


def has_body(kind: NodeType) -> bool:
    """Tell whether a block type's children are inside it."""
    return bool(kind.spec.get("body"))


def url_attributes(kind: NodeType | MarkType) -> Mapping[str, str]:
    """Return the attributes of a type that hold an address, each with "link" or "media"."""
    urls: Mapping[str, str] = _definition(kind).get("urls", {})
    return urls


def _definition(kind: NodeType | MarkType) -> Mapping[str, Any]:
    """Return a type's built-in definition, or else its spec. A user's type may have a built-in one's name."""
    if kind.name in LATER_TYPES:
        return kind.spec
    built_in = (BLOCKS.get(kind.name) or INLINE.get(kind.name)) if isinstance(kind, NodeType) else MARKS.get(kind.name)
    return built_in if built_in and built_in.get("attrs", {}).keys() == kind.attrs.keys() else kind.spec
