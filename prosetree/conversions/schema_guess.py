"""Telling from a document's JSON which editor wrote it, so that an error can say which schema to pass."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import attrs

from prosetree.schema import MarkType, NodeType, Schema, block_schema
from prosetree.schema.blocks.definitions import SUGGESTION_MARKS
from prosetree.schema.presets.basic import basic_schema
from prosetree.schema.presets.blocknote import blocknote_schema
from prosetree.schema.presets.tiptap import tiptap_schema
from prosetree.schema.schema import look_up

_TEXT_STYLES = ("backgroundColor", "fontFamily", "fontSize", "lineHeight")
_OPTIONAL_NODES = ("youtube", "emoji")
PRESET_OPTIONS = {
    "blocks": (),
    "tiptap": (*_TEXT_STYLES, *_OPTIONAL_NODES, "inlineImages", "suggestions"),
    "blocknote": (),
    "basic": ("lists", "tables", "suggestions"),
}
"""The presets by their names on the command line, each with the options that may follow it after a "+"."""
_EDITORS = {
    "blocks": "the block schema",
    "tiptap": "Tiptap",
    "blocknote": "BlockNote",
    "basic": "prosemirror-schema-basic",
}


@attrs.frozen
class Preset:
    """A preset with its options, and for Tiptap the node types that have ids."""

    name: str
    options: tuple[str, ...] = ()
    unique_ids: tuple[str, ...] = ()

    @property
    def schema(self) -> Schema:
        """The schema, which is the same object each time."""
        return _schema(self)

    @property
    def arguments(self) -> dict[str, Any]:
        """The keywords for the preset's function."""
        if self.name != "tiptap":
            return dict.fromkeys(self.options, True)
        include = [name for name in self.options if name not in ("inlineImages", "suggestions")]
        given = {
            "include": include,
            "unique_ids": list(self.unique_ids),
            "inline_images": "inlineImages" in self.options,
            "suggestions": "suggestions" in self.options,
        }
        return {name: value for name, value in given.items() if value}

    def call(self) -> str:
        """Return the Python that makes the schema."""
        function = "block_schema" if self.name == "blocks" else f"{self.name}_schema"
        return f"prosetree.{function}({', '.join(f'{name}={value!r}' for name, value in self.arguments.items())})"

    def __str__(self) -> str:
        return "+".join([self.name, *self.options])


def preset_named(text: str) -> Preset:
    """Return the preset that a name with options, such as "basic+lists", stands for."""
    name, *options = text.split("+")
    known = dict.fromkeys(look_up(PRESET_OPTIONS, name, "schema"))
    for option in options:
        look_up(known, option, f"option of the schema {name}")
    return Preset(name, tuple(options))


@lru_cache(maxsize=32)
def _schema(preset: Preset) -> Schema:
    functions: dict[str, Any] = {"tiptap": tiptap_schema, "blocknote": blocknote_schema, "basic": basic_schema}
    schema: Schema = functions.get(preset.name, block_schema)(**preset.arguments)
    return schema


@attrs.frozen
class Guess:
    """The preset that comes closest to a document, and the document's types that even that lacks."""

    preset: Preset
    missing: tuple[str, ...]

    def advice(self) -> str:
        """Return what to pass for this document."""
        start = f"this looks like a document of {_EDITORS[self.preset.name]}"
        if not self.missing:
            return f"{start}: pass schema={self.preset.call()}, or --schema {self.preset}"
        return (
            f"{start} with types of its own ({', '.join(self.missing[:5])}): pass your editor's schema, "
            f"or add them to {self.preset.call()} with nodes= and marks="
        )


def guess_schema(data: object) -> Guess | None:
    """Return the preset that knows the most of the types in a document's JSON; `None` if it is no such JSON."""
    if not isinstance(data, dict) or data.get("type") != "doc" or not isinstance(data.get("content"), list):
        return None
    used: dict[str, set[str]] = {}
    image_parents = set()
    for parent, item in _nodes_and_marks(data):
        given = item.get("attrs")
        used.setdefault(item["type"], set()).update(given if isinstance(given, dict) else ())
        if item["type"] == "image":
            image_parents.add(parent)
    if "blockContainer" in used:
        is_ours = "listLevel" in used.get("blockGroup", ())
        candidates = [Preset("blocks"), Preset("blocknote")][:: 1 if is_ours else -1]
        if not any(used.values()) or used.keys() <= {"doc", "blockGroup", "blockContainer", "text"}:
            candidates = [Preset("blocks")]
    else:
        candidates = [_tiptap_for(used, not image_parents.isdisjoint({"paragraph", "heading"})), _basic_for(used)]
    guesses = [Guess(preset, _missing(preset.schema, used)) for preset in candidates]
    return min(guesses, key=lambda guess: len(guess.missing))


def format_advice(data: object) -> str | None:
    """Return what to do with JSON that was given as ProseMirror's, if it is plainly something else."""
    if isinstance(data, str) and data.lstrip().startswith(("{", "[")):
        return "this is JSON that was encoded twice: parse it once with json.loads first"
    if isinstance(data, list) and data and isinstance(data[0], dict):
        if data[0].keys() & {"props", "children"} or isinstance(data[0].get("content"), str):
            return "this looks like BlockNote's blocks, whose format is 'blocknote'"
        return 'a list of nodes belongs in {"type": "doc", "content": [...]}'
    return None


def attribute_advice(kind: NodeType | MarkType, attribute: str) -> str | None:
    """Return the option of Tiptap's preset that adds an attribute, if the type is Tiptap's and there is one."""
    if kind.name == "textStyle" and attribute in _TEXT_STYLES:
        return f"add {attribute!r} to include= of tiptap_schema"
    if attribute == "id" and isinstance(kind, NodeType) and not kind.is_text and "bulletList" in kind.schema.nodes:
        return f"add {kind.name!r} to unique_ids= of tiptap_schema"
    return None


def _nodes_and_marks(doc: dict[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
    """Yield each well-formed node and mark with the type of its parent. Parsed JSON may contain itself."""
    seen = set()
    waiting = [("", doc)]
    while waiting:
        parent, item = waiting.pop()
        if isinstance(item, dict) and isinstance(item.get("type"), str) and id(item) not in seen:
            seen.add(id(item))
            yield parent, item
            for key in ("content", "marks"):
                if isinstance(item.get(key), list):
                    waiting += [(item["type"], child) for child in item[key]]


def _tiptap_for(used: dict[str, set[str]], has_inline_images: bool) -> Preset:
    options = [name for name in _TEXT_STYLES if name in used.get("textStyle", ())]
    options += [name for name in _OPTIONAL_NODES if name in used] + ["inlineImages"] * has_inline_images
    options += _suggestions_in(used)
    nodes = Preset("tiptap", tuple(options)).schema.nodes
    with_ids = [name for name, kind in nodes.items() if "id" in used.get(name, ()) and "id" not in kind.attrs]
    return Preset("tiptap", tuple(options), tuple(name for name in with_ids if name != "text"))


def _basic_for(used: dict[str, set[str]]) -> Preset:
    return Preset("basic", ("lists",) * ("list_item" in used) + ("tables",) * ("table" in used) + _suggestions_in(used))


def _suggestions_in(used: dict[str, set[str]]) -> tuple[str, ...]:
    return () if used.keys().isdisjoint(SUGGESTION_MARKS) else ("suggestions",)


def _missing(schema: Schema, used: dict[str, set[str]]) -> tuple[str, ...]:
    return tuple(sorted(used.keys() - schema.nodes.keys() - schema.marks.keys()))
