"""The options that the commands share, and reading and writing documents under them."""

import argparse
import os
import sys
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import PurePath
from typing import Any

import attrs

import prosetree
from prosetree.cli.detect import candidate_schemas, detect_format, is_json_lines
from prosetree.cli.files import about, display_name, encode_output, import_object, read_input, tell
from prosetree.cli.markdown_source import MarkdownSource
from prosetree.cli.schemas import add_schema_option, load_schema
from prosetree.conversions import ConversionWarning
from prosetree.conversions.decoding import decode_text
from prosetree.conversions.registry import FORMATS, find_format
from prosetree.conversions.report import OnWarning, Reporter
from prosetree.errors import ContentError, FormatError, ProsetreeError, SchemaError, brief
from prosetree.schema import Node, Schema
from prosetree.schema.json_text import parse_json


class UsageError(ProsetreeError):
    """Wrong usage that shows only after the arguments are parsed. The command exits with 2."""


class _FormatNames:
    """The `choices` of a format flag: it lists the formats in the help, and lets any name through.

    A module named by `--extension` may register a format, so names are checked once all flags are read.
    """

    def __contains__(self, name: object) -> bool:
        return True

    def __iter__(self) -> Any:
        return iter(FORMATS)


def _format_option(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals or not name.isidentifier() or name in ("schema", "extensions", "on_warning", "encoding", "format"):
        raise argparse.ArgumentTypeError("expected NAME=VALUE for an option of the format, such as html=false")
    try:
        return name, parse_json(value)
    except FormatError:
        return name, value


def _limit(text: str) -> tuple[str, int]:
    name, _, value = text.partition("=")
    if not value.isdecimal():
        raise argparse.ArgumentTypeError("expected NAME=NUMBER, such as block_depth=500")
    return name, int(value)


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """Add the flags that say how input is read."""
    parser.add_argument(
        "--from",
        dest="source_format",
        choices=_FormatNames(),
        metavar="FORMAT",
        help="the input's format, if not the one that its name or content shows: %(choices)s",
    )
    add_schema_option(parser, "the one that a document's JSON shows, or else blocks")
    parser.add_argument(
        "--extension",
        action="append",
        default=[],
        metavar="MODULE:NAME",
        help="an Extension, or a list of them, whose types and syntax are used",
    )
    parser.add_argument(
        "--read-option",
        type=_format_option,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="an option of the input's format",
    )
    parser.add_argument("--encoding", help="the encoding of input that is not Unicode, such as cp1251")
    parser.add_argument("--strict", action="store_true", help="fail on the first warning")
    parser.add_argument(
        "--limit",
        type=_limit,
        action="append",
        default=[],
        metavar="NAME=N",
        help="adjust input_bytes, block_depth, html_depth, table_cells or expansion",
    )


def add_store_option(parser: argparse.ArgumentParser) -> None:
    """Add `--store`, which names the collaboration server's database."""
    parser.add_argument(
        "--store",
        default=os.environ.get("PROSETREE_STORE", "sqlite:///prosetree.db"),
        metavar="URL",
        help="sqlite:///FILE or postgresql://... (default: $PROSETREE_STORE, or sqlite:///prosetree.db)",
    )


def add_writing_options(parser: argparse.ArgumentParser, default_format: str | None = None) -> None:
    """Add the flags that say how output is written. Without a `default_format`, `--to` or `-o` must name one."""
    parser.add_argument(
        "--to",
        dest="target_format",
        choices=_FormatNames(),
        metavar="FORMAT",
        default=default_format,
        help=f"the output's format (default: {default_format or 'the one that the suffix of OUT stands for'})",
    )
    parser.add_argument("--to-schema", metavar="SCHEMA", help="move the document to this schema before it is written")
    parser.add_argument("-o", "--output", metavar="OUT", help="where to write (default: standard output)")
    parser.add_argument(
        "--like", metavar="FILE", help="spell Markdown as FILE does (default: as the input, if Markdown)"
    )
    parser.add_argument("--canonical", action="store_true", help="write Markdown in one form, however the input has it")
    parser.add_argument("--heading-ids", action="store_true", help="give every heading in HTML an id made of its text")
    parser.add_argument("--indent", type=int, metavar="N", help="indent JSON output by N spaces")
    parser.add_argument(
        "--write-option",
        type=_format_option,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="an option of the output's format, such as html=false for Markdown",
    )


@cache
def _import_extensions(references: tuple[str, ...]) -> "tuple[prosetree.Extension, ...]":
    extensions = []
    for reference in references:
        found = import_object("--extension", reference)
        for extension in found if isinstance(found, list | tuple) else [found]:
            if not isinstance(extension, prosetree.Extension):
                raise ProsetreeError(f"--extension {reference} is {brief(extension)}; expected an Extension")
            extensions.append(extension)
    return tuple(extensions)


def _implied(args: argparse.Namespace) -> str:
    """Return the format that the suffix of the output file stands for."""
    if args.output in (None, "-"):
        raise UsageError("the following arguments are required: --to, or -o with a name such as out.html")
    if is_json_lines(args.output):
        return "prosemirror"
    found = FORMATS.for_suffix(PurePath(args.output).suffix, to_write=True)
    if found is None:
        raise UsageError(f"the following arguments are required: --to, as the name {args.output} shows no format")
    return found.name


def _format_named(flag: str, name: str) -> str:
    """Return the full name of the format that a flag names."""
    try:
        return find_format(name).name
    except FormatError as error:
        unknown = f"invalid choice: {name!r} (choose from {', '.join(FORMATS)})"
        raise UsageError(f"argument {flag}: {unknown if str(error).startswith('unknown') else error}") from None


@attrs.frozen(kw_only=True)
class Options:
    """How documents are read and written. It is pickled for the processes that convert many documents."""

    source_format: str | None
    target_format: str
    schema: Schema | None = None
    usual_schema: Schema | None = None
    """Without `schema`, the one for a document that does not show its own, such as Markdown."""
    target_schema: Schema | None = None
    extension_names: tuple[str, ...]
    """Extensions hold functions that may not pickle, so each process imports them for itself."""
    encoding: str | None
    strict: bool
    indent: int | None
    read_options: Mapping[str, Any]
    write_options: Mapping[str, Any]
    like: bytes | None = None
    """The file that `--like` names."""
    canonical: bool = False

    @classmethod
    def from_args(cls, args: argparse.Namespace) -> "Options":
        """Return the options that the flags give, with the schema read and the extensions imported."""
        options = cls(
            source_format=args.source_format,
            target_format="prosemirror",
            extension_names=tuple(args.extension),
            encoding=args.encoding,
            strict=args.strict,
            indent=getattr(args, "indent", None),
            read_options=dict(args.read_option),
            write_options=dict(getattr(args, "write_option", ())),
        )
        options.import_extensions()
        if hasattr(args, "target_format"):
            options = attrs.evolve(options, target_format=_format_named("--to", args.target_format or _implied(args)))
        if options.source_format is not None:
            options = attrs.evolve(options, source_format=_format_named("--from", options.source_format))
        if getattr(args, "heading_ids", False):
            if options.target_format != "html":
                raise UsageError("argument --heading-ids: it needs --to html")
            options = attrs.evolve(options, write_options={**options.write_options, "heading_ids": True})
        schema, target_schema = (
            None if name is None else load_schema(name, options.encoding, Reporter(options.printing(name)))
            for name in (args.schema, getattr(args, "to_schema", None))
        )
        like, canonical = getattr(args, "like", None), getattr(args, "canonical", False)
        if like is not None and (canonical or options.target_format != "markdown"):
            raise UsageError("argument --like: it needs --to markdown, and no --canonical")
        like = None if like is None else read_input(like)
        return attrs.evolve(options, schema=schema, target_schema=target_schema, like=like, canonical=canonical)

    def import_extensions(self) -> "Iterable[prosetree.Extension]":
        """Return the extensions. Their modules are imported once in each process, and may register formats."""
        return _import_extensions(self.extension_names)

    def printing(self, name: str) -> OnWarning:
        """Return what handles the warnings about the input `name`."""

        def on_warning(warning: ConversionWarning) -> None:
            if self.strict:
                raise warning
            tell("warning", f"{display_name(name)}: {warning}")

        return on_warning

    def read_text(self, path: str) -> str:
        """Return the text of a file that is no document, such as a list of steps."""
        return decode_text(read_input(path), Reporter(self.printing(path)), self.encoding)

    def read_document(self, path: str, as_stored: bool = False) -> Node:
        """Read a file. With `as_stored`, BlockNote's ProseMirror JSON stays under its own schema."""
        with about(path):
            return self.load(path, read_input(path), self.printing(path), as_stored)

    def format_of(self, name: str, data: str | bytes, as_stored: bool = False) -> str:
        """Return the format that `--from` gives, or else the one that the file's name or content shows."""
        return self.source_format or detect_format(
            name, data, own_schema=as_stored or any([self.schema, self.target_schema])
        )

    def load(self, name: str, data: str | bytes, on_warning: OnWarning, as_stored: bool = False) -> Node:
        """Return the document in `data`, which came from the file `name`.

        Without `--schema`, a document that is stored as an editor's tree is read under the schema that fits it best.
        """
        format = self.format_of(name, data, as_stored)
        if self.schema is not None or self.extension_names or format not in ("prosemirror", "yjs"):
            return self._read(data, format, self.schema or self.usual_schema, on_warning)
        readings: list[tuple[list[ConversionWarning], Node]] = []
        errors: list[ProsetreeError] = []
        for schema in candidate_schemas(data, format, self.encoding):
            warnings: list[ConversionWarning] = []
            try:
                readings.append((warnings, self._read(data, format, schema, warnings.append)))
            except (ContentError, SchemaError) as error:
                errors.append(error)
                continue
            if not warnings or format == "prosemirror":
                break
        if not readings:
            raise errors[-1 if format == "prosemirror" else 0]
        warnings, doc = min(readings, key=lambda reading: len(reading[0]))
        for warning in warnings:
            on_warning(warning)
        return doc

    def _read(self, data: str | bytes, format: str, schema: Schema | None, on_warning: OnWarning) -> Node:
        return prosetree.loads(
            data,
            format,
            schema=schema,
            extensions=self.import_extensions(),
            on_warning=on_warning,
            encoding=self.encoding,
            **self.read_options,
        )

    def source_to_follow(self, name: str, data: bytes) -> MarkdownSource | None:
        """Return the Markdown that the output for an input is to be like, if any.

        Pure Markdown cannot follow its input, whose HTML would stay.
        """
        if self.like is not None:
            return MarkdownSource.of(self.like, self.encoding)
        if self.target_format != "markdown" or self.canonical or not self.write_options.get("html", True):
            return None
        return MarkdownSource.of(data, self.encoding) if self.format_of(name, data) == "markdown" else None

    def convert(self, name: str, data: bytes, on_warning: OnWarning) -> bytes:
        """Return the bytes of the output for the file `name`."""
        source = self.source_to_follow(name, data)
        if source is None or source.data != data:
            return self.file_content(self.load(name, data, on_warning), on_warning, source)
        warnings: list[ConversionWarning] = []
        written = self.file_content(self.load(name, data, warnings.append), warnings.append, source)
        for warning in warnings if written != data else ():  # what the document lacks is still in the file
            on_warning(warning)
        return written

    def dumps(self, doc: Node, on_warning: OnWarning, like: MarkdownSource | None = None) -> str | bytes:
        """Return a document in the output's format."""
        if self.target_schema is not None:
            doc = prosetree.change_schema(doc, self.target_schema, on_warning=on_warning)
        options = {"extensions": self.import_extensions(), **self.write_options}
        if like is not None:
            options["like"] = like.text
        if find_format(self.target_format).is_json and self.indent:
            options["indent"] = self.indent
        written: str | bytes = prosetree.dumps(doc, self.target_format, on_warning=on_warning, **options)
        return written

    def file_content(self, doc: Node, on_warning: OnWarning, like: MarkdownSource | None = None) -> bytes:
        """Return the bytes of a file that holds `doc` in the output's format."""
        written = self.dumps(doc, on_warning, like)
        if isinstance(written, bytes):
            return written
        return like.encode(written, on_warning) if like else encode_output(written, on_warning)

    def check_output(self, path: str | None) -> None:
        """Refuse to print a binary format on a terminal."""
        if path in (None, "-") and find_format(self.target_format).is_binary and sys.stdout.isatty():
            raise ProsetreeError(f"{self.target_format} is binary; name a file with -o, or use a pipe")
