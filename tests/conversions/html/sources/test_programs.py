"""What programs put around, or in place of, what a reader sees. Each kind has guards: markup that only resembles it."""

import pytest

import prosetree
from prosetree import Block
from prosetree.conversions import to_blocks
from tests.conversions.html.helpers import codes, read, sketch, warnings_of, write
from tests.marks import slow_except


def word(body):
    return f"<meta name=ProgId content=Word.Document>{body}"


def font(family, text):
    return f"<span style='font-family:{family}'>{text}</span>"


def clauses(*items):
    line = "<p class=MsoNormal style='margin-left:{0}in;mso-list:l0 level{0} lfo1'>"
    line += "<span style='mso-list:Ignore'>{1}</span>{2}"
    return "".join(line.format(*item) for item in items)


def vml(shape):
    return f"<!--[if gte vml 1]>{shape}<![endif]-->"


def macro(name, body="", **parameters):
    given = "".join(f'<ac:parameter ac:name="{key}">{value}</ac:parameter>' for key, value in parameters.items())
    return f'<ac:structured-macro ac:name="{name}">{given}{body}</ac:structured-macro>'


def table(*rows, attributes=""):
    return f"<table{attributes}>" + "".join("<tr><td>" + "<td>".join(row) for row in rows) + "</table>"


BOX = '<v:shape id="B1"><v:textbox><![if !mso]><table><tr><td><![endif]><p>In <b>box</b></p></v:textbox></v:shape>'
BODY = "<ac:rich-text-body><p>b</p></ac:rich-text-body>"
CASES = {
    # Symbol fonts
    "symbol": (f"<p>50 {font('Symbol', 'm')}g {font('Symbol', '³ ±')}", ["50 μg ≥ ±"]),
    "symbol in the private area": (font("Symbol", "&#xf061;&#xf020;&#xf0ae;"), ["α →"]),
    "symbol by face": ("<FONT FACE='Symbol, serif'>D<i>t</i></FONT>", ["Δ{italic:τ}"]),
    "symbol by class": ("<style>.s{font:12.0px Symbol}</style><span class=s>W</span>", ["Ω"]),
    "symbol in quotes": ('<span style="font-family:&quot;Symbol&quot;">p</span>', ["π"]),
    "another font inside": (font("Symbol", "a" + font("Arial", "a") + "a"), ["αaα"]),
    "real Greek in symbol": (font("Symbol", "μ"), ["μ"]),
    "symbol as a fallback": (font("Arial, Symbol", "m") + font("Symbola", "m"), ["mm"]),
    "wingdings": (font("Wingdings", "J L à ü Ÿ þ"), ["☺ ☹ → ✓ • ☑"]),
    "other dingbats": (font('"Wingdings 2"', "P") + font("Webdings", "4") + font("ZapfDingbats", "H"), ["✓▶★"]),
    # Labels
    "labels nest": (
        clauses((1, "Article 1", "a"), (2, "1.1", "b"), (3, "(a)", "c"), (1, "Article 2", "d")),
        ["Article 1 a", "  1.1 b", "    (a) c", "Article 2 d"],
    ),
    "labels in a list": (
        clauses((1, "1.", "a"), (2, "(i)", "b"), (3, "·", "c"), (1, "2.", "d")),
        ["1. a", "  (i) b", "    - c", "2. d"],
    ),
    "chinese label": (clauses((1, "第一条", "a")), ["第一条 a"]),
    "labels of word online": (
        "<ol start=4 style='list-style-type:lower-roman'><li class=OutlineElement data-aria-level=1"
        " data-leveltext='(%1)'><p>a</ol>",
        ["(iv) a"],
    ),
    "labels of google docs": (
        '<style>.lst-kix_a-1>li:before{content:"" counter(lst-ctn-kix_a-0,decimal) "." counter(lst-ctn-kix_a-1,decimal)'
        ' ". "}</style><ol class=lst-kix_a-0 start=3><li>a</ol><ol class=lst-kix_a-1 start=1><li>b<li>c</ol>',
        ["3. a", "  3.1. b", "  3.2. c"],
    ),
    # Text boxes
    "text box": (word(f"<p>Be{vml(BOX)}<img src=a.png v:shapes=B1>side</p>"), ["In {bold:box}", "Beside"]),
    "text box that word wrote out": (f"<p>{vml(BOX)}</p><div v:shape=B1>In box</div>", ["", "In box"]),
    "word art": ("<p>a" + vml('<v:shape id="W"><v:textpath string="R&amp;D"/></v:shape>'), ["R&D", "a"]),
    "a mail's button": ("<!--[if mso]><v:textbox>Buy</v:textbox><![endif]--><a href=/b>Buy</a>", ["[Buy](/b)"]),
    # Tasks
    "tiptap": ("<ul><li data-checked=true><p>a<li data-checked=false><p>b</ul>", ["[x] a", "[ ] b"]),
    "evernote's own": ('<en-note><div><en-todo checked="true"/>a</div><div><en-todo/>b</div>', ["[x] a", "[ ] b"]),
    "evernote's list": ("<ul style='--en-todo:true'><li style='--en-checked:true'>a<li>b</ul>", ["[x] a", "[ ] b"]),
    "confluence's page": ("<ul class=inline-task-list><li class=checked>a<li>b</ul>", ["[x] a", "[ ] b"]),
    "jira's editor": ("<div data-task-state=DONE>a</div><div data-task-state=TODO>b</div>", ["[x] a", "[ ] b"]),
    "onenote": ("<p data-tag='to-do:completed'>a<p data-tag=to-do>b", ["[x] a", "[ ] b"]),
    "tinymce": ("<ul class=tox-checklist><li class=tox-checklist--checked>a<li>b</ul>", ["[x] a", "[ ] b"]),
    "word's boxes": (
        f"<p class=MsoNormal><span>☒</span>&nbsp;a<p class=MsoNormal>{font('Wingdings', '¨')} b",
        ["[x] a", "[ ] b"],
    ),
    "word's boxes as bullets": (clauses((1, font("Wingdings", "þ"), "a"), (1, "☐", "b")), ["[x] a", "[ ] b"]),
    "a form's question": ("<p class=MsoNormal>☐ yes ☒ no", ["☐ yes ☒ no"]),
    "a class that is no task": ("<ul><li class=checked>to-do</ul>", ["- to-do"]),
    # Code
    "pygments' table": (
        "<div class='highlight-python notranslate'>"
        + table(["<div class=linenodiv><pre>1\n2</pre></div>", "<div class=highlight><pre>a\n b</pre></div>"])
        + "</div>",
        ["code(python): a\n b"],
    ),
    "rouge's table": (
        "<div class='language-rb highlighter-rouge'><pre><code><table><tr><td class='rouge-gutter gl'><pre>1\n</pre>"
        "<td><pre>a\n</pre></table></code></pre></div>",
        ["code(rb): a"],
    ),
    "a row for each line": (
        "<pre><code><table><tr><td class=hljs-ln-numbers><td>a<tr><td class=hljs-ln-numbers><td> b</table>",
        ["code(): a\n b"],
    ),
    "syntaxhighlighter": (
        "<div class='syntaxhighlighter js'><table><tr><td class=gutter><div>1</div><div>2</div>"
        "<td class=code><div><code>a</code></div><div><code>&nbsp;b</code></div></table></div>",
        ["code(js): a\n b"],
    ),
    "numbers in spans": ("<pre><span class=ln>1</span>a\n<span class=linenumber>2</span>7</pre>", ["code(): a\n7"]),
    "numbers that cannot be selected": ("<pre><span style='user-select: none'>1</span>a</pre>", ["code(): a"]),
    "numbers that are code": ("<pre class=line-numbers><code class=line-numbers>12</code></pre>", ["code(): 12"]),
    "a toolbar beside": (
        "<div class=language-ts><button title='Copy Code' class=copy></button><span class=lang>ts</span>"
        "<pre><code>a</code></pre><div class=line-numbers-wrapper><span>1</span><br></div></div>",
        ["code(ts): a"],
    ),
    "a label gives the language": (
        "<div><div><span>Bash</span><button>Copy</button></div><pre>ls</pre></div>",
        ["code(bash): ls"],
    ),
    "a file's name stays": (
        "<pre><div>app.py<button>Copy</button></div><code class=language-py>a</code></pre>",
        ["app.py", "code(py): a"],
    ),
    "other buttons stay": ("<div><pre>a</pre><button>Run</button></div>", ["code(): a", "Run"]),
    "a table of code stays": (table(["1", "<pre class=highlight>a</pre>"]), ["table: 1|{code:a}"]),
    "pandoc's language": ("<pre class='sourceCode c'><code class='sourceCode c'>a</code></pre>", ["code(c): a"]),
    "codemirror": ("<div class=cm-content><div class=cm-line>a</div><div class=cm-line> b</div>", ["code(): a\n b"]),
    # Confluence
    "code macro": (
        macro("code", "<ac:plain-text-body><![CDATA[a > b]]></ac:plain-text-body>", language="sql", title="T"),
        ["T", "code(sql): a > b"],
    ),
    "panels": (
        macro("info", BODY, title="T") + macro("expand", BODY, title="U"),
        ["callout()T", "  b", "toggle()U", "  b"],
    ),
    "status": (f"<p>Is {macro('status', colour='Green', title='DONE')}</p>", ["Is DONE"]),
    "confluence's tasks": (
        "<ac:task-list><ac:task><ac:task-id>1</ac:task-id><ac:task-status>complete</ac:task-status>"
        "<ac:task-body>a</ac:task-body></ac:task></ac:task-list>",
        ["[x] a"],
    ),
    "confluence's links": (
        '<p><ac:link><ri:page ri:content-title="Home"/></ac:link> <ac:link><ri:attachment ri:filename="a b.pdf"/>'
        '</ac:link> <ac:emoticon ac:name="tick"/> <time datetime="2024-05-01"/></p>',
        ["Home [a b.pdf](a%20b.pdf) ✅ 2024-05-01"],
    ),
    "confluence's image": ('<ac:image><ri:url ri:value="/a.png"/></ac:image>', ["image(/a.png)"]),
    # Sublists
    "a sublist's own item": ("<ul><li>a<li><ul><li>b</ul><li>c</ul>", ["- a", "  - b", "- c"]),
    "lexical's": ("<ol><li value=1>a<li value=2><ol><li>b</ol><li value=2>c</ol>", ["1. a", "  1. b", "2. c"]),
    "one that is counted": ("<ol><li>a<li><ol><li>b</ol><li>c</ol>", ["1. a", "2. ", "  1. b", "3. c"]),
    # Tables
    "headings in a column": (table(["<h3>a</h3>", "1"], ["<h3>b</h3>", "2"]), ["table: {bold:a}|1 / {bold:b}|2"]),
    "a table in a cell": (table(["a", "1"], ["b", table(["x", "y"])]), ["table: a|1 / b|x\ty"]),
    "articles in a grid": (table(*2 * [2 * ["<h2>a</h2><p>b</p>"]]), 4 * ["h2: a", "b"]),
    "by roles": (
        "<div role=grid><div role=rowgroup><div role=row><span role=columnheader aria-colspan=2>h</span></div></div>"
        "<div role=row><span role=gridcell>1</span><a role=gridcell href=/b>2</a></div></div>",
        ["table: h / 1|[2](/b)"],
    ),
    "by classes": (
        "<style>.t{display:table}.r{display:table-row}.c{display:table-cell}</style>"
        "<div class=t><p class=r><span class=c>1</span><b class=c>2</b></p></div>",
        ["table: 1|{bold:2}"],
    ),
    "cells without a table": (
        "<i style=display:table-cell>1</i><i style=display:table-cell>2</i>",
        ["{italic:1}", "{italic:2}"],
    ),
    "text beside the rows": (
        "<div role=table>x<p role=row><u role=cell>1</u> <u role=cell>2</u>",
        ["x", "{underline:1} {underline:2}"],
    ),
    # Ruby
    "ruby": ("<ruby>漢<rt>かん</rt>字<rt></rt></ruby>", ["漢(かん)字"]),
    "ruby with brackets": ("<ruby>漢<rp>（</rp><rt>かん</rt><rp>）</rp></ruby>", ["漢（かん）"]),
    # Emoji
    "emoji by alt": ("<p>a<img class=wp-smiley alt=🙂 src=x.png><img src=/emoji.php/1.png alt=👍🏽>", ["a🙂👍🏽"]),
    "emoji by code": ("<img data-stringify-type=emoji alt=':+1::skin-tone-3:' src=x.png>", ["👍🏼"]),
    "emoji by file": ("<img class=emoji alt=flag src=/72/1f1eb-1f1f7.png>", ["🇫🇷"]),
    "a team's own emoji": ("<img class=emoji alt=:partyparrot: src=x.gif>", [":partyparrot:"]),
    "a picture about emoji": (
        "<img src=/emoji-chart.png alt=Chart><p><img src=a.png alt=🙂>",
        ["image(/emoji-chart.png)", "image(a.png)"],
    ),
    # Signs
    "permalinks": ("<h2><a href=#a>#</a> A</h2><h3>B<a class=hash-link href=#b>&#8203;</a></h3>", ["h2: A", "h3: B"]),
    "a permalink in a term": ("<dt>f()<a class=headerlink href=#f>¶</a>", ["f()"]),
    "links that are content": ("<h2><a class=anchor href=#x>A</a></h2><p><a href=#y>§</a>", ["h2: [A](#x)", "[§](#y)"]),
    "icons": ("<i class=material-symbols-outlined>home</i>a <mat-icon aria-label=Done>check</mat-icon>", ["a Done"]),
    "icons by font": (font('"Material Icons"', "star") + "a", ["a"]),
    # BlockNote, as its blocksToHTMLLossy writes
    "levels": (
        "<h2>a</h2><ul><li data-nesting-level=1><p>b</p></li></ul><p data-nesting-level=2>c</p><p>d</p>",
        ["h2: a", "  - b", "    c", "d"],
    ),
    "blocknote's toggle": (
        "<ul><li><p>a</p></li><li><details open><summary><p class=bn-inline-content>t</p></summary>"
        "<p data-nesting-level=1>b</p></details></li><li><p>c</p></li></ul>",
        ["- a", "toggle()t", "  b", "- c"],
    ),
    "blocknote's files": (
        '<div data-url="/a" data-name=a><a href="/a">a</a><p>c</p></div><a href="/b" data-url="/b" data-name=b>b</a>',
        ["file(/a)c", "file(/b)"],
    ),
    "blocknote's colours": (
        "<span style='color:#e03e3e' data-style-type=textColor data-value=red>a</span>",
        ["{textColor=red:a}"],
    ),
}
SCHEMAS = {
    "tiptap": prosetree.tiptap_schema(),
    "blocknote": prosetree.blocknote_schema(),
    "basic": prosetree.basic_schema(lists=True, tables=True),
}


@pytest.mark.parametrize("name", CASES)
def test_it_reads_as_it_showed(name):
    html, expected = CASES[name]
    assert sketch(html) == expected
    assert "unknown-tag" not in codes(html)


@pytest.mark.parametrize("schema", slow_except(SCHEMAS, "tiptap"))
def test_every_schema_gets_the_same_text(schema):
    def letters(doc):
        return "".join(doc.text_content.split())

    def quiet(warning):
        assert not warning.code.endswith("-failed")

    ours = {name: prosetree.loads(html, "html", on_warning=quiet) for name, (html, _) in CASES.items()}
    expected = {
        name: letters(prosetree.change_schema(doc, SCHEMAS[schema], on_warning=quiet)) for name, doc in ours.items()
    }
    assert expected == {
        name: letters(prosetree.loads(html, "html", schema=SCHEMAS[schema], on_warning=quiet))
        for name, (html, _) in CASES.items()
    }


@pytest.mark.parametrize("schema", [None, *SCHEMAS.values()], ids=["blocks", *SCHEMAS])
@pytest.mark.parametrize("url", ["file:///C:/t/a.png", "cid:a@b", "C:\\t\\a.png", "blob:https://a.example/1"])
def test_a_picture_on_its_authors_device_is_kept_with_a_warning(url, schema):
    warnings = []
    doc = prosetree.loads(f'<p>a</p><img src="{url}">', "html", schema=schema, on_warning=warnings.append)
    assert "local-file" in [warning.code for warning in warnings]
    assert url.replace("\\", "\\\\") in repr(to_blocks(doc))


@pytest.mark.parametrize(
    ("html", "code", "shown"),
    [
        (font("Webdings", "Y"), "unknown-symbol", "Y"),
        ("<i class=material-icons>check</i>", "dropped-content", None),
        ("<img class=emoji alt=:partyparrot: src=x.gif>", "dropped-content", None),
        (macro("toc"), "dropped-content", None),
        ('<ac:link><ri:page ri:content-title="Home"/></ac:link>', "invalid-link", None),
        ("<abbr title=Limited>Ltd</abbr>", "dropped-prop", None),
        ("<ruby>漢<rt>かん</rt></ruby>", "dropped-formatting", None),
        ("<ol type=a><li>a<ol type=i><li>b</ol></ol>", "dropped-prop", None),
    ],
)
def test_what_cannot_be_kept_gives_a_warning_at_its_place(html, code, shown):
    [warning] = warnings_of(html)
    assert (warning.code, html[warning.start : warning.end]) == (code, shown or html)


def test_words_letters_are_kept_where_the_schema_has_room():
    doc = prosetree.loads(clauses((1, "A.", "a"), (2, "ii.", "b")), "html", schema=SCHEMAS["tiptap"])
    assert prosetree.dumps(doc, "html") == '<ol type="A"><li>a<ol start="2" type="i"><li>b</li></ol></li></ol>'


def test_an_empty_item_with_a_sublist_comes_back():
    bullet = {"listType": "Unordered"}
    html, _ = write(
        Block("paragraph", "a", props=bullet), Block(props=bullet, children=[Block(content="b", props=bullet)])
    )
    assert sketch(html) == ["- a", "- ", "  - b"]


def test_blocknotes_alignment_and_sizes():
    [image] = read('<img src="/a" data-url="/a" data-name=a data-preview-width=200 data-text-alignment=center>')
    assert image.props == {"url": "/a", "width": 200, "textAlignment": "center"}
