"""Uses trees that were built by hand far past the limits, in a thread with a small stack. Each use may fail, but none
may crash. `python -m tests.compiled.too_deep KILOBYTES` prints how each ended."""

import copy
import pickle
import sys
import threading

import prosetree
from prosetree.compiled import COMPILED
from prosetree.errors import ProsetreeError
from prosetree.schema import Fragment, Schema, Slice
from prosetree.transform import AddMarkStep, AttrStep, ReplaceStep, Step, Transform, diff_steps

LEVELS = 5_000
SCHEMA = prosetree.basic_schema()


def tower():
    node = SCHEMA.node("paragraph", None, SCHEMA.text("ab"))
    for _ in range(LEVELS):
        node = SCHEMA.nodes["blockquote"].create(None, node)
    return SCHEMA.nodes["doc"].create(None, node)


def uses():
    doc, twin, inside = tower(), tower(), LEVELS + 2
    piece = Slice(doc.content, LEVELS, LEVELS)
    circle = {"type": "blockquote", "content": []}
    circle["content"].append(circle)
    endless = {"nodes": {"doc": {"content": "a"}, "a": {"content": "a"}, "text": {}}}

    def recurse_in_a_callback(node, *_):
        node.for_each(recurse_in_a_callback)

    def visit_in_a_callback(node, *_):
        node.descendants(visit_in_a_callback)

    return {
        "==": lambda: doc == twin,
        "hash": lambda: hash(doc),
        "hash of a slice": lambda: hash(piece),
        "str": lambda: str(doc),
        "repr": lambda: repr(doc),
        "pickle": lambda: pickle.dumps(doc),
        "deepcopy": lambda: copy.deepcopy(doc),
        "to_json": doc.to_json,
        "check": doc.check,
        "text_content": lambda: doc.text_content,
        "descendants": lambda: doc.descendants(lambda *_: None),
        "for_each": lambda: recurse_in_a_callback(doc),
        # In the pure build this is the program's own recursion through C, which Python 3.11 itself does not survive.
        "descendants within descendants": lambda: COMPILED and visit_in_a_callback(doc),
        "cut": lambda: doc.cut(inside),
        "slice": lambda: doc.slice(0, inside),
        "resolve": lambda: doc.resolve(inside),
        "max_open": lambda: Slice.max_open(doc.content),
        "find_diff_start": lambda: doc.content.find_diff_start(twin.content),
        "typing": lambda: doc.replace(inside, inside, Slice(Fragment.from_(SCHEMA.text("x")))),
        "an open slice": lambda: doc.replace(LEVELS, LEVELS, piece),
        "a closed slice": lambda: ReplaceStep(0, 0, Slice(doc.content)).apply(twin),
        "a mark": lambda: AddMarkStep(0, inside, SCHEMA.mark("em")).apply(doc),
        "split": lambda: Transform(doc).split(inside, LEVELS),
        "delete": lambda: Transform(doc).delete(1, inside),
        "diff": lambda: diff_steps(doc, twin),
        "JSON in a circle": lambda: SCHEMA.node_from_json(circle),
        "a step in a circle": lambda: Step.from_json(
            SCHEMA, {"stepType": "replace", "from": 0, "to": 0, "slice": circle}
        ),
        "an attribute in a circle": lambda: AttrStep(0, "level", circle),
        "filling without end": lambda: Schema(endless).top_node_type.create_and_fill(),
        **{
            f"dumps {name}": lambda name=name: prosetree.dumps(doc, name)
            for name in ("prosemirror", "html", "editor-html", "markdown", "text", "blocks", "yjs")
        },
    }


def run():
    for name, use in uses().items():
        print(name, end=": ", flush=True)
        try:
            use()
            print("done")
        except (ProsetreeError, RecursionError) as error:
            print(type(error).__name__)
    print("freed")


if __name__ == "__main__":
    threading.stack_size(int(sys.argv[1]) * 1024)
    thread = threading.Thread(target=run)
    thread.start()
    thread.join()
