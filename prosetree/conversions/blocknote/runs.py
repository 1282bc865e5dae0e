"""BlockNote's inline JSON as a flat list of runs, and the shape in which its editor holds them."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import attrs

from prosetree.conversions.blocks.json_format import read_field, read_list
from prosetree.conversions.report import Warn
from prosetree.errors import FormatError, brief
from prosetree.schema.values import EMPTY, thaw


@attrs.define  # A frozen class takes three times as long to make.
class Run:
    """Text in one set of styles. With a `node` it lies in that custom inline content, or without text is all of it."""

    text: str
    styles: Mapping[str, Any] = EMPTY
    href: str | None = None
    node: Mapping[str, Any] | None = None


_NO_RUN = Run("")


def ignore(code: str, message: str) -> None:
    """A `Warn` for a trial conversion."""


def read_object(data: object, what: str, fields: set[str], warn: Warn) -> dict[str, Any]:
    """Return a JSON object, with a warning for each field that it should not have."""
    if not isinstance(data, dict):
        raise FormatError(f"{what} must be an object, not {brief(data)}")
    if not data.keys() <= fields:
        for name in sorted(data.keys() - fields):
            warn("dropped-field", f"{what} has no field {name!r}")
    return data


def read_runs(content: object, warn: Warn) -> list[Run]:
    """Read inline content, in full or in any of the short forms of a partial block."""
    if content is None or isinstance(content, str):
        return [Run(content)] if content else []
    return [run for item in read_list(content, "content", partial(_read_item, warn)) for run in item]


def _is_text(item: object) -> bool:
    return isinstance(item, str) or (isinstance(item, dict) and item.get("type", "text") == "text")


def _all_text(content: object) -> bool:
    return isinstance(content, str) or (isinstance(content, list) and all(map(_is_text, content)))


def _read_item(warn: Warn, item: object) -> list[Run]:
    if type(item) is dict and len(item) == 3 and item.get("type") == "text" and item.get("styles") == {}:
        if type(text := item.get("text")) is str and text:  # as the editor writes plain text
            return [Run(text)]
    elif isinstance(item, str):
        return read_runs(item, warn)
    if _is_text(item):
        data = read_object(item, "text", {"type", "text", "styles"}, warn)
        given = read_field(data, "styles", dict, EMPTY)
        styles = {name: value for name, value in given.items() if value is not None and value is not False}
        return [Run(data["text"], styles)] if read_field(data, "text", str) else []
    if isinstance(item, dict) and item["type"] == "link":
        data = read_object(item, "a link", {"type", "href", "content"}, warn)
        href = "" if data.get("href", "") is None else read_field(data, "href", str)
        if not _all_text(data.get("content") or ""):
            raise FormatError(f"a link can hold only text, not {brief(data['content'])}").within("content")
        if not (linked := read_runs(data.get("content") or "", warn)):
            warn("dropped-content", f"the link to {brief(href)} has no text")
        return [Run(run.text, run.styles, href) for run in linked]
    data = read_object(item, "inline content", {"type", "props", "content"}, warn)
    node = {"type": read_field(data, "type", str), "props": read_field(data, "props", dict, EMPTY)}
    if _all_text(data.get("content")) and (inner := read_runs(data["content"], warn)):
        return [Run(run.text, run.styles, node=node) for run in inner]
    return [Run("", node=node if data.get("content") is None else {**node, "content": data["content"] or []})]


def write_runs(runs: Iterable[Run]) -> list[dict[str, Any]]:
    """Return the JSON for runs. Neighbours share an item if they have one link, or the very same `node`."""
    items: list[dict[str, Any]] = []
    texts = items
    more: dict[int, tuple[dict[str, Any], list[str]]] = {}  # the items that several runs share, with their texts
    before = _NO_RUN
    for run in runs:
        if not run.text:
            items.append(thaw(run.node))
        else:
            if not before.text or run.href != before.href or run.node is not before.node:
                texts = _open_item(items, run)
            if texts and before.text and texts[-1].get("styles") == run.styles:
                more.setdefault(id(texts[-1]), (texts[-1], [texts[-1]["text"]]))[1].append(run.text)
            else:
                texts.append({"type": "text", "text": run.text, "styles": thaw(run.styles) if run.styles else {}})
        before = run
    for item, parts in more.values():
        item["text"] = "".join(parts)
    return items


def _open_item(items: list[dict[str, Any]], run: Run) -> list[dict[str, Any]]:
    """Return the list that a run's text goes into, adding its link or custom content to `items`."""
    if run.node is None and run.href is None:
        return items
    content: list[dict[str, Any]] = []
    items.append({**(thaw(run.node) or {"type": "link", "href": run.href}), "content": content})
    return content


def attach_breaks(runs: Iterable[Run]) -> list[Run]:
    """Give each line break to the text before it, as BlockNote does. With no text before it, it has no style."""
    attached: list[Run] = []
    for run in runs:
        if run.text[:1] != "\n":
            attached.append(run)
            continue
        rest = run.text.lstrip("\n")
        breaks = run.text[: len(run.text) - len(rest)]
        before = attached[-1] if attached and attached[-1].text and attached[-1].node is run.node else None
        attached.append(attrs.evolve(before, text=breaks) if before else Run(breaks, node=run.node))
        if rest:
            attached.append(attrs.evolve(run, text=rest))
    return attached


def fit_runs(runs: Iterable[Run], warn: Warn) -> list[Run]:
    """Return runs that BlockNote's editor loads and gives back unchanged. It refuses code with any other mark."""
    fitted = []
    for run in runs:
        if "code" in run.styles and run.href is not None:
            warn("dropped-style", "in BlockNote a link cannot be code")
            run = attrs.evolve(run, styles={name: value for name, value in run.styles.items() if name != "code"})
        elif "code" in run.styles and len(run.styles) > 1:
            warn("dropped-style", f"in BlockNote code cannot be {', '.join(sorted(run.styles.keys() - {'code'}))}")
            run = attrs.evolve(run, styles={"code": True})
        fitted.append(run)
    return attach_breaks(fitted)
