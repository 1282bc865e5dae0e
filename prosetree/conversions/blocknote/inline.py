"""BlockNote's runs as the tree's inline content, and back.

Custom inline content with text becomes that text in the foreign style `blocknoteInline`, so that it can be edited and
exported; without text it becomes the schema's node of that name, or an `unknownInline`.
"""

from collections.abc import Container, Mapping
from contextlib import suppress
from typing import Any

from prosetree.conversions.blocknote.originals import PROP, Originals
from prosetree.conversions.blocknote.runs import Run, fit_runs, ignore, read_runs, write_runs
from prosetree.conversions.blocks.model import Inline, InlineContent, Link, Text, runs
from prosetree.conversions.blocks.round_trip import added_types, checksum
from prosetree.conversions.blocks.styles import WRAPPER
from prosetree.conversions.blocks.substitutes import simpler_inline
from prosetree.conversions.report import Warn
from prosetree.errors import FormatError
from prosetree.schema import Schema, block_schema
from prosetree.schema.blocks.definitions import LATER_TYPES
from prosetree.schema.presets.blocknote import BACKGROUNDS, FLAG_STYLES
from prosetree.schema.values import EMPTY, same_value, thaw

_LACKED_STYLES = ("subscript", "superscript", "verbatim")
_BACKGROUND_NAMES: dict[object, str] = {True: "yellow", **{color: name for name, color in BACKGROUNDS.items()}}


class InlineCodec:
    """Converts inline content under one schema. `images` gathers the inline images, which BlockNote lacks."""

    def __init__(self, schema: Schema, all_marks: bool = False) -> None:
        self._marks = schema.marks.keys() - block_schema().marks.keys() if all_marks else set()
        self.images: list[Inline] = []
        self._added_types = added_types(schema, "inline")

    def read(self, data: object, originals: Originals, warn: Warn, *, plain: bool = False) -> InlineContent:
        """Return the tree's content. If `write` would not give `data` back, it is kept in `originals`."""
        given = read_runs(data, warn)
        if not any(run.styles or run.href is not None or run.node for run in given):
            return tuple([Text(run.text) for run in given])
        content = (Text("".join([run.text for run in given])),) if plain else tuple(map(self._item, given))
        if not plain and all(map(_surely_comes_back, given)):
            return content
        written_back = self._runs(content, ignore)
        if not same_value(write_runs(fit_runs(written_back, ignore)), original := write_runs(given)):
            originals.keep("content", checksum(write_runs(written_back)), original)
        return content

    def write(self, content: InlineContent, originals: Originals, warn: Warn) -> list[dict[str, Any]]:
        """Return BlockNote's JSON for the tree's content."""
        found = self._runs(content, warn)
        if "content" in originals:
            original = originals.restore("content", checksum(write_runs(found)))
            if isinstance(original, list):
                with suppress(FormatError):  # what is kept is part of the document, which anyone may have written
                    return write_runs(read_runs(original, ignore))
            warn("dropped-style", "the text has changed, so the formatting kept for it no longer fits")
        return write_runs(fit_runs(found, warn))

    def _item(self, run: Run) -> Text | Link | Inline:
        if run.node is None and run.href is None and not run.styles:
            return Text(run.text)
        if run.text or run.node is None:
            text = Text(run.text, _tree_styles(run.styles) | ({WRAPPER: run.node} if run.node else {}))
            return text if run.href is None else Link(run.href, [text])
        name, props = run.node["type"], run.node["props"]
        kind = self._added_types.get(name)
        if kind and "content" not in run.node and props.keys() <= kind.attrs.keys():
            return Inline(name, props)
        return Inline(
            "unknownInline", {"name": name, "data": {PROP: {key: run.node[key] for key in run.node if key != "type"}}}
        )

    def _runs(self, content: InlineContent, warn: Warn) -> list[Run]:
        found: list[Run] = []
        for item, link in runs(content):
            if link is None and type(item) is Text and item.text and not item.styles:
                found.append(Run(item.text))
                continue
            if link is not None and link.title is not None and item is link.content[0]:
                warn("dropped-prop", f"BlockNote has no place for the link title {link.title!r}")
            if isinstance(item, Inline) and (node := self._node(item)):
                if item.styles or link:
                    warn("dropped-style", f"in BlockNote {node['type']} cannot be styled or linked")
                found.append(Run("", node=node))
                continue
            if isinstance(item, Inline):
                self._warn_of_inline_node(item, link, warn)
                if item.type in LATER_TYPES and isinstance(simpler := simpler_inline(item), Text):
                    item = simpler
            if item.text:
                wrapper = item.styles.get(WRAPPER)
                node = wrapper if link is None and _is_custom(wrapper) else None
                if node and found and found[-1].text and found[-1].node == node:
                    node = found[-1].node
                styles = _blocknote_styles(item.styles, {WRAPPER} if node else (), self._marks, warn)
                found.append(Run(item.text, styles, link.href if link else None, node))
        return found

    def _node(self, item: Inline) -> Mapping[str, Any] | None:
        """Return the custom inline content that an inline node is, if it is any."""
        if item.type in self._added_types:
            props = {**(self._added_types[item.type].default_attrs or EMPTY), **item.props}
            if item.type == "mention" and props.get("label") is None:
                props.pop("label", None)
            return {"type": item.type, "props": props}
        data = item.props.get("data") if item.type == "unknownInline" else None
        fields = data.get(PROP) if isinstance(data, dict) else None
        node = {"type": item.props["name"], **thaw(fields)} if isinstance(fields, dict) else None
        return node if _is_custom(node) else None

    def _warn_of_inline_node(self, item: Inline, link: Link | None, warn: Warn) -> None:
        if item.type == "inlineImage":
            self.images.append(item)
            warn("changed-block", "BlockNote has no inline images, so one became a child of this block")
            if link:
                warn("dropped-style", f"in BlockNote an image cannot be linked to {link.href[:200]!r}")
        else:
            outcome = "is now text" if item.text else "is dropped"
            name = (item.type == "variable" and item.text) or item.props.get("name", item.text)
            warn("dropped-content", f"BlockNote has no {item.type}, so {name!r} {outcome}")


def _surely_comes_back(run: Run) -> bool:
    """Tell whether a run is of the usual kind, which is written as it was read, so that this need not be tried."""
    if run.node is not None or run.text[0] == "\n":
        return False
    for name, value in run.styles.items():
        if value is not True or name not in FLAG_STYLES:
            return False
    return "code" not in run.styles or (len(run.styles) == 1 and run.href is None)


def _is_custom(node: object) -> bool:
    """Tell whether a value that was kept in the tree still has the shape of custom inline content."""
    if not (isinstance(node, dict) and isinstance(node.get("type"), str) and isinstance(node.get("props"), dict)):
        return False
    return node["type"] not in ("text", "link")


def _tree_styles(styles: Mapping[str, Any]) -> dict[str, Any]:
    converted: dict[str, Any] = {}
    for name, value in styles.items():
        if name in FLAG_STYLES:
            converted[name] = True
        elif name in ("textColor", "backgroundColor"):
            if isinstance(value, str) and value != "default":
                converted |= {name: value} if name == "textColor" else {"highlight": BACKGROUNDS.get(value, value)}
        elif name in block_schema().marks:
            converted.setdefault("foreign", {})[name] = value
        else:
            converted[name] = value
    return converted


def _blocknote_styles(
    styles: Mapping[str, Any], skipped: Container[str], marks: Container[str], warn: Warn
) -> Mapping[str, Any]:
    converted: dict[str, Any] = {}
    for name, value in styles.items():
        if name == "highlight":
            converted["backgroundColor"] = _BACKGROUND_NAMES.get(value, value)
        elif name == "backgroundColor" and name not in marks:
            warn("dropped-style", "a background colour was written as a highlight")
            converted.setdefault(name, value)
        elif name == "foreign":
            converted = {**value, **converted}
        elif name in marks or (isinstance(value, str | int | float) and name not in _LACKED_STYLES):
            converted[name] = value
        elif name not in skipped:
            warn("dropped-style", f"BlockNote has no style {name}")
    return converted
