"""Extensions: all that a custom block or mark needs, in one value."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import attrs

from prosetree.conversions.extensions import ExtensionSet
from prosetree.conversions.translation import change_schema
from prosetree.errors import SchemaError
from prosetree.plugins import InputRule
from prosetree.schema import Node, Schema
from prosetree.schema.blocks.definitions import LATER_TYPES
from prosetree.schema.blocks.spec import Specs, is_block_schema
from prosetree.schema.node import require_document
from prosetree.state import Plugin, Transaction
from prosetree.state.checks import check_fields, listed

if TYPE_CHECKING:
    from prosetree.conversions.html import HtmlProfile
    from prosetree.conversions.markdown import MarkdownProfile


@attrs.frozen(eq=False)
class Extension:
    """Types for the schema, their HTML and Markdown, and their behaviour. Every part is optional.

    Its keys, rules and plugins come before the editor's own, so they can override them.
    """

    name: str
    blocks: Specs = attrs.field(factory=dict, kw_only=True)
    """Like `inline` and `marks`, ProseMirror specs by name, as `block_schema` takes them."""
    inline: Specs = attrs.field(factory=dict, kw_only=True)
    marks: Specs = attrs.field(factory=dict, kw_only=True)
    html: Callable[[HtmlProfile], HtmlProfile] | None = attrs.field(default=None, kw_only=True)
    """Like `markdown`, takes the profile so far and returns it with the extension's decoders and encoders."""
    markdown: Callable[[MarkdownProfile], MarkdownProfile] | None = attrs.field(default=None, kw_only=True)
    keys: Mapping[str, Callable[[Transaction], bool]] = attrs.field(factory=dict, kw_only=True)
    """Commands by key, such as `"Mod-h"`. A command returns whether it has handled the key."""
    rules: Sequence[InputRule] = attrs.field(default=(), kw_only=True)
    """Input rules, which act on what is typed."""
    plugins: Sequence[Plugin[Any]] = attrs.field(default=(), kw_only=True)

    def __attrs_post_init__(self) -> None:
        check_fields(self, str, "name")
        check_fields(self, Mapping, "blocks", "inline", "marks", "keys")
        check_fields(self, Callable, "html", "markdown")
        check_fields(self, Sequence, "rules", "plugins")


class Extensions(ExtensionSet[Extension]):
    """The extensions of one editor, taken together."""

    def __init__(self, extensions: Iterable[Extension]) -> None:
        super().__init__(listed(extensions, Extension))

    def adopt(self, doc: Node) -> Node:
        """Return `doc` under a schema that has the extensions' types: its own if that does."""
        require_document(doc)
        missing = self.missing_types(doc.type.schema)
        if not missing:
            return doc
        if not is_block_schema(doc.type.schema):
            raise SchemaError(
                f"an extension can add the type {missing[0]!r} only to the block schema; "
                "give it to the function that makes this schema, as in tiptap_schema(nodes=...)"
            )
        spec = doc.type.schema.spec
        if LATER_TYPES.intersection(missing):  # the built-in types that are replaced give way to their substitutes
            kept = {part: {name: spec[part][name] for name in spec[part] if name not in missing} for part in spec}
            doc = change_schema(doc, Schema(kept))
        return self.schema.node_from_json(doc.to_json())

    def clipboard_options(self) -> dict[str, Any]:
        """Return the options with which `read_clipboard` knows the extensions' syntax."""
        if not any(extension.html or extension.markdown for extension in self.members):
            return {}
        return {"html_profile": self.html_profile, "markdown_profile": self.markdown_profile}
