"""Where a pasted slice is open, under an editor's own schema. `shape` has the same for the block schema."""

from prosetree.conversions.plain_text import to_text
from prosetree.schema import Fragment, Node, Slice
from prosetree.schema.presets.meanings import meanings_of


def slice_of_document(doc: Node, *, is_text: bool = False) -> Slice:
    """Return a document that was read from a clipboard as a slice, open where a plain paragraph is at an end.

    Under BlockNote's schema the slice holds containers, as under the block schema. With `is_text`, both ends are open.
    """
    meanings = meanings_of(doc.type.schema)
    has_containers = meanings.family == "blocknote"
    content = doc.child(0).content if has_containers else doc.content
    if not content.size or doc.inline_content:
        return Slice(content, 0, 0)
    first, last = content.child(0), content.child(content.child_count - 1)

    def is_paragraph(node: Node) -> bool:
        return is_text or meanings.name_of((node.child(0) if has_containers else node).type) == "paragraph"

    if not is_text and is_paragraph(first) and content.size == (4 if has_containers else 2):
        return Slice.empty
    return opened(content, is_paragraph(first), is_paragraph(last) and not (has_containers and last.child_count > 1))


def opened(content: Fragment, start: bool, end: bool) -> Slice:
    """Return valid nodes as a slice, open into the text at each end that is asked for and has a textblock."""
    return Slice(content, _text_depth(content, 0) if start else 0, _text_depth(content, -1) if end else 0)


def _text_depth(content: Fragment, side: int) -> int:
    depth = 0
    while (node := content.last_child if side else content.first_child) and not node.type.spec.get("isolating"):
        content, depth = node.content, depth + 1
        if node.is_textblock:
            return depth
    return 0


def holder_of(slice: Slice) -> Node:
    """Return a document, not always a valid one, around a slice that was cut with all its ancestors."""
    top = slice.content.child(0).type.schema.top_node_type
    content = _closed(slice.content, slice.open_start, slice.open_end)
    return Node(top, top.default_attrs or {}, content, (), content.size + 2, None)


def text_of(slice: Slice) -> str:
    """Return the text of a slice that was cut with all its ancestors."""
    text = to_text(holder_of(slice), on_warning=lambda _: None)
    # What was filled in to close the slice shows as empty lines.
    return text.strip("\n") if max(slice.open_start, slice.open_end) > 1 else text


def _closed(content: Fragment, open_start: int, open_end: int) -> Fragment:
    """Return a slice's content with the children that its cut nodes require filled in."""
    for index in {0, content.child_count - 1} if content.size else ():
        start, end = open_start if index == 0 else 0, open_end if index == content.child_count - 1 else 0
        if start or end:
            node = content.child(index)
            inner = _closed(node.content, max(start - 1, 0), max(end - 1, 0))
            content = content.replace_child(index, node.type.create_and_fill(node.attrs, inner) or node.copy(inner))
    return content
