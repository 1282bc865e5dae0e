import json
import re
import subprocess
from pathlib import Path

import pytest

import prosetree
from prosetree import Block, Text
from prosetree.conversions import Cell, Inline, Link, Table
from tests.conversions.content.reading import assert_spelling, converted, normal, read, written


def tex(source, **props):
    return Inline("inlineMath", {"tex": source, **props})


def line(*content):
    return [Block("paragraph", content)]


@pytest.mark.parametrize(
    ("markdown", "blocks"),
    [
        (r"a $\{b,\, c\}*d*e$", line("a ", tex(r"\{b,\, c\}*d*e"))),
        (r"$n$th H$_2$O $\sim$100", line(tex("n"), "th H", tex("_2"), "O ", tex(r"\sim"), "100")),
        ("面积$x$是", line("面积", tex("x"), "是")),
        ("$5 and $x$", line("$5 and ", tex("x"))),
        (r"$\text{if $n$} \$5$", line(tex(r"\text{if $n$} \$5"))),
        ("a $$x$$ b", line("a ", tex("x", display=True), " b")),
        ("a$`x`$1", line("a", tex("x"), "1")),
        (r"\$$x$", line("$", tex("x"))),
        ("$`<img src=x onerror=go()>`$", line(tex("<img src=x onerror=go()>"))),
        ("[$x$](/a)", line(Link("/a", [tex("x")]))),
        (r"\$x\$", line("$x$")),
        (r"\$\$", line("$$")),
        ("$$\na \\\\\n- b\n$$", [Block("math", "a \\\\\n- b")]),
        ("```math\na\n\nb\n```", [Block("math", "a\n\nb")]),
        ("```math\n<script>\n```", [Block("math", "<script>")]),
        ("- $$\n  a\n  $$", [Block("math", "a", props={"listType": "Unordered"})]),
        ("| $\\|x\\|$ |\n| --- |", [Block("table", Table([[Cell([tex("|x|")], header=True)]]))]),
    ],
)
def test_markdown_both_ways(markdown, blocks):
    assert_spelling(markdown, blocks)


@pytest.mark.parametrize(
    ("markdown", "blocks"),
    [
        ("$`a`$ $ \\alpha $ \\(x^2\\)", line(tex("a"), " ", tex(r"\alpha"), " ", tex("x^2"))),
        ("$a +\nb$", line(tex("a + b"))),
        ("a\n$$ b $$\nc", [Block("paragraph", "a"), Block("math", "b"), Block("paragraph", "c")]),
        ("$$a\n= b$$", [Block("math", "a\n= b")]),
        ("\\[\nx\n\\]", [Block("math", "x")]),
        ("```math\nx\n```", [Block("math", "x")]),
        ("$a_1$ <u>b</u>", line(tex("a_1"), " ", Text("b", {"underline": True}))),
        (r"\(a\) $$", line("(a) $$")),
    ],
)
def test_other_spellings(markdown, blocks):
    assert read(markdown) == normal(blocks)


@pytest.mark.parametrize(
    "text",
    [
        "Tea is $5 and **cake** is $10.",
        "$5-$10, or 5$/6$, or $5 or 10$",
        "US$5 and CA$6",
        "$HOME/$USER and $PATH:$HOME",
        "${A}${B} $FOO$BAR $(pwd)/$(date)",
        "Outer$Inner$1",
        "a sign ($) or two ($)",
        "$5 for `$x`",
        "$$$ cheap",
    ],
)
def test_prices_and_variables_stay_text(text):
    assert "inlineMath" not in repr(read(text))
    assert converted(text) == (text, [])


def test_what_markdown_cannot_spell_is_html_or_a_warning():
    assert read(written(line(tex(" a ` b")))[0]) == normal(line(tex(" a ` b")))
    assert written(line(tex("x", display=True))) == ("$x$", ["dropped-prop"])
    assert written([Block("code-block", "x", props={"language": "math"})]) == ("```math\nx\n```", ["changed-block"])


MATHML = "<math><msup><mi>x</mi><mn>2</mn></msup></math>"
ANNOTATED = '<math><semantics><mi>?</mi><annotation encoding="application/x-tex">{}</annotation></semantics></math>'
KATEX = f'<span class="katex"><span>{ANNOTATED.format("x^{2}")}</span><span class="katex-html">x2</span></span>'
FRAME = f'<span class="MathJax"><nobr>x2</nobr><span class="MJX_Assistive_MathML">{MATHML}</span></span>'
WIKIPEDIA = r'<span class="mwe-math-element">{}<img class="mwe-math-fallback-image-{}" alt="{{\displaystyle x^{{2}}}}">'
POWER = "<m:oMath><m:sSup><m:e><i><m:r>x</m:r></i></m:e><m:sup><m:r>2</m:r></m:sup></m:sSup></m:oMath>"
WORD = '<!--[if gte msEquation 12]>{}<![endif]--><![if !msEquation]><span><img src="file:///a.png"></span><![endif]>'


@pytest.mark.parametrize(
    "html",
    [
        KATEX,
        MATHML,
        f'<span class="MathJax_Preview">x^2</span>{FRAME}<script type="math/tex">x^{{2}}</script>',
        f'<span class="MathJax_Preview"></span>{FRAME}',
        f'<span class="MathJax" data-mathml="{MATHML}">x2</span>',
        f"<mjx-container><mjx-math></mjx-math><mjx-assistive-mml>{MATHML}</mjx-assistive-mml></mjx-container>",
        WIKIPEDIA.format("", "inline") + "</span>",
        r'<span class="math notranslate nohighlight">\(x^{2}\)</span>',
        '<img class="math" src="a.png" alt="x^{2}">',
        r'<span class="arithmatex">\(x^{2}\)</span>',
        '<math-renderer class="js-inline-math">$x^{2}$</math-renderer>',
        '<span data-type="inline-math" data-latex="x^{2}"></span>',
        '<span class="ql-formula" data-value="x^{2}">x2</span>',
        WORD.format(POWER),
    ],
)
@pytest.mark.parametrize("schema", [None, prosetree.tiptap_schema()], ids=["blocks", "tiptap"])
def test_a_formula_in_a_line_of_html(html, schema):
    assert converted(f"<p>a {html} b</p>", "html", schema=schema) == ("a $x^{2}$ b", [])


@pytest.mark.parametrize(
    "html",
    [
        f'<p><span class="katex-display">{KATEX}</span></p>',
        MATHML.replace("<math>", '<math display="block">'),
        f'<div class="MathJax_Display">{FRAME}</div><script type="math/tex; mode=display">x^{{2}}</script>',
        f'<mjx-container display="true"><mjx-assistive-mml>{MATHML}</mjx-assistive-mml></mjx-container>',
        WIKIPEDIA.format("", "display") + "</span>",
        '<div class="math notranslate">\n\\[x^{2}\\]</div>',
        '<div data-type="block-math" data-latex="x^{2}"></div>',
        f"<p>{WORD.format(f'<m:oMathPara>{POWER}</m:oMathPara>')}</p>",
    ],
)
def test_a_displayed_formula_in_html(html):
    assert read(html, "html") == normal([Block("math", "x^{2}")])


def test_the_number_of_an_equation_in_sphinx_is_kept():
    html = r'<div class="math"><span class="eqno">(1)<a class="headerlink" href="#e">¶</a></span>\[x\]</div>'
    assert read(html, "html")[0].text == r"x \tag{1}"


def test_a_class_named_math_is_not_enough():
    assert (
        converted('<div class="math">Sums</div><span class="math inline"><em>x</em></span>', "html")[0] == "Sums\n\n*x*"
    )


@pytest.mark.parametrize(
    "html",
    ['<span class="katex">x</span>', "<math><mstack>x</mstack></math>", f"x<!--[if gte msEquation 12]>{POWER}-->"],
)
def test_a_formula_that_cannot_be_read_whole_gives_a_warning(html):
    text, warnings = converted(html, "html", "text")
    assert text == "x"
    assert {"dropped-content", "dropped-formatting"} & set(warnings[:1])


@pytest.mark.parametrize(
    ("mathml", "expected"),
    [
        ("<mfrac><mn>1</mn><mrow><mi>α</mi><mi>x</mi></mrow></mfrac>", r"\frac{1}{\alpha x}"),
        ("<mroot><mi>x</mi><mn>3</mn></mroot><mo>≤</mo><msqrt><mi>ℝ</mi></msqrt>", r"\sqrt[3]{x}\le\sqrt{\mathbb{R}}"),
        ("<munderover><mo>∑</mo><mi>i</mi><mi>n</mi></munderover><mi>sin</mi><mi>x</mi>", r"\sum_{i}^{n}\sin x"),
        ("<mover><mi>v</mi><mo>→</mo></mover><mtext>50% &amp; up</mtext>", r"\vec{v}\text{50\% \& up}"),
        ("<msup><mrow><mi>a</mi><mi>b</mi></mrow><mn>2</mn></msup>", "{ab}^{2}"),
        ("<mfenced><mi>a</mi><mi>b</mi></mfenced>", "(a,b)"),
        (
            "<mtable><mtr><mtd>1</mtd><mtd>2</mtd></mtr><mtr><mtd>3</mtd></mtr></mtable>",
            r"\begin{matrix}1 & 2 \\ 3\end{matrix}",
        ),
        ("<mmultiscripts><mi>C</mi><mprescripts/><mn>6</mn><mn>14</mn></mmultiscripts>", "{}_{6}^{14}C"),
        ("<mfrac><mn>1</mn></mfrac><msub></msub>", r"\frac{1}{}{}"),
    ],
)
def test_mathml_without_tex(mathml, expected):
    assert read(f"<math>{mathml}</math>", "html")[0].text == expected


@pytest.mark.parametrize(
    ("office_math", "expected"),
    [
        (
            "<m:f><m:fPr><m:ctrlPr></m:ctrlPr></m:fPr><m:num><m:r>a+12</m:r></m:num><m:den><m:r>π</m:r></m:den></m:f>",
            r"\frac{a+12}{\pi}",
        ),
        ('<m:rad><m:radPr><m:degHide m:val="on"/></m:radPr><m:deg/><m:e><m:r>x</m:r></m:e></m:rad>', r"\sqrt{x}"),
        (
            '<m:nary><m:naryPr><m:chr m:val="∑"/></m:naryPr>'
            "<m:sub><m:r>i</m:r></m:sub><m:sup/><m:e><m:r>x</m:r></m:e></m:nary>",
            r"\sum_{i}x",
        ),
        ('<m:d><m:dPr><m:begChr m:val="["/></m:dPr><m:e><m:r>a</m:r></m:e></m:d>', "[a)"),
        (
            '<m:func><m:fName><m:r><m:rPr><m:sty m:val="p"/></m:rPr>cos</m:r></m:fName>'
            "<m:e><m:r>x</m:r></m:e></m:func>",
            r"\cos x",
        ),
        ("<m:acc><m:e><m:r>x</m:r></m:e></m:acc><m:r><m:rPr><m:nor/></m:rPr>if so</m:r>", r"\hat{x}\text{if so}"),
    ],
)
def test_words_equations(office_math, expected):
    assert read(WORD.format(f"<m:oMath>{office_math}</m:oMath>"), "html")[0].text == expected


def test_a_schema_without_math_keeps_the_formula_as_text_and_gives_it_back():
    assert converted(r"a $\alpha_1$", schema=prosetree.basic_schema()) == (r"a $\alpha_1$", ["dropped-content"])


@pytest.mark.node
def test_what_katex_typesets_is_read_and_its_mathml_gives_tex_that_it_accepts():
    def typeset(formulas):
        program = (
            "console.log(JSON.stringify(JSON.parse(process.argv[1]).map(t => require('katex').renderToString(t))))"
        )
        root = Path(__file__).parents[3]
        return json.loads(subprocess.check_output(["node", "-e", program, json.dumps(formulas)], cwd=root))

    def symbols(html):
        return re.sub(r"<annotation.*?</annotation>|<[^>]*>|\s|\u2061", "", html.partition("</math>")[0])

    formulas = [
        r"\int_0^\infty e^{-x}\,dx \le \left(\frac12\right)^n",
        r"f'(x)=\begin{cases}1&\text{if } x>0\\0&\text{else}\end{cases}",
        r"\hat x+\vec v+\overline{AB}+\underbrace{a+b}_{n}+\binom nk",
        r"\lim_{x\to0}\sin x \in \mathbb{R}^n \{a\}\% \boxed{\sqrt[3]{x_1^2}}",
    ]
    pages = typeset(formulas)
    assert [read(page, "html")[0].text for page in pages] == formulas
    again = typeset([read(re.sub("<annotation.*</annotation>", "", page), "html")[0].text for page in pages])
    assert list(map(symbols, again)) == list(map(symbols, pages))
