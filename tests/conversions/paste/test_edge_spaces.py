import pytest

import prosetree
from prosetree.conversions.paste import read_clipboard
from prosetree.testing import BlockBuilders, without_ids

b = BlockBuilders()
APPLE = '<span class="Apple-converted-space">&nbsp;</span>'
COMPUTED = '<span style="-webkit-text-stroke-width: 0px">{}</span>'


def fragment(html):
    return f"<html>\r\n<body>\r\n  <!--StartFragment-->{html}<!--EndFragment-->\r\n</body>\r\n</html>"


def lines(html):
    found = []
    pasted = read_clipboard(b.schema, html=html, on_warning=lambda warning: None)
    pasted.content.descendants(lambda node, *_: found.append(node.text_content) if node.is_textblock else None)
    return found


@pytest.mark.parametrize("wrap", [str, fragment, "<meta charset='utf-8'>{}".format, "<body>{}</body> ".format])
@pytest.mark.parametrize(
    ("html", "expected"),
    [
        ("a", ["a"]),
        ("a ", ["a "]),
        (" a", [" a"]),
        (" \t a  b  ", [" a b "]),
        ("<span>a </span>", ["a "]),
        ("<span>a\n</span>", ["a "]),
        (" <b> a </b> <i></i>", [" a "]),
        ("<span>&nbsp;</span>a<span>&nbsp;</span><b>b</b><span>&nbsp;</span>", [" a b "]),
        (f"{APPLE}a{APPLE}", [" a "]),
        (COMPUTED.format("a<span>&nbsp;</span>"), ["a "]),
        ("a <span>&nbsp;</span>", ["a "]),
        ("<span>&nbsp;</span>", [" "]),
        (APPLE, [" "]),
        ("<span></span>", []),
        ("a<div><b><span>&nbsp;</span></b></div>b", ["a", "\xa0", "b"]),
        ("a&nbsp;", ["a\xa0"]),
        (' <span style="white-space: pre-wrap"> a  </span> ', [" a  "]),
        ("a <span hidden>b</span><style>i {}</style>", ["a "]),
        ("a<span hidden> </span>", ["a"]),
        ("a <img src=/a> ", ["a  "]),
        (" <img src=/a> ", [""]),
        ("<p> a </p><p> b </p>", [" a", "b "]),
        (" <p>a</p> ", ["a"]),
        ("\n<div>\n  a\n</div>\n", ["a"]),
        ("\n<b>a</b>\n", ["a"]),
        (" a <h1> b </h1>", [" a", "b"]),
        ("<ul><li> a </li></ul>", ["", "a"]),
        ('<h1 data-pm-slice="1 1 []"> a </h1>', [" a "]),
        ('<p data-pm-slice="0 0 []"> a </p>', ["a"]),
        ('<ul data-pm-slice="3 3 []"><li><p> a </p></li><li><p> b </p></li></ul>', ["", " a", "b "]),
    ],
)
def test_an_open_end_keeps_one_space(wrap, html, expected):
    assert lines(wrap(html)) == expected


def test_a_line_break_after_text_is_a_space_only_in_a_fragment():
    assert lines(fragment("a\n")) == ["a "]
    assert lines("<body>\na\n</body>") == ["a"]
    assert lines("<body> <!--StartFragment-->a<!--EndFragment--> </body>") == ["a"]


@pytest.mark.parametrize(
    ("html", "expected"),
    [
        ("<b>a </b>", b.p(b.bold("a "))),
        ("<b>a<span>&nbsp;</span></b>", b.p(b.bold("a "))),
        (" <b>a</b> ", b.p(" ", b.bold("a"), " ")),
    ],
)
def test_the_space_has_the_marks_that_it_is_in(html, expected):
    assert without_ids(read_clipboard(b.schema, html=html).content.child(0)).child(0) == expected


def test_pasted_words_stay_apart():
    editor = prosetree.Editor(prosetree.loads("the fox", "markdown"))
    editor.select(7)
    editor.paste(html=fragment("quick "), text="quick ")
    assert editor.doc.text_content == "the quick fox"


def test_a_document_is_still_trimmed():
    assert prosetree.loads(fragment(" quick "), "html").text_content == "quick"
