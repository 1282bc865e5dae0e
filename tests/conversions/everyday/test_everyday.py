"""Small cases of what people paste, save and type, checked by what a reader would see. The cases are model-written.

A case in cases.jsonl has a `name`, a `kind`, and an `input` in the format `from`. It may have:

    encoding   the input is given as bytes in this encoding, which is not named to prosetree
    do         edits, each [action, argument]:
                 ["before" | "after" | "over", text]   put the caret at, or select, the first match of the text
                 ["in", n]                             put the caret at the start of the nth textblock, from 0
                 ["press", key]  ["type", text]  ["paste", {"html" | "markdown" | "text": ...}]

The result is written in the format `to`, and must meet each of:

    equals     the whole output, white space at its ends aside
    has        strings that it holds, in this order
    lacks      strings that it does not hold
    warns      whether reading or writing gives a warning
    same_id    a text whose block has the same id after the edits as before
"""

import json
import re
from collections import Counter
from pathlib import Path

import pytest

import prosetree
from prosetree.conversions.blocks.model import walk

LINES = Path(__file__).with_name("cases.jsonl").read_text(encoding="utf-8").split("\n")
CASES = {case["name"]: case for case in map(json.loads, filter(None, LINES))}
SCHEMAS = {
    "tiptap": prosetree.tiptap_schema(),
    "blocknote": prosetree.blocknote_schema(),
    "basic": prosetree.basic_schema(lists=True, tables=True),
}


def read(case, warnings, schema=None):
    source = case["input"].encode(case["encoding"]) if "encoding" in case else case["input"]
    doc = prosetree.loads(source, case["from"], schema=schema, on_warning=warnings.append)
    doc.check()
    return doc


def edit(editor, action, argument):
    if action in ("before", "after", "over"):
        match = next(iter(editor.find(argument)))
        editor.select(match.to if action == "after" else match.from_, match.from_ if action == "before" else match.to)
    elif action == "in":
        starts = []
        editor.doc.descendants(lambda node, pos, *_: starts.append(pos + 1) if node.is_textblock else None)
        editor.select(starts[argument])
    elif action == "paste":
        editor.paste(**argument)
    else:
        {"press": editor.press, "type": editor.type}[action](argument)


def id_of(editor, text):
    return next(block.id for block, _ in walk(editor.blocks) if text in block.text)


def edited(doc, case, warnings):
    editor = prosetree.Editor(doc, without=["trailing-block"], on_warning=warnings.append)
    before = "same_id" in case and id_of(editor, case["same_id"])
    for action, argument in case["do"]:
        edit(editor, action, argument)
    assert not before or id_of(editor, case["same_id"]) == before
    editor.doc.check()
    return editor.doc


@pytest.mark.parametrize("name", CASES)
def test_under_the_block_schema(name):
    case, warnings = CASES[name], []
    assert case.keys() & {"equals", "has", "lacks", "warns", "same_id"}, "the case expects nothing"
    doc = read(case, warnings)
    if "do" in case:
        doc = edited(doc, case, warnings)
    written = prosetree.dumps(doc, case["to"], on_warning=warnings.append).strip()
    assert written == case.get("equals", written).strip()
    assert re.search(".*".join(map(re.escape, case.get("has", []))), written, re.DOTALL), case["has"]
    assert not [part for part in case.get("lacks", []) if part in written]
    assert bool(warnings) == case.get("warns", bool(warnings))


def words(doc):
    return Counter(re.findall(r"\w+|[^\w\s]", prosetree.dumps(doc, "text", on_warning=id)))


@pytest.mark.parametrize("schema", SCHEMAS)
@pytest.mark.parametrize("name", [name for name, case in CASES.items() if "do" not in case])
def test_another_schema_has_every_word_and_warns_of_any_that_it_adds(name, schema):
    """The test above has settled what a reader sees. A schema that lacks a type may spell it out, as in "[x]"."""
    case, warnings = CASES[name], []
    doc = read(case, warnings, SCHEMAS[schema])
    expected = words(read(case, []))
    assert not expected - words(doc)
    assert warnings or words(doc) == expected
    back = prosetree.dumps(doc, case["to"], on_warning=warnings.append)
    back = prosetree.loads(back, case["to"], schema=SCHEMAS[schema], on_warning=warnings.append)
    assert warnings or words(back) == expected
    assert warnings or not case.get("warns")
