"""How editor markup spells a node's attributes and characters, so that each reads back exactly.

An attribute goes in an HTML attribute of its own, as in `data-level="2"`, if that gives the same value back. The rest
go together in `data-attrs`, as JSON.
"""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any, TypeAlias

from prosetree.conversions.blocks.model import Inline
from prosetree.conversions.blocks.substitutes import later_types_in
from prosetree.conversions.html.content.inline.styles import STYLE_TAGS
from prosetree.conversions.safety import is_safe_url
from prosetree.errors import ContentError, FormatError, brief
from prosetree.limits import late_pattern
from prosetree.schema import Attrs, MarkType, Node, NodeType
from prosetree.schema.blocks.definitions import url_attributes
from prosetree.schema.json_text import parse_json, write_json
from prosetree.schema.values import freeze, same_value

Kind: TypeAlias = NodeType | MarkType
Warn: TypeAlias = Callable[[str, str], None]
"""Takes a warning's code and message; the place is the caller's to add."""

RESERVED = frozenset(
    f"data-{name}"
    for name in ("node-type", "content-type", "inline-type", "mark-type", "attrs", "doc", "chars", "view", "decorated")
)
"""The HTML attributes that give the markup its structure."""

MARK_TAGS = {"link": "a", **STYLE_TAGS, "highlight": "mark"}
LIST_TAGS = {"Group": "div", "Unordered": "ul", "Ordered": "ol", "Blockquote": "blockquote"}
CELL_TAGS = {"tableCell": "td", "tableHeader": "th"}

FRAGILE = "\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff"
"""The characters, as the inside of a regular expression's class, that HTML parsers change or that UTF-8 lacks."""
_FRAGILE = late_pattern(f"[{FRAGILE}]")

_SPANS = {"colspan": "colspan", "rowspan": "rowspan"}
_NATIVE_NAMES = {
    "link": {"href": "href", "title": "title"},
    "inlineImage": {"url": "src", "alt": "alt", "title": "title", "width": "width"},
    "blockGroup": {"start": "start"},
    **dict.fromkeys(CELL_TAGS, _SPANS),
}
_ALWAYS_WRITTEN = ("listType", "level")
_HYPHEN = late_pattern("-(.)")
_CAMEL_CASE = late_pattern("[a-z][a-zA-Z0-9]*")


def write_attrs(kind: Kind, values: Attrs) -> dict[str, str]:
    """Return the HTML attributes for a node's or a mark's values. Defaults are left out."""
    written, rest = {}, {}
    for name, value in values.items():
        if same_value(value, kind.attrs[name].default) and name not in _ALWAYS_WRITTEN:
            continue
        html_name = _html_name(kind.name, name)
        text = value if isinstance(value, str) else json_text(value)
        if html_name and not _FRAGILE.search(text) and _reads_back(kind, name, text, value):
            written[html_name] = text
        else:
            rest[name] = value
    if rest:
        written["data-attrs"] = json_text(rest)
    return written


def read_attrs(kind: Kind, given: Mapping[str, str], warn: Warn) -> dict[str, Any]:
    """Return the values that HTML attributes give a type. One that the type does not allow is dropped."""
    exact = _exact_attrs(given)
    if exact is None:
        warn("dropped-prop", f"expected a JSON object of attributes, not {brief(given['data-attrs'])}")
    values = {}
    for name, html_name in _html_names(kind):
        try:
            if exact and name in exact:
                values[name] = kind._attributes.checked(name, exact[name])
            elif html_name in given:
                values[name] = _read_value(kind, name, given[html_name])
        except ContentError as error:
            warn("dropped-prop", error.args[0])
    return values


def other_props(kind: Kind | None, given: Mapping[str, str]) -> dict[str, Any]:
    """Return what the `data-` attributes say beyond the attributes of `kind`, by camel-case names."""
    declared = kind.attrs if kind else {}
    props: dict[str, Any] = {}
    for name, text in given.items():
        if name not in RESERVED and name.startswith("data-") and name != "data-pm-slice":
            prop = name.removeprefix("data-")
            prop = _HYPHEN.sub(lambda found: found[1].upper(), prop) if "-" in prop else prop
            if prop not in declared:
                props[prop] = text
    if "data-attrs" in given:
        props |= {name: value for name, value in (_exact_attrs(given) or {}).items() if name not in declared}
    return props


def safe_attrs(kind: Kind, values: Attrs, warn: Warn) -> Attrs | None:
    """Return `values` with a script URL emptied, or `None` for a link to one."""
    for name, use in url_attributes(kind).items():
        url = values.get(name)
        if isinstance(url, str) and not is_safe_url(url, media=use == "media"):
            warn("unsafe-url", f"the URL {brief(url)} could run a script, and was removed")
            if kind.name == "link":
                return None
            values = {**values, name: ""}
    return values


def json_text(value: object) -> str:
    """Return a value as JSON in which the characters that HTML would change are escaped."""
    return _FRAGILE.sub(lambda found: f"\\u{ord(found[0]):04x}", write_json(value))


def stand_in(characters: str) -> str:
    """Return what a page shows for characters that are spelled out in `data-chars`."""
    return "".join("\n" if each == "\n" else " " if each in "\r\f" else "\ufffd" for each in characters)


def printable(text: str) -> str:
    """Return text that is only shown, and never read back, with stand-ins for the fragile characters."""
    return _FRAGILE.sub(lambda found: stand_in(found[0]), text)


def atom_label(node: Node) -> str:
    """Return the text that is shown for an inline node: a variable's label or name, or its type's `leafText`.

    A formula shows its TeX, and a footnote's reference its label.
    """
    if node.type.name in ("inlineMath", "footnoteRef") and node.type.name in later_types_in(node.type.schema):
        return printable(Inline(node.type.name, node.attrs).text)
    label = node.attrs["label"] or node.attrs["name"] if node.type.name == "variable" else node.text_content
    return printable(label)


def _exact_attrs(given: Mapping[str, str]) -> Attrs | None:
    """Return the values in `data-attrs`, or `None` if it is broken."""
    if "data-attrs" not in given:
        return {}
    with suppress(FormatError, ContentError):
        if isinstance(record := freeze(parse_json(given["data-attrs"])), dict):
            return record
    return None


@lru_cache(maxsize=1024)
def _html_names(kind: Kind) -> list[tuple[str, str]]:
    return [(name, _html_name(kind.name, name)) for name in kind.attrs]


@lru_cache(maxsize=1024)
def _html_name(type_name: str, name: str) -> str:
    """Return the HTML attribute for an attribute, or "" if its name has no spelling there."""
    if native := _NATIVE_NAMES.get(type_name, {}).get(name):
        return native
    html_name = "data-" + re.sub("[A-Z]", r"-\g<0>", name).lower()
    return html_name if _CAMEL_CASE.fullmatch(name) and html_name not in RESERVED else ""


def _read_value(kind: Kind, name: str, text: str) -> Any:
    """Read `text` as a string or as JSON, whichever the attribute allows; if both, as what its default is."""
    if not isinstance(kind.attrs[name].default, int | float | list | dict):
        try:
            return kind._attributes.checked(name, text)
        except ContentError:
            pass
    with suppress(ContentError, FormatError):
        return kind._attributes.checked(name, parse_json(text))
    return kind._attributes.checked(name, text)


def _reads_back(kind: Kind, name: str, text: str, value: object) -> bool:
    with suppress(ContentError):
        return same_value(_read_value(kind, name, text), value)
    return False
