"""`loads` and `dumps`, and the built-in formats. A format's code is imported on its first use."""

import os
from collections.abc import Iterable
from typing import Any, Literal, TypeAlias, overload

from prosetree.conversions.bounds import bounded, size_of_parsed
from prosetree.conversions.decoding import check_input, decode_text
from prosetree.conversions.extensions import ContentExtension, ExtensionSet, combine
from prosetree.conversions.prosemirror_json import from_prosemirror, from_usual_text, to_prosemirror
from prosetree.conversions.registry import FORMATS, Format, find_format, register_format
from prosetree.conversions.report import OnWarning, Reporter
from prosetree.conversions.suggestions.views import View, keeps_suggestions, settled, viewed
from prosetree.conversions.translation import change_schema, checked_schema
from prosetree.errors import FormatError, SchemaError, brief
from prosetree.limits import LARGE, current_limits, paused_gc, with_stack
from prosetree.schema import Node, Schema
from prosetree.schema.blocks.bounds import check_block_limits
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.schema.json_text import parse_json, write_json
from prosetree.schema.node import require_document
from prosetree.schema.writer import node_to_text

# Where several formats share a suffix, the first stands for it.
register_format(
    "html",
    read="prosetree.conversions.html:from_html",
    write="prosetree.conversions.html:to_html",
    kind="markup",
    suffixes=[".html", ".htm", ".xhtml"],
    media_type="text/html",
)
register_format(
    "editor-html",
    read="prosetree.conversions.html.convert:from_editor_html",
    write="prosetree.conversions.html:to_editor_html",
    kind="markup",
    suffixes=[".html"],
    media_type="text/html",
)
register_format(
    "markdown",
    read="prosetree.conversions.markdown:from_markdown",
    write="prosetree.conversions.markdown:to_markdown",
    suffixes=[".md", ".markdown", ".mdown"],
    media_type="text/markdown",
)
register_format(
    "text",
    read="prosetree.conversions.plain_text:from_text",
    write="prosetree.conversions.plain_text:to_text",
    suffixes=[".txt", ".text"],
)
register_format(
    "prosemirror",
    read="prosetree.conversions.prosemirror_json:from_prosemirror",
    write="prosetree.conversions.prosemirror_json:to_prosemirror",
    kind="json",
    suffixes=[".json"],
)
register_format(
    "blocks",
    read="prosetree.conversions.blocks_json:from_blocks_json",
    write="prosetree.conversions.blocks_json:to_blocks_json",
    kind="json",
    suffixes=[".json"],
)
register_format(
    "outline",
    read="prosetree.conversions.outline.reader:from_outline_json",
    write="prosetree.conversions.outline.writer:to_outline_json",
    kind="json",
    suffixes=[".json"],
)
register_format(
    "blocknote",
    read="prosetree.conversions.blocknote:from_blocknote",
    write="prosetree.conversions.blocknote:to_blocknote",
    kind="json",
    suffixes=[".json"],
)
register_format(
    "yjs",
    read="prosetree.yjs.format:from_yjs",
    write="prosetree.yjs.format:to_yjs",
    kind="binary",
    suffixes=[".yjs", ".ydoc"],
    media_type="application/octet-stream",
)

TextFormat: TypeAlias = Literal[
    "html", "editor-html", "markdown", "md", "text", "txt", "prosemirror", "blocks", "outline", "blocknote"
]
_BYTES = (bytes, bytearray, memoryview)
_BOUNDED_HERE = ("blocks", "outline", "blocknote", "yjs")
"""The readers of HTML and Markdown weigh what they read themselves. Plain text and ProseMirror's JSON cannot grow."""


@with_stack
def loads(
    data: Any,
    format: str,
    *,
    schema: Schema | None = None,
    extensions: Iterable[ContentExtension] = (),
    on_warning: OnWarning | None = None,
    encoding: str | None = None,
    **options: Any,
) -> Node:
    """Read text or bytes, or for a JSON format also parsed JSON, and return a valid document.

    It is under `schema`, or else under the block schema with the types of any `extensions`, whose syntax is read too.
    `on_warning` gets a `ConversionWarning` for whatever is dropped or changed. `encoding` is for bytes that are neither
    Unicode nor labelled. Further options go to the format's own function, such as `from_html`.
    """
    found = _format_after(data, format, "data")
    read = found.reader
    schema = None if schema is None else checked_schema(schema)
    extended = combine(extensions)
    if extended:
        schema = _schema_for(extended, schema)
        options |= extended.format_options(format, options.get("profile"))
    report = Reporter(on_warning)
    with paused_gc(not isinstance(data, (str, *_BYTES)) or len(data) > LARGE):
        source = _reader_input(data, found, report, encoding)
        if found.is_json and isinstance(source, str):
            is_ours = read.function is from_prosemirror and options.keys() <= {"repair"}
            if is_ours and (usual := from_usual_text(source, schema)):
                return usual
            source = parse_json(source)
        size = len(data) if isinstance(data, (str, *_BYTES)) else size_of_parsed(data) if found.is_json else 0
        doc = read(source, options, schema=schema, on_warning=report.deliver, extensions=_members(extended))
        del source  # or the collector would walk all of the parsed JSON as soon as it is on again
    if not isinstance(doc, Node):
        raise FormatError(f"the reader of {format} must return a document, not {brief(doc)}")
    if format in _BOUNDED_HERE:
        bounded(doc, size)
    if format == "yjs" and is_block_schema(doc.type.schema):  # `read_ydoc` must show whatever peers have made
        check_block_limits(doc, current_limits())
    if schema is not None and not read.takes("schema") and doc.type.schema is not schema:
        return change_schema(doc, schema, on_warning=report.deliver)
    doc.check()
    return doc


@overload
def dumps(
    doc: Node,
    format: TextFormat,
    *,
    extensions: Iterable[ContentExtension] = (),
    on_warning: OnWarning | None = None,
    suggestions: View | None = None,
    **options: Any,
) -> str: ...
@overload
def dumps(
    doc: Node,
    format: Literal["yjs"],
    *,
    extensions: Iterable[ContentExtension] = (),
    on_warning: OnWarning | None = None,
    suggestions: View | None = None,
    **options: Any,
) -> bytes: ...
@overload
def dumps(
    doc: Node,
    format: str,
    *,
    extensions: Iterable[ContentExtension] = (),
    on_warning: OnWarning | None = None,
    suggestions: View | None = None,
    **options: Any,
) -> Any: ...
@with_stack
def dumps(
    doc: Node,
    format: str,
    *,
    extensions: Iterable[ContentExtension] = (),
    on_warning: OnWarning | None = None,
    suggestions: View | None = None,
    **options: Any,
) -> str | bytes:
    """Write a document as text or, in a binary format, as bytes. The types of `extensions` get their own syntax.

    `on_warning` gets a `ConversionWarning` for whatever the format cannot keep. The JSON formats take `indent`; further
    options go to the format's own function, such as `to_html`.

    `suggestions` writes those that are open as "accepted", as "rejected", or "shown" as insertions and deletions.
    Without it, prosemirror and yjs keep their marks, and the other formats take them as accepted, with a warning.
    """
    found = _format_after(doc, format, "document")
    write = found.writer
    require_document(doc)
    doc.check()
    extended = combine(extensions)
    if extended:
        options |= extended.format_options(format, options.get("profile"))
    if suggestions not in (None, "shown") or not keeps_suggestions(found.name, doc):
        doc = settled(doc, Reporter(on_warning)) if suggestions is None else viewed(doc, suggestions, found.name)
    indent = options.pop("indent", None) if found.is_json else None
    with paused_gc(doc.node_size > LARGE):
        if write.function is to_prosemirror and not options:  # the same text, without making its dicts
            return node_to_text(doc, indent)
        written = write(doc, options, on_warning=Reporter(on_warning).deliver, extensions=_members(extended))
        if found.is_json:
            return write_json(written, indent)
    if found.is_binary and isinstance(written, _BYTES):
        return bytes(written)
    if not found.is_binary and isinstance(written, str):
        return str(written)
    wanted = "bytes" if found.is_binary else "a string"
    raise FormatError(f"the writer of {format} must return {wanted}, not {brief(written)}")


def _format_after(first: object, format: str, what: str) -> Format:
    """Return the format that the second argument names. If the first names one instead, the error says so."""
    try:
        return find_format(format)
    except FormatError as error:
        if isinstance(first, str) and FORMATS.full_name(first) in FORMATS:
            raise FormatError(f"{error}; the {what} comes first, and then its format") from None
        raise


def _members(extended: ExtensionSet[ContentExtension] | None) -> tuple[ContentExtension, ...]:
    return tuple(extended.members) if extended else ()


def _schema_for(extended: ExtensionSet[ContentExtension], schema: Schema | None) -> Schema:
    if schema is None:
        return extended.schema
    if missing := extended.missing_types(schema):
        raise SchemaError(f"the schema lacks the extensions' types {', '.join(missing)}; add them, or pass no schema")
    return schema


def _reader_input(data: Any, format: Format, report: Reporter, encoding: str | None) -> Any:
    """Return `data` as the kind of value that the format's reader takes, except that JSON text is not yet parsed."""
    if isinstance(data, os.PathLike):
        raise FormatError(f"expected text or bytes, not {brief(data)}; read the file with path.read_bytes()")
    if format.is_binary:
        if not isinstance(data, _BYTES):
            raise FormatError(f"{format.name} is a binary format: expected bytes, not {brief(data)}")
        check_input(data)
        return bytes(data)
    if not isinstance(data, (str, *_BYTES)):
        if format.kind == "markup" or (format.is_json and isinstance(data, dict | list)):
            return data  # parsed already
        if format.is_json:
            raise FormatError(f"expected text, bytes or parsed JSON, not {brief(data)}")
    if format.kind == "markup" and not encoding:
        check_input(data)
        return data
    return decode_text(data, report, encoding)
