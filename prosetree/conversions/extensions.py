"""What a list of extensions means for conversions: one schema with all their types, and a profile for each syntax."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeVar, runtime_checkable

from prosetree.conversions.blocks.substitutes import later_types_in
from prosetree.conversions.registry import FORMATS
from prosetree.errors import PluginError, SchemaError, brief
from prosetree.schema import Schema, block_schema
from prosetree.schema.blocks.spec import Specs, is_block_schema

if TYPE_CHECKING:
    from prosetree.conversions.html import HtmlProfile
    from prosetree.conversions.markdown import MarkdownProfile


@runtime_checkable
class ContentExtension(Protocol):
    """The part of `prosetree.Extension` that conversions read. Keys, rules and plugins are the editor's concern."""

    @property
    def name(self) -> str: ...
    @property
    def blocks(self) -> Specs: ...
    @property
    def inline(self) -> Specs: ...
    @property
    def marks(self) -> Specs: ...
    @property
    def html(self) -> Callable[[HtmlProfile], HtmlProfile] | None: ...
    @property
    def markdown(self) -> Callable[[MarkdownProfile], MarkdownProfile] | None: ...


_Member = TypeVar("_Member", bound=ContentExtension)
_Profile = TypeVar("_Profile")


class ExtensionSet(Generic[_Member]):
    """Several extensions, taken together. A later one's rules replace an earlier one's."""

    def __init__(self, members: Sequence[_Member]) -> None:
        self.members = members
        self._specs: dict[str, dict[str, Mapping[str, Any]]] = {"blocks": {}, "inline": {}, "marks": {}}
        self._owners: dict[str, str] = {}
        for extension in members:
            for section, specs in self._specs.items():
                for name, spec in getattr(extension, section).items():
                    if name in self._owners:
                        both = f"{self._owners[name]!r} and {extension.name!r}"
                        raise SchemaError(f"the extensions {both} both have a type {name!r}")
                    specs[name], self._owners[name] = spec, extension.name

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.members,)

    @cached_property
    def schema(self) -> Schema:
        """The block schema with the extensions' types."""
        return block_schema(**self._specs)

    def missing_types(self, schema: Schema) -> list[str]:
        """Return the names of the extensions' types that `schema` lacks. A built-in namesake does not count."""
        built_in = later_types_in(schema) if is_block_schema(schema) else ()
        return [name for name in self._owners if name in built_in or name not in (*schema.nodes, *schema.marks)]

    @cached_property
    def html_profile(self) -> HtmlProfile:
        """The default HTML profile with the extensions' rules."""
        from prosetree.conversions.html import DEFAULT_PROFILE

        return self._with_rules("html", DEFAULT_PROFILE)

    @cached_property
    def markdown_profile(self) -> MarkdownProfile:
        """GFM with the extensions' rules. What Markdown leaves to HTML follows their HTML rules."""
        from prosetree.conversions.markdown import MarkdownProfile

        return self._with_rules("markdown", MarkdownProfile().with_html_profile(self.html_profile))

    def format_options(self, format: str, profile: Any = None) -> dict[str, Any]:
        """Return the options with which a format knows the extensions' syntax, on top of the caller's `profile`."""
        format = FORMATS.full_name(format)
        if format not in ("html", "markdown"):
            return {}
        own: Any = self.html_profile if format == "html" else self.markdown_profile
        if profile is None:
            return {"profile": own}
        if type(profile) is not type(own):
            return {}  # the format's own function says what is wrong with it
        if format == "markdown":
            given = profile.html_profile
            profile = profile.with_html_profile(self._with_rules("html", given) if given else self.html_profile)
        return {"profile": self._with_rules(format, profile)}

    def _with_rules(self, syntax: str, profile: _Profile) -> _Profile:
        for extension in self.members:
            if add_rules := getattr(extension, syntax):
                extended = add_rules(profile)
                if not isinstance(extended, type(profile)):
                    what = f"the {syntax} function of the extension {extension.name!r}"
                    raise PluginError(f"{what} must return the profile, not {brief(extended)}")
                profile = extended
        return profile


def combine(extensions: Iterable[ContentExtension]) -> ExtensionSet[ContentExtension] | None:
    """Return the set of these extensions, or `None` for none. Recent sets are reused, with their schema and parser."""
    if isinstance(extensions, str) or not isinstance(extensions, Iterable):
        raise PluginError(f"expected a list of extensions, not {brief(extensions)}")
    members: tuple[Any, ...] = tuple(extensions)
    for member in members:
        if not isinstance(member, ContentExtension):
            raise PluginError(f"expected an Extension, not {brief(member)}")
    return _remembered_set(members) if members else None


@lru_cache(maxsize=32)
def _remembered_set(members: tuple[ContentExtension, ...]) -> ExtensionSet[ContentExtension]:
    return ExtensionSet(members)
