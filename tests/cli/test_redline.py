"""`prosetree diff --to html`."""

from pathlib import Path

import pytest

import prosetree
from prosetree.collab import Authority, open_store


def page(run, old, new, *options):
    Path("old.md").write_text(old)
    Path("new.html").write_text(new)
    status, out, _ = run("diff", "old.md", "new.html", "--to", "html", *options)
    assert status == 0
    return out


@pytest.mark.parametrize("schema", ["blocks", "tiptap", "blocknote", "basic+lists"])
def test_two_formats_are_compared(run, schema):
    new = "<h2>Plan</h2><p>Pay Bob now</p><pre><code>x = 1\ny = 3</code></pre>"
    out = page(run, "# Plan\n\nPay Ann now\n\n```\nx = 1\ny = 2\n```", new, "--schema", schema)
    assert "Pay <del>Ann</del><ins>Bob</ins> now" in out
    assert '<ins class="changed">level: 1 → 2</ins>' in out
    assert "3 changes" in out
    assert out.count("x = 1") == 1


def test_the_page_runs_and_loads_nothing(run):
    new = '<p>&lt;script&gt;</p><p><a href="javascript:x()">a</a></p><script>x()</script>'
    out = page(run, "---\ntitle: <script>\n---\n![<script>](a.png)", new)
    assert "<script" not in out
    assert "javascript:" not in out
    assert "default-src 'none'" in out
    assert "<del>frontMatter: title: &lt;script&gt;</del>" in out


def test_equal_documents_say_so(run):
    assert "No changes" in page(run, "same", "<p>same</p>")


@pytest.mark.parametrize("sync", ["steps", "yjs"])
def test_two_stored_versions_are_compared(run, sync):
    with Authority(open_store("sqlite:///prosetree.db")) as authority:
        first = authority.create("plan", prosetree.loads("Pay Ann", "markdown"), sync=sync)
        authority.name_version("plan", "signed")
        last = authority.rewrite("plan", prosetree.loads("Pay Bob", "markdown"))
    for versions in ((str(first.version), str(last.version)), ("signed", "latest")):
        assert "Pay <del>Ann</del><ins>Bob</ins>" in run("diff", *versions, "--document", "plan", "--to", "html")[1]
    status, _, errors = run("diff", "draft", "latest", "--document", "plan")
    assert status == 1
    assert "draft" in errors[0]
