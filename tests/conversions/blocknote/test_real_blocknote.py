"""prosetree against BlockNote itself. Each test gathers its documents first, so that Node starts once."""

import json
import re
import subprocess
from pathlib import Path

import pytest
from hypothesis import given

import prosetree
from prosetree.conversions.blocknote import blocknote_schema, from_blocknote, to_blocknote
from prosetree.testing import strategies
from tests.conversions.blocknote.partial_blocks import partial_documents

pytestmark = pytest.mark.node

HERE = Path(__file__).parent
PAGES = [
    "",
    "<h1>Title</h1><p style='text-align:center'>A <b>b<i>c</i></b> <u>d</u> <s>e</s> 😀</p><hr><h6>Small</h6>",
    "<p><b>a</b><br>b<br><i>c</i><a href='/a' title='A'><br>d</a><br></p><p><b><br>e</b></p>",
    "<p><a href='/api'><code>call()</code></a> <b><code>x</code></b> H<sub>2</sub>O x<sup>2</sup></p>",
    "<p><mark>a</mark> <span style='color:#c00;background:rgb(1,2,3)'>b</span> <img src='/i.png' alt='i'> c</p>",
    "<ol start=4><li>a<ul><li>b<p>c</p></li></ul></li><li><h2>d</h2></li></ol><ol><li>e</li></ol>",
    "<ul><li><input type=checkbox checked> a</li><li><input type=checkbox> b</li></ul>",
    "<p class='cascade-indent-3'>a</p><video src='/a.mp4'></video>",
    "<blockquote><p>a</p><ul><li>b</li></ul><blockquote>c</blockquote><pre>d</pre></blockquote>",
    "<pre><code class='language-js'>a\n  b\n</code></pre><pre>\n\nc</pre>",
    "<figure><img src='/a.png' alt='A' width=200><figcaption>A <b>b</b></figcaption></figure>",
    "<iframe src='https://example.com/e'></iframe><audio src='/a.mp3'></audio><details><summary>a</summary>b</details>",
    "<table><col width='30%'><col width='70%'><tr><th>a<th>b<tr><th>c<td align=right>d<br>e</table>",
    "<table><tr><th colspan=2>a<td rowspan=9>b<tr><td>c<tr><tr><td>d<th>e<td>f<td>g</table>",
    "<table><tr><th>only</table><table><tr><td rowspan=2>a<tr></table>",
]


def peer(command, data=None):
    done = subprocess.run(
        ["node", HERE / "peer.mjs", command], input=json.dumps(data), capture_output=True, encoding="utf-8", check=False
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def examples(strategy):
    found = []

    @given(strategy)
    def gather(example):
        found.append(example)

    gather()
    return found


def strict(warning):
    raise warning


def assert_loaded_unaltered(docs):
    written = [to_blocknote(doc, on_warning=lambda warning: None) for doc in docs]
    for blocks, loaded in zip(written, peer("load", written), strict=True):
        assert loaded.get("blocks", loaded) == blocks


def test_its_documents_pass_through_unchanged():
    for loaded in peer("load-custom", examples(partial_documents())):
        assert "error" not in loaded
        assert to_blocknote(from_blocknote(loaded["blocks"], on_warning=strict), on_warning=strict) == loaded["blocks"]


def test_its_prosemirror_documents_give_its_blocks_and_its_blocks_give_those_documents():
    schema = blocknote_schema(
        nodes={
            "alert": {"group": "blockContent", "content": "inline*", "attrs": {"tone": {}}},
            "embed": {"group": "blockContent", "attrs": {"url": {}}},
            "mention": {"group": "inline", "inline": True, "attrs": {"user": {}}},
            "tag": {"group": "inline", "inline": True, "content": "inline*"},
        },
        marks={"font": {"attrs": {"stringValue": {}}}, "subscript": {}},
    )
    rebuilt = []
    for loaded in peer("load-custom", examples(partial_documents())):
        doc = prosetree.loads(json.dumps(loaded["doc"]), "prosemirror", schema=schema, on_warning=strict)
        assert to_blocknote(doc, on_warning=strict) == loaded["blocks"]
        rebuilt.append((loaded["blocks"], from_blocknote(loaded["blocks"], schema=schema, on_warning=strict)))
    # A document's blocks do not say all of it, so compare with what the editor itself makes of them.
    for (_, ours), theirs in zip(rebuilt, peer("load-custom", [blocks for blocks, _ in rebuilt]), strict=True):
        # For a merged cell without widths, it writes a list of nulls here and null when the user merges cells.
        assert ours == schema.node_from_json(
            json.loads(re.sub(r"\[null(, null)*\]", "null", json.dumps(theirs["doc"])))
        )


def test_it_loads_what_is_written_from_html_unaltered():
    assert_loaded_unaltered(prosetree.loads(page, "html", on_warning=lambda warning: None) for page in PAGES)


def test_it_loads_what_is_written_from_any_blocks_unaltered():
    assert_loaded_unaltered(examples(strategies.block_documents()))


def test_blocknote_schema_is_its_schema():
    real, ours = peer("schema"), blocknote_schema()
    assert list(ours.marks) == [spec["name"] for spec in real["marks"]]
    assert set(ours.nodes) == {spec["name"] for spec in real["nodes"]}

    def essence(spec):
        defaults = {name: attribute.get("default") for name, attribute in spec.get("attrs", {}).items()}
        names = {key: set(spec.get(key, "").split()) for key in ("group", "marks", "excludes")}
        flags = [bool(spec.get(key)) for key in ("inline", "code", "defining", "isolating")]
        return defaults, names, flags, spec.get("content", ""), spec.get("inclusive", True)

    for spec in real["nodes"] + real["marks"]:
        assert essence((dict(ours.nodes) | dict(ours.marks))[spec["name"]].spec) == essence(spec), spec["name"]


def test_the_recorded_session_is_what_it_gives():
    assert peer("session") == json.loads((HERE / "session.json").read_bytes())
