import ast
import importlib
import runpy
from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

from prosetree import Block
from prosetree.conversions import from_blocks
from prosetree.conversions.html import from_html, to_html
from prosetree.testing import strategies, without_ids
from tests.conversions.html.helpers import sketch, write

EXAMPLE = Path(__file__).parents[3] / "examples" / "quill_dialect.py"
QUILL = runpy.run_path(str(EXAMPLE))["QUILL"]
CONTENT = strategies.inline_content(styles=("bold", "italic", "code"), atoms=False)


def items(kind, depth=2):
    children = st.lists(items(kind, depth - 1), max_size=2) if depth else st.just([])
    return st.builds(Block, st.just("paragraph"), CONTENT, props=st.just({"listType": kind}), children=children)


def test_it_uses_public_names_alone():
    for node in ast.walk(ast.parse(EXAMPLE.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("prosetree"):
            assert {alias.name for alias in node.names} <= set(importlib.import_module(node.module).__all__)
        assert not (isinstance(node, ast.Attribute) and node.attr.startswith("_"))


def test_it_runs(capsys):
    runpy.run_path(str(EXAMPLE), run_name="__main__")
    assert capsys.readouterr().out.splitlines() == [
        "<p>To <strong>do</strong></p><ul><li>Pack<ul><li>Socks</li></ul></li><li>Go</li></ul>",
        '<p>To <b>do</b></p><ul><li>Pack</li><li class="ql-indent-1">Socks</li><li>Go</li></ul>',
    ]


def test_a_level_that_is_no_number_is_the_top():
    assert sketch('<ol><li>a<li class="ql-indent-N">b</ol>', profile=QUILL) == ["1. a", "2. b"]


def test_an_indented_paragraph_gives_a_warning():
    block = Block("paragraph", "a", children=[Block("paragraph", "b")])
    assert write(block, profile=QUILL) == ("<p>a</p><p>b</p>", ["dropped-prop"])
    assert not QUILL.support_set.supports_document(from_blocks([block]))


@given(st.lists(items("Ordered") | items("Unordered") | st.builds(Block, st.just("paragraph"), CONTENT), max_size=3))
def test_its_support_set_comes_back(blocks):
    doc = from_blocks(blocks)
    assert QUILL.support_set.supports_document(doc)
    assert without_ids(from_html(to_html(doc, profile=QUILL), profile=QUILL)) == without_ids(doc)
