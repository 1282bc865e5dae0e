"""The default profile, which is put together from the rules in `content` and `sources`."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from prosetree.conversions.blocks.model import Block, Inline
from prosetree.conversions.html.content import RULES
from prosetree.conversions.html.content.blocks.paragraphs import encode_as_paragraph
from prosetree.conversions.html.content.blocks.preserved import PRESERVED, encode_preserved
from prosetree.conversions.html.content.inline.styles import leave_unstyled
from prosetree.conversions.html.content.rules import BlockRule, ElementRule, GroupRule, InlineRule, Rule, StyleRule
from prosetree.conversions.html.dom import Element
from prosetree.conversions.html.profile import HtmlProfile
from prosetree.conversions.html.read.context import DecodeContext, Decoded, TagDecoder
from prosetree.conversions.html.read.policies import keep_content_and_warn
from prosetree.conversions.html.read.reader import SourceRule
from prosetree.conversions.html.support import SupportSet, atoms_of
from prosetree.conversions.html.write.escaping import UNWRITABLE
from prosetree.errors import FormatError, brief


class _SourceRules(Mapping[str, SourceRule]):
    """The `SOURCE_RULES`, whose many modules are imported when a page is first read."""

    @cached_property
    def _rules(self) -> Mapping[str, SourceRule]:
        import prosetree.conversions.html.sources

        return prosetree.conversions.html.sources.SOURCE_RULES

    def __getitem__(self, name: str) -> SourceRule:
        return self._rules[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._rules)

    def __len__(self) -> int:
        return len(self._rules)


def profile_from(rules: Sequence[Rule]) -> HtmlProfile:
    """Return the profile that reads and writes by `rules`, and claims to round-trip what they claim."""
    blocks = {rule.type: rule for rule in rules if isinstance(rule, BlockRule)}
    groups = {rule.name: rule for rule in rules if isinstance(rule, GroupRule)}
    inline = {rule.type: rule for rule in rules if isinstance(rule, InlineRule)}
    styles = {rule.name: rule for rule in rules if isinstance(rule, StyleRule)}

    def supports_inline(node: Inline) -> bool:
        return node.type in inline and _is_writable(node) and inline[node.type].round_trips(node)

    def supports_block(block: Block) -> bool:
        rule = blocks.get(block.type)
        return (
            rule is not None
            and rule.props.issuperset(block.props)
            and _is_writable(block)
            and rule.round_trips(block)
            and all(group.round_trips(block) for group in groups.values())
            and all(map(supports_inline, atoms_of(block)))
        )

    def supports_span(name: str, value: Any) -> bool:
        return name in styles and styles[name].round_trips(value)

    return HtmlProfile(
        support_set=SupportSet(supports_block, supports_span),
        tag_decoders=_decoders_by_tag(rule for rule in rules if isinstance(rule, ElementRule)),
        source_rules=_SourceRules(),
        block_encoders={name: rule.encode_and_warn for name, rule in blocks.items()} | {PRESERVED: encode_preserved},
        inline_encoders={name: rule.encode_own for name, rule in inline.items()},
        span_encoders={name: rule.encode for name, rule in styles.items()},
        group_encoders={name: rule.encoder for name, rule in groups.items()},
        blocks_with_children=frozenset([name for name, rule in blocks.items() if rule.holds_children]),
        block_fallback=encode_as_paragraph,
        span_fallback=leave_unstyled,
    )


def _is_writable(node: Block | Inline) -> bool:
    return not any(isinstance(value, str) and UNWRITABLE.search(value) for value in (node.text, *node.props.values()))


def _decoders_by_tag(rules: Iterable[ElementRule]) -> dict[str, tuple[TagDecoder, ...]]:
    by_tag: defaultdict[str, list[ElementRule]] = defaultdict(list)
    for rule in rules:
        for tag in rule.tags:
            by_tag[tag].append(rule)
    return {tag: (_one_decoder(tag, found),) for tag, found in by_tag.items()}


def _one_decoder(tag: str, rules: list[ElementRule]) -> TagDecoder:
    """Return a decoder that asks a tag's conditional rules in their order, and then its general one."""
    general = [rule.decode for rule in rules if rule.when is None and not rule.gives]
    if len(general) > 1:
        raise ValueError(f"<{tag}> has {len(general)} rules without `when`, and can have only one")
    otherwise = general[0] if general else keep_content_and_warn
    conditional = [rule for rule in rules if rule.when or rule.gives]

    signs = {sign for rule in conditional for sign in rule.signs}
    classes = {sign[1:] for sign in signs if sign.startswith(".")}
    goes_by_signs = all(rule.signs for rule in conditional)

    def decode(context: DecodeContext, element: Element) -> Decoded:
        given = element.attrs
        if goes_by_signs and signs.isdisjoint(given) and classes.isdisjoint(given.get("class", "").split()):
            return otherwise(context, element)
        for rule in conditional:
            if (rule.when is None or rule.when(element)) and rule.gives.isdisjoint(context.profile._own_types):
                return rule.decode(context, element)
        return otherwise(context, element)

    return decode if conditional else otherwise


DEFAULT_PROFILE = profile_from(RULES)
"""How HTML is read and written unless the caller gives another profile."""


def chosen_profile(profile: HtmlProfile | None) -> HtmlProfile:
    """Return the profile that a caller gave, or the default one."""
    if not isinstance(profile, HtmlProfile | None):
        raise FormatError(f"expected an HtmlProfile, not {brief(profile)}")
    return profile or DEFAULT_PROFILE
