"""Each case is a source, and what it must become when the document is edited to mean that."""

import pytest

from prosetree import basic_schema, block_schema, blocknote_schema, dumps, loads, tiptap_schema
from tests.marks import slow_except

LONG = "A paragraph that its author has wrapped by\nhand at about forty-four columns, as some\ndo in every file.\n"
ALIGNED = "| Name  | Size |\n|-------|-----:|\n| pear  |   10 |\n| melon |  200 |\n"

WORDS = {
    "wrapped": "One OLD two\n  three __four__ &amp; \\_five\\_  \nsix\n",
    "at a line's start": "One two\nOLD three\n",
    "setext": "The OLD title\n=========\ntext\n",
    "closed heading": "##   The OLD ##\n",
    "nested list": "* a\n    + b _c_\n      d OLD\n\n    + e\n*   f\n",
    "tabs": "-\ta\n\t-\tb OLD\n\t\tc\n\n\t\t```\n\t\t\tcode\n\t\t```\n",
    "code among tabs": "- a\n\n\t```go\n\tif a {\n\t\tOLD()\n\t}\n\t```\n",
    "numbers": "1) a\n1) OLD\n7) c\n",
    "task": "* [X]  done OLD\n* [ ] open\n",
    "lazy quote": ">one\n>two\nlazy OLD\n>> deep\n",
    "quotes in a row": "> _a_\n\n<!-- c -->\n\n> b\n> OLD\n\n>c\n\nOLD\n",
    "list in a quote": "> * a\n>   b OLD\n> * c\n",
    "table": "Name|Size\n:--|--:\npear \\| OLD   |__10__\nfig\n",
    "reference links": "See [the OLD page][Docs], [Docs] and ![a][].\n\n[docs]: /d  'Title'\n[a]: <a.png>\n",
    "bare URL": "At www.example.com, OLD https://example.com/a_b\n",
    "inline HTML": "A <b class=x>bold OLD</b> <kbd>key</kbd><br/>and <!-- note --> more\n",
    "HTML block": "<p align=center>\n  <a href='/OLD.html'><img src=a.png></a>\n  An OLD\n  line\n</p>\n".replace(
        "/OLD", "/old"
    ),
    "HTML list": "<ul>\n  <li>a\n  <li>OLD\n</ul>\n",
    "HTML table": "<table>\n <tr><td>a</td>\n     <td>OLD</td></tr>\n</table>\n",
    "HTML that the writer cannot say": "<dl>\n  <dt>term</dt>\n  <dd>An OLD meaning</dd>\n</dl>\n",
    "Markdown in HTML": '<div align="center">\n\nTitle\n===\n\n* an OLD\n  item\n\n</div>\n',
    "details": "<details><summary>More</summary>\n\n* an OLD\n  item\n\n</details>\n",
    "summary": "<details><summary>More OLD</summary>\n\n* an\n  item\n\n</details>\n",
    "fence": "  ~~~~ js\n  let OLD\n    deep\n  ~~~~~\n",
    "unclosed fence": "```\nOLD\n\n",
    "indented code": "\tone\n\t  OLD\n",
    "front matter": "---  \ntitle:   Plan\n...\nOLD\n",
    "no last line end": "\n\n* a\n\n\n\nOLD",
    "formula": "Let $a*b$ be OLD\n\n$$ x $$\n",
    "footnote": "A[^n] &amp; OLD\nb\n\n[^n]:  an OLD\n  note\n\n    * more\n      OLD\n",
    "callouts": '>[!NOTE]\n>an OLD\n>line\n\n!!! tip "OLD"\n\n    * OLD\n      a\n\n::: tip\n\n_an_\nOLD\n\n:::\n',
    "template tags": "{% if a_b %}\nOLD [[page]] {{ x }}\n{% endif %}\n",
    "ten levels": "".join(f"{'  ' * level}* a{level}\n" for level in range(12)) + " " * 24 + "* OLD\n",
}

EDITS = {
    "bold in the file's manner": ("__a__ b\nc d\n", "__a__ b\nc __d__\n"),
    "bold removed": ("__a__ b\n_c_ d\n", "a b\n_c_ d\n"),
    "bold made longer": ("__a__ b\nc\n", "__a b__\nc\n"),
    "a line's first word deleted": ("a b\nc d\n", "a b\nd\n"),
    "a line's last word deleted": ("a b\nc d\n", "a\nc d\n"),
    "text that is a label": ("a\nb [x]\n\n[x]: /u\n", "a\nb [x] \\[x\\]\n\n[x]: /u\n"),
    "a label as the text": ("a\n[Docs] b\n\n[docs]: /u\n", "a\n[Manual][Docs] b\n\n[docs]: /u\n"),
    "a new link to a definition": ("[a][1] b\n\n[1]: /u\n", "[a][1] [b][1]\n\n[1]: /u\n"),
    "an address in its definition": ("[a][1] [b][1]\n\n[1]:  /u 'T'\n", "[a][1] [b][1]\n\n[1]:  /new 'T'\n"),
    "one of two addresses": ("[a][1]\n[b][1]\n\n[1]: /u\n", "[a](/new)\n[b][1]\n\n[1]: /u\n"),
    "an address in HTML": ("<p><a href='/a'>one\n two</a></p>\n", "<p><a href='/b'>one\n two</a></p>\n"),
    "a definition outlives its link": ("[a][1]\n\nb\n\n[1]: /u\n", "b\n\n[1]: /u\n"),
    "a definition outlives its quote": ("[a]\n\n> b\n>\n> [a]: /u\n", "[a]\n\n[a]: /u\n"),
    "level of a setext heading": ("Title\n=======\n", "Title\n-------\n"),
    "level past setext": ("A _b_\n=======\n", "### A _b_\n"),
    "level of a closed heading": ("# A #\n", "### A ###\n"),
    "paragraph split": ("a &amp;\nb. c &lt;\nd\n", "a &amp;\nb.\n\nc &lt;\nd\n"),
    "item split": ("* a &amp;\n  b. c &lt;\n  d\n", "* a &amp;\n  b.\n* c &lt;\n  d\n"),
    "paragraphs joined": ("a &amp;\nb.\n\nc &lt;\nd\n", "a &amp;\nb. c &lt;\nd\n"),
    "paragraph to heading": ("A &amp; _b_\n", "## A &amp; _b_\n"),
    "paragraph to item": ("* x\n\n---\n\nA &amp;\nb\n", "* x\n\n---\n\n* A &amp;\n  b\n"),
    "item to paragraph": ("* x\n* A &amp;\n  b\n* y\n", "* x\n\nA &amp;\nb\n\n* y\n"),
    "paragraph to quote": ("A &amp;\nb\n", "> A &amp;\n> b\n"),
    "bullets to numbers": ("* a\n  b\n* c\n", "1. a\n   b\n2. c\n"),
    "tick": ("*   [ ] a\n    b\n*   [X] c\n", "*   [x] a\n    b\n*   [X] c\n"),
    "new item": (" *  a\n *  c\n", " *  a\n *  b\n *  c\n"),
    "new first item": ("+ b\n\n+ c\n", "+ a\n\n+ b\n\n+ c\n"),
    "new nested item": ("* a\n    - b\n* d\n", "* a\n    - b\n    - c\n* d\n"),
    "new nested list": ("* a\n    * b\n* c\n", "* a\n    * b\n* c\n    * d\n"),
    "new item among tabs": ("- a\n\t- b\n", "- a\n\t- b\n\t- c\n"),
    "indent": ("* a\n* b &amp;\n  c\n* d\n", "* a\n  * b &amp;\n    c\n* d\n"),
    "outdent": ("* a\n  * b &amp;\n    c\n* d\n", "* a\n* b &amp;\n  c\n* d\n"),
    "numbers count on": ("8) a\n9) c\n   d\n", "8) a\n9) b\n10) c\n    d\n"),
    "numbers stay alike": ("1. a\n1. c\n", "1. a\n1. b\n1. c\n"),
    "first number deleted": ("1. a\n2. b\n3. c\n", "1. b\n2. c\n"),
    "start": ("1. a\n2. b\n", "5. a\n6. b\n"),
    "a list is parted": ("_x_\n\n* a\n* b\n", "_x_\n\n* a\n\n- b\n"),
    "two lists meet": ("* a\n\nb\n\n* c\n", "* a\n\n- c\n"),
    "a new list before another": ("x\n\n* c\n", "x\n\n- a\n\n* c\n"),
    "two lists become one": ("* a\n* b\n\nx\n\n- c\n", "* a\n* b\n* c\n"),
    "move": ("A\n=\n\n_b_\nc\n\n~~~\nd\n~~~\n", "~~~\nd\n~~~\n\nA\n=\n\n_b_\nc\n"),
    "move and edit": ("one &amp;\ntwo three\n\n# A\n\n# B\n", "# A\n\n# B\n\none &amp;\ntwo four three\n"),
    "delete": ("a\n\n\nb\n\n\n* c\n", "a\n\n\n* c\n"),
    "append before definitions": ("[a]\n\n[a]: /u\n", "[a]\n\nb\n\n[a]: /u\n"),
    "new setext heading": ("Title\n=====\ntext\n", "Title\n=====\ntext\n\nMore of it\n----------\nwords\n"),
    "new fence and rule": ("~~~\na\n~~~\n\n* * *\n", "~~~\na\n~~~\n\n* * *\n\n~~~js\nb\n~~~\n\n* * *\n"),
    "new wrapped paragraph": (LONG, LONG + "\nIts successor is also too long for one of\nthese lines.\n"),
    "new paragraph in a quote": (">a\n>b\n", ">a\n>b\n>\n>c\n"),
    "new line of code": ("    a\n    c\n", "    a\n    b\n    c\n"),
    "language": ("~~~\na\n~~~\n", "~~~js\na\n~~~\n"),
    "code that would join a list": ("* a\n\nb\n\n    c\n", "* a\n\n```\nc\n```\n"),
    "after an unclosed fence": ("~~~\na\n", "~~~\na\n~~~\n\nb\n"),
    "after unclosed HTML": ("<div align=center>\n\n_a_\n", "<div align=center>\n\n_a_\n\n</div>\n\nb\n"),
    "new item in HTML": ("<ul>\n<li>a</li>\n</ul>\n", "<ul>\n<li>a</li><li>b</li>\n</ul>\n"),
    "new item in details": (
        "<details><summary>S</summary>\n\n+ a\n\n</details>\n",
        "<details><summary>S</summary>\n\n+ a\n+ b\n\n</details>\n",
    ),
    "new footnote": ("_a_\nb\n", "_a_\nb[^n]\n\n[^n]: _c_\n"),
    "footnote deleted": ("_a_\nb[^n]\n\n[^n]: c\n", "_a_\nb\n"),
    "new item in a callout": ("> [!TIP]\n> * a\n>   b\n", "> [!TIP]\n> * a\n>   b\n> * c\n"),
    "new row": (ALIGNED, ALIGNED + "| fig   |    3 |\n"),
    "row deleted": (ALIGNED, ALIGNED.replace("| pear  |   10 |\n", "")),
    "rows swapped": (ALIGNED, "| Name  | Size |\n|-------|-----:|\n| melon |  200 |\n| pear  |   10 |\n"),
    "column deleted": (ALIGNED, "| Size |\n|-----:|\n|   10 |\n|  200 |\n"),
    "new column": ("a|b\n-|-\n1|2\n", "a|new|b\n-|---|-\n1|x|2\n"),
    "alignment": (ALIGNED, ALIGNED.replace("|-------|", "|:-----:|")),
    "new table": (ALIGNED, ALIGNED + "\n| Colour | Code |\n|--------|------|\n| red    | 1    |\n"),
    "front matter edited": ("---\na: 1\nb: <a href=x>\n...\ntext\n", "---\na: 2\nb: <a href=x>\n...\ntext\n"),
    "front matter added": ("_a_\n", "---\na: 1\n---\n\n_a_\n"),
    "front matter removed": ("+++\na = 1\n+++\n\n_a_\n", "_a_\n"),
    "from nothing": ("", "a\n"),
    "to nothing": ("* a\n", ""),
}


def ignore(warning):
    pass


def rewritten(source, meant, schema=None, **options):
    doc = loads(meant, "markdown", schema=schema, on_warning=ignore)
    return dumps(doc, "markdown", like=source, **{"on_warning": ignore, **options})


@pytest.mark.parametrize(
    "schema", slow_except([block_schema, tiptap_schema, blocknote_schema, basic_schema], block_schema, tiptap_schema)
)
@pytest.mark.parametrize("source", WORDS.values(), ids=WORDS)
def test_a_changed_word_changes_nothing_else(source, schema):
    assert rewritten(source, source, schema()) == source
    assert rewritten(source, source.replace("OLD", "new"), schema()) == source.replace("OLD", "new")


@pytest.mark.parametrize(("source", "expected"), EDITS.values(), ids=EDITS)
def test_an_edit_is_spelled_as_its_author_would(source, expected):
    assert rewritten(source, expected) == expected
