"""Strategies for BlockNote's JSON: every default block, and the custom types of peer.mjs."""

from hypothesis import strategies as st

from prosetree.testing.dice import Dice
from prosetree.testing.strategies import texts

_COLOR = st.sampled_from(["default", "red", "yellow", "#123456", "#fbe4e4"])
_COLORS = {"textColor": _COLOR, "backgroundColor": _COLOR}
_ALIGNED = {"textAlignment": st.sampled_from(["left", "center", "justify"])}
_FILE = {"backgroundColor": _COLOR, "name": texts(), "url": st.just("/a"), "caption": texts() | st.just("a\nb")}
_VISUAL = {**_FILE, **_ALIGNED, "showPreview": st.booleans(), "previewWidth": st.sampled_from([320, 100.5])}
_TEXT_BLOCKS = {
    "paragraph": _COLORS | _ALIGNED,
    "heading": _COLORS | _ALIGNED | {"level": st.integers(1, 6), "isToggleable": st.booleans()},
    "quote": _COLORS,
    "bulletListItem": _COLORS | _ALIGNED,
    "numberedListItem": _COLORS | _ALIGNED | {"start": st.integers(0, 3)},
    "checkListItem": _COLORS | _ALIGNED | {"checked": st.booleans()},
    "toggleListItem": _COLORS | _ALIGNED,
    "codeBlock": {"language": st.sampled_from(["", "text", "python"])},
    "alert": {"tone": st.just("error")},
}
_OTHER_BLOCKS = {
    "divider": {},
    "file": _FILE,
    "audio": _FILE | {"showPreview": st.booleans()},
    "image": _VISUAL,
    "video": _VISUAL,
    "table": {"textColor": _COLOR},
    "embed": {"url": st.just("/e")},
}
_LAYOUTS = [
    [[(1, 1)]],
    [[(1, 1)] * 3],
    [[(1, 1)] * 2] * 3,
    [[(2, 1), (1, 2)], [(1, 1), (1, 1)], [(1, 1), (2, 1)]],
    [[(1, 2), (1, 1)], [(1, 1)], [(1, 1), (1, 1)]],
]


@st.composite
def _some(draw, strategies):
    names = Dice(draw).some(sorted(strategies), 0, 3) if strategies else []
    return {name: draw(strategies[name]) for name in dict.fromkeys(names)}


def _item(kind, **fields):
    return st.fixed_dictionaries({"type": st.just(kind), **fields})


_FLAGS = dict.fromkeys(["bold", "italic", "underline", "strike", "subscript"], st.just(True))
_WORDS = texts() | st.sampled_from(["\n", "a\nb", "\nb"])
_TEXT = _item("text", text=_WORDS, styles=_some(_FLAGS | _COLORS | {"font": st.just("serif")}))
_TEXTS = st.lists(_TEXT, min_size=1, max_size=2)
_INLINE = st.lists(
    st.one_of(
        _TEXT,
        _item("text", text=_WORDS, styles=st.just({"code": True})),
        _item("link", href=st.sampled_from(["/a", "https://example.com"]), content=_TEXTS),
        _item("mention", props=st.just({"user": "u1"})),
        _item("tag", content=_TEXTS),
    ),
    max_size=4,
)


_CELL_PROPS, _CELL_CONTENT = _some(_COLORS | _ALIGNED), st.lists(_TEXT, max_size=2)
_PROPS = {kind: _some(props) for kind, props in (_TEXT_BLOCKS | _OTHER_BLOCKS).items()}


@st.composite
def _table(draw):
    layout = draw(st.sampled_from(_LAYOUTS))

    def cell(colspan, rowspan):
        props = {"colspan": colspan, "rowspan": rowspan, **draw(_CELL_PROPS)}
        return {"type": "tableCell", "props": props, "content": draw(_CELL_CONTENT)}

    return {
        "type": "tableContent",
        "columnWidths": [draw(st.sampled_from([None, 300, 77.5])) for span, _ in layout[0] for _ in range(span)],
        "headerRows": draw(st.integers(0, 2)),
        "headerCols": draw(st.integers(0, 2)),
        "rows": [{"cells": [cell(*spans) for spans in row]} for row in layout],
    }


@st.composite
def partial_documents(draw, prefix="b", depth=3):
    """Lists of partial blocks with ids, as an application might pass to BlockNote."""
    blocks = []
    for index in range(draw(st.integers(1, 4))):
        kind = draw(st.sampled_from(["numberedListItem", "table", *_TEXT_BLOCKS, *_OTHER_BLOCKS]))
        block = {"id": f"{prefix}{index}", "type": kind, "props": draw(_PROPS[kind])}
        if kind in _TEXT_BLOCKS or kind == "table":
            block["content"] = draw(_table() if kind == "table" else _TEXTS if kind == "codeBlock" else _INLINE)
        if depth > 1 and draw(st.integers(0, 3)) == 3:
            block["children"] = draw(partial_documents(block["id"], depth - 1))
        blocks.append(block)
    return blocks
