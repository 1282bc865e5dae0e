import pytest

import prosetree
from prosetree import Block, Text
from prosetree.conversions import Inline, Link
from tests.conversions.content.reading import assert_spelling, converted, normal, read, written

REF = Inline("footnoteRef", {"label": "1"})


def note(text, *children, label="1"):
    return Block("footnote", text, props={"label": label}, children=children)


def cited(*content):
    return [Block("paragraph", content), note("n")]


@pytest.mark.parametrize(
    ("markdown", "blocks"),
    [
        ("Wow![^1]\n\n[^1]: n", cited("Wow!", REF)),
        ("[a[^1]](/u)\n\n[^1]: n", cited(Link("/u", ["a", REF]))),
        ("a[^1]\\(b)\n\n[^1]: n", cited("a", REF, "(b)")),
        ("[^1]\\: a\n\n[^1]: n", cited(REF, ": a")),
        ("a\\[^1]\n\n[^1]: n", cited("a[^1]")),
        ("[^a-z] matches\n\n[^1]: n", cited("[^a-z] matches")),
        ("\\[^1]: a", [Block("paragraph", "[^1]: a")]),
        ("[^Unused]: a\n\nb", [note("a", label="Unused"), Block("paragraph", "b")]),
        ("[^1]:\n\n    a", [note("", Block("paragraph", "a"))]),
        (
            "[^1]: a\n\n    *b*\n\n    - c\n\n    ```\n    d\n    ```",
            [
                note(
                    "a",
                    Block("paragraph", [Text("b", {"italic": True})]),
                    Block("paragraph", "c", props={"listType": "Unordered"}),
                    Block("code-block", "d"),
                )
            ],
        ),
    ],
)
def test_markdown_both_ways(markdown, blocks):
    assert_spelling(markdown, blocks)


def test_notes_need_no_empty_lines_and_labels_have_no_case():
    assert read("[^A]\n[^a]: x\ny\n[^2]:\n    z") == normal(
        [Block("paragraph", [Inline("footnoteRef", {"label": "A"})]), note("x y", label="a"), note("z", label="2")]
    )


def test_what_markdown_cannot_say_gives_a_warning():
    assert written([Block("paragraph", ["a", REF])]) == ("a[^1]", ["dropped-content"])
    assert written([note("a", label="b c")]) == ("[^b-c]: a", ["dropped-prop"])


def test_where_there_are_no_footnotes_the_labels_are_text():
    assert converted("a[^1]\n\n[^1]: n", target="text")[0] == "a[1]\n[1] n"
    for schema in prosetree.tiptap_schema(), prosetree.blocknote_schema():
        text, warnings = converted("a[^1]\n\n[^1]: n", schema=schema)
        assert (text, sorted(warnings)) == ("a[1]\n\n[1] n", ["changed-block", "dropped-content"])


SOURCES = {
    "github": '<p>a<sup><a href="https://github.com/x#user-content-fn-t-9c" data-footnote-ref>1</a></sup></p>'
    '<section data-footnotes><h2 id="footnote-label">Footnotes</h2><ol><li id="user-content-fn-t-9c"><p>n</p>'
    '<p>m <a href="#user-content-fnref-t-9c" data-footnote-backref>↩</a></p></li></ol></section>',
    "pandoc": '<p>a<a href="#fn1" class="footnote-ref" role="doc-noteref"><sup>1</sup></a></p>'
    '<section class="footnotes" role="doc-endnotes"><hr><ol><li id="fn1"><p>n</p>'
    '<p>m<a href="#fnref1" class="footnote-back" role="doc-backlink">↩︎</a></p></li></ol></section>',
    "kramdown": '<p>a<sup id="fnref:x"><a href="#fn:x" class="footnote">1</a></sup></p><div class="footnotes"><ol>'
    '<li id="fn:x"><p>n</p><p>m&nbsp;<a href="#fnref:x" class="reversefootnote">↩</a></p></li></ol></div>',
    "sphinx": '<p>a<a class="footnote-reference" href="#f1" role="doc-noteref"><span class="fn-bracket">[</span>1'
    '<span class="fn-bracket">]</span></a></p><aside class="footnote-list"><aside class="footnote" id="f1" '
    'role="doc-footnote"><span class="label">[<a role="doc-backlink" href="#id1">1</a>]</span><p>n</p><p>m</p>'
    "</aside></aside>",
    "wikipedia": '<p>a<sup class="reference"><a href="#cite_note-3">[1]</a></sup></p><ol class="references">'
    '<li id="cite_note-3"><span class="mw-cite-backlink"><a href="#cite_ref-3">^</a></span> n<p>m</p></li></ol>',
    "word": '<p>a<a href="#_ftn1" name="_ftnref1"><span class=MsoFootnoteReference>[1]</span></a></p>'
    "<div style='mso-element:footnote-list'><br clear=all><hr><div style='mso-element:footnote' id=ftn1>"
    '<p><a href="#_ftnref1" name="_ftn1">[1]</a> n</p><p>m</p></div></div>',
    "libreoffice": '<p>a<a href="#sdfootnote1sym"><sup>1</sup></a></p><div id="sdfootnote1"><p class="sdfootnote">'
    '<a name="sdfootnote1sym" href="#sdfootnote1anc">1</a>n</p><p>m</p></div>',
    "google-docs": '<p>a<sup><a href="#ftnt1" id="ftnt_ref1">[1]</a></sup></p>'
    '<div><p><a href="#ftnt_ref1" id="ftnt1">[1]</a><span>&nbsp;n</span></p><p>m</p></div>',
}


@pytest.mark.parametrize("source", SOURCES)
def test_html_of_other_programs(source):
    assert read(SOURCES[source], "html") == normal([Block("paragraph", ["a", REF]), note("n", Block("paragraph", "m"))])


def test_a_link_whose_note_was_not_copied_stays_a_link():
    assert converted('<p>a<a href="#fn1" class="footnote-ref">1</a></p>', "html")[0] == "a[1](#fn1)"


def test_two_notes_that_show_the_same_number_get_two_labels():
    html = '<a href="#_ftn1">[1]</a><a href="#_edn1">[1]</a><div id=ftn1>footnote</div><div id=edn1>endnote</div>'
    assert converted(html, "html")[0] == "[^1][^2]\n\n[^1]: footnote\n\n[^2]: endnote"
