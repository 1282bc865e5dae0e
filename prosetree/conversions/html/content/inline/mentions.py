"""Mentions and emoji, spelled as Tiptap does. Under a schema that has neither, they are read as the text they show."""

from prosetree.conversions.blocks.model import Inline
from prosetree.conversions.html.content.rules import InlineRule, Rule, warn_of_props
from prosetree.conversions.html.write.context import EncodeContext
from prosetree.conversions.html.write.escaping import escape_text, start_tag

_ATTRIBUTES = {
    "mention": {"id": "data-id", "label": "data-label", "trigger": "data-mention-suggestion-char"},
    "emoji": {"name": "data-name"},
}


def _encode(context: EncodeContext, node: Inline) -> str:
    names = _ATTRIBUTES[node.type]
    warn_of_props(context, node.props, frozenset(name for name in names if isinstance(node.props.get(name), str)))
    attributes = {"data-type": node.type, **{attribute: node.props.get(prop) for prop, attribute in names.items()}}
    return f"{start_tag('span', attributes)}{escape_text(node.text)}</span>"


# Where a schema has these types, their templates read them: see `templates.profile_rules`.
RULES: list[Rule] = [InlineRule(name, _encode, lambda node: False) for name in _ATTRIBUTES]
