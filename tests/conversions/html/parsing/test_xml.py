"""XHTML read as XML, and lxml's elements in and out."""

import lxml.etree
import lxml.html
import pytest

import prosetree
from prosetree import FormatError, LimitError, tiptap_schema
from prosetree.conversions.html import to_lxml
from prosetree.conversions.paste import read_clipboard
from tests.conversions.html.helpers import codes, sketch

ROOT = '<html xmlns="http://www.w3.org/1999/xhtml">'


def xhtml(body, doctype=""):
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{doctype}{ROOT}<head><title/></head><body>{body}</body></html>'


def clean(data, **options):
    return prosetree.dumps(prosetree.loads(data, "html", on_warning=lambda _: None, **options), "html")


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ('<script src="a.js"/><p>a<b/>b<br/>c</p>', "<p>ab<br>c</p>"),
        ("<p><![CDATA[<i> &nbsp;]]><!-- <b> -->x<?pi <u>?>y</p>", "<p>&lt;i&gt; &amp;nbsp;xy</p>"),
        (
            '<p>a&nbsp;b&amp;<a href="/?a&amp;b" title="&eacute;">c</a></p>',
            '<p>a\xa0b&amp;<a href="/?a&amp;b" title="é" rel="noreferrer">c</a></p>',
        ),
        (
            "<table><tr><th>a</th></tr><tr><td>b</td></tr></table>",
            "<table><thead><tr><th>a</th></tr></thead><tbody><tr><td>b</td></tr></tbody></table>",
        ),
        ("<table>x<tr><th>a</th></tr></table>", "<table><tbody><tr><td>x</td></tr><tr><th>a</th></tr></tbody></table>"),
        ('<h:p xmlns:h="http://www.w3.org/1999/xhtml"><h:em>a</h:em></h:p>', "<p><em>a</em></p>"),
        ("<p>not <b>well-formed</p>", "<p>not <strong>well-formed</strong></p>"),
    ],
)
def test_xhtml(body, expected):
    assert clean(xhtml(body).replace("<title/>", "" if "well" in body else "<title/>")) == expected
    assert clean(xhtml(body).replace("<title/>", "").encode("utf-16")) == expected


def test_xhtml_is_known_by_its_namespace_too():
    assert sketch(f"{ROOT}<head><title/></head><body><p>a</p></body></html>") == sketch("<p>a</p>")


def test_confluences_storage_format_keeps_its_cdata():
    macro = (
        '<ac:macro ac:name="code"><ac:body><![CDATA[a < b]]></ac:body></ac:macro><ri:user ri:key="1"/><p>c&nbsp;d</p>'
    )
    assert clean(macro) == "<p>a &lt; b</p><p>c\xa0d</p>"


def test_no_entity_is_expanded_or_loaded(tmp_path):
    secret = tmp_path / "secret.txt"
    secret.write_text("secret")
    doctype = f'<!DOCTYPE html [<!ENTITY file SYSTEM "{secret.as_uri()}"><!ENTITY a "]>aaaa"><!ENTITY b "&a;&a;">]>'
    html = xhtml('<p title="&b;">&file; &b;</p>', doctype)
    assert clean(html) == "<p>&amp;file; &amp;b;</p>"
    assert set(codes(html)) == {"unknown-entity"}


def test_warnings_index_the_source():
    html, warnings = xhtml('<p title="a>b">é&nbsp;<br/><!-- <x> --><x-a>b<x-b/></x-a></p>'), []
    prosetree.loads(html, "html", on_warning=warnings.append)
    assert [html[each.start : each.end] for each in warnings] == ["<x-a>b<x-b/></x-a>", "<x-b/>"]


@pytest.mark.parametrize("depth", [2010, 5000])
def test_deep_xhtml_meets_the_limit(depth):
    with pytest.raises(LimitError, match="html_depth"):
        clean(xhtml("<div>" * depth + "a" + "</div>" * depth))


PAGE = "<html><head><style>.b{font-weight:bold}</style></head><body>"
PAGE += "<main><p class=b>a<!--c-->b</p>tail<table><tr><th>c</th></tr></table></main></body></html>"


def test_an_element_or_a_tree_is_read_and_left_as_it_was():
    root = lxml.html.fromstring(PAGE)
    before = lxml.etree.tostring(root)
    assert clean(root) == clean(root.getroottree()) == clean(PAGE)
    assert clean(root.xpath("//p")[0]) == "<p>ab</p>"
    assert clean(root.xpath("//tr")[0]) == "<table><thead><tr><th>c</th></tr></thead></table>"
    assert lxml.etree.tostring(root) == before


def test_the_source_rules_see_an_element():
    item = "<p class=MsoListParagraph style='mso-list:l0 level1'><![if !supportLists]>1. <![endif]>a<o:p></o:p></p>"
    assert (
        clean(
            lxml.html.fromstring(item.replace("<![if", "<!--[if").replace("<![end", "<!--[end").replace("]>", "]-->"))
        )
        == "<ol><li>a</li></ol>"
    )


@pytest.mark.parametrize("schema", [prosetree.block_schema(), tiptap_schema()])
def test_an_element_is_pasted(schema):
    assert read_clipboard(schema, html=lxml.html.fromstring("<p>a</p>")).content.child(0).text_content == "a"


def test_a_document_as_an_element_and_back():
    html = "<p>a  <strong>b</strong> c</p>"
    html += '<ul data-type="taskList"><li data-checked="true" data-type="taskItem"><div><p>d</p></div></li></ul>'
    doc = prosetree.loads(html, "editor-html", schema=tiptap_schema())
    assert to_lxml(doc).xpath("//li//text()") == [" d"]
    assert to_lxml(doc, "editor-html").xpath("//@data-checked") == ["true"]
    assert prosetree.loads(to_lxml(doc, "editor-html"), "editor-html", schema=tiptap_schema()) == doc


def test_a_character_that_lxml_refuses_is_replaced_with_a_warning():
    warnings = []
    assert to_lxml(prosetree.loads("a\x01", "text"), on_warning=warnings.append).text_content() == "a\ufffd"
    assert [warning.code for warning in warnings] == ["replaced-character"]


@pytest.mark.parametrize("data", [5, ["<p>"], lxml.etree.Comment("a")])
def test_anything_else_is_refused(data):
    with pytest.raises(FormatError, match="expected"):
        prosetree.loads(data, "html")
