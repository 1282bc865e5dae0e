"""Drives the deepest documents that the limits allow through the public API. `test_deep_documents.py` runs it.

It is a program, because a slip can crash the interpreter: `deep_driver.py BLOCK_DEPTH STACK_KILOBYTES [WORD...]`.
Each use runs in a thread with a small stack, whose caller has spent half of the recursion limit already. It is named
before it runs, and only if its name has all the words.
"""

import copy
import pickle
import sys
import threading
import traceback
from functools import partial
from pathlib import Path

import pycrdt

import prosetree
from prosetree import Editor, LimitError, commands, conversions, dumps, loads
from prosetree.collab import Authority, open_store
from prosetree.limits import current_limits
from prosetree.schema import Schema, Slice
from prosetree.state import EditorState, TextSelection
from prosetree.transform import Step, Transform, diff_steps
from prosetree.yjs import read_ydoc, update_ydoc

FORMATS = ["prosemirror", "html", "editor-html", "markdown", "text", "blocks", "outline", "blocknote", "yjs"]
TAGS = ["div", "span", "b", "blockquote", "ul><li", "details", "table><tr><td", "pre", "h1><span", "a><div", "math"]
SPENT_FRAMES = 500
PLAIN_COMMANDS = [
    *(commands.enter, commands.split_block, commands.insert_line_break, commands.select_all),
    *(commands.delete_backward, commands.delete_forward, commands.delete_word_backward, commands.delete_selection),
    *(commands.nest_blocks, commands.unnest_blocks, commands.indent_blocks, commands.outdent_blocks),
    commands.remove_blocks,
]


def quiet(warning):
    pass


def lists(levels, last="last"):
    items = [*[f"item{level}" for level in range(levels - 1)], last]
    return "".join(f"{'  ' * level}- {text}\n" for level, text in enumerate(items))


def quoted_lists(levels, last="last"):
    """Each level has a list beside a paragraph, so under the block schema it takes a carrier, and four nodes."""
    return "<p>item</p><ul><li><p>item</p>" * (levels - 1) + f"<p>{last}</p>"


def sections(levels, last="last"):
    schema = Schema(
        {"nodes": {"doc": {"content": "p | s"}, "s": {"content": "p | s"}, "p": {"content": "text*"}, "text": {}}}
    )
    data = {"type": "p", "content": [{"type": "text", "text": last}]}
    for _ in range(levels - 2):
        data = {"type": "s", "content": [data]}
    return loads({"type": "doc", "content": [data]}, "prosemirror", schema=schema)


def read(write, format, schema, levels, last="last"):
    return loads(write(levels, last), format, schema=schema, on_warning=quiet)


def place_of_last(doc):
    found = []
    doc.descendants(lambda node, pos, *_: found.append(pos) if node.text == "last" else None)
    return found[0]


def as_a_value(make):
    doc = make()
    twin = doc.type.schema.node_from_json(doc.to_json())
    assert (doc, hash(doc), hash(doc.content), str(doc)) == (twin, hash(twin), hash(twin.content), str(twin))
    assert doc != make("other")
    assert "last" in str(doc.content)
    assert repr(doc).startswith("<Node doc(")
    assert pickle.loads(pickle.dumps(doc)) == copy.deepcopy(doc)
    assert doc.text_content.endswith("last")
    twin.check()


def steps(make):
    doc = make()
    pos = place_of_last(doc)
    piece = doc.slice(0, pos + 2)
    assert Slice.from_json(doc.type.schema, piece.to_json()) == pickle.loads(pickle.dumps(piece))
    assert doc.replace(0, pos + 2, piece) == doc
    assert doc.cut(0, pos + 2).text_content.endswith("la")
    tr = Transform(doc).insert(pos, doc.type.schema.text("x"))
    for mark in [kind.create() for name, kind in doc.type.schema.marks.items() if name in ("bold", "strong")]:
        tr.add_mark(0, tr.doc.content.size, mark).remove_mark(0, tr.doc.content.size, mark)
    tr.replace_range(pos, pos + 1, doc.slice(pos, pos + 2, True)).delete(3, pos).delete_range(0, tr.doc.content.size)
    back = tr.doc
    for step, before in zip(reversed(tr.steps), reversed(tr.docs), strict=True):
        back = Step.from_json(doc.type.schema, step.invert(before).to_json()).apply(back).doc
    assert back == doc
    other, tr = make("other"), Transform(doc)
    for step in diff_steps(doc, other):
        tr.step(step)
    assert tr.doc == other


def through(format, make):
    doc = make()
    written = dumps(doc, format, on_warning=quiet)
    assert loads(written, format, schema=doc.type.schema, on_warning=quiet).text_content.endswith("last")


def other_conversions(make):
    doc = make()
    schema = doc.type.schema
    assert loads(dumps(doc, "prosemirror", indent=1), "prosemirror", schema=schema) == doc
    source = conversions.to_markdown(doc, on_warning=quiet)
    assert "other" in dumps(make("other"), "markdown", like=source, on_warning=quiet)
    blocks = conversions.to_blocks(doc, on_warning=quiet)
    assert conversions.from_blocks(blocks, schema=schema, on_warning=quiet).text_content.endswith("last")
    assert prosetree.change_schema(doc, prosetree.basic_schema(lists=True), on_warning=quiet).text_content.endswith(
        "last"
    )
    for name in "html", "markdown", "text", "blocknote", "outline", "prosemirror":
        written = getattr(conversions, f"to_{name}")(doc, on_warning=quiet)
        back = getattr(conversions, f"from_{name}")(written, schema=schema, on_warning=quiet)
        assert back.text_content.endswith("last")
    ydoc = pycrdt.Doc()
    update_ydoc(ydoc, doc)
    update_ydoc(ydoc, make("other"))
    assert read_ydoc(ydoc, schema).text_content.endswith("other")


def inspected(make):
    doc = make("last <a href=/a>link</a>" if make.func is not sections else "last link")
    assert list(prosetree.walk_blocks(doc, on_warning=quiet))[-1].text == "last link"
    assert prosetree.word_count(doc) == doc.text_content.count("item") + 2
    assert prosetree.find_headings(doc) == []
    moved = prosetree.rewrite_urls(doc, lambda found: "/b")
    assert [found.url for found in prosetree.find_urls(moved)] == ["/b"] * len(doc.type.schema.marks.keys() & {"link"})
    assert "link" in dumps(doc, "html", heading_ids=True, on_warning=quiet)
    assert "link" in doc._repr_html_()


def in_the_editor(make):
    doc = make()
    editor, pos = Editor(doc, on_warning=quiet), place_of_last(doc)
    doc = editor.doc
    editor.on_change(lambda change: change.after)
    editor.select(pos)
    assert editor.type("x")
    assert commands.available_commands(editor.state)
    assert editor.replace_text("last", "least")
    for key in "Enter", "Backspace", "Shift-Tab", "Mod-a", "Mod-b":
        editor.press(key)
    assert editor.paste(editor.cut())
    assert "east" in editor.doc.text_content
    assert repr(editor)
    assert pickle.loads(pickle.dumps(Editor(doc))).doc == doc
    while editor.undo():
        pass
    assert editor.doc.text_content == doc.text_content
    assert EditorState.from_json(doc.type.schema, editor.state.to_json()).doc == editor.doc


def bare_commands(make):
    doc = make()
    state, pos = EditorState.create(doc=doc), place_of_last(doc)
    for anchor in pos, TextSelection.at_start(doc).from_ + 1:
        for command in PLAIN_COMMANDS:
            tr = state.tr.set_selection(TextSelection.create(doc, anchor, pos)).set_meta("onWarning", quiet)
            try:
                command(tr)
            except (LimitError, prosetree.SchemaError):
                continue
            state.apply(tr).doc.check()


def rewrites(make):
    doc = make()
    editor = Editor(doc, on_warning=quiet)
    editor.select(TextSelection.at_start(doc).from_)
    editor.type("mine ")
    editor.set_content(make("last of all"), base=doc)
    assert editor.doc.text_content.startswith("mine ")
    assert editor.doc.text_content.endswith("last of all")


def on_the_server(sync, make):
    doc = make()
    with Authority(open_store("sqlite:///:memory:")) as authority:
        authority.create("deep", doc, sync=sync)
        first = authority.load("deep").version
        authority.rewrite("deep", make("last of all"), base=doc)
        assert authority.load("deep").doc.text_content.endswith("last of all")
        authority.restore("deep", first)
        assert authority.load("deep").doc.text_content.endswith("last")


def deep_html(tag, format, schema):
    levels = current_limits().html_depth - 10
    opening = f"<{tag}>" * (levels // (tag.count("<") + 1) // (2 if tag.startswith("table") else 1))
    try:
        doc = loads(f"{opening}last", format, schema=schema, on_warning=quiet)
    except LimitError:
        assert tag not in ("div", "span", "b")
    else:
        assert "last" in dumps(doc, "html", on_warning=quiet)


def deep_markdown(source):
    doc = loads(source, "markdown", on_warning=quiet)
    assert "last" in dumps(doc, "markdown", on_warning=quiet)


def deep_attribute():
    schema = Schema({"nodes": {"doc": {"content": "text*", "attrs": {"data": {"default": None}}}, "text": {}}})
    levels = min(current_limits().node_depth, 408) - 2
    text = '{"type":"doc","attrs":{"data":' + '{"a":' * levels + "1" + "}" * levels + "}}"
    doc, twin = (loads(text, "prosemirror", schema=schema) for _ in range(2))
    assert (doc, hash(doc)) == (twin, hash(twin))
    assert dumps(pickle.loads(pickle.dumps(doc)), "prosemirror") == text


def refused(source, format):
    try:
        loads(source, format, on_warning=quiet)
    except LimitError:
        return
    raise AssertionError("it was not refused")


def uses(levels):
    schemas = {
        "blocks": prosetree.block_schema(),
        "tiptap": prosetree.tiptap_schema(),
        "blocknote": prosetree.blocknote_schema(),
    }
    makers = {f"{name} lists": partial(read, lists, "markdown", schema, levels) for name, schema in schemas.items()}
    makers["blocks carriers"] = partial(read, quoted_lists, "html", schemas["blocks"], levels)
    for name, make in makers.items():
        for use in as_a_value, steps, other_conversions, inspected, in_the_editor, bare_commands, rewrites:
            yield f"{name} {use.__name__}", partial(use, make)
        for format in FORMATS:
            yield f"{name} through {format}", partial(through, format, make)
        for sync in "steps", "yjs":
            yield f"{name} on_the_server {sync}", partial(on_the_server, sync, make)
    make = partial(sections, current_limits().node_depth)
    for use in as_a_value, steps, inspected, rewrites, partial(through, "yjs"):
        yield f"sections {getattr(use, '__name__', None) or use.args[0]}", partial(use, make)
    for tag in [
        "div",
        "span",
        "b",
        "blockquote",
        "ul><li",
        "details",
        "table><tr><td",
        "pre",
        "h1><span",
        "a><div",
        "figure",
        "math",
        "x-y",
    ]:
        for name, format in ("blocks", "html"), ("tiptap", "editor-html"):
            yield f"elements {tag} {name}", partial(deep_html, tag, format, schemas[name])
    for name, (before, after) in {"quotes": ("> ", ""), "brackets": ("[", "]"), "images": ("![", "](a)")}.items():
        yield f"markdown {name}", partial(deep_markdown, before * (levels - 1) + "last" + after * (levels - 1))
    yield "attribute", deep_attribute
    for format, opening in ("prosemirror", "["), ("blocks", '[{"children":'), ("html", "<div>"), ("markdown", "> "):
        yield f"refused {format}", partial(refused, opening * 100_000, format)


def after_spending(frames, use):
    return after_spending(frames - 1, use) if frames else use()


def run_all(levels, words, failed):
    with prosetree.use_limits(block_depth=levels):
        for name, use in uses(levels):
            if set(words) <= set(name.split()):
                print(name, flush=True)
                try:
                    after_spending(SPENT_FRAMES, use)
                    assert sys.getrecursionlimit() == 1000
                except Exception as error:
                    failed.append(name)
                    frames = traceback.extract_tb(error.__traceback__)[SPENT_FRAMES + 2 :]
                    places = dict.fromkeys(f"{Path(frame.filename).stem}.{frame.name}" for frame in frames)
                    print("  FAILED", repr(error)[:200], "through", *list(places)[:20], flush=True)


if __name__ == "__main__":
    failures = []
    threading.stack_size(int(sys.argv[2]) * 1024)
    thread = threading.Thread(target=run_all, args=(int(sys.argv[1]), sys.argv[3:], failures))
    thread.start()
    thread.join()
    sys.exit(bool(failures))
