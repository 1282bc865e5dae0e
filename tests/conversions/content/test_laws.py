"""The laws of Markdown where the new syntaxes meet. The general laws draw the new types too, but in plainer company."""

from hypothesis import given
from hypothesis import strategies as st

import prosetree
from prosetree import Block, Text
from prosetree.conversions import Inline
from prosetree.schema.blocks.definitions import CALLOUT_SYNTAXES
from prosetree.testing import without_ids
from tests.conversions.content.reading import normal, read, written

BITS = ["$", "$$", "\\", "`", "*", "_", "[", "]", "(", ")", "[^1]", ":", "!", "[[", "]]", "{{", "}}", "{%", "%}", "%%"]
BITS += ["a", "1", " ", "\n", '"', "<Ab", ">", "<!--", "-->", ":::", "!!! a", "[!a]", "import {", "\\begin{", "|"]
TEXTS = st.lists(st.sampled_from(BITS), min_size=1, max_size=5).map("".join)
ITEMS = st.one_of(
    st.builds(Text, TEXTS, st.sampled_from([{}, {}, {"bold": True}])),
    TEXTS.map(lambda tex: Inline("inlineMath", {"tex": tex})),
    st.sampled_from(
        [
            Inline("inlineMath", {"tex": "x"}),
            Inline("footnoteRef", {"label": "1"}),
            Inline("inlineComment", {"text": " c "}),
            Text("[[_a_]]", {"verbatim": True}),
            Text("{{ *a* }}", {"verbatim": True}),
        ]
    ),
)
LINES = st.lists(ITEMS, min_size=1, max_size=4)


@given(LINES, LINES, st.sampled_from([None, *CALLOUT_SYNTAXES]))
def test_text_beside_the_new_content_comes_back_or_gives_a_warning(first, second, syntax):
    blocks = [
        Block("paragraph", first),
        Block("callout", second, props={"syntax": syntax}, children=[Block("paragraph", first)]),
        Block("footnote", second, props={"label": "1"}),
    ]
    markdown, warnings = written(blocks)
    assert warnings or read(markdown) == normal(blocks)


@given(st.lists(st.sampled_from([*BITS, "\n", "\n\n", "> ", "- ", "    ", "```"]), max_size=14).map("".join))
def test_what_is_read_is_written_so_that_it_reads_the_same(text):
    doc, warnings = prosetree.loads(text, "markdown", on_warning=lambda _: None), []
    markdown = prosetree.dumps(doc, "markdown", raw_html=True, on_warning=warnings.append)
    again = prosetree.loads(markdown, "markdown", on_warning=lambda _: None)
    assert warnings or without_ids(again) == without_ids(doc)
