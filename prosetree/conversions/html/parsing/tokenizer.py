"""HTML source as tags and text, by the rules of the standard's tokenizer. Comments and doctypes are skipped."""

import re
from collections.abc import Iterator
from functools import cache
from html.entities import html5
from typing import NamedTuple

from prosetree.conversions.decoding import WINDOWS_1252
from prosetree.conversions.html.dom import TextNode

_SPACE = r"\t\n\f\r "
# No branch can fail once it has begun, since the end of the input closes everything: matching never backtracks.
_ATTRIBUTE = rf"""([^{_SPACE}/>][^{_SPACE}/>=]*)(?:[{_SPACE}]*=[{_SPACE}]*(?:"([^"]*)"?|'([^']*)'?|([^{_SPACE}>]*)))?"""
_ATTRIBUTES = re.compile(_ATTRIBUTE)
_MARKUP = re.compile(
    rf"<(?:(?P<slash>/?)(?P<name>[a-zA-Z][^{_SPACE}/>]*)"
    rf"(?P<attributes>(?:[{_SPACE}/]*{_ATTRIBUTE})*)(?P<close>[{_SPACE}/]*>?)"
    r"|!--(?:-?>|.*?(?:--!?>|\Z))"
    r"|(?:[!?]|/(?!\Z))[^>]*>?)",
    re.DOTALL,
)
_SCRIPT_MARKUP = re.compile(rf"<!(?=--)|-->|</?script(?=[{_SPACE}/>])", re.IGNORECASE | re.ASCII)
_REFERENCE = re.compile(r"&(?:#([0-9]+);?|#[xX]([0-9a-fA-F]+);?|([a-zA-Z][a-zA-Z0-9]{1,31};?))")
_LONGEST_BARE_NAME = 6


class Tag(NamedTuple):
    """A start or end tag. It has no name if it stands for markup that the end of the input cut off."""

    name: str
    attrs: dict[str, str]
    start: int
    end: int
    is_end: bool = False
    self_closing: bool = False


class Tokenizer:
    """Iterates over the tokens from `position` on. Between two of them, the tree builder may ask for `raw_text`."""

    def __init__(self, source: str, position: int = 0, *, decode_entities: bool = True) -> None:
        self.reads_cdata = False
        """Whether a CDATA section is text, as it is inside SVG and MathML."""
        self._source = source
        self._position = position
        self._decode_entities = decode_entities
        self._known_attributes: dict[str, dict[str, str]] = {}

    def __iter__(self) -> Iterator[Tag | TextNode]:
        source = self._source
        while found := _MARKUP.search(source, self._position):
            start, end = found.span()
            if start > self._position:
                yield self._text(self._position, start)
            self._position = end
            slash, name, attributes, close = found.group("slash", "name", "attributes", "close")
            if name and close.endswith(">"):
                parsed = self._parsed_attributes(attributes).copy() if attributes else {}
                yield Tag(name.lower(), parsed, start, end, bool(slash), close.endswith("/>"))
            elif self.reads_cdata and source.startswith("<![CDATA[", start):
                yield self._cdata(start + len("<![CDATA["))
            elif end == len(source) and (name or not source.endswith("-->" if "--" in found[0][:4] else ">")):
                yield Tag("", {}, start, end)
        if self._position < len(source):
            yield self._text(self._position, len(source))

    def raw_text(self, tag: str) -> TextNode:
        """Return the text up to the end tag of `tag`, an element in which there is no markup."""
        start = self._position
        if tag == "script":
            found = self._script_end()
        else:
            found = None if tag == "plaintext" else _end_tag(tag).search(self._source, start)
        self._position = found.start() if found else len(self._source)
        return self._text(start, self._position, has_references=tag in ("title", "textarea"))

    def _script_end(self) -> re.Match[str] | None:
        """Find a script's end tag. Inside `<!--`, a `<script>` hides the next `</script>`."""
        in_comment = in_inner_script = False
        for found in _SCRIPT_MARKUP.finditer(self._source, self._position):
            if found[0] == "<!":
                in_comment = True
            elif found[0] == "-->":
                in_comment = in_inner_script = False
            elif found[0][1] != "/":
                in_inner_script = in_comment
            elif in_inner_script:
                in_inner_script = False
            else:
                return found
        return None

    def _cdata(self, start: int) -> TextNode:
        end = self._source.find("]]>", start)
        end = len(self._source) if end < 0 else end
        self._position = end + len("]]>")
        return self._text(start, end, has_references=False)

    def _text(self, start: int, end: int, has_references: bool = True) -> TextNode:
        text = self._source[start:end]
        if "\r" in text:
            text = _with_unix_line_ends(text)
        if has_references and self._decode_entities and "&" in text:
            text = _REFERENCE.sub(_decode_reference, text)
        return TextNode(text.replace("\0", ""), start, end)

    def _parsed_attributes(self, source: str) -> dict[str, str]:
        if source in self._known_attributes:
            return self._known_attributes[source]
        parsed = self._known_attributes[source] = {}
        for name, double_quoted, single_quoted, bare in _ATTRIBUTES.findall(_with_unix_line_ends(source)):
            value = double_quoted or single_quoted or bare
            if self._decode_entities and "&" in value:
                value = _REFERENCE.sub(_decode_attribute_reference, value)
            parsed.setdefault(name.lower(), value.replace("\0", "\ufffd"))
        return parsed


@cache
def _end_tag(tag: str) -> re.Pattern[str]:
    return re.compile(rf"</{tag}[{_SPACE}/>]", re.IGNORECASE | re.ASCII)


def _with_unix_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _decode_reference(found: re.Match[str]) -> str:
    # `html.unescape` would do, but that it drops control characters and raises on a very long number.
    decimal, hexadecimal, name = found.groups()
    if name is None:
        code = int((decimal or hexadecimal).lstrip("0")[:9] or "0", 10 if decimal else 16)
        if not 0 < code <= 0x10FFFF or 0xD800 <= code <= 0xDFFF:
            return "\ufffd"
        return WINDOWS_1252[code] if code < 256 else chr(code)
    if name in html5:
        return html5[name]
    for length in range(_LONGEST_BARE_NAME, 1, -1):
        if name[:length] in html5:
            return html5[name[:length]] + name[length:]
    return found[0]


def _decode_attribute_reference(found: re.Match[str]) -> str:
    """As in text, except that what looks like a URL's query, such as `&copy=1`, is left alone."""
    name = found[3]
    if name and (name not in html5 or (name[-1] != ";" and found.string.startswith("=", found.end()))):
        return found[0]
    return _decode_reference(found)
