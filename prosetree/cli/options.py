"""The options that the commands share, and reading and writing documents under them."""

import argparse
from typing import Any

import attrs

import prosetree
from prosetree.cli.detect import detect_format
from prosetree.cli.files import about, display_name, encode_output, read_input, tell
from prosetree.conversions import ConversionWarning
from prosetree.conversions.decoding import decode_text
from prosetree.conversions.formats import FORMATS
from prosetree.conversions.report import OnWarning, Reporter
from prosetree.schema import Node, Schema
from prosetree.schema.json_text import parse_json


def _limit(text: str) -> tuple[str, int]:
    name, _, value = text.partition("=")
    if not value.isdecimal():
        raise argparse.ArgumentTypeError("expected NAME=NUMBER, such as block_depth=500")
    return name, int(value)


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--from",
        dest="source_format",
        choices=FORMATS,
        metavar="FORMAT",
        help=f"the input's format, if not the one that its name or content shows: {', '.join(FORMATS)}",
    )
    parser.add_argument(
        "--schema", metavar="SPEC", help="a ProseMirror schema spec as JSON (default: the block schema)"
    )
    parser.add_argument("--encoding", help="the encoding of input that is not Unicode, such as cp1251")
    parser.add_argument("--strict", action="store_true", help="fail on the first warning")
    parser.add_argument(
        "--limit",
        type=_limit,
        action="append",
        default=[],
        metavar="NAME=N",
        help="adjust input_bytes, block_depth, html_depth or table_cells",
    )


def add_writing_options(parser: argparse.ArgumentParser, default_format: str | None = None) -> None:
    parser.add_argument(
        "--to",
        dest="target_format",
        choices=FORMATS,
        metavar="FORMAT",
        default=default_format,
        required=default_format is None,
        help="the output's format" + (f" (default: {default_format})" if default_format else ""),
    )
    parser.add_argument("-o", "--output", metavar="OUT", help="where to write (default: standard output)")
    parser.add_argument("--indent", type=int, metavar="N", help="indent JSON output by N spaces")


@attrs.frozen
class Options:
    """How documents are read and written."""

    source_format: str | None
    target_format: str
    schema: Schema | None
    encoding: str | None
    strict: bool
    indent: int | None

    @classmethod
    def from_args(cls, args: argparse.Namespace) -> "Options":
        target_format, indent = getattr(args, "target_format", "prosemirror"), getattr(args, "indent", None)
        options = cls(args.source_format, target_format, None, args.encoding, args.strict, indent)
        if args.schema is None:
            return options
        with about(args.schema):
            return attrs.evolve(options, schema=Schema(parse_json(options.read_text(args.schema))))

    def printing(self, name: str) -> OnWarning:
        """Return what handles the warnings about the input `name`."""

        def on_warning(warning: ConversionWarning) -> None:
            if self.strict:
                raise warning
            tell("warning", f"{display_name(name)}: {warning}")

        return on_warning

    def read_text(self, path: str) -> str:
        return decode_text(read_input(path), Reporter(self.printing(path)), self.encoding)

    def read_document(self, path: str, as_stored: bool = False) -> Node:
        """Read a file. With `as_stored`, ProseMirror's JSON of another schema is refused rather than converted."""
        with about(path):
            return self.load(path, read_input(path), self.printing(path), as_stored)

    def format_of(self, name: str, data: str | bytes, as_stored: bool = False) -> str:
        return self.source_format or detect_format(name, data, own_schema=as_stored or self.schema is not None)

    def load(self, name: str, data: str | bytes, on_warning: OnWarning, as_stored: bool = False) -> Node:
        format = self.format_of(name, data, as_stored)
        return prosetree.loads(data, format, schema=self.schema, on_warning=on_warning, encoding=self.encoding)

    def dump(self, doc: Node, on_warning: OnWarning) -> bytes:
        extra: dict[str, Any] = {"indent": self.indent} if FORMATS[self.target_format].is_json else {}
        return encode_output(prosetree.dumps(doc, self.target_format, on_warning=on_warning, **extra), on_warning)
