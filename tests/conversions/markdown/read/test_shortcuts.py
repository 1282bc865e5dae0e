"""The shortcuts through markdown-it's rules change no token."""

import random

from prosetree.conversions.markdown import MarkdownProfile
from prosetree.conversions.markdown.content import SYNTAXES
from prosetree.conversions.markdown.read.parser import parser_for

QUICK = parser_for(MarkdownProfile(), SYNTAXES)
PLAIN = parser_for(MarkdownProfile().with_plugin(lambda parser: None), SYNTAXES)
PARTS = [
    *"*_~`[]()<>#=-+|:\\&$!@^%{}\t \n\n\n",
    *["\n\n", "    ", "> ", "- ", "1. ", "9) ", "# ", "\n===", "\n---", "```", "~~~", "a|b\n-|-\n", "**", "~~"],
    *["![", "](u)", "[r]", "[r]: /u\n", "[^1]", "[^1]: ", "[!NOTE]", "&amp;", "<b>", "<div>", "<!--a-->", "<a:b>"],
    *["$$", "$a$", "\\(\\pi\\)", "\\[", "\\]", '!!! note "t"', '??? tip "t"', ":::a\nb\n:::", "{{*}}", "%%*%%"],
    *["[[a_]]", "<Tabs a={1} />", 'import a from "b"', "export {", "\\begin{a}", '=== "t"', "{% a %}"],
    *["a", "with", "a_b", "漢", "。", "é", "www.ab.cd", "http://ab.cd/e_f", "ftp://a.b", "a_b@cd.ef"],
]


def parsed(parser, text):
    warnings = []
    return parser.tokens(text, lambda *warning: warnings.append(warning), 0, {}), warnings


def test_tokens_are_the_same():
    dice, types = random.Random(1), set()
    for _ in range(1500):
        text = "".join(dice.choices(PARTS, k=dice.randint(1, 12)))
        tokens, warnings = parsed(QUICK, text)
        assert (tokens, warnings) == parsed(PLAIN, text), text
        types |= {each.type for token in tokens for each in [token, *(token.children or ())]}
    assert {"table_open", "code_block", "ready_block", "ready_block_open", "ready_inline", "image", "em_open"} <= types


def test_only_a_parser_without_plugins_has_them():
    assert len(QUICK.block.ruler.getRules("")) == 1 < len(PLAIN.block.ruler.getRules(""))
