"""Outlines in short, and strategies for their JSON."""

from hypothesis import strategies as st

from prosetree.conversions.outline import OutlineBlock, renumber
from prosetree.schema import utf16_length
from prosetree.testing.strategies import texts

_TYPES = {"p": "paragraph", "b": "bullet_list", "n": "numbered_list", "t": "todo", "h": "heading_1", "q": "quote"}
_TYPES |= {"c": "code", "d": "divider", "x": "chart", "y": "callout"}


def outline(text):
    """Build "pa0 nb1": each block is its type's letter, its id and its level. "x" is custom; "y" also opts in."""
    return renumber(
        OutlineBlock(_TYPES[word[0]], id=word[1:-1], level=int(word[-1]), opts_in=word[0] == "y")
        for word in text.split()
    )


def block_json(block_id, kind="paragraph", text="", spans=(), level=0, content=None, **type_fields):
    return {
        "id": block_id,
        "type": {"typeId": kind, **type_fields},
        **({"attributes": {"indentationLevel": level}} if level else {}),
        "content": content or {"kind": "text", "version": 1, "text": text, "spans": list(spans)},
    }


def span_json(start, end, style, **fields):
    return {"start": start, "end": end, "style": {"type": style, **fields}}


def outline_json(*blocks):
    return {"version": 2, "blocks": list(blocks)}


_STYLES = [
    *({"type": name} for name in ("bold", "italic", "underline", "strikethrough", "inline_code")),
    *({"type": "highlight", "colorArgb": color} for color in (0xFFFFFF00, -256, 0x80102030, 0)),
    *({"type": "link", "url": url} for url in ("/a", "https://example.com", "")),
    *({"type": "custom", "typeId": "comment", "payload": payload} for payload in ("1", {"by": 2}, None)),
    {"type": "sparkle", "speed": 1.5},
    {"type": "bold", "weight": 900},
]


@st.composite
def _block(draw, block_id):
    kind = draw(st.sampled_from([*_TYPES.values(), "numbered_list", "bullet_list", "heading_6", "table"]))
    text = draw(st.lists(texts() | st.just("\n"), max_size=3).map("".join))
    edges = [utf16_length(text[:index]) for index in range(len(text) + 1)]
    ranges = st.lists(st.sampled_from(edges), min_size=2, max_size=2, unique=True).map(sorted)
    spans = [
        dict(zip(("start", "end"), draw(ranges), strict=True), style=style)
        for style in (draw(st.lists(st.sampled_from(_STYLES), max_size=5)) if text else ())
    ]
    level = draw(st.integers(0, 5)) if kind in ("paragraph", "todo", "bullet_list", "numbered_list") else 0
    fields = {
        "todo": {"checked": draw(st.booleans())},
        "numbered_list": {"number": draw(st.integers(0, 3))},
        "divider": {"content": {"kind": "empty"}},
        "chart": {"custom": True, "content": {"kind": "chart", "data": {"points": [1, 2.5]}}},
        "table": {"custom": True, "content": {"kind": "grid", "data": {}}},
        "callout": {"custom": True},
    }
    return block_json(block_id, kind, text, spans, level, **fields.get(kind, {}))


@st.composite
def outline_documents(draw):
    """Valid outlines as JSON, whose spans may overlap and are in any order."""
    return outline_json(*(draw(_block(f"b{index}")) for index in range(draw(st.integers(1, 8)))))
