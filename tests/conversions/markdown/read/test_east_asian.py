"""Markdown without spaces between words is read as it was meant, and written so that GitHub reads the same."""

import cmarkgfm
import pytest
from cmarkgfm.cmark import Options

from prosetree import dumps, loads

CASES = {
    "会议改到\n下午": "会议改到下午",
    "**会议**\n[下午](/u)\n`三点`": '<strong>会议</strong><a href="/u" rel="noreferrer">下午</a><code>三点</code>',
    "会议<u>到</u>\n下午": "会议<u>到</u>下午",
    "です。\nPython は": "です。Python は",
    "他说\n“好”": "他说“好”",
    "使用\nPython\n编写": "使用 Python 编写",
    "회의는\n오후에": "회의는 오후에",
    "😀\n😀 “a”\n“b”": "😀 😀 “a” “b”",
    "会议  \n下午": "会议<br>下午",
    "**重要。**次": "<strong>重要。</strong>次",
    "**重要。**次と**大事。**Next": "<strong>重要。</strong>次と<strong>大事。</strong>Next",
    "これは**「重要」**です": "これは<strong>「重要」</strong>です",
    "是*(a)*的~~删。~~除": "是<em>(a)</em>的<s>删。</s>除",
    "**스크립트(script)**는": "<strong>스크립트(script)</strong>는",
    "用**`a`**写": "用<strong><code>a</code></strong>写",
    "「**a**」と「*b*」": "「<strong>a</strong>」と「<em>b</em>」",
    "製品*。価格*。": "製品*。価格*。",
    "**é.**é": "**é.**é",
    "\\*\\*重要。\\*\\*次": "**重要。**次",
    "は\\*「a」\\*と": "は*「a」*と",
    "见https://a.com/b。谢": '见<a href="https://a.com/b" rel="noreferrer">https://a.com/b</a>。谢',
    "（https://a.com/東京）と": '（<a href="https://a.com/東京" rel="noreferrer">https://a.com/東京</a>）と',
    "https://a.comを見る": '<a href="https://a.com" rel="noreferrer">https://a.com</a>を見る',
    "10~20 and 30~40": "10~20 and 30~40",
    "月~金、土~日": "月~金、土~日",
    "5%~10%, $1~$2, (월)~(금), 9:00~": "5%~10%, $1~$2, (월)~(금), 9:00~",
    "~5 min, or 10~20": "~5 min, or 10~20",
    "~old~, (~1~2~) and a~~b~~c": "<s>old</s>, (<s>1~2</s>) and a<s>b</s>c",
}


@pytest.mark.parametrize(("source", "html"), CASES.items())
def test_as_it_was_meant(source, html):
    doc = loads(source, "markdown")
    assert dumps(doc, "html") == f"<p>{html}</p>"
    for may_use_html in True, "<u>" in html:
        written = dumps(doc, "markdown", html=may_use_html)
        on_github = cmarkgfm.github_flavored_markdown_to_html(written, Options.CMARK_OPT_UNSAFE)
        assert loads(on_github, "html").text_content == doc.text_content
        assert dumps(loads(written, "markdown"), "html") == f"<p>{html}</p>"
        assert "href" in html or dumps(loads(on_github, "html"), "html") == f"<p>{html}</p>"


def test_an_edit_keeps_such_spelling():
    source = "**重要。**会议改到\n下午10~20、30~40。\n"
    edited = source.replace("下午", "上午")
    assert dumps(loads(edited, "markdown"), "markdown", like=source) == edited
