"""The profile: what extensions add to Markdown, for both directions."""

from __future__ import annotations

import string
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, TypeVar

import attrs

from prosetree.arguments import explains_arguments
from prosetree.conversions.blocks.model import Block, Inline, InlineContent, InlineLike
from prosetree.conversions.report import ConversionWarning, Warn
from prosetree.errors import FormatError, LimitError, brief
from prosetree.schema.values import FrozenDict

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.token import Token

    from prosetree.conversions.html import HtmlProfile

_FREE_MARKERS = "=^+%$"
_Value = TypeVar("_Value")


class MarkdownContext(Protocol):
    """What a block's encoder can have written for it."""

    def inline(self, content: InlineLike) -> str:
        """Return inline content as the Markdown of a paragraph."""

    def children(self) -> str:
        """Return the Markdown of the block's children. If this is never called, they are treated as any block's."""


BlockDecoder: TypeAlias = "Callable[[Token, list[Block]], Block | Iterable[Block] | None]"
InlineDecoder: TypeAlias = "Callable[[Token, InlineContent], InlineLike | Inline | None]"
BlockEncoder: TypeAlias = Callable[[Block, MarkdownContext], str | None]
InlineEncoder: TypeAlias = Callable[[Inline], str | None]
SpanEncoder: TypeAlias = Callable[[Any], tuple[str, str] | None]


def _read_only(entries: Mapping[str, _Value]) -> Mapping[str, _Value]:
    return FrozenDict(entries)


def _table() -> Any:
    return attrs.field(factory=dict, converter=_read_only)


@attrs.frozen(eq=False, kw_only=True)
class MarkdownProfile:
    """GFM and the syntax added to it. Start from `MarkdownProfile()`; each `with_` method returns a new profile.

    A decoder or encoder that returns `None` leaves its case to the built-in rules. So does one that raises, with a
    warning.
    """

    plugins: tuple[Callable[[MarkdownIt], None], ...] = ()
    reserved: str = ""
    delimiters: Mapping[str, str] = _table()
    block_decoders: Mapping[str, BlockDecoder] = _table()
    inline_decoders: Mapping[str, InlineDecoder] = _table()
    block_encoders: Mapping[str, BlockEncoder] = _table()
    inline_encoders: Mapping[str, InlineEncoder] = _table()
    span_encoders: Mapping[str, SpanEncoder] = _table()
    html_profile: HtmlProfile | None = None

    def with_delimiter(self, style: str, delimiter: str) -> MarkdownProfile:
        """Read and write `style` as text between two of `delimiter`, such as "==", by the rules of `~~`."""
        taken = {other[0] for name, other in self.delimiters.items() if name != style}
        free = [marker for marker in _FREE_MARKERS if marker not in taken]
        if not isinstance(delimiter, str) or len(set(delimiter)) != 1 or delimiter[0] not in free:
            raise FormatError(f"a delimiter must be a run of one of {' '.join(free)}, not {brief(delimiter)}")
        return attrs.evolve(self, delimiters={**self.delimiters, style: delimiter})

    @explains_arguments
    def with_plugin(self, plugin: Callable[[MarkdownIt], None], *, escape: str = "") -> MarkdownProfile:
        """Parse with a markdown-it plugin. `escape` lists the characters that begin its syntax, which text escapes."""
        if not set(escape) <= set(string.punctuation):
            raise FormatError(f"only ASCII punctuation can be escaped, not {brief(escape)}")
        if not callable(plugin):
            raise FormatError(f"a plugin must be a function that takes a MarkdownIt, not {brief(plugin)}")
        return attrs.evolve(self, plugins=(*self.plugins, plugin), reserved=self.reserved + escape)

    @explains_arguments
    def with_block_decoder(self, token_type: str, decoder: BlockDecoder) -> MarkdownProfile:
        """Read a block token as `decoder(token, blocks)`. Name a pair of tokens without its "_open".

        `blocks` are those inside a plugin's pair of tokens, or what the built-in rules make of one of GFM's.
        """
        return attrs.evolve(self, block_decoders={**self.block_decoders, token_type: decoder})

    @explains_arguments
    def with_inline_decoder(self, token_type: str, decoder: InlineDecoder) -> MarkdownProfile:
        """Read an inline token as `decoder(token, content)`, likewise. The styles and link around it are added."""
        return attrs.evolve(self, inline_decoders={**self.inline_decoders, token_type: decoder})

    @explains_arguments
    def with_block_encoder(self, type: str, encoder: BlockEncoder) -> MarkdownProfile:
        """Write a type of block as `encoder(block, context)`. List markers and indentation are added."""
        return attrs.evolve(self, block_encoders={**self.block_encoders, type: encoder})

    @explains_arguments
    def with_inline_encoder(self, type: str, encoder: InlineEncoder) -> MarkdownProfile:
        """Write a type of inline node as `encoder(node)`. Its styles and link are added."""
        return attrs.evolve(self, inline_encoders={**self.inline_encoders, type: encoder})

    @explains_arguments
    def with_span_encoder(self, style: str, encoder: SpanEncoder) -> MarkdownProfile:
        """Write text in `style` between the two strings of `encoder(value)`, which must work beside any character."""
        return attrs.evolve(self, span_encoders={**self.span_encoders, style: encoder})

    def with_html_profile(self, profile: HtmlProfile) -> MarkdownProfile:
        """Read raw HTML, and write what Markdown cannot say, with `profile`."""
        return attrs.evolve(self, html_profile=profile)


_GFM = MarkdownProfile()


def profile_or_default(profile: MarkdownProfile | None) -> MarkdownProfile:
    """Return `profile`, or plain GFM for `None`. Anything else is a `FormatError`."""
    if profile is not None and not isinstance(profile, MarkdownProfile):
        raise FormatError(f"expected a MarkdownProfile, not {brief(profile)}")
    return profile or _GFM


def try_decoder(call: Callable[[], _Value], name: str, warn: Warn) -> _Value | None:
    """Return what a decoder's `call` returns; if it fails, warn and return `None`."""
    return _attempt(call, "decoder", name, warn)


def try_encoder(call: Callable[[], _Value], name: str, warn: Warn, *, is_pair: bool = False) -> _Value | None:
    """As `try_decoder`, for an encoder, which must give a string or a pair of them."""

    def checked() -> _Value:
        result = call()
        parts = result if is_pair and isinstance(result, tuple) else (result,)
        if result is not None and [type(part) for part in parts] != [str] * (1 + is_pair):
            raise TypeError(f"it returned {brief(result)}")
        return result

    return _attempt(checked, "encoder", name, warn)


def _attempt(call: Callable[[], _Value], role: str, name: str, warn: Warn) -> _Value | None:
    try:
        return call()
    except (ConversionWarning, LimitError):
        raise
    except Exception as error:
        warn(f"{role}-failed", f"the {role} of {name} raised {error!r}")
        return None
