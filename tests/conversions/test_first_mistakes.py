"""What people get wrong first is answered with what would do, and what real editors store gives no false alarm."""

import json

import pytest

import prosetree
from prosetree import blocknote_schema, dumps, loads, tiptap_schema

BLOCKS = json.loads(dumps(loads("- a **b** [c](/d)\n  - e\n" * 9, "md"), "blocknote"))
STYLES = ["backgroundColor", "fontFamily", "fontSize", "lineHeight"]


def styled(**attrs):
    text = {"type": "text", "text": "a", "marks": [{"type": "textStyle", "attrs": attrs}]}
    return {"type": "doc", "content": [{"type": "paragraph", "content": [text]}]}


@pytest.mark.parametrize("call", [prosetree.word_count, lambda data: dumps(data, "html")])
def test_json_in_place_of_a_document_gets_a_short_error_with_its_format(call):
    for data, format in (BLOCKS, "blocknote"), (loads(BLOCKS, "blocknote").to_json(), "prosemirror"):
        with pytest.raises(prosetree.ProsetreeError, match=f'loads\\(data, "{format}"') as caught:
            call(data)
        assert len(str(caught.value)) < 250


@pytest.mark.parametrize(("name", "meant"), [("tiptap", "prosemirror"), ("JSON", "blocknote"), ("docx", "html")])
def test_a_guessed_name_of_a_format(name, meant):
    with pytest.raises(prosetree.FormatError, match=f"(is|as) '{meant}'"):
        loads("{}", name)


@pytest.mark.parametrize("format", ["html", "editor-html", "markdown", "blocknote"])
def test_the_empty_styles_that_tiptap_stores_for_a_paste_are_no_loss(format):
    doc = loads(styled(color="red", **dict.fromkeys(STYLES, "")), "prosemirror", schema=tiptap_schema(include=STYLES))
    assert "red" in dumps(doc, format, on_warning=lambda warning: pytest.fail(str(warning)))


def test_blocknote_says_that_an_image_loses_its_link():
    source, warnings = "[![badge](b.svg)](/builds)", []
    loads(source, "md", schema=blocknote_schema(), on_warning=warnings.append)
    dumps(loads(source, "md"), "blocknote", on_warning=warnings.append)
    assert sum("'/builds'" in warning.message for warning in warnings) == 2


def test_the_warning_for_a_mention_has_the_text_that_it_becomes():
    html, warnings = '<p><span data-type="mention" data-id="7" data-label="Zoe">@Zoe</span></p>', []
    dumps(loads(html, "html", schema=tiptap_schema()), "blocknote", on_warning=warnings.append)
    assert "'@Zoe' is now text" in warnings[-1].message


@pytest.mark.parametrize(
    ("preset", "name", "spec", "advice"),
    [
        (tiptap_schema, "card", {"atom": True}, "a group such as 'block'"),
        (tiptap_schema, "chip", {"inline": True}, "a group such as 'inline'"),
        (blocknote_schema, "card", {"group": "block"}, "a group such as 'blockContent'"),
        (blocknote_schema, "card", {"group": "blockContent", "content": "inline"}, "write 'inline*'"),
        (blocknote_schema, "card", {"group": "blockContent", "propSchema": {}}, "the key for that is 'attrs'"),
        (tiptap_schema, "card", {"group": "block", "renderHTML": ["hr"]}, "the key for that is 'html'"),
        (tiptap_schema, "heading", {"attrs": {"indent": {"default": 0}}}, "lost its content and group"),
    ],
)
def test_a_spec_that_is_hardly_meant_is_logged(preset, name, spec, advice, caplog):
    preset(nodes={name: spec})
    [message] = caplog.messages
    assert message.startswith(f"prosetree: nodes.{name}: ")
    assert message.endswith(advice)


def test_sound_specs_are_not_logged(caplog):
    nodes = {
        "columns": {"group": "block", "content": "column{2,}"},
        "column": {"content": "block+"},
        "doc": {"content": "heading block*"},
    }
    tiptap_schema(nodes=nodes, marks={"comment": {}})
    assert not caplog.messages


@pytest.mark.parametrize(
    ("data", "advice"),
    [
        (BLOCKS, "whose format is 'blocknote'"),
        ([{"type": "paragraph", "content": "a"}], "whose format is 'blocknote'"),
        (styled()["content"], 'belongs in {"type": "doc"'),
        (json.dumps(json.dumps(styled())), "encoded twice"),
        (str(styled()), "Python's str()"),
        ("<p>a</p>", "looks like HTML"),
    ],
)
def test_something_else_in_place_of_prosemirror_json_is_named(data, advice):
    with pytest.raises(prosetree.FormatError) as caught:
        loads(data, "prosemirror", schema=tiptap_schema())
    assert advice in str(caught.value)


def test_an_attribute_of_a_stock_extension_names_the_option_for_it():
    data, warnings = styled(fontSize="9px"), []
    data["content"][0]["attrs"] = {"id": "a"}
    loads(data, "prosemirror", schema=tiptap_schema(), on_warning=warnings.append)
    assert {warning.message.partition("; ")[2] for warning in warnings} == {
        "add 'fontSize' to include= of tiptap_schema",
        "add 'paragraph' to unique_ids= of tiptap_schema",
    }
    loads(data, "prosemirror", schema=tiptap_schema(include="fontSize", unique_ids="paragraph"), on_warning=pytest.fail)
