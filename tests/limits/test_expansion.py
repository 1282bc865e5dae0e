"""Small input gives no huge output, under any schema, and input past a limit is refused before all of it is read."""

import json

import lxml.html
import pytest

import prosetree
from prosetree import LimitError, dumps, loads, use_limits
from prosetree.collab import Authority, open_store
from prosetree.conversions import from_html
from prosetree.conversions.paste import read_clipboard
from prosetree.schema.json_text import write_json
from tests.marks import slow_except

URL = "https://example.com/" + "a" * 20_000
AROUND_BLOCKS = f'<a href="{URL}">' + "<p>x</p>" * 200
FORMATS = ["html", "editor-html", "markdown", "text", "prosemirror", "blocks", "outline", "blocknote", "yjs"]


@pytest.fixture(params=slow_except(["block", "tiptap", "blocknote"], "block", "tiptap"))
def schema(request):
    return getattr(prosetree, f"{request.param}_schema")()


def quiet(warning):
    pass


@pytest.mark.parametrize(
    ("source", "format"),
    [
        (AROUND_BLOCKS, "html"),
        (lxml.html.fromstring(f"<div>{AROUND_BLOCKS}</a></div>"), "html"),
        (f'<p><a href="{URL}">x' + "<p>x" * 200, "editor-html"),
        (f"[a]: {URL}\n\n" + "[a]\n\n" * 200, "markdown"),
        (f"[a]: {URL}\n\n" + "[a] " * 200, "markdown"),
        (f"[a]: {URL}\n\n" + "![a]\n\n" * 200, "markdown"),
        ("|a" * 200 + "\n" + "|-" * 200 + "\n" + "x\n" * 300, "markdown"),
        ("<table>" + "<col span=1000 width=1%>" * 50 + "<td>x", "html"),
        ("<ul><li>a" * 90 + "<pre>" + "\n" * 2000 + "x", "html"),
    ],
    ids=["link", "lxml", "unclosed", "reference", "in a line", "image", "ragged", "columns", "deep lines"],
)
def test_input_that_would_grow_too_much_is_refused(source, format, schema):
    with pytest.raises(LimitError, match="the limit expansion"):
        loads(source, format, schema=schema, on_warning=quiet)


def test_it_is_refused_by_every_way_in(schema):
    with pytest.raises(LimitError, match="expansion"):
        from_html(AROUND_BLOCKS, schema=schema, on_warning=quiet)
    with pytest.raises(LimitError, match="expansion"):
        read_clipboard(schema, html=AROUND_BLOCKS, on_warning=quiet)


def test_the_limit_can_be_raised():
    with use_limits(expansion=500):
        assert loads(AROUND_BLOCKS, "html", on_warning=quiet).text_content == "x" * 200


def test_dense_input_that_repeats_nothing_is_read():
    with use_limits(expansion=5):
        assert loads("#\n" * 15_000, "markdown").child(0).child_count == 15_000


def test_repetition_within_a_run_counts_against_the_size_of_input(schema):
    with use_limits(input_bytes=1_000_000), pytest.raises(LimitError, match="input_bytes"):
        loads(f'<a href="{URL}">' + "<b>x</b>y" * 50, "html", schema=schema, on_warning=quiet)


def test_short_rows_under_a_wide_cell_stay_small(schema):
    source = '<table><tr><td colspan="1000">x</td></tr>' + "<tr><td>x</td></tr>" * 60 + "</table>"
    doc = loads(source, "html", schema=schema, on_warning=quiet)
    for format in FORMATS:
        written = dumps(doc, format, on_warning=quiet)
        assert len(written) < 150 * len(source), format
        assert loads(written, format, schema=schema, on_warning=quiet).text_content.count("x") == 61


def test_what_the_server_accepts_reads_back_and_what_would_not_is_refused(schema):
    with use_limits(expansion=10_000):
        repeated = loads(f'<a href="{URL}">' + "<p>x<b>y</b>z</p>" * 40, "html", schema=schema, on_warning=quiet)
        lines = loads("<ul><li>a" * 90 + "<pre>" + "\n" * 2000 + "x", "html", schema=schema, on_warning=quiet)
    with Authority(open_store("sqlite:///:memory:")) as authority:
        authority.create("repeated", repeated)
        for format in FORMATS:
            written = dumps(authority.load("repeated").doc, format, on_warning=quiet)
            assert loads(written, format, schema=schema, on_warning=quiet).text_content == "xyz" * 40
        with pytest.raises(LimitError, match="expansion"):
            authority.create("lines", lines)


@pytest.mark.parametrize("format", [name for name in FORMATS if name != "text"])
def test_every_format_has_the_limit_on_cells(format, schema):
    doc = loads("<table><tr><th>a<th>b<th>c" + "<tr><td>a<td>b<td>c" * 3, "html", schema=schema, on_warning=quiet)
    written = dumps(doc, format, on_warning=quiet)
    with use_limits(table_cells=12):
        loads(written, format, schema=schema, on_warning=quiet)
    with use_limits(table_cells=11), pytest.raises(LimitError, match="table_cells"):
        loads(written, format, schema=schema, on_warning=quiet)


@pytest.mark.parametrize("parse", [str, lxml.html.fromstring])
def test_a_table_is_refused_at_the_cell_that_is_one_too_many(parse):
    with use_limits(table_cells=2), pytest.raises(LimitError, match=r"^offset 31: .*table_cells"):
        loads(parse("<table><tr>" + "<td>x</td>" * 100 + "</tr></table>"), "html")


def test_parsed_json_has_the_limits_of_its_text():
    block = {"type": "paragraph", "content": "x"}
    for _ in range(60):
        block = {"type": "paragraph", "children": [block, block]}
    with use_limits(input_bytes=100_000), pytest.raises(LimitError, match="input_bytes"):
        loads([block], "blocks")
    block["children"] = [block]
    with pytest.raises(LimitError, match="block_depth"):
        loads([block], "blocknote")


@pytest.mark.parametrize("indent", [1, 4, "\t"])
def test_indented_json_is_that_of_the_standard_module(indent):
    value = {"a": [[], {}, [1, {'"[,:': "\\", "é": None}]], "": {"b": '\\"}'}}
    assert write_json(value, indent) == json.dumps(value, indent=indent, ensure_ascii=False)


def test_parsed_json_is_measured_through_subclasses_too():
    class Ordered(dict):
        pass

    def blocks(text):
        return [Ordered(type="paragraph", content=text)]

    with prosetree.use_limits(input_bytes=1000):
        assert prosetree.loads(blocks("short"), "blocks").text_content == "short"
        with pytest.raises(prosetree.LimitError, match="input_bytes"):
            prosetree.loads(blocks("x" * 1001), "blocks")
