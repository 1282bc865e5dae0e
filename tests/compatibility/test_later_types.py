"""The block schema has gained types. A user's type of such a name, and all that was stored before, work as they did."""

import json
import pickle
import shutil

import pytest

import prosetree
from prosetree import Block, Editor, Schema, block_schema
from prosetree.collab import Authority, open_store
from prosetree.conversions import Inline, from_blocks, to_blocks
from prosetree.conversions.markdown import MarkdownProfile
from prosetree.conversions.registry import FORMATS
from prosetree.schema.blocks.definitions import BLOCKS, INLINE, LATER_TYPES, SUGGESTION_MARKS
from prosetree.schema.blocks.spec import up_to_date
from tests.compatibility.record_samples import SAMPLES

EARLIER = Schema(json.loads((SAMPLES / "v1/schema.json").read_text()))
EVERYTHING = (
    "a $x$[^1] [[_w_]] <!-- c -->\n\n<!-- d -->\n\n$$y$$\n\n> [!tip] T\n> b\n\n"
    "<details><summary>S</summary>e</details>\n\n<Chart a='1' />\n\n[^1]: n"
)
WORDS = ("x", "w", "y", "T", "b", "S", "e", "n")


def ignore(warning):
    pass


def types_in(doc):
    found = set()
    doc.descendants(lambda node, *_: found.update([node.type.name, *[mark.type.name for mark in node.marks]]))
    return found


def test_the_later_types_are_all_that_the_first_release_lacked():
    today = block_schema()
    assert {*today.nodes, *today.marks} - {*EARLIER.nodes, *EARLIER.marks} == {*LATER_TYPES, *SUGGESTION_MARKS}
    assert types_in(prosetree.loads(EVERYTHING, "markdown")) >= LATER_TYPES
    assert up_to_date(EARLIER) is today


@pytest.mark.parametrize("name", sorted(LATER_TYPES))
@pytest.mark.parametrize("section", ["blocks", "inline", "marks"])
def test_no_reader_gives_a_users_type_of_the_same_name(name, section):
    schema = block_schema(**{section: {name: {"attrs": {"mine": {}}}}})
    html = prosetree.dumps(prosetree.loads(EVERYTHING, "markdown"), "html", on_warning=ignore)
    for text, format in (EVERYTHING, "markdown"), (html, "html"):
        doc = prosetree.loads(text, format, schema=schema, on_warning=ignore)
        assert name not in types_in(doc)
        assert all(word in prosetree.dumps(doc, "text", on_warning=ignore) for word in WORDS)


@pytest.mark.parametrize("name", sorted(LATER_TYPES & {*BLOCKS, *INLINE}))
@pytest.mark.parametrize("format", FORMATS)
def test_a_users_type_is_written_as_one_of_any_other_name(name, format):
    def output(name):
        if is_block:
            schema = block_schema(blocks={name: {"content": "inline*", "attrs": {"mine": {"default": 1}}}})
            block = Block(name, "a", children=[Block("paragraph", "b", id="b")], id="a")
        else:
            schema = block_schema(inline={name: {"attrs": {"mine": {"default": 1}}}})
            block = Block("paragraph", ["a", Inline(name)], id="a")
        warnings = []
        data = prosetree.dumps(from_blocks([block], schema=schema), format, on_warning=warnings.append)
        back = prosetree.loads(data, format, schema=schema, on_warning=ignore)
        return [(each.type == name, each.text) for each in to_blocks(back)], [each.code for each in warnings]

    is_block = name in BLOCKS
    assert output(name) == output("other")


@pytest.mark.parametrize("format", ["html", "markdown"])
def test_an_unknown_block_of_such_a_name_is_not_taken_for_the_built_in_one(format):
    doc = from_blocks([Block("unknown", "a", props={"name": "callout"}, children=[Block("paragraph", "b")])])
    back = prosetree.loads(prosetree.dumps(doc, format, on_warning=ignore), format, on_warning=ignore)
    assert (back.text_content, "callout" in types_in(back)) == ("ab", False)


def test_namesakes_are_kept_apart_between_schemas():
    theirs = prosetree.tiptap_schema(nodes={"callout": {"group": "block", "content": "block+", "attrs": {"kind": {}}}})
    doc = from_blocks([Block("callout", props={"kind": 3}, children=[Block("paragraph", "a")])], schema=theirs)
    assert to_blocks(doc)[0].type == "callout"
    warnings = []
    [moved] = to_blocks(prosetree.change_schema(doc, block_schema(), on_warning=warnings.append))
    assert (moved.type, moved.children[0].text, len(warnings)) == ("unknown", "a", 1)


def test_an_editor_takes_an_extensions_type_over_the_built_in_one():
    mine = prosetree.Extension("mine", blocks={"callout": {"content": "inline*", "attrs": {"tone": {"default": "a"}}}})
    editor = Editor(prosetree.loads("> [!NOTE]\n> b", "markdown"), extensions=[mine])
    assert list(editor.doc.type.schema.nodes["callout"].attrs) == ["tone"]
    assert editor.dumps("markdown") == "> [!NOTE]\n>\n> b\n"


def test_a_profile_that_reads_the_same_syntax_comes_first():
    from mdit_py_plugins.dollarmath import dollarmath_plugin

    profile = MarkdownProfile().with_plugin(dollarmath_plugin).with_inline_decoder("math_inline", lambda *_: "mine")
    profile = profile.with_block_decoder("blockquote", lambda token, blocks: Block("heading", blocks[0].text))
    doc = prosetree.loads("$x$\n\n> [!NOTE]\n> a", "markdown", profile=profile)
    assert [block.text for block in to_blocks(doc)] == ["mine", "[!NOTE] a"]


@pytest.fixture
def stored():
    return pickle.loads(pickle.dumps(from_blocks([Block("paragraph", "old")], schema=EARLIER)))


@pytest.mark.parametrize("format", FORMATS)
def test_an_earlier_document_exports(stored, format):
    assert prosetree.loads(prosetree.dumps(stored, format), format).text_content == "old"


@pytest.mark.parametrize("way", ["rewrite", "rewrite with base", "markdown", "clipboard", "slice"])
def test_an_earlier_document_takes_todays_content_with_substitutes(stored, way):
    today, warnings = prosetree.loads(EVERYTHING + "\n\nend", "markdown"), []
    source, editor = Editor(today), Editor(stored, on_warning=warnings.append)
    source.select(3, today.content.size - 3)
    {
        "rewrite": lambda: editor.set_content(today),
        "rewrite with base": lambda: editor.set_content(today, base=prosetree.loads("old", "markdown")),
        "markdown": lambda: editor.paste(markdown=EVERYTHING),
        "clipboard": lambda: editor.paste(source.copy()),
        "slice": lambda: editor.paste(source.copy().slice),
    }[way]()
    editor.doc.check()
    assert editor.doc.type.schema is EARLIER
    assert warnings
    assert all(word in editor.doc.text_content for word in WORDS)


def test_an_earlier_document_counts_as_one_of_the_default_schema(stored, tmp_path):
    assert Editor(stored, schema=block_schema()).doc.type.schema is block_schema()
    authority = Authority(open_store(f"sqlite:///{tmp_path / 'docs.db'}"), block_schema())
    assert authority.create("a", stored).doc.type.schema is block_schema()
    authority.close()


def test_a_database_of_the_first_release_takes_all_of_todays_content(tmp_path):
    url = f"sqlite:///{shutil.copy(SAMPLES / 'v1/collab.sqlite', tmp_path)}"
    authority = Authority(open_store(url))
    assert authority.load("plan").doc.type.schema is block_schema()
    authority.rewrite("plan", prosetree.loads(EVERYTHING, "markdown"))
    authority.close()
    authority = Authority(open_store(url))
    assert types_in(authority.load("plan").doc) >= {"math", "callout", "footnoteRef", "verbatim"}
    authority.close()
