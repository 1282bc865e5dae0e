import cmarkgfm
import pytest
from cmarkgfm.cmark import Options

import prosetree
from prosetree import Block, Text
from prosetree.conversions import Inline
from tests.conversions.content.reading import assert_spelling, converted, normal, read, written


def kept(text):
    return Text(text, {"verbatim": True})


@pytest.mark.parametrize(
    "source",
    [
        "import A from './a'\nimport {B} from './b'",
        "export const a = {\n  b: '*c*',\n\n    d: 1,\n}",
        '<Chart of="*a*" />',
        "<Tabs\n  values={[1, 2]}>\n\n    indented",
        "</Tabs>",
        "{% if a %}\n_b_\n{% endif %}",
        "{% highlight ruby %}\na * b\n\n# c\n{% endhighlight %}",
        "{% tab %}\n```\na\n\nb\n```\n{% endtab %}",
        '{{< figure src="a_b_.png" >}}',
        "{/* a note */}",
        "%%\nhidden\n\nlines\n%%",
        "\\begin{align}\na \\\\\nb\n\\end{align}",
        '=== "Tab"\n\n    *a*',
        '!!! note ""\n    a',
        "::: {.column}",
    ],
)
def test_lines_are_kept(source):
    assert_spelling(f"a\n\n{source}\n\nb", [Block(content="a"), Block("verbatim-block", source), Block(content="b")])


@pytest.mark.parametrize(
    "source",
    [
        "[[_inbox_]]",
        "![[a_b_.png]]",
        "{{ a * b * c }}",
        "{% if a < b %}",
        '{{< ref "a" >}}',
        "[a]({{ site.url }}/b)",
        '<Badge text="*a*" />',
        "<Button onTap={() => a}>",
        "%%a *b*%%",
    ],
)
def test_a_part_of_a_line_is_kept(source):
    assert read(f"a {source} b") == normal([Block("paragraph", ["a ", kept(source), " b"])])
    assert written(read(f"a {source} b"), raw_html=True) == (f"a {source} b", [])


@pytest.mark.parametrize("source", ["[[_inbox_]]", "{{ *a* }}", "{% a %}\n{% b %}", "import A from 'a'", "<A1b c=d />"])
def test_the_same_as_plain_text_stays_plain_text(source):
    blocks = [Block("paragraph", source)]
    assert read(written(blocks)[0]) == normal(blocks)


@pytest.mark.parametrize("text", ["Hi {{ user_name }}, see [[Home page]].", "{% toc %}", "import duties from China"])
def test_what_is_safe_as_text_is_text_under_every_schema(text):
    assert read(text) == normal([Block("paragraph", text)])
    assert converted(text, schema=prosetree.tiptap_schema()) == (text, [])


def test_markdown_between_two_tags_is_still_read():
    blocks = read("<Note>\n\n*a* <Kbd>b</Kbd> List<String>\n\n</Note>")
    assert [block.type for block in blocks] == ["verbatim-block", "paragraph", "verbatim-block"]
    assert blocks[1].content == (
        Text("a", {"italic": True}),
        Text(" "),
        kept("<Kbd>"),
        Text("b"),
        kept("</Kbd>"),
        Text(" List<String>"),
    )


def test_a_tag_line_ends_a_list():
    assert converted("- a\n{% endfor %}") == ("- a\n\n{% endfor %}", [])


def test_in_html_it_is_text():
    html, _ = converted("<Chart a={1} />\n\nb {{ <i> }}", target="html")
    block = "<pre data-verbatim><code>&lt;Chart a={1} /&gt;</code></pre>"
    assert html == block + "<p>b <span data-verbatim>{{ &lt;i&gt; }}</span></p>"


@pytest.mark.parametrize(
    "block",
    [
        Block("verbatim-block", "<Script>go()</Script>"),
        Block("verbatim-block", "<Details onToggle={go()} open>"),
        Block("verbatim-block", "<Details a='"),
        Block("verbatim-block", "{% a %}\n[b](java&#115;cript:go())"),
        Block("verbatim-block", "{% a %}\n\n<script>go()</script>"),
        Block("verbatim-block", "<img src=a onerror=go()>"),
        Block("paragraph", ["a ", kept("{{ <img src=a onerror=go()> }}")]),
        Block("paragraph", ["a ", kept("<script>go()</script>")]),
        Block("comment-block", props={"text": "--><script>go()</script>"}),
        Block("paragraph", ["a ", Inline("inlineComment", {"text": "--!><script>go()</script>"})]),
        Block("code-block", props={"language": "js", "meta": "a\n```\n<script>go()</script>"}),
    ],
)
def test_nothing_that_could_run_is_written(block):
    markdown, warnings = written([block])
    html = cmarkgfm.markdown_to_html(markdown, Options.CMARK_OPT_UNSAFE).lower()
    assert warnings
    assert not any(live in html for live in ("<script", "<img", "<details", "href"))


def test_trusted_source_and_code_that_only_shows_a_script_are_written():
    assert written([Block("verbatim-block", "<Script src='a' />")], raw_html=True) == ("<Script src='a' />", [])
    source = "{% tab %}\n```\n<script>\n```\n{% endtab %}"
    assert converted(source) == (source, [])


def test_comments_are_kept_in_markdown_and_never_shown():
    markdown = "<!-- a\n\nb -->\n\n# c <!-- d -->"
    assert converted(markdown) == (markdown, [])
    shown = '<h1><span style="white-space: pre-wrap">c </span></h1>'
    assert converted(markdown, target="html") == (shown, ["dropped-content"] * 2)
    assert converted(markdown, target="text")[0] == "c "
    assert converted(markdown, schema=prosetree.tiptap_schema()) == ("# c", ["dropped-content"] * 2)


@pytest.mark.parametrize("meta", ['title="a b.js" {1,3-4}', "[config.js] showLineNumbers"])
def test_a_fence_keeps_its_options(meta):
    block = Block("code-block", "a", props={"language": "js", "meta": meta})
    assert_spelling(f"```js {meta}\na\n```", [block])
    editor = prosetree.Editor()
    editor.insert_blocks([block])
    assert f"```js {meta}" in editor.dumps("markdown")
