"""What holds for every format: the manual's table of what each keeps, and that the rest is never lost in silence."""

import re
from pathlib import Path

import pytest

import prosetree
from prosetree import Block, Cell, Inline, Link, Table, Text
from prosetree.conversions import from_blocks
from prosetree.conversions.registry import FORMATS
from prosetree.testing import without_ids


def styled(**styles):
    return [Block("paragraph", ["a ", Text("b", styles)])]


SAMPLES = {
    "Text": [[Block("paragraph", "a <b> *c* 😀"), Block("paragraph", "d")]],
    "Headings, lists, todos, quotes": [
        [Block("heading", "a", props={"level": 3})],
        [Block("todo", "a", props={"checked": True})],
        *([Block("paragraph", "a", props={"listType": kind})] for kind in ("Ordered", "Unordered", "Blockquote")),
    ],
    "Links, bold, italic, underline, colours": [
        [Block("paragraph", [Link("/a", "b")])],
        *(styled(**{name: True}) for name in ("bold", "italic", "underline")),
        styled(textColor="#aa0000"),
        styled(highlight="#ffcc00"),
    ],
    "Tables with merged cells, images": [
        [Block("table", Table([[Cell("a", props={"colspan": 2})], ["b", "c"]]))],
        [Block("image", "a", props={"url": "a.png", "alt": "b"})],
    ],
    "Subscript, variables, inline images": [
        styled(subscript=True),
        [Block("paragraph", ["a ", Inline("variable", {"name": "b", "label": "B"})])],
        [Block("paragraph", ["a ", Inline("inlineImage", {"url": "a.png"})])],
    ],
    "Alignment, a code block's language": [
        [Block("paragraph", "a", props={"textAlignment": "center"})],
        [Block("code-block", "a", props={"language": "python"})],
    ],
    "Children of a paragraph": [[Block("paragraph", "a", children=[Block("paragraph", "b")])]],
    "Children of a heading": [[Block("heading", "a", children=[Block("paragraph", "b")])]],
    "Skipped levels": [[Block("paragraph", "a", children=[Block("paragraph", "b", props={"indent": 1})])]],
    "Block ids": [[Block("paragraph", "a", id="mine")]],
    "Foreign props": [[Block("paragraph", "a", props={"owner": "ops"})]],
    "Front matter": [prosetree.loads("---\ntitle: a\n---\nb", "markdown")],
}


def claims():
    page = (Path(__file__).parents[2] / "docs/formats.md").read_text(encoding="utf-8")
    section = page.partition("## What each keeps")[2].partition("##")[0]
    header, _, *rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in re.findall(r"(?m)^\|.*", section)]
    for feature, *cells in rows:
        for names, cell in zip(header[1:], cells, strict=True):
            for format in re.findall("`(.+?)`", names):
                yield feature, format, bool(cell) and f"not `{format}`" not in cell


def through(doc, format):
    warnings = []
    written = prosetree.dumps(doc, format, on_warning=warnings.append)
    return prosetree.loads(written, format, on_warning=warnings.append), warnings


def test_the_table_covers_every_format_and_sample():
    assert {claim[:2] for claim in claims()} == {(feature, format) for feature in SAMPLES for format in FORMATS}


@pytest.mark.parametrize(("feature", "format", "kept"), list(claims()))
def test_a_format_keeps_what_the_manual_says_and_warns_of_the_rest(feature, format, kept):
    for sample in SAMPLES[feature]:
        doc = from_blocks(sample) if isinstance(sample, list) else sample
        back, warnings = through(doc, format)
        if feature == "Block ids":
            assert (back == doc) == kept
        else:
            assert (without_ids(back) == without_ids(doc), not warnings) == (kept, kept), doc


@pytest.mark.parametrize("format", ["text", "markdown", "html"])
@pytest.mark.parametrize(
    ("data", "text"),
    [("Café 漢字 ".encode() + b"na\xefve", "Café 漢字 naïve"), ("Ã© à la façon".encode("cp1252"), "Ã© à la façon")],
)
def test_a_stray_byte_does_not_garble_the_rest(format, data, text):
    warnings = []
    assert prosetree.loads(data, format, on_warning=warnings.append).text_content == text
    assert [warning.code for warning in warnings] == ["guessed-encoding"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" \n", "it is empty"),
        ('[{"content": ', "it ends too early"),
        ('[{"content": "a', "unterminated string$"),
        ("```json\n[]\n```", "Markdown code fence"),
        ("// saved today\n[]", "comments are not allowed"),
        ("[{},\n]", "a comma cannot follow the last item"),
        ('[{"id": "a", }]', "a comma cannot follow the last item"),
        ("[]\n[]", "JSON Lines"),
    ],
)
def test_broken_json_names_its_cause(text, cause):
    with pytest.raises(prosetree.FormatError, match=rf"line \d, column \d+: not valid JSON: .*{cause}"):
        prosetree.loads(text, "blocks")


@pytest.mark.parametrize("format", FORMATS)
def test_wrong_arguments_are_named(format):
    doc = prosetree.loads("a", "text")
    text = prosetree.dumps(doc, format)
    for call, cause in [
        (lambda: prosetree.dumps(doc.child(0), format), "expected a document"),
        (lambda: prosetree.dumps(doc, format, colour=1), "has no option 'colour'; expected .*on_warning"),
        (lambda: prosetree.loads(text, format, colour=1), "has no option 'colour'"),
        (lambda: prosetree.loads(text, format, schema={"nodes": {}}), r"expected a Schema, as from Schema\(spec\)"),
        (lambda: prosetree.loads(text, format, on_warning=[]), "on_warning must be a function"),
    ]:
        with pytest.raises(prosetree.ProsetreeError, match=cause):
            call()


@pytest.mark.parametrize("name", ["blocks", "html", "editor_html", "markdown", "outline", "blocknote", "text"])
def test_a_writer_takes_only_a_document(name):
    with pytest.raises(prosetree.ContentError, match="expected a document"):
        getattr(prosetree.conversions, f"to_{name}")("# a")


def test_a_number_past_floating_point_is_refused():
    with pytest.raises(prosetree.FormatError, match="1e999 is too large"):
        prosetree.loads('[{"type": "image", "props": {"previewWidth": 1e999}}]', "blocknote")


@pytest.mark.parametrize("format", FORMATS)
def test_overlapping_marks_of_one_type_come_back_or_give_a_warning(format):
    schema = prosetree.block_schema(marks={"comment": {"attrs": {"id": {}}, "excludes": ""}})
    doc = from_blocks([Block("paragraph", [Text("a", {"comment": [1, 2]})])], schema=schema)
    assert [mark.attrs["id"] for mark in doc.node_at(3).marks] == [1, 2]
    warnings = []
    back = prosetree.loads(prosetree.dumps(doc, format, on_warning=warnings.append), format, schema=schema)
    assert without_ids(back) == without_ids(doc) or (warnings and format not in ("blocks", "editor-html"))
