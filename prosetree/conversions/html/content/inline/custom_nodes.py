"""Another editor's custom nodes, where no template of the schema has claimed them.

Such a node keeps what matters in attributes: whom a mention means, or the data of a chart. Its text is read, and a
warning names the rest. On pages `data-type` marks all sorts of things, so it counts only on a mention, and on an
element that would otherwise leave no trace.
"""

from prosetree.conversions.html.content.blocks.common import OWN_LINES
from prosetree.conversions.html.content.rules import ElementRule, Rule
from prosetree.conversions.html.dom import Element
from prosetree.conversions.html.read.context import DecodeContext, Decoded, Unwrap
from prosetree.errors import brief

_NAMED_IN = ("data-inline-content-type", "data-style-type", "data-type")
_KNOWN = ("link", "textColor", "backgroundColor", "detailsContent")
_FOR_THE_VIEW = (*_NAMED_IN, "data-editable", "data-node-view-wrapper", "data-mention-suggestion-char")


def _type_of(element: Element) -> str:
    return next((element.attrs[name] for name in _NAMED_IN if name in element.attrs), "")


def _is_custom(element: Element) -> bool:
    name = _type_of(element) if element.attrs else ""
    if not name or name in _KNOWN:
        return False
    return "data-type" not in element.attrs or name == "mention" or not element.children


def _decode(context: DecodeContext, element: Element) -> Decoded:
    lost = {key: value for key, value in element.attrs.items() if key.startswith("data-") and key not in _FOR_THE_VIEW}
    outcome = "only its text was kept" if element.children else "it was left out"
    detail = f"; it had {brief(lost)}" if lost else ""
    context.warn("dropped-content", f"the schema has no {brief(_type_of(element))}, so {outcome}{detail}")
    return OWN_LINES if element.tag == "div" else Unwrap()


RULES: list[Rule] = [ElementRule("span div", _decode, when=_is_custom, signs=_NAMED_IN)]
