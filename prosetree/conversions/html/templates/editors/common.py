"""The markup that all editors agree on, by meaning, and what is needed to fit a template to one schema's names."""

import re
from typing import Any

from prosetree.conversions.html.templates.template import Computed, Kind, Template
from prosetree.schema.presets.meanings import meanings_of

_PLACEHOLDER = re.compile(r"\{(\w+)(\|\w+)?\}")


def when(test: object, then: object, otherwise: object = None) -> dict[str, Any]:
    """Return a condition of the template language."""
    return {"if": test, "then": then, "else": otherwise}


def unless_equal(name: str, usual: object, encoding: str = "") -> dict[str, Any]:
    """Return the value of an HTML attribute that holds `name`, and is left out when that has its usual value."""
    return when({name: usual}, None, f"{{{name}{encoding}}}")


def kebab_case(name: str) -> str:
    """Return `textColor` as `text-color`."""
    return re.sub("[A-Z]", r"-\g<0>", name).lower()


SPANS = {"colspan": unless_equal("colspan", 1), "rowspan": unless_equal("rowspan", 1)}
TEMPLATES: dict[str, list[Any]] = {
    "paragraph": ["p", 0],
    "heading": ["h{level}", 0],
    "codeBlock": ["pre", ["code", {"class": when("language", "language-{language}")}, 0]],
    "quote": ["blockquote", 0],
    "divider": ["hr"],
    "bulletList": ["ul", 0],
    "orderedList": [
        "ol",
        {"start": unless_equal("start", 1), "type": when({"numbering": "1"}, None, "{numbering}")},
        0,
    ],
    "listItem": ["li", 0],
    "table": ["table", ["tbody", 0]],
    "tableRow": ["tr", 0],
    "image": ["img", {"src": "{url}", "alt": "{alt}", "title": "{title}", "width": "{width}", "height": "{height}"}],
    "hardBreak": ["br"],
    "bold": ["strong", 0],
    "italic": ["em", 0],
    "underline": ["u", 0],
    "strike": ["s", 0],
    "code": ["code", 0],
    "subscript": ["sub", 0],
    "superscript": ["sup", 0],
    "link": ["a", {"href": "{href}", "title": "{title}"}, 0],
    "textColor": ["span", {"style": {"color": "{color}"}}, 0],
}
"""By meaning. The placeholders are the meaning's props, which `fitted` turns into a type's own attributes."""


def fitted(kind: Kind, given: list[Any], computed: Computed | None = None) -> Template | None:
    """Return a template that is written in a meaning's props as one for `kind`; `None` if its shape does not fit.

    What needs a prop that the type lacks is left out. Each attribute that the template leaves unused is added to the
    outermost element: under its own name, as Tiptap does by default, or in the usual place for an id or an alignment.
    """
    meaning = meanings_of(kind.schema).of(kind)
    assert meaning is not None
    if _has_content(given) == getattr(kind, "is_leaf", False):
        return None
    names = {**meaning.attrs, **{name: name for name in (computed.names if computed else ())}}
    tag, *rest = [_renamed(part, names) for part in given]
    own = rest.pop(0) if rest and isinstance(rest[0], dict) and "if" not in rest[0] else {}
    tag = tag or "h2"  # only a heading has a placeholder for a tag, and this one has no level
    used = Template(kind, [tag, own, *rest], computed).uses | set(computed.restore({}) if computed else ())
    added: dict[str, Any] = {}
    for name in kind.attrs:
        if name in used or not re.fullmatch(r"[a-zA-Z_][\w-]*", name, re.ASCII):
            continue
        if name == meaning.attrs.get("textAlignment"):
            added["style"] = {"text-align": f"{{{name}}}"}
        else:
            added["data-id" if name == meaning.attrs.get("id") else name] = f"{{{name}}}"
    merged = own | added if meaning.name in ("tableCell", "tableHeader") else added | own  # in the editors' order
    return Template(kind, [tag, merged, *rest], computed)


def _has_content(part: object) -> bool:
    return any(map(_has_content, part)) if isinstance(part, list) else part == 0


def _renamed(part: Any, names: dict[str, str]) -> Any:
    if isinstance(part, str):
        if any(found[1] not in names for found in _PLACEHOLDER.finditer(part)):
            return None
        return _PLACEHOLDER.sub(lambda found: f"{{{names[found[1]]}{found[2] or ''}}}", part)
    if isinstance(part, list):
        return [_renamed(each, names) for each in part]
    if not isinstance(part, dict):
        return part
    if "if" not in part:
        return {key: value for key, each in part.items() if (value := _renamed(each, names)) is not None}
    test, then, otherwise = part["if"], _renamed(part["then"], names), _renamed(part["else"], names)
    name, value = (test, None) if isinstance(test, str) else next(iter(test.items()))
    if name not in names:
        return then if isinstance(test, dict) and value is None else otherwise
    return when(names[name] if isinstance(test, str) else {names[name]: value}, then, otherwise)
