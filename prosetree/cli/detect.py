"""Telling a document's format and schema from its name or its content."""

import re
from collections.abc import Iterator
from pathlib import PurePath

from prosetree.conversions.decoding import decode_text
from prosetree.conversions.registry import FORMATS
from prosetree.conversions.report import Reporter
from prosetree.conversions.schema_guess import PRESET_OPTIONS, Preset, guess_schema
from prosetree.errors import FormatError
from prosetree.limits import late_pattern
from prosetree.schema import Schema, block_schema
from prosetree.schema.json_text import parse_json

_HTML = late_pattern(r"\s*<(?:[!?]|[a-z][a-z0-9:-]*(?:\s[^<>]*)?/?>)|Version:\d\.\d\s+StartHTML:", re.IGNORECASE)
_HTML_END_TAG = late_pattern(r"</(?:p|div|li|h[1-6]|td|span|a|b|i|em|strong)>|<br ?/?>", re.IGNORECASE)
_JSON = late_pattern(r'\s*(?:\{\s*"|\[\s*\{|\[\s*\]\s*$)')
_MARKDOWN_BLOCK = late_pattern(
    r"^ {0,3}(?:#{1,6} |[-*+] |\d{1,9}[.)] |> |```|~~~|[-=]{3,}\s*$|\|.*\|\s*$)", re.MULTILINE
)
_MARKDOWN_INLINE = late_pattern(
    r"\*\*\S|~~\S|`[^`\n]{1,200}`|\]\([^()\s]{1,500}\)|(?<![\w*])[*_]\w[^*_\n]{0,200}[*_](?!\w)"
)
# What only BlockNote writes: its block types, and the colour props that it puts on every block.
_BLOCKNOTE = late_pattern(
    r'"type"\s*:\s*"(?:(?:bullet|numbered|check|toggle)ListItem|codeBlock|quote|audio|tableParagraph)"'
    r'|"(?:backgroundColor|textColor)"\s*:\s*"default"'
)
# How a Yjs update names the fragment in which an editor keeps its document.
_YJS = late_pattern(rb"[\x01\x07]\x01(?:\x07default|\x0bprosemirror|\x0edocument-store)")
_SNIFFED = 65_536


def format_by_suffix(name: str) -> str | None:
    """Return the format that a file name stands for; "prosemirror" stands for any JSON."""
    found = FORMATS.for_suffix(PurePath(name).suffix)
    return found.name if found else None


def is_json_lines(name: str) -> bool:
    """Tell whether a file's name says that it holds one document a line."""
    return name.lower().endswith((".jsonl", ".ndjson"))


def detect_format(name: str, data: str | bytes, own_schema: bool = False) -> str:
    """Return the format of a document. With `own_schema`, ProseMirror's JSON is never taken for BlockNote's."""
    if is_json_lines(name):
        raise FormatError("JSON Lines hold many documents, and this command takes one")
    named = format_by_suffix(name)
    if named and named != "prosemirror":
        return named
    if isinstance(data, bytes) and _YJS.search(data):
        return "yjs"
    text = decode_text(data, Reporter(lambda _: None))
    if named or _JSON.match(text):
        return _json_format(text, own_schema)
    head = text[:_SNIFFED]
    if _MARKDOWN_BLOCK.search(head) and not _HTML.match(head):
        return "markdown"
    if _HTML.match(head) or _HTML_END_TAG.search(head):
        return "html"
    return "markdown" if _MARKDOWN_INLINE.search(head) else "text"


def _json_format(text: str, own_schema: bool) -> str:
    value = parse_json(text)
    if isinstance(value, list):
        return "blocknote" if _BLOCKNOTE.search(text) else "blocks"
    if isinstance(value, dict) and "blocks" in value and "type" not in value:
        return "outline"
    if not isinstance(value, dict) or "type" not in value:
        raise FormatError('this JSON is no document: expected a list of blocks, or an object with "type" or "blocks"')
    from_blocknote = '"blockContainer"' in text and '"listLevel"' not in text and _BLOCKNOTE.search(text)
    return "blocknote" if from_blocknote and not own_schema else "prosemirror"


def candidate_schemas(data: str | bytes, format: str, encoding: str | None) -> Iterator[Schema]:
    """Yield the schemas to try for a stored tree in the format "prosemirror" or "yjs", beginning with our own."""
    yield block_schema()
    if format == "prosemirror":
        guess = guess_schema(parse_json(decode_text(data, Reporter(lambda _: None), encoding)))
        if guess is not None and not guess.missing:
            yield guess.preset.schema
        return
    with_extensions = tuple(option for option in PRESET_OPTIONS["tiptap"] if option != "inlineImages")
    for name, options in (
        ("tiptap", ()),
        ("blocknote", ()),
        ("tiptap", with_extensions),
        ("basic", PRESET_OPTIONS["basic"]),
    ):
        yield Preset(name, options).schema
