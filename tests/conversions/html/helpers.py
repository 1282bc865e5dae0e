"""Short ways to say what HTML reads as."""

from hypothesis import strategies as st

from prosetree import Block, Inline, Link, Table
from prosetree.conversions import from_blocks, to_blocks
from prosetree.conversions.html import from_html, to_html

_MARKERS = {"Unordered": "- ", "Ordered": "1. ", "Blockquote": "> ", None: ""}


def read(html, **options):
    """Return the blocks, without ids. No decoder or rule may fail."""
    warnings = []
    doc = from_html(html, on_warning=warnings.append, **options)
    doc.check()
    assert "profile" in options or not [warning for warning in warnings if warning.code.endswith("-failed")]
    return [_without_id(block) for block in to_blocks(doc)]


def _without_id(block):
    return Block(block.type, block.content, props=block.props, children=[*map(_without_id, block.children)])


def warnings_of(html, **options):
    warnings = []
    from_html(html, on_warning=warnings.append, **options)
    return warnings


def codes(html, **options):
    return [warning.code for warning in warnings_of(html, **options)]


def write(*blocks, schema=None, **options):
    """Return the HTML for blocks, and the codes of its warnings."""
    warnings = []
    html = to_html(from_blocks(blocks, schema=schema), on_warning=warnings.append, **options)
    return html, [warning.code for warning in warnings]


def sketch(html, **options):
    """Return a line for each block, such as "  3. heading: a {bold:b} [c](/url)", indented by its level."""
    return list(_lines(read(html, **options), 0))


def _lines(blocks, level):
    number, previous = 0, None
    for block in blocks:
        list_type = block.props.get("listType")
        number = block.props.get("listStart", number + 1 if list_type == previous else 1)
        previous = list_type
        marker = f"{number}. " if list_type == "Ordered" else _MARKERS[list_type]
        own_level = level + block.props.get("indent", 0)
        yield "  " * own_level + marker + _kind(block) + _content(block.content)
        yield from _lines(block.children, own_level + 1)


def _kind(block):
    props = block.props
    kinds = {
        "paragraph": "",
        "heading": f"h{props.get('level')}: ",
        "todo": "[x] " if props.get("checked") else "[ ] ",
        "code-block": f"code({props.get('language')}): ",
        "table": "table: ",
    }
    return kinds.get(block.type, f"{block.type}({props.get('url', '')})")


def _content(content):
    if isinstance(content, Table):
        return " / ".join("|".join(_content(cell.content) for cell in row) for row in content.rows)
    return "".join(map(_item, content))


def _item(item):
    if isinstance(item, Link):
        return f"[{_content(item.content)}]({item.href})"
    text = f"<{item.type} {item.props.get('url', item.text)}>" if isinstance(item, Inline) else item.text
    styles = ",".join(name if value is True else f"{name}={value}" for name, value in item.styles.items())
    return f"{{{styles}:{text}}}" if styles else text


ORDINARY_TAGS = [
    "p",
    "p",
    "div",
    "div",
    "span",
    "b",
    "b",
    "i",
    "em",
    "a",
    "u",
    "font",
    "s",
    "code",
    "nobr",
    "ul",
    "ol",
    "li",
    "li",
    "dl",
    "dt",
    "dd",
    "h1",
    "h2",
    "blockquote",
    "pre",
    "center",
    "section",
    "table",
    "table",
    "tr",
    "td",
    "td",
    "th",
    "tbody",
    "thead",
    "caption",
    "colgroup",
    "col",
    "br",
    "hr",
    "img",
    "button",
    "form",
    "x-widget",
]


def soup(tags=ORDINARY_TAGS, extras=()):
    """Start tags, end tags and numbered words in any order. The words are w0., w1. and so on."""
    start = st.builds("<{}{}>".format, st.sampled_from(tags), st.sampled_from(["", "", "", " title=x", " href='/a'"]))
    end = st.sampled_from(tags).map("</{}>".format)
    tokens = st.one_of(start, start, end, st.just(None), st.sampled_from([" ", "\n", "<!-- c -->", *extras]))
    return st.lists(tokens, min_size=4, max_size=40).map(
        lambda parts: "".join(f"w{index}." if part is None else part for index, part in enumerate(parts))
    )
