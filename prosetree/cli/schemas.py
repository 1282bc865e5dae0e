"""The value of `--schema`: a preset's name, a file or a Python object."""

import argparse
import re
from pathlib import Path

from prosetree.cli.files import about, import_object, read_input, tell
from prosetree.conversions.decoding import decode_text
from prosetree.conversions.report import Reporter
from prosetree.conversions.schema_guess import PRESET_OPTIONS, preset_named
from prosetree.errors import ProsetreeError, brief
from prosetree.schema import Schema
from prosetree.schema.json_text import parse_json

_OBJECT = re.compile(r"[\w.]{2,}:[\w.]+")


def add_schema_option(parser: argparse.ArgumentParser, default: str) -> None:
    """Add `--schema`. `default` says in words what applies without it."""
    parser.add_argument(
        "--schema",
        metavar="SCHEMA",
        help="tiptap, blocknote, basic or blocks, with options as in basic+lists+tables; a file with a ProseMirror "
        f"schema spec as JSON; or MODULE:NAME (default: {default})",
    )


def load_schema(value: str, encoding: str | None = None, report: Reporter | None = None) -> Schema:
    """Return the schema that `--schema` names. A file comes before a preset of the same name."""
    if not Path(value).is_file():
        if value.partition("+")[0] in PRESET_OPTIONS:
            return preset_named(value).schema
        if _OBJECT.fullmatch(value):
            if not isinstance(schema := import_object("--schema", value), Schema):
                raise ProsetreeError(f"--schema {value} is {brief(schema)}; expected a Schema")
            return schema
        if value.isalpha() and not Path(value).exists():
            raise ProsetreeError(f"{value}: no such file or preset; the presets are {', '.join(PRESET_OPTIONS)}")
    report = report or Reporter(lambda warning: tell("warning", f"{value}: {warning}"))
    with about(value):
        return Schema(parse_json(decode_text(read_input(value), report, encoding)))
