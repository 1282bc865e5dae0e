"""What holds for every source and every edit, and for files as people save them."""

import random
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prosetree import (
    FormatError,
    basic_schema,
    block_schema,
    blocknote_schema,
    dumps,
    loads,
    tiptap_schema,
)
from prosetree.conversions import Block, Text, from_blocks, to_blocks
from prosetree.conversions.markdown import MarkdownProfile
from prosetree.conversions.markdown.like import codec
from prosetree.schema import Schema
from prosetree.testing import strategies
from tests.conversions.markdown.like.editing import edited, random_source

ROOT = Path(__file__).parents[4]
SCHEMAS = [block_schema(), tiptap_schema(), blocknote_schema(), basic_schema()]
SEEDS = st.integers(0, 2**32)


def ignore(warning):
    pass


def read(text, schema=None, **options):
    return loads(text, "markdown", schema=schema, on_warning=ignore, **options)


def write(doc, **options):
    return dumps(doc, "markdown", **{"on_warning": ignore, **options})


def assert_reads_back(doc, source, **options):
    schema = doc.type.schema
    found = write(read(write(doc, like=source, **options), schema))
    assert found in (write(doc), write(read(write(doc, **options), schema)))


def check_random_edits(seed):
    chance = random.Random(seed)
    schema, source = chance.choice(SCHEMAS), random_source(chance)
    doc = read(source, schema)
    assert write(doc, like=source) == source
    blocks = to_blocks(doc, on_warning=ignore)
    for _ in range(chance.randint(1, 3)):
        blocks = edited(blocks, chance)
    assert_reads_back(from_blocks(blocks, schema=schema, on_warning=ignore), source)


@pytest.mark.slow
@settings(max_examples=30)
@given(SEEDS)
def test_random_edits_read_back(seed):
    check_random_edits(seed)


@pytest.mark.slow
def test_many_random_edits_read_back():
    for seed in range(250):
        check_random_edits(seed)


@pytest.mark.slow
@settings(max_examples=20)
@given(st.one_of([strategies.documents(schema) for schema in SCHEMAS]), SEEDS)
def test_any_document_can_follow_any_source(doc, seed):
    assert_reads_back(doc, random_source(random.Random(seed)))


@settings(max_examples=20)
@given(SEEDS)
def test_a_new_paragraph_takes_no_line_away(seed):
    chance = random.Random(seed)
    source = "# Title\n\n" + random_source(chance)
    title, *rest = to_blocks(read(source))
    written = write(from_blocks([title, Block("paragraph", "New"), *rest]), like=source)
    assert [line for line in written.split("\n") if line.strip() not in ("", "New")] == [
        line for line in source.split("\n") if line.strip()
    ]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [("", "utf-8"), ("\ufeff", "utf-8"), ("\ufeff", "utf-16-be"), ("", "utf-16-le"), ("", "cp1252")],
)
def test_a_file_as_people_save_it(mark, encoding, end):
    text = mark + "Café\n====\n\n* a\n".replace("\n", end)
    for source in text, text.encode(encoding):
        assert write(read(source), like=source) == text
        assert write(read("# Café\n- a\n- b"), like=source) == f"{text}* b{end}"


def test_each_line_keeps_its_own_end():
    assert write(read("a x c\n\nd\n\ne"), like="a\r\nb\nc\r\n\r\nd\r\n") == "a\r\nx\nc\r\n\r\nd\r\n\r\ne\r\n"


def test_a_source_that_is_no_text_is_named():
    with pytest.raises(FormatError, match="like: expected text or bytes"):
        write(read("a"), like=Path("a.md"))


def test_only_what_is_lost_gives_a_warning():
    source, warnings = "<dl><dt>a<dd>b</dl>\n\n_c_\nd\n", []
    term, text = to_blocks(read(source))
    doc = from_blocks([term, Block("paragraph", text.content, props={"indent": 1})])
    assert write(doc, like=source, on_warning=warnings.append) == source
    assert [warning.code for warning in warnings] == ["dropped-prop"]


def test_pure_markdown_applies_to_what_has_changed():
    source, warnings = "<u>a</u>\n\n_b_\nc\n", []
    kept, _ = to_blocks(read(source))
    doc = from_blocks([kept, Block("paragraph", [Text("b", {"italic": True}), " c", Text(" d", {"underline": True})])])
    assert write(doc, like=source, html=False, on_warning=warnings.append) == "<u>a</u>\n\n_b_\nc d\n"
    assert [warning.code for warning in warnings] == ["dropped-style"]


def test_new_front_matter_is_held_to_the_same_safety():
    doc, warnings = read("---\na: <script>\n---\nb"), []
    assert write(doc, like="---\na: 1\n---\nb\n", on_warning=warnings.append) == "```yaml\na: <script>\n```\n\nb\n"
    assert [warning.code for warning in warnings] == ["unsafe-front-matter"]


def test_live_markup_in_the_source_stays_but_the_document_adds_none():
    source, warnings = '{% x "<img onload=a>" OLD %}\n', []
    assert write(read(source.replace("OLD", "new")), like=source) == source.replace("OLD", "new")
    changed = source.replace("=a", "=b")
    assert write(read(changed), like=source, on_warning=warnings.append) == write(read(changed)) != changed
    assert len(warnings) == 1
    assert write(read(changed), like=source, raw_html=True) == changed


def test_a_profile_and_a_schema_that_demands_a_title():
    profile = MarkdownProfile().with_delimiter("highlight", "==")
    assert write(read("==b== c", profile=profile), like="==a==\nc\n", profile=profile) == "==b==\nc\n"
    spec = tiptap_schema().spec
    titled = Schema({**spec, "nodes": {**spec["nodes"], "doc": {"content": "heading block*"}}})
    assert write(read("# T\n\n*a* x\n\n- c", titled), like="T\n=\n\n_a_\nb\n\n* c\n") == "T\n=\n\n_a_\nx\n\n* c\n"


def test_definitions_that_change_places_cost_only_their_links():
    source = "> [a]: /1\n> one\n\n> [a]: /2\n> two\n\n_x_\ny\n\n[a]\n"
    one, two, *rest = to_blocks(read(source))
    assert write(from_blocks([two, Block("divider"), one, *rest]), like=source).endswith("\n\n_x_\ny\n\n[a](/1)\n")


@pytest.mark.parametrize("line", ["* item {} OLD\n", "Paragraph {}\nOLD\n\n", "| {} | OLD |\n", "> quoted {} OLD\n>\n"])
def test_the_text_that_is_read_grows_as_the_file_does(line, monkeypatch):
    def characters_read(count):
        source = "a|b\n-|-\n" * line.startswith("|") + "".join(map(line.format, range(count)))
        changed, sizes, real = source.replace("OLD", "new"), [], codec.read_parts
        with monkeypatch.context() as patch:
            patch.setattr(codec, "read_parts", lambda text, *rest: sizes.append(len(text)) or real(text, *rest))
            assert write(read(changed), like=source) == changed
        return sum(sizes) / len(source)

    assert characters_read(40) < 1.2 * characters_read(10)


@pytest.mark.node
def test_one_word_changes_one_word_in_the_files_of_npm_packages():
    command = [sys.executable, ROOT / "benchmarks" / "markdown_like.py", "--every", "3", "--least", "97"]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout + result.stderr
