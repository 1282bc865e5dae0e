"""Extensions: all that a custom block or mark needs, in one value."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import attrs

from prosetree.errors import SchemaError
from prosetree.plugins import InputRule
from prosetree.schema import Node, Schema, block_schema
from prosetree.schema.blocks.spec import Specs, require_block_document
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
    rules: Sequence[InputRule] = attrs.field(default=(), kw_only=True)
    plugins: Sequence[Plugin[Any]] = attrs.field(default=(), kw_only=True)

    def __attrs_post_init__(self) -> None:
        check_fields(self, str, "name")
        check_fields(self, Mapping, "blocks", "inline", "marks", "keys")
        check_fields(self, Callable, "html", "markdown")
        check_fields(self, Sequence, "rules", "plugins")


class Extensions:
    """The extensions of one editor, taken together."""

    def __init__(self, extensions: Iterable[Extension]) -> None:
        self.members = listed(extensions, Extension)
        self._specs: dict[str, dict[str, Mapping[str, Any]]] = {"blocks": {}, "inline": {}, "marks": {}}
        self._owners: dict[str, str] = {}
        for extension in self.members:
            for section, specs in self._specs.items():
                for name, spec in getattr(extension, section).items():
                    if name in self._owners:
                        both = f"{self._owners[name]!r} and {extension.name!r}"
                        raise SchemaError(f"the extensions {both} both have a type {name!r}")
                    specs[name], self._owners[name] = spec, extension.name

    def __reduce__(self) -> tuple[Any, ...]:
        return Extensions, (self.members,)

    @cached_property
    def schema(self) -> Schema:
        return block_schema(**self._specs)

    def adopt(self, doc: Node) -> Node:
        """Return `doc` under a schema that has the extensions' types: its own if that does."""
        require_block_document(doc, "an editor")
        own = doc.type.schema
        if all(name in own.nodes or name in own.marks for name in self._owners):
            return doc
        return self.schema.node_from_json(doc.to_json())

    @cached_property
    def html_profile(self) -> HtmlProfile:
        from prosetree.conversions.html import DEFAULT_PROFILE

        profile = DEFAULT_PROFILE
        for extension in self.members:
            profile = extension.html(profile) if extension.html else profile
        return profile

    @cached_property
    def markdown_profile(self) -> MarkdownProfile:
        from prosetree.conversions.markdown import MarkdownProfile

        profile = MarkdownProfile().with_html_profile(self.html_profile)
        for extension in self.members:
            profile = extension.markdown(profile) if extension.markdown else profile
        return profile

    def format_options(self, format: str) -> dict[str, Any]:
        """Return the options with which `loads` and `dumps` know the extensions' syntax."""
        if format == "html":
            return {"profile": self.html_profile}
        return {"profile": self.markdown_profile} if format == "markdown" else {}

    def clipboard_options(self) -> dict[str, Any]:
        """Return the options with which `read_clipboard` knows the extensions' syntax."""
        if not any(extension.html or extension.markdown for extension in self.members):
            return {}
        return {"html_profile": self.html_profile, "markdown_profile": self.markdown_profile}
