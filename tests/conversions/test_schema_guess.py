"""A document of another editor gets an error that says which schema to pass."""

import re

import pytest

import prosetree


def node(type, *content, **attrs):
    return {"type": type, "attrs": attrs, "content": list(content)}


def text(mark, **attrs):
    return {"type": "text", "text": "a", "marks": [{"type": mark, "attrs": attrs}]}


@pytest.mark.parametrize(
    ("block", "call"),
    [
        (node("paragraph"), "tiptap_schema()"),
        (node("paragraph", text("textStyle", fontSize="9px")), "tiptap_schema(include=['fontSize'])"),
        (node("youtube", id="a"), "tiptap_schema(include=['youtube'], unique_ids=['youtube'])"),
        (node("paragraph", text("bold"), node("image")), "tiptap_schema(inline_images=True)"),
        (node("paragraph", text("strong")), "basic_schema()"),
        (node("bullet_list", node("list_item", node("paragraph"))), "basic_schema(lists=True)"),
        (node("blockGroup", node("blockContainer", node("bulletListItem"), id="a")), "blocknote_schema()"),
    ],
)
def test_the_advice_can_be_followed(block, call):
    with pytest.raises(ValueError, match=re.escape(f"pass schema=prosetree.{call},")):
        prosetree.loads(node("doc", block), "prosemirror")
    prosetree.loads(node("doc", block), "prosemirror", schema=eval(f"prosetree.{call}"), on_warning=pytest.fail)


def test_a_fault_of_the_document_is_not_blamed_on_the_schema():
    with pytest.raises(prosetree.ContentError, match="expected listItem") as caught:
        prosetree.loads(node("doc", node("bulletList")), "prosemirror", schema=prosetree.tiptap_schema())
    assert "schema=" not in str(caught.value)


def test_the_error_names_the_type_that_even_the_right_preset_lacks():
    doc = node("doc", node("horizontalRule"), node("card"))
    with pytest.raises(prosetree.SchemaError, match=r"^content\[1\]: unknown node type 'card'; .* of Tiptap with"):
        prosetree.loads(doc, "prosemirror")


def test_json_that_contains_itself_is_refused():
    doc = node("doc", node("card"))
    doc["content"].append(doc)
    with pytest.raises(prosetree.LimitError, match="nests deeper"):
        prosetree.loads(doc, "prosemirror")
