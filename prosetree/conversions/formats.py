"""`loads` and `dumps`, and the table of formats behind them. A format's code is imported on its first use."""

from collections.abc import Callable, Iterable
from importlib import import_module
from typing import Any

import attrs

from prosetree.conversions.decoding import check_input, decode_text
from prosetree.conversions.report import OnWarning, Reporter
from prosetree.errors import FormatError, SchemaError, brief
from prosetree.limits import LARGE, paused_gc
from prosetree.schema import Node, Schema
from prosetree.schema.json_text import parse_json, write_json
from prosetree.schema.node import require_document


@attrs.frozen
class Format:
    """Where a format's two functions are, as "module:name". Those of a JSON format take and give parsed JSON."""

    reader: str
    writer: str
    suffixes: tuple[str, ...]
    is_json: bool = False


FORMATS = {
    "html": Format("html:from_html", "html:to_html", (".html", ".htm", ".xhtml")),
    "editor-html": Format("html:from_html", "html:to_editor_html", (".html",)),
    "markdown": Format("markdown:from_markdown", "markdown:to_markdown", (".md", ".markdown", ".mdown")),
    "text": Format("plain_text:from_text", "plain_text:to_text", (".txt", ".text")),
    "prosemirror": Format("prosemirror_json:from_prosemirror", "prosemirror_json:to_prosemirror", (".json",), True),
    "blocks": Format("blocks.json_format:from_blocks_json", "blocks.json_format:to_blocks_json", (".json",), True),
    "outline": Format("outline.reader:from_outline_json", "outline.writer:to_outline_json", (".json",), True),
    "blocknote": Format("blocknote:from_blocknote", "blocknote:to_blocknote", (".json",), True),
}


def find_format(name: str) -> Format:
    if not isinstance(name, str) or name not in FORMATS:
        raise FormatError(f"unknown format {brief(name)}; expected {', '.join(FORMATS)}")
    return FORMATS[name]


def _load_function(reference: str, options: Iterable[str]) -> Callable[..., Any]:
    """Import a format's function, and check that it takes `options`."""
    module, _, name = reference.partition(":")
    function: Callable[..., Any] = getattr(import_module(f"prosetree.conversions.{module}"), name)
    known = function.__kwdefaults__ or {}
    for option in options:
        if option not in known:
            raise FormatError(f"{name} has no option {option!r}; expected {', '.join(known)}")
    return function


def loads(
    data: str | bytes,
    format: str,
    *,
    schema: Schema | None = None,
    on_warning: OnWarning | None = None,
    encoding: str | None = None,
    **options: Any,
) -> Node:
    """Read a valid document, under the block schema unless another is given.

    `on_warning` gets a `ConversionWarning` for whatever is dropped or changed. `encoding` is for bytes that are neither
    Unicode nor labelled. Further options go to the format's own function, such as `from_html`.
    """
    found = find_format(format)
    check_input(data)
    if schema is not None and not isinstance(schema, Schema):
        raise SchemaError(f"expected a Schema, as from Schema(spec) or block_schema(), not {brief(schema)}")
    report = Reporter(on_warning)
    source: Any = decode_text(data, report, encoding) if encoding or found.is_json else data
    with paused_gc(len(data) > LARGE):
        if found.is_json:
            source = parse_json(source)
        doc: Node = _load_function(found.reader, options)(source, schema=schema, on_warning=report.deliver, **options)
    return doc


def dumps(doc: Node, format: str, *, on_warning: OnWarning | None = None, **options: Any) -> str:
    """Write a document.

    `on_warning` gets a `ConversionWarning` for whatever the format cannot keep. The JSON formats take `indent`; further
    options go to the format's own function, such as `to_html`.
    """
    found = find_format(format)
    require_document(doc)
    doc.check()
    indent = options.pop("indent", None) if found.is_json else None
    with paused_gc(doc.node_size > LARGE):
        written = _load_function(found.writer, options)(doc, on_warning=on_warning, **options)
        return write_json(written, indent) if found.is_json else str(written)
