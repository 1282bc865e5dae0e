"""Formats that a user adds, in the library and on the command line, and extensions in `loads` and `dumps`."""

import base64
import json
import os
import subprocess
import sys
import zlib
from pathlib import Path

import pytest

import prosetree
from examples.callout import CALLOUT
from prosetree import Block, Extension, FormatError, dumps, loads, register_format
from prosetree.conversions import from_blocks, to_blocks
from prosetree.conversions.markdown import MarkdownProfile
from prosetree.conversions.registry import FORMATS

DOC = from_blocks([Block("heading", "Grüße", id="a")])
ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def _own_table(monkeypatch):
    monkeypatch.setattr(FORMATS, "_formats", dict(FORMATS))


def test_a_text_reader_gets_decoded_text_and_needs_no_other_parameter():
    register_format(
        "title", read=lambda text: from_blocks([Block("heading", text)]), write=lambda doc: doc.text_content
    )
    assert loads("Grüße".encode("utf-16"), "title").text_content == dumps(DOC, "title") == "Grüße"
    schema = prosetree.block_schema(blocks={"note": {}})
    assert loads("a", "title", schema=schema).type.schema is schema


def test_a_binary_format_takes_and_gives_bytes_and_options():
    def write(doc, *, level=6):
        return zlib.compress(dumps(doc, "prosemirror").encode(), level)

    register_format("zip", kind="binary", read=lambda data: loads(zlib.decompress(data), "prosemirror"), write=write)
    assert dumps(DOC, "zip", level=0) != dumps(DOC, "zip")
    assert loads(bytearray(dumps(DOC, "zip")), "zip") == DOC
    assert FORMATS["zip"].media_type == "application/octet-stream"
    with pytest.raises(FormatError, match="binary format: expected bytes"):
        loads("text", "zip")
    with pytest.raises(FormatError, match="has no option 'speed'; expected level"):
        dumps(DOC, "zip", speed=1)
    with prosetree.use_limits(input_bytes=5), pytest.raises(prosetree.LimitError):
        loads(dumps(DOC, "zip"), "zip")


def test_a_json_format_works_on_parsed_json():
    def read(lines):
        return from_blocks([Block("paragraph", line) for line in lines])

    register_format("lines", kind="json", read=read, write=lambda doc: [block.text for block in to_blocks(doc)])
    assert dumps(loads('["a"]', "lines"), "lines", indent=1) == '[\n "a"\n]'
    assert loads(["a"], "lines").text_content == "a"


@pytest.mark.parametrize("format", ["prosemirror", "blocks", "outline", "blocknote"])
def test_the_built_in_json_formats_take_parsed_json_and_leave_it_alone(format):
    text = dumps(DOC, format)
    parsed = json.loads(text)
    assert loads(parsed, format) == DOC
    assert parsed == json.loads(text)


def test_a_function_gets_the_warning_handler_and_the_extensions_if_it_takes_them():
    def write(doc, *, on_warning, extensions):
        on_warning(prosetree.ConversionWarning("dropped-content", "all of it"))
        return " ".join(extension.name for extension in extensions)

    register_format("names", write=write)
    warnings = []
    assert dumps(DOC, "names", extensions=[CALLOUT], on_warning=warnings.append) == "callout"
    assert [warning.code for warning in warnings] == ["dropped-content"]
    assert dumps(DOC, "names") == ""


def test_a_name_is_replaced_only_on_request():
    with pytest.raises(FormatError, match="replace=True"):
        register_format("text", write=repr)
    register_format("text", write=repr, replace=True)
    assert dumps(DOC, "text") == repr(DOC)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"name": "My Format"}, "lower-case"),
        ({"write": None}, "needs read=, write= or both"),
        ({"write": "json.dumps"}, "module:function"),
        ({"kind": "bytes"}, "unknown kind"),
        ({"suffixes": ["rst"]}, "a dot and a word"),
        ({"media_type": "text/x\r\nSet-Cookie: a"}, "media type"),
    ],
)
def test_a_wrong_registration_is_refused(given, cause):
    with pytest.raises(FormatError, match=cause):
        register_format(**{"name": "mine", "write": repr} | given)


def test_a_format_that_breaks_its_contract_is_named():
    register_format("lazy", write="no_such_module:write")
    register_format("odd", read=str.upper, write=lambda doc: None)
    register_format("hollow", read=lambda text: DOC.type.create())
    for call, cause in [
        (lambda: dumps(DOC, "lazy"), "cannot import no_such_module:write"),
        (lambda: loads("a", "lazy"), "can be written, but not read"),
        (lambda: dumps(DOC, "hollow"), "can be read, but not written"),
        (lambda: loads("a", "odd"), "reader of odd must return a document"),
        (lambda: dumps(DOC, "odd"), "writer of odd must return a string"),
        (lambda: loads("a", "hollow"), "expected blockGroup"),
    ]:
        with pytest.raises(prosetree.ProsetreeError, match=cause):
            call()


def test_extensions_give_their_types_and_syntax():
    doc = loads("> [!TIP]\n> Rest", "markdown", extensions=[CALLOUT])
    assert dumps(doc, "html", extensions=[CALLOUT]) == '<aside data-tone="tip">Rest</aside>'
    again = loads('<aside data-tone="tip">Rest</aside>', "html", extensions=(CALLOUT,))
    assert again.type.schema is doc.type.schema
    assert dumps(again, "markdown", extensions=[CALLOUT]).strip() == "> [!TIP]\n> Rest"
    assert loads(doc.to_json(), "prosemirror", extensions=[CALLOUT]) == doc


def test_extensions_add_to_a_profile_that_is_given():
    profile = MarkdownProfile().with_delimiter("highlight", "==")
    text = '> [!TIP]\n> ==a==\n\n<aside data-tone="note">b</aside>'
    blocks = to_blocks(loads(text, "markdown", extensions=[CALLOUT], profile=profile))
    assert [block.type for block in blocks] == ["callout", "callout"]
    assert blocks[0].content[0].styles == {"highlight": True}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"extensions": CALLOUT}, "a list of extensions"),
        ({"extensions": ["callout"]}, "expected an Extension"),
        (
            {"extensions": [Extension("a", blocks={"a": {}})], "schema": DOC.type.schema},
            "lacks the .* types a",
        ),
        ({"extensions": [Extension("a", html=lambda profile: None)]}, "html function of the extension 'a'"),
        ({"extensions": [CALLOUT], "profile": "gfm"}, "expected a MarkdownProfile"),
    ],
)
def test_wrong_extensions_are_named(options, cause):
    with pytest.raises(prosetree.ProsetreeError, match=cause):
        loads("a", "markdown", **options)


PACKAGE = """
import zlib, prosetree

def register():
    prosetree.register_format(
        "packed",
        kind="binary",
        suffixes=[".packed"],
        read=lambda data, *, to="text": prosetree.loads(zlib.decompress(data), to),
        write=lambda doc, *, to="text": zlib.compress(prosetree.dumps(doc, to).encode()),
    )
"""


def test_the_command_line_finds_an_installed_format_and_survives_a_broken_one(tmp_path):
    (tmp_path / "packed.py").write_text(PACKAGE)
    (info := tmp_path / "packed-1.0.dist-info").mkdir()
    (info / "METADATA").write_text("Name: packed\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[prosetree.formats]\nbroken = absent:register\npacked = packed:register\n")

    def run(*arguments, stdin=b""):
        env = {**os.environ, "PYTHONPATH": os.pathsep.join([str(ROOT), str(tmp_path)])}
        command = [sys.executable, "-m", "prosetree", "convert", *arguments]
        return subprocess.run(command, input=stdin, capture_output=True, cwd=tmp_path, env=env)

    run("-", "--to", "packed", "--write-option", "to=html", "-o", "a.packed", stdin=b"# Hi")
    packed = (tmp_path / "a.packed").read_bytes()
    assert zlib.decompress(packed) == b"<h1>Hi</h1>"
    assert run("a.packed", "--read-option", "to=html", "--to", "markdown").stdout == b"# Hi\n"
    line = b'"%s"\n' % base64.b64encode(packed)
    assert run("-", "--lines", "--from", "packed", "--to", "packed", stdin=line).stdout == line
    failed = run("a.packed", "--to", "broken")
    assert b"error: argument --to: the format broken from absent:register failed" in failed.stderr
