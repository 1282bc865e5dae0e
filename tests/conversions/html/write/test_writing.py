import pytest

import prosetree
from prosetree import Block, Cell, Inline, Link, Table, Text, block_schema
from prosetree.conversions import from_blocks
from prosetree.conversions.html import DEFAULT_PROFILE, to_html
from prosetree.conversions.safety import is_safe_color, is_safe_url
from tests.conversions.html.helpers import codes, sketch, write

BOLD, ITALIC = {"bold": True}, {"italic": True}
SCRIPTS = [
    "javascript:go()",
    " JaVa\tScRiPt:go()",
    "\x01javascript\n:go()",
    "vbscript:go",
    "data:text/html,<script>go()</script>",
    "data:image/svg+xml,<svg onload='go()'/>",
]


@pytest.mark.parametrize(
    "html",
    [
        '<h1>a</h1><p></p><hr><p style="text-align: center">1 &lt; 2 &amp; "3"</p>',
        '<ul><li>a<ol start="3"><li>b</li></ol></li><li>c<p>d</p></li></ul><ul><li>e</li></ul>',
        '<ul><li><input type="checkbox" disabled checked> a</li><li>b</li></ul>',
        "<blockquote><p>a</p><ul><li>b</li></ul><h2>c</h2></blockquote>",
        '<p>a</p><p class="cascade-indent-1">b</p><ul><li class="cascade-indent-3">c<ul><li>d</li></ul></li></ul>',
        '<pre><code class="language-c++">a &lt;&lt; b\n\n</code></pre>',
        '<figure><img src="a.png" alt="A" width="320"><figcaption>b</figcaption></figure>',
        '<figure><video src="a.mp4" controls></video></figure>',
        '<figure data-type="file"><a href="/a.pdf" title="A" rel="noreferrer">A</a></figure>',
        '<table><thead><tr><th colspan="2">a</th></tr></thead>'
        "<tbody><tr><td>b</td><td>c<br>d</td></tr></tbody></table>",
        '<p><em>a<strong>b</strong><a href="/c" rel="noreferrer">c</a></em><u><s><code><sub>d</sub></code></s></u></p>',
        '<p><mark>a</mark><mark style="background-color: #ffcc00">b</mark><span style="color: red">c</span></p>',
        '<p><span style="white-space: pre-wrap"> a  b</span></p><p>c<br><br></p>',
        '<p><span data-variable="user">user</span></p>',
    ],
)
def test_clean_html_is_written_as_it_was_read(html):
    assert (prosetree.dumps(prosetree.loads(html, "html"), "html"), codes(html)) == (html, [])


def test_crossed_styles_are_nested_with_the_longer_outside():
    content = [Text("a", BOLD | ITALIC), Text("b", ITALIC), Text("c", BOLD | ITALIC), Text("d", BOLD)]
    expected = "<p><em><strong>a</strong>b<strong>c</strong></em><strong>d</strong></p>"
    assert write(Block("paragraph", content)) == (expected, [])


@pytest.mark.parametrize(
    ("block", "html", "code"),
    [
        (Block("paragraph", "a", props={"blockColor": "red"}), "<p>a</p>", "dropped-prop"),
        (Block("divider", props={"mood": 1}), "<hr>", "dropped-prop"),
        (Block("paragraph", [Text("a", {"font": "x"})]), "<p>a</p>", "dropped-style"),
        (Block("paragraph", ["a", Inline("unknownInline", {"name": "x"})]), "<p>a</p>", "dropped-content"),
        (Block("unknown", "a", props={"name": "callout"}), "<p>a</p>", "dropped-formatting"),
        (Block("paragraph", "a\0\ud83d"), "<p>a\ufffd\ufffd</p>", "replaced-character"),
        (Block("code-block", "a", props={"language": 'x" onclick="go()'}), "<pre><code>a</code></pre>", "dropped-prop"),
        (Block("paragraph", [Text("a", {"textColor": "red;position:fixed"})]), "<p>a</p>", "dropped-style"),
        (Block("paragraph", [Text("a", {"highlight": "url(//a)"})]), "<p><mark>a</mark></p>", "dropped-style"),
        (
            Block("table", Table([[Cell("a", props={"shade": 1})]])),
            "<table><tbody><tr><td>a</td></tr></tbody></table>",
            "dropped-prop",
        ),
    ],
)
def test_what_is_outside_the_support_set_gives_a_warning(block, html, code):
    assert write(block) == (html, [code])
    assert not DEFAULT_PROFILE.support_set.supports_document(from_blocks([block]))


def test_each_warning_names_its_block():
    blocks = [Block("paragraph", [Text("a", {"font": "x"})], id=name) for name in "ab"]
    warnings = []
    to_html(from_blocks(blocks, front_matter="a: 1"), on_warning=warnings.append)
    assert [(warning.code, warning.block_id) for warning in warnings] == [
        ("dropped-front-matter", None),
        ("dropped-style", "a"),
        ("dropped-style", "b"),
    ]


def test_a_block_indented_under_its_sibling_is_not_supported():
    doc = from_blocks([Block("paragraph", "a"), Block("paragraph", "b", props={"indent": 1})])
    assert to_html(doc) == '<p>a</p><p class="cascade-indent-1">b</p>'
    assert not DEFAULT_PROFILE.support_set.supports_document(doc)


def test_a_type_with_no_encoder_keeps_its_text_and_children():
    schema = block_schema(blocks={"callout": {"content": "inline*"}})
    block = Block("callout", [Text("a", BOLD)], children=[Block("paragraph", "b")])
    assert write(block, schema=schema) == (
        '<p><strong>a</strong></p><p class="cascade-indent-1">b</p>',
        ["dropped-formatting"],
    )


def test_attributes_are_escaped():
    evil, escaped = "\"'><b>&", "&quot;&#39;&gt;&lt;b&gt;&amp;"
    content = [Link(evil, [Inline("inlineImage", {"url": evil, "alt": evil})], evil)]
    expected = (
        f'<p><a href="{escaped}" title="{escaped}" rel="noreferrer"><img src="{escaped}" alt="{escaped}"></a></p>'
    )
    assert write(Block("paragraph", content)) == (expected, [])


@pytest.mark.parametrize("url", SCRIPTS)
def test_script_urls_are_refused_on_reading(url):
    html = f'<a href="{url}">a</a><img src="{url}" alt=b><video src="{url}"></video><iframe src="{url}"></iframe>'
    assert (sketch(html), codes(html)) == (["ab"], 4 * ["unsafe-url"])


@pytest.mark.parametrize("url", SCRIPTS)
def test_script_urls_are_refused_on_writing(url):
    media = [Block(kind, props={"url": url}) for kind in ("image", "video", "file", "embed")]
    html, warnings = write(Block("paragraph", [Link(url, "a"), Inline("inlineImage", {"url": url})]), *media)
    assert ("go" in html, "src" in html, "href" in html, warnings) == (False, False, False, 6 * ["unsafe-url"])


@pytest.mark.parametrize("url", ["https://a.example/javascript:", "/a:b", "#a", "mailto:a@b.example", "tel:1", "a.png"])
def test_other_urls_are_safe(url):
    assert is_safe_url(url)


def test_a_data_url_is_safe_only_as_a_picture():
    url = "data:image/png;base64,AAAA"
    assert (is_safe_url(url, media=True), is_safe_url(url)) == (True, False)


@pytest.mark.parametrize("color", ["red;", "red\n", '"', "#12", "url(a)", "expression(a)", "rgb(1,2,3) a", "", 1])
def test_what_is_more_than_a_colour_is_not_safe(color):
    assert not is_safe_color(color)
