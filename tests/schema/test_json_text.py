"""The quick ways between JSON and a tree give what the plain ways do: the same nodes, text, errors and warnings."""

import json
import sys
from collections import OrderedDict

import pytest
from hypothesis import given
from hypothesis import strategies as st

import prosetree
from prosetree.compiled import scans
from prosetree.errors import ContentError, FormatError, LimitError, ProsetreeError
from prosetree.limits import use_limits
from prosetree.schema.json_text import parse_json, write_json
from prosetree.schema.text_reader import read_usual_text
from prosetree.schema.writer import node_to_text
from prosetree.testing import strategies

SCHEMA = prosetree.Schema(
    {
        "nodes": {
            "doc": {"content": "block+"},
            "p": {"group": "block", "content": "text*", "attrs": {"a": {"default": None}, 'q"': {"default": 1}}},
            "pre": {"group": "block", "content": "text*", "marks": ""},
            "quote": {"group": "block", "content": "block+"},
            "hr": {"group": "block"},
            "a\\nb": {"group": "block"},
            "text": {},
        },
        "marks": {"b": {}, "i": {}, "code": {"excludes": "_"}, "note": {"excludes": "", "attrs": {"id": {}}}},
    }
)
DOCUMENTS = st.one_of([strategies.documents(each) for each in (prosetree.block_schema(), prosetree.tiptap_schema())])


def doc_of(*blocks):
    return f'{{"type":"doc","content":[{",".join(blocks)}]}}'


def marked(marks, parent="p"):
    return f'{{"type":"{parent}","content":[{{"type":"text","marks":[{marks}],"text":"x"}}]}}'


def with_text(spelled):
    return f'{{"type":"p","content":[{{"type":"text","text":"{spelled}"}}]}}'


def with_attr(spelled):
    return f'{{"type":"p","attrs":{{"a":{spelled}}}}}'


def outcome(read):
    warnings = []
    try:
        return write_json(read(lambda warning: warnings.append(str(warning))).to_json()), warnings
    except ProsetreeError as error:
        return type(error), str(error)


def assert_read_as_if_parsed(text):
    def read(source, warn):
        return prosetree.loads(source, "prosemirror", schema=SCHEMA, on_warning=warn)

    assert outcome(lambda warn: read(text, warn)) == outcome(lambda warn: read(parse_json(text), warn))


@given(DOCUMENTS)
def test_text_is_written_and_read_as_it_would_be_through_dicts(doc):
    text = node_to_text(doc)
    assert text == write_json(doc.to_json())
    assert node_to_text(doc, 2) == write_json(doc.to_json(), 2)
    for spelled in text, json.dumps(doc.to_json()) + "\r\n":
        assert read_usual_text(spelled, doc.type.schema) == doc


USUAL = [
    *[with_text(each) for each in ("é漢😀", r"\ud83d", r"\ud83d\ude00", "\ud83d\ude00", r"\"}]\\\n\u0000", "\x7f")],
    *[with_attr(each) for each in ("1", "true", "1.0", "-0.0", "1e2", "9" * 40, '"}"', '{"b":{}}', '1,"a":2', "[[]]")],
    *[marked(each) for each in ("", '{"type":"i"},{"type":"b"}', '{"type":"note","attrs":{"id":[1]}}')],
    marked('{"type":"note","attrs":{"id":1}},{"type":"note","attrs":{"id":2}}'),
    '{"type":"p","content":[{"type":"text","text":"a"},{"type":"text","text":"b"}]}',
    '{"type":"p","attrs":{"q\\"":2},"content":[]}',
    ",".join(['{"type":"hr"}'] * 300),
]
UNUSUAL = [
    *[with_text(each) for each in ("", "\n", r"\x", '"')],
    *[with_attr(each) for each in ("", "NaN", "1e999", "9" * 5000, '1,"b":2', "[" * 5000)],
    *[marked(each) for each in ('{"type":"b"},{"type":"b"}', '{"type":"b"},{"type":"code"}', '{"type":"b","c":1}')],
    marked('{"type":"b"}', "pre"),
    marked('{"type":"note"}'),
    '{"type":"quote"}',
    '{"type":"a\\nb"}',
    '{"type":"text","text":"a"}',
    '{"type":"hr","content":[{"type":"hr"}]}',
    '{"type":"hr","type":"p"}',
    '{"type":"p","text":"a"}',
    '{"attrs":null,"type":"p"}',
    '{"type":"p"},',
    '{"type":"quote","content":[' * 40 + '{"type":"p"}' + "]}" * 40,
]


@pytest.mark.parametrize("block", USUAL + UNUSUAL, ids=range(len(USUAL + UNUSUAL)))
def test_the_fast_path_reads_text_as_the_reader_does_or_gives_up(block):
    text = doc_of(block, block)  # The second time, its attributes and marks are known.
    assert (read_usual_text(text, SCHEMA) is not None) == (block in USUAL)
    assert_read_as_if_parsed(text)


def test_a_value_that_starts_like_an_earlier_one_is_not_taken_for_it():
    values = ['"}a"', '"}b"', '{"x":{},"y":1}', '{"x":{},"y":2}', "1", "true", "1.0"]
    notes = [marked(f'{{"type":"note","attrs":{{"id":[[],{each}]}}}}') for each in values]
    text = doc_of(*map(with_attr, values), *notes)
    assert read_usual_text(text, SCHEMA) is not None
    assert_read_as_if_parsed(text)


def test_text_that_is_cut_or_has_a_character_missing_is_read_as_if_parsed():
    text = doc_of(with_attr('"x"'), marked('{"type":"b"}'), with_text("é"))
    for index in range(len(text)):
        for damaged in text[:index], text[:index] + text[index + 1 :], text + text[index]:
            assert_read_as_if_parsed(damaged)


def test_under_a_high_recursion_limit_the_fast_path_scans_only_short_values():
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(1_000_000)
    try:
        assert read_usual_text(doc_of(with_attr("[1]")), SCHEMA).child(0).attrs["a"] == [1]
        with pytest.raises(LimitError):
            prosetree.loads(doc_of(with_attr("[" * 500_000)), "prosemirror", schema=SCHEMA)
    finally:
        sys.setrecursionlimit(limit)


def test_the_fast_path_holds_a_table_against_the_limit():
    schema = prosetree.tiptap_schema()
    text = prosetree.dumps(prosetree.loads("> a|b\n> -|-\n> c|d", "markdown", schema=schema), "prosemirror")
    with use_limits(table_cells=3), pytest.raises(LimitError, match="table_cells"):
        prosetree.loads(text, "prosemirror", schema=schema)


@pytest.mark.parametrize("siblings", [0, 100])
@pytest.mark.parametrize(
    "fault", ['{"type":"quote"}', marked('{"type":"b"}', "pre"), marked('{"type":"b"},{"type":"b"}')]
)
def test_invalid_content_is_read_and_check_then_finds_it(fault, siblings):
    fine = ['{"type":"p"}'] * siblings
    quote = f'{{"type":"quote","content":[{",".join([*fine, fault, *fine])}]}}'
    doc = SCHEMA.node_from_json(json.loads(doc_of('{"type":"hr"}', quote)))
    with pytest.raises(ContentError, match=rf"^content\[1\]\.content\[{siblings}\]"):
        doc.check()


def test_parsed_json_may_be_other_mappings_and_tuples():
    text = OrderedDict(type="text", text="a", marks=(OrderedDict(type="b"),))
    assert str(SCHEMA.node_from_json(OrderedDict(type="p", content=(text,)))) == 'p(b("a"))'
    with pytest.raises(FormatError, match=r"^content\[0\]: a node must be an object"):
        SCHEMA.node_from_json({"type": "p", "content": [["text"]]})


@given(st.text('a"\\\n\x1f<\xa0é漢😀\ud83d'), st.text("aé漢😀", min_size=1, max_size=2), st.integers(0, 9))
def test_the_scans_agree_with_python_for_strings_of_each_width(text, part, index):
    assert scans.json_string(text) == json.dumps(text, ensure_ascii=False)
    assert scans.scan_string(f"{part}{scans.json_string(text)},", len(part) + 1)[0] == text
    assert scans.stands_at(text, part, index) == (text[index : index + len(part)] == part)
    assert scans.has_surrogate(text) == ("\ud83d" in text)
    assert scans.count_code_units(text) == len(text) + text.count("😀")
    assert bool(scans.has_html_special(text)) == any(each in text for each in "\n<\xa0")
