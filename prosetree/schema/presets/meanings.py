"""What the types of any schema mean: which one is the heading, which the list item, which the bold.

Formats and commands ask here and never go by a type's name themselves, so they work under any schema. A type has a
meaning if its spec says so, under a key that JavaScript ignores:

    "title": {"content": "inline*", "meaning": "heading"}
    "title": {"content": "inline*", "meaning": {"is": "heading", "attrs": {"level": "depth"}}, "attrs": {"depth": ...}}

Otherwise it is recognized by its name, in any spelling (`bulletList`, `bullet_list`), provided that its shape fits:
a node called `image` that holds blocks is not taken for a picture. `"meaning": null` turns that off.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

import attrs

from prosetree.errors import ProsetreeError, SchemaError, brief
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.schema.schema import Schema, look_up
from prosetree.schema.types import MarkType, NodeType
from prosetree.schema.values import EMPTY

Family: TypeAlias = Literal["blocks", "blocknote", "tiptap", "basic"]


@attrs.frozen
class Meaning:
    """What one type stands for. `attrs` maps each prop that the type can hold to the attribute that holds it."""

    name: str
    attrs: Mapping[str, str]


class _Shape(NamedTuple):
    description: str
    fits: Callable[[NodeType], bool]


_TEXTBLOCK = _Shape("a block with inline content", lambda kind: kind.is_textblock)
_WRAPPER = _Shape("a block that holds blocks", lambda kind: kind.is_block and not (kind.is_leaf or kind.is_textblock))
_FILLED = _Shape("a block with content", lambda kind: kind.is_block and not kind.is_leaf)
_LEAF = _Shape("a node without content", lambda kind: kind.is_leaf and not kind.is_text)
_BLOCK_LEAF = _Shape("a block without content", lambda kind: kind.is_block and kind.is_leaf)
_INLINE_LEAF = _Shape("an inline node without content", lambda kind: kind.is_inline and _LEAF.fits(kind))
_LEAF_OR_TEXT = _Shape("a node that holds text or nothing", lambda kind: kind.inline_content or _LEAF.fits(kind))


class _Known(NamedTuple):
    """How a meaning is recognized: the usual names of its type, and for each prop those of its attribute."""

    names: str
    shape: _Shape | None = None
    props: Mapping[str, str] = EMPTY


_ANY_BLOCK = {"id": "id", "textAlignment": "textAlign textAlignment align", "dir": "dir"}
_CELL = {"colspan": "colspan", "rowspan": "rowspan", "colwidth": "colwidth"}
_MEDIA = {"url": "src url href", "name": "name title", "width": "width previewWidth", "height": "height"}
_COLOR = {"color": "color stringValue"}

_NODES: Mapping[str, _Known] = {
    "paragraph": _Known("paragraph", _TEXTBLOCK),
    "heading": _Known("heading", _TEXTBLOCK, {"level": "level"}),
    "codeBlock": _Known("codeblock", _TEXTBLOCK, {"language": "language lang params"}),
    "quote": _Known("blockquote quote", _FILLED),
    "divider": _Known("horizontalrule divider", _BLOCK_LEAF),
    "bulletList": _Known("bulletlist unorderedlist", _WRAPPER),
    "orderedList": _Known("orderedlist", _WRAPPER, {"start": "start order", "numbering": "type"}),
    "listItem": _Known("listitem", _FILLED),
    "taskList": _Known("tasklist todolist", _WRAPPER),
    "taskItem": _Known("taskitem todoitem", _FILLED, {"checked": "checked done"}),
    "table": _Known("table", _WRAPPER),
    "tableRow": _Known("tablerow", _WRAPPER),
    "tableCell": _Known("tablecell", _FILLED, _CELL),
    "tableHeader": _Known("tableheader", _FILLED, _CELL),
    "details": _Known("details", _WRAPPER, {"open": "open"}),
    "detailsSummary": _Known("detailssummary", _TEXTBLOCK),
    "detailsContent": _Known("detailscontent", _WRAPPER),
    "image": _Known("image inlineimage", _LEAF_OR_TEXT, {**_MEDIA, "name": "", "alt": "alt name", "title": "title"}),
    "video": _Known("video", _LEAF_OR_TEXT, _MEDIA),
    "file": _Known("file audio", _LEAF_OR_TEXT, _MEDIA),
    "embed": _Known("youtube embed iframe", _LEAF_OR_TEXT, _MEDIA),
    "math": _Known("blockmath inlinemath mathdisplay mathinline mathblock math", _LEAF_OR_TEXT, {"latex": "latex tex"}),
    "mention": _Known("mention", _INLINE_LEAF, {"id": "id", "label": "label", "trigger": "mentionSuggestionChar"}),
    "emoji": _Known("emoji", _INLINE_LEAF, {"name": "name"}),
    "hardBreak": _Known("hardbreak", _INLINE_LEAF),
}
_MARKS: Mapping[str, _Known] = {
    "bold": _Known("bold strong"),
    "italic": _Known("italic em"),
    "underline": _Known("underline"),
    "strike": _Known("strike strikethrough"),
    "code": _Known("code"),
    "subscript": _Known("subscript"),
    "superscript": _Known("superscript"),
    "link": _Known("link", props={"href": "href url", "title": "title"}),
    "highlight": _Known("highlight backgroundcolor", props=_COLOR),
    "textColor": _Known("textcolor", props=_COLOR),
    "textStyle": _Known(
        "textstyle", props={name: name for name in ("color", "backgroundColor", "fontFamily", "fontSize", "lineHeight")}
    ),
}
_TABLE_ROLES = {"table": "table", "row": "tableRow", "cell": "tableCell", "header_cell": "tableHeader"}


class Meanings:
    """The meanings of one schema's types. Get it from `meanings_of`."""

    def __init__(self, schema: Schema) -> None:
        self.family = _family(schema)
        """Whose conventions the schema follows, such as how its editor writes the known types in HTML."""
        self._of: dict[NodeType | MarkType, Meaning] = {}
        for section, kinds in (("nodes", schema.nodes), ("marks", schema.marks)):
            for name, kind in kinds.items():
                try:
                    meaning = _meaning(kind)
                except ProsetreeError as error:
                    raise error.within(f"{section}.{name}.meaning") from None
                if meaning is not None:
                    self._of[kind] = meaning

    def of(self, kind: NodeType | MarkType) -> Meaning | None:
        """Return what a type means, or `None` for a type that is the application's own."""
        return self._of.get(kind)

    def name_of(self, kind: NodeType | MarkType) -> str | None:
        """Return the name of a type's meaning, such as "listItem"."""
        meaning = self._of.get(kind)
        return meaning.name if meaning else None

    def node(self, meaning: str, *, inline: bool | None = None) -> NodeType | None:
        """Return the first node type that has a meaning. `inline` chooses where a schema may have both, as for math."""
        for kind, each in self._of.items():
            if each.name == meaning and isinstance(kind, NodeType) and inline in (None, kind.is_inline):
                return kind
        return None

    def mark(self, meaning: str) -> MarkType | None:
        """Return the first mark type that has a meaning."""
        for kind, each in self._of.items():
            if each.name == meaning and isinstance(kind, MarkType):
                return kind
        return None


@lru_cache(maxsize=64)
def meanings_of(schema: Schema) -> Meanings:
    """Return the meanings of a schema's types. A `meaning` that its spec gives wrongly raises a `SchemaError` here."""
    return Meanings(schema)


def _family(schema: Schema) -> Family:
    if is_block_schema(schema):
        return "blocks"
    if "blockContainer" in schema.nodes and "blockGroup" in schema.nodes:
        return "blocknote"
    uses_snake_case = any(name in schema.nodes for name in ("hard_break", "code_block", "list_item", "horizontal_rule"))
    return "basic" if uses_snake_case or "strong" in schema.marks or "em" in schema.marks else "tiptap"


def _meaning(kind: NodeType | MarkType) -> Meaning | None:
    table = _NODES if isinstance(kind, NodeType) else _MARKS
    if "meaning" not in kind.spec:
        name = _recognized(kind, table)
        return Meaning(name, _attributes(kind, table[name])) if name else None
    said = kind.spec["meaning"]
    if said is None:
        return None
    name, renamed = (said.get("is"), said.get("attrs", {})) if isinstance(said, Mapping) else (said, {})
    known = look_up(table, name, "meaning")
    if isinstance(kind, NodeType) and known.shape and not known.shape.fits(kind):
        raise SchemaError(f"a {name} must be {known.shape.description}, and {kind.name} is not")
    if not isinstance(renamed, Mapping):
        raise SchemaError(f'attrs must be an object such as {{"level": "depth"}}, not {brief(renamed)}')
    for prop, attribute in renamed.items():
        look_up(_props(kind, known), prop, f"prop of a {name}")
        look_up(kind.attrs, attribute, f"attribute of {kind.name}")
    usual = {prop: each for prop, each in _attributes(kind, known).items() if each not in renamed.values()}
    return Meaning(str(name), {**usual, **renamed})


def _recognized(kind: NodeType | MarkType, table: Mapping[str, _Known]) -> str | None:
    """Return the meaning that a type's name, or its role in prosemirror-tables, suggests and its shape allows."""
    spelling = kind.name.replace("_", "").replace("-", "").lower()
    role = _TABLE_ROLES.get(str(kind.spec.get("tableRole")))
    for name, known in table.items():
        suggested = name == role if role else spelling in known.names.split()
        if suggested and (isinstance(kind, MarkType) or known.shape is None or known.shape.fits(kind)):
            return name
    return None


def _props(kind: NodeType | MarkType, known: _Known) -> Mapping[str, str]:
    return {**_ANY_BLOCK, **known.props} if isinstance(kind, NodeType) and kind.is_block else known.props


def _attributes(kind: NodeType | MarkType, known: _Known) -> dict[str, str]:
    """Return the attribute of `kind` that holds each prop, going by the usual names."""
    found = {}
    for prop, names in _props(kind, known).items():
        if attribute := next((name for name in names.split() if name in kind.attrs), None):
            found[prop] = attribute
    return found
