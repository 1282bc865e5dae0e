"""A plugin with state: the number of words, kept up by counting only the textblocks that each step touches.

usage: python examples/word_count.py
"""

from prosetree import Editor, Extension, Node
from prosetree.state import EditorState, Plugin, PluginKey, StateField, Transaction

WORDS: PluginKey[int] = PluginKey("words")


def words_in(doc: Node, ranges: list[tuple[int, int]]) -> int:
    """Count the words of the textblocks that the ranges touch."""
    counts = {}

    def visit(node: Node, pos: int, _parent: Node | None, _index: int) -> bool:
        if node.is_textblock:
            counts[pos] = len(node.text_content.split())
        return not node.is_textblock

    for from_, to in ranges:
        doc.nodes_between(from_, to, visit)
    return sum(counts.values())


def count_all(state: EditorState) -> int:
    return words_in(state.doc, [(0, state.doc.content.size)])


def count_again(tr: Transaction, words: int, _old: EditorState, _new: EditorState) -> int:
    docs = [*tr.docs, tr.doc]
    for index, step_map in enumerate(tr.mapping.maps):
        words -= words_in(docs[index], [(start, end) for start, end, _, _ in step_map])
        words += words_in(docs[index + 1], [(start, end) for _, _, start, end in step_map])
    return words


def word_count(limit: int | None = None) -> Extension:
    """Return the extension. With a `limit`, it refuses edits that add words beyond that."""

    def within_limit(tr: Transaction, state: EditorState) -> bool:
        words = WORDS.get_state(state)
        return limit is None or count_again(tr, words, state, state) <= max(words, limit)

    plugin = Plugin(key=WORDS, state=StateField(count_all, count_again), filter_transaction=within_limit)
    return Extension("word-count", plugins=[plugin])


if __name__ == "__main__":
    editor = Editor(extensions=[word_count()])
    editor.type("# Two words\nand three more")
    print(WORDS.get_state(editor.state), "words")
