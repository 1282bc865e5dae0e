"""A kind of content is a few rules in one place, from which its reading, writing and round-trip claim all follow."""

import pytest

from prosetree import Block, block_schema
from prosetree.conversions import from_blocks, from_html, to_html
from prosetree.conversions.html.content import RULES
from prosetree.conversions.html.content.blocks.common import block_element
from prosetree.conversions.html.content.rules import BlockRule, ElementRule, always
from prosetree.conversions.html.defaults import profile_from

SCHEMA = block_schema(blocks={"verse": {"content": "inline*", "attrs": {"metre": {"default": None}}}})


def decode(context, element):
    return Block("verse", context.decode_inline(element.children))


def encode(context, block):
    return block_element(context, "div", block, context.encode_inline(block.content), {"class": "verse"})


VERSE = [ElementRule("div", decode, when=lambda div: "verse" in div.classes), BlockRule("verse", encode)]
PROFILE = profile_from([*RULES, *VERSE])


def test_a_conditional_rule_claims_only_its_own_elements():
    doc = from_html('<div class="verse">a</div><div>b</div>', schema=SCHEMA, profile=PROFILE)
    assert to_html(doc, profile=PROFILE) == '<div class="verse">a</div><p>b</p>'
    assert PROFILE.support_set.supports_document(doc)


def test_a_prop_that_the_rule_does_not_list_gives_a_warning_and_is_not_supported():
    doc, warnings = from_blocks([Block("verse", "a", props={"metre": "iambic"})], schema=SCHEMA), []
    to_html(doc, profile=PROFILE, on_warning=warnings.append)
    assert [warning.message for warning in warnings] == ["HTML has no place for metre"]
    assert not PROFILE.support_set.supports_document(doc)


def test_a_second_general_rule_for_a_tag_is_refused():
    with pytest.raises(ValueError, match="<p> has 2 rules"):
        profile_from([*RULES, ElementRule("p", always(None))])
