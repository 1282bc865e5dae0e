"""A dialect of HTML, for both directions."""

from collections.abc import Mapping
from typing import Literal, Self, TypeVar, get_args

import attrs

from prosetree.conversions.html.content.blocks.preserved import preserve
from prosetree.conversions.html.guard import LinkValidator
from prosetree.conversions.html.read.context import TagDecoder
from prosetree.conversions.html.read.policies import keep_content, keep_content_and_warn
from prosetree.conversions.html.read.reader import BlockSeparator, Entities, RootInline, SourceRule
from prosetree.conversions.html.support import SupportSet
from prosetree.conversions.html.write.context import (
    BlockEncoder,
    GroupEncoder,
    InlineEncoder,
    SpanEncoder,
    SpanFallback,
)
from prosetree.errors import FormatError, brief
from prosetree.schema import Schema

UNKNOWN_TAG_POLICIES: dict[str, TagDecoder] = {
    "strip": keep_content,
    "warn": keep_content_and_warn,
    "preserve": preserve,
}

_Value = TypeVar("_Value")


@attrs.frozen(kw_only=True, eq=False, repr=False)
class HtmlProfile:
    """How HTML is read and written. Start from `DEFAULT_PROFILE`: every method returns a changed copy.

    A decoder, encoder, rule or validator that raises gives a warning, and the rest of the document is converted.
    """

    support_set: SupportSet
    _tag_decoders: Mapping[str, tuple[TagDecoder, ...]]  # each tag's decoders so far, the one in force last
    _source_rules: Mapping[str, SourceRule]
    _block_encoders: Mapping[str, BlockEncoder]
    _inline_encoders: Mapping[str, InlineEncoder]
    _span_encoders: Mapping[str, SpanEncoder]
    _group_encoders: Mapping[str, GroupEncoder]
    _block_fallback: BlockEncoder
    _span_fallback: SpanFallback
    _unknown_tags: TagDecoder = UNKNOWN_TAG_POLICIES["warn"]
    _link_validator: LinkValidator = str
    _block_separator: BlockSeparator = "tags"
    _root_inline: RootInline = "paragraph"
    _entities: Entities = "decode"
    # These come from the schema in hand: see `templates.profile_rules`.
    _blocks_with_children: frozenset[str] = frozenset()
    _schema_props: frozenset[str] = frozenset()
    _own_types: frozenset[str] = frozenset()
    _checking_schema: Schema | None = None  # set if there are decoders of the caller's, whose results it may refuse

    def tag_decoder_for(self, tag: str) -> TagDecoder | None:
        """Return the decoder for `tag`, in any case of letters."""
        history = self._tag_decoders.get(_name(tag).lower())
        return history[-1] if history else None

    def with_tag_decoder(self, tag: str, decoder: TagDecoder) -> Self:
        """Read `tag` with `decoder`, which can delegate to the one it replaces through `context.tag_decoder_for`."""
        history = (*self._tag_decoders.get(_name(tag).lower(), ()), _function(decoder))
        return attrs.evolve(self, tag_decoders=_with(self._tag_decoders, _name(tag).lower(), history))

    def without_tag_decoder(self, tag: str) -> Self:
        """Treat `tag` as unknown."""
        return attrs.evolve(self, tag_decoders=_without(self._tag_decoders, _name(tag).lower(), "tag decoder"))

    def with_source_rule(self, name: str, rule: SourceRule) -> Self:
        """Let `rule` rewrite the parsed page before it is decoded, after the rules that are there."""
        return attrs.evolve(self, source_rules=_with(self._source_rules, name, _function(rule)))

    def without_source_rule(self, name: str) -> Self:
        """Stop running the source rule `name`."""
        return attrs.evolve(self, source_rules=_without(self._source_rules, name, "source rule"))

    def with_block_encoder(self, type: str, encoder: BlockEncoder) -> Self:
        """Write blocks of `type`, or `unknown` blocks of that name, with `encoder`. Its `None` means the fallback."""
        encoders = _with(self._block_encoders, type, _function(encoder))
        return attrs.evolve(self, block_encoders=encoders, blocks_with_children=self._blocks_with_children - {type})

    def without_block_encoder(self, type: str) -> Self:
        """Write blocks of `type` with the fallback."""
        encoders = _without(self._block_encoders, type, "block encoder")
        return attrs.evolve(self, block_encoders=encoders, blocks_with_children=self._blocks_with_children - {type})

    def with_inline_encoder(self, type: str, encoder: InlineEncoder) -> Self:
        """Write inline nodes of `type`, or `unknownInline` nodes of that name, with `encoder`."""
        return attrs.evolve(self, inline_encoders=_with(self._inline_encoders, type, _function(encoder)))

    def without_inline_encoder(self, type: str) -> Self:
        """Write inline nodes of `type` as their text, with a warning."""
        return attrs.evolve(self, inline_encoders=_without(self._inline_encoders, type, "inline encoder"))

    def with_span_encoder(self, style: str, encoder: SpanEncoder) -> Self:
        """Write `style` between the two tags that `encoder` gives for its value. `None` from it means the fallback."""
        return attrs.evolve(self, span_encoders=_with(self._span_encoders, style, _function(encoder)))

    def without_span_encoder(self, style: str) -> Self:
        """Write `style` with the fallback."""
        return attrs.evolve(self, span_encoders=_without(self._span_encoders, style, "span encoder"))

    def with_group_encoder(self, name: str, encoder: GroupEncoder) -> Self:
        """Add a group encoder after the others, in place of any of that name. The first to claim a block has it."""
        if not isinstance(encoder, GroupEncoder):
            raise FormatError(f"expected a GroupEncoder, not {brief(encoder)}")
        return attrs.evolve(self, group_encoders=_with(self._group_encoders, name, encoder))

    def without_group_encoder(self, name: str) -> Self:
        """Write the blocks that the group encoder `name` would claim one by one."""
        return attrs.evolve(self, group_encoders=_without(self._group_encoders, name, "group encoder"))

    def with_block_fallback(self, encoder: BlockEncoder) -> Self:
        """Write with `encoder` each block whose own encoder is missing, declines or raises."""
        return attrs.evolve(self, block_fallback=_function(encoder))

    def with_span_fallback(self, encoder: SpanFallback) -> Self:
        """Give `encoder` the name and value of each style whose own encoder is missing, declines or raises."""
        return attrs.evolve(self, span_fallback=_function(encoder))

    def with_parser_policy(
        self,
        *,
        block_separator: BlockSeparator | None = None,
        root_inline: RootInline | None = None,
        entities: Entities | None = None,
    ) -> Self:
        """Choose how the top level of a page is read. An option that is not given stays as it is.

        With `block_separator="newline"`, each line of loose text is a paragraph. With `root_inline="drop"`, loose text
        is left out with a warning. With `entities="keep"`, character references such as `&amp;` stay as written.
        """
        return attrs.evolve(
            self,
            block_separator=_one_of(
                self._block_separator if block_separator is None else block_separator, get_args(BlockSeparator)
            ),
            root_inline=_one_of(self._root_inline if root_inline is None else root_inline, get_args(RootInline)),
            entities=_one_of(self._entities if entities is None else entities, get_args(Entities)),
        )

    def with_unknown_tag_policy(self, policy: Literal["strip", "warn", "preserve"] | TagDecoder) -> Self:
        """Choose what becomes of an element that has no decoder.

        "strip" keeps its content, "warn" does so with a warning, and "preserve" keeps its source. A decoder is called
        as if it were the tag's own.
        """
        if callable(policy):
            return attrs.evolve(self, unknown_tags=policy)
        return attrs.evolve(self, unknown_tags=UNKNOWN_TAG_POLICIES[_one_of(policy, tuple(UNKNOWN_TAG_POLICIES))])

    def with_link_validator(self, validator: LinkValidator) -> Self:
        """Pass each link's URL, read or written, through `validator`, which returns the URL to use or `None`."""
        return attrs.evolve(self, link_validator=_function(validator))

    def with_support_set(self, support_set: SupportSet) -> Self:
        """State what this dialect writes and reads back the same."""
        if not isinstance(support_set, SupportSet):
            raise FormatError(f"expected a SupportSet, not {brief(support_set)}")
        return attrs.evolve(self, support_set=support_set)


def _with(table: Mapping[str, _Value], name: str, value: _Value) -> dict[str, _Value]:
    return {key: each for key, each in table.items() if key != name} | {_name(name): value}


def _without(table: Mapping[str, _Value], name: str, what: str) -> dict[str, _Value]:
    if _name(name) not in table:
        known = f"; it has {', '.join(table)}" if 0 < len(table) < 30 else ""
        raise FormatError(f"the profile has no {what} {name!r}{known}")
    return {key: each for key, each in table.items() if key != name}


def _name(value: str) -> str:
    if not isinstance(value, str):
        raise FormatError(f"expected a name, not {brief(value)}")
    return value


def _function(value: _Value) -> _Value:
    if not callable(value):
        raise FormatError(f"expected a function, not {brief(value)}")
    return value


def _one_of(value: _Value, allowed: tuple[str, ...]) -> _Value:
    if value not in allowed:
        raise FormatError(f"unknown policy {brief(value)}; expected {', '.join(allowed)}")
    return value
