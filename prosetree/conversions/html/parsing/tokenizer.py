"""HTML source as tags and text, by the rules of the standard's tokenizer. Comments and doctypes are skipped."""

import re
from functools import cache
from html.entities import html5

from prosetree.conversions.decoding import WINDOWS_1252
from prosetree.conversions.html.dom.nodes import TextNode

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
_MARKUP_START = re.compile(r"<(?:[a-zA-Z!?]|/(?!\Z))")
_SCRIPT_MARKUP = re.compile(rf"<!(?=--)|-->|</?script(?=[{_SPACE}/>])", re.IGNORECASE | re.ASCII)
_REFERENCE = re.compile(r"&(?:#([0-9]+);?|#[xX]([0-9a-fA-F]+);?|([a-zA-Z][a-zA-Z0-9]{1,31};?))")
_LONGEST_BARE_NAME = 6


class Tag:
    """A start or end tag. It has no name if it stands for markup that the end of the input cut off.

    All tags of a page that are spelled alike are one object, so it must not be changed, nor its `attrs`.
    """

    __slots__ = ("attrs", "is_end", "name", "self_closing")

    def __init__(self, name: str, attrs: dict[str, str], is_end: bool = False, self_closing: bool = False) -> None:
        self.name = name
        self.attrs = attrs
        self.is_end = is_end
        self.self_closing = self_closing


class Tokenizer:
    """Gives the tokens from `position` on. Between two of them, the tree builder may ask for `raw_text`.

    A page has thousands of tags, but few different ones. So the source from a `<` to the next `>` is first looked up
    among the tags that were read already, and only a new spelling is taken apart.
    """

    def __init__(self, source: str, position: int = 0, *, decode_entities: bool = True) -> None:
        self.reads_cdata = False
        """Whether a CDATA section is text, as it is inside SVG and MathML."""
        self.start = position
        """Where the latest token starts."""
        self.end = position
        """Where the latest token ends."""
        self._source = str.__str__(source)  # which is of no subclass
        self._length = len(source)
        self._decode_entities = decode_entities
        self._has_controls = "\r" in source or "\0" in source
        self._known_tags: dict[str, Tag] = {}

    def next_token(self) -> Tag | TextNode | None:
        """Return the next token, or `None` at the end of the input."""
        source = self._source
        while self.end < self._length:
            start = self.start = self.end
            if source[start] == "<":
                end = source.find(">", start) + 1
                known = self._known_tags.get(source[start:end])
                if known is not None:
                    self.end = end
                    return known
                found = _MARKUP.match(source, start)
                if found is not None:
                    token = self._markup(found)
                    if token is None:
                        continue
                    return token
            end = source.find("<", start + 1)
            if end < 0 or end + 2 >= self._length or not (source[end + 1] == "/" or "a" <= source[end + 1] <= "z"):
                found = _MARKUP_START.search(source, start + 1)
                end = self._length if found is None else found.start()
            self.end = end
            return self._text(start, end, True)
        return None

    def _markup(self, found: re.Match[str]) -> Tag | TextNode | None:
        """Return the token for markup that is no known tag, if it gives one."""
        source = self._source
        self.end = found.end()
        spelling, slash, name, attributes, close = found.group(0, "slash", "name", "attributes", "close")
        if name and close.endswith(">"):
            parsed = self._parsed_attributes(attributes) if attributes else {}
            tag = self._known_tags[spelling] = Tag(name.lower(), parsed, bool(slash), close.endswith("/>"))
            return tag
        if self.reads_cdata and source.startswith("<![CDATA[", self.start):
            return self._cdata(self.start + len("<![CDATA["))
        if self.end == self._length and (name or not source.endswith("-->" if "--" in spelling[:4] else ">")):
            return Tag("", {})
        return None

    def raw_text(self, tag: str) -> TextNode:
        """Return the text up to the end tag of `tag`, an element in which there is no markup."""
        start = self.end
        if tag == "script":
            found = self._script_end()
        else:
            found = None if tag == "plaintext" else _end_tag(tag).search(self._source, start)
        self.end = found.start() if found else len(self._source)
        return self._text(start, self.end, tag in ("title", "textarea"))

    def _script_end(self) -> re.Match[str] | None:
        """Find a script's end tag. Inside `<!--`, a `<script>` hides the next `</script>`."""
        in_comment = in_inner_script = False
        for found in _SCRIPT_MARKUP.finditer(self._source, self.end):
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
        self.start, self.end = start, end + len("]]>")
        return self._text(start, end, False)

    def _text(self, start: int, end: int, has_references: bool) -> TextNode:
        text = self._source[start:end]
        if self._has_controls:
            text = _with_unix_line_ends(text)
        if has_references and self._decode_entities and "&" in text:
            text = _with_usual_references(text) or _REFERENCE.sub(_decode_reference, text)
        return TextNode(text.replace("\0", "") if self._has_controls else text, start, end)

    def _parsed_attributes(self, source: str) -> dict[str, str]:
        parsed: dict[str, str] = {}
        for name, double_quoted, single_quoted, bare in _ATTRIBUTES.findall(_with_unix_line_ends(source)):
            value = double_quoted or single_quoted or bare
            if self._decode_entities and "&" in value:
                value = _with_usual_references(value) or _REFERENCE.sub(_decode_attribute_reference, value)
            parsed.setdefault(name.lower(), value.replace("\0", "\ufffd") if self._has_controls else value)
        return parsed


@cache
def _end_tag(tag: str) -> re.Pattern[str]:
    return re.compile(rf"</{tag}[{_SPACE}/>]", re.IGNORECASE | re.ASCII)


def _with_unix_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _with_usual_references(text: str) -> str | None:
    """Return text decoded if it has no references but those that serializers write, which is quick to do."""
    text = text.replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", '"').replace("&nbsp;", "\xa0")
    if "&" not in text:
        return text
    return text.replace("&amp;", "&") if text.count("&") == text.count("&amp;") else None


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
