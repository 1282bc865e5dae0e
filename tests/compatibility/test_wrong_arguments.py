import re
from pathlib import Path

import pytest

import prosetree
from prosetree import ArgumentError, Editor, ProsetreeError, commands, dumps, loads, tiptap_schema, word_count
from prosetree.conversions import to_blocks
from prosetree.schema import Node
from prosetree.state import EditorState, TextSelection
from prosetree.transform import ReplaceStep, Step, Transform

DOC = loads("hello", "md")
STEP = {"stepType": "replace", "from": 3, "to": 3, "slice": {"content": [{"type": "text", "text": "a"}]}}

# The engine calls these in its inner loops, where even a check would show, and passes them only its own values. The
# `from_json` of a subclass gets only what that of `Step` or `Selection` has checked.
UNCHECKED = re.compile(
    r"(ContentMatch|Mark|MarkType|Bookmark|StepMap|Mappable|Mapping)(\.\w+)? .*|NodeType\.(allow|compatible).*"
    r"|Node\.(can_replace|content_match_at|mark ).*|\w+\.(maybe_child|map|add_step|[gs]et_meta) .*"
    r"|Slice\.(insert_at|remove_between) .*|ResolvedPos.shared_depth pos|\w*(Step|Selection)\.from_json json_data"
    r"|(is_carrier|utf16_length|escape_text|escape_attribute|\w+_json_id) .*|can_split types_after"
)


@pytest.mark.slow
def test_no_likely_mistake_ends_in_another_s_error():
    from tests.compatibility.wrong_arguments import foreign_errors

    found = {f"{name} {parameter}": error for name, parameter, _, error in foreign_errors()}
    assert {call: error for call, error in found.items() if not UNCHECKED.fullmatch(call)} == {}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: dumps(Editor(), "html"), "pass its .doc"),
        (lambda: dumps(DOC.to_json(), "html"), 'loads(data, "prosemirror"'),
        (lambda: dumps(to_blocks(DOC), "html"), "from_blocks(blocks)"),
        (lambda: dumps(Path("a.md"), "html"), "path.read_bytes()"),
        (lambda: dumps("html", DOC), "the document comes first"),
        (lambda: loads("md", "# Title"), "the data comes first"),
        (lambda: loads(Path("a.md"), "md"), "path.read_bytes()"),
        (lambda: loads(Path("a.json"), "prosemirror"), "path.read_bytes()"),
        (lambda: loads("a", "md", schema="tiptap"), "pass tiptap_schema()"),
        (lambda: loads("a", "md", schema=tiptap_schema), "the function tiptap_schema; call it"),
        (lambda: loads("a", "md", schema=tiptap_schema().to_json()), "Schema(spec)"),
        (lambda: Editor(schema="blocknote"), "pass blocknote_schema()"),
        (lambda: Editor("# Title"), "loads(data, format)"),
        (lambda: word_count("some text"), "word_count(): doc must be Node or a list of Block, not 'some text'"),
        (lambda: prosetree.find_urls(Editor()), "pass its .doc"),
        (lambda: commands.insert_text(Editor(), "a"), "editor.run(command, ...)"),
        (lambda: Transform(Editor()), "pass its .doc"),
        (lambda: Transform(DOC).step(STEP), "Step.from_json(schema, data)"),
        (lambda: Transform(DOC).insert(3, "text"), "content must be"),
        (lambda: Step.from_json(tiptap_schema, STEP), "call it"),
        (lambda: Node.from_json(DOC.to_json(), DOC.type.schema), "Node.from_json(): schema must be Schema"),
        (lambda: EditorState.create(schema="basic"), "pass basic_schema()"),
        (lambda: TextSelection(3, 4), "TextSelection.create(doc, anchor, head)"),
        (lambda: DOC.type.schema.text("a", ["bold"]), 'schema.mark("bold")'),
    ],
)
def test_the_error_says_what_would_do(call, message):
    with pytest.raises(ProsetreeError, match=re.escape(message)):
        call()


@pytest.mark.parametrize("released", [AttributeError, TypeError])
def test_what_a_program_caught_before_is_still_caught(released):
    with pytest.raises(released):
        ReplaceStep(3, 3, DOC.slice(3, 4)).apply(DOC.to_json())


def test_a_fault_in_a_callback_is_not_blamed_on_the_arguments():
    with pytest.raises(AttributeError) as caught:
        prosetree.rewrite_urls(loads("[a](/a)", "md"), lambda found: found.href)
    assert not isinstance(caught.value, ArgumentError)


def test_a_missing_argument_is_left_to_python():
    with pytest.raises(TypeError, match="missing 1 required"):
        dumps(DOC)
