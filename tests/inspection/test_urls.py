import pytest
from hypothesis import given, settings

from prosetree import ArgumentError, Editor, commands, dumps, find_urls, loads, rewrite_urls, tiptap_schema, walk_blocks
from prosetree.testing.strategies import documents
from tests.inspection.schemas import CUSTOM, SCHEMAS


def listed(doc):
    return [(each.url, each.kind, each.text) for each in find_urls(doc)]


def moved(found):
    return "/new" + found.url


def test_links_and_images_are_listed_and_rewritten(schema):
    source = "See [the **whole** text](/a).\n\n![A cat](/cat.png)\n\n> [again](/a)\n"
    doc = loads(source, "md", schema=schema)
    assert listed(doc) == [("/a", "link", "the whole text"), ("/cat.png", "image", "A cat"), ("/a", "link", "again")]
    assert dumps(rewrite_urls(doc, moved), "md") == source.replace("(/", "(/new/")
    first = find_urls(doc)[0]
    assert doc.text_between(first.pos, first.pos + len(first.text)) == first.text


def test_tables_captions_footnotes_and_other_media():
    doc = loads(
        '<table><tr><td><a href="/cell">c</a><img src="/inline.png"></td></tr></table>'
        '<figure><img src="/i.png"><figcaption><a href="/credit">by</a></figcaption></figure>'
        '<video src="/v.mp4"></video><iframe src="https://example.com/e"></iframe>'
        '<aside role="doc-footnote" data-note="1"><p><a href="/source">s</a></p></aside>',
        "html",
    )
    assert [(each.url, each.kind) for each in find_urls(doc)] == [
        *[("/cell", "link"), ("/inline.png", "image"), ("/i.png", "image"), ("/credit", "link")],
        *[("/v.mp4", "video"), ("https://example.com/e", "embed"), ("/source", "link")],
    ]
    assert find_urls(doc)[0].block_id == next(walk_blocks(doc)).id


def test_blocknote_s_files():
    blocks = [{"type": kind, "props": {"url": f"/{kind}", "caption": "c"}} for kind in ("audio", "file", "video")]
    for name in ("blocknote", "blocks"):
        doc = loads(blocks, "blocknote", schema=SCHEMAS[name])
        assert listed(doc) == [("/audio", "file", "c"), ("/file", "file", "c"), ("/video", "video", "c")]
        assert dumps(rewrite_urls(doc, moved), "blocknote") == dumps(doc, "blocknote").replace('"/', '"/new/')


def test_a_custom_type_says_which_attributes_are_addresses():
    doc = CUSTOM.node("doc", None, [CUSTOM.node("card", {"page": "/p", "preview": "/p.png"}), CUSTOM.node("card")])
    assert listed(doc) == [("/p", "link", ""), ("/p.png", "media", "")]
    assert rewrite_urls(doc, moved).child(0).attrs == {"page": "/new/p", "preview": "/new/p.png"}


def test_what_does_not_change_is_shared():
    doc = loads("[a](/a)\n\n[b](/b)\n\n" + "text\n\n" * 100, "md", schema=tiptap_schema())
    assert rewrite_urls(doc, lambda found: None) is rewrite_urls(doc, lambda found: found.url) is doc
    new = rewrite_urls(doc, lambda found: "/c" if found.url == "/b" else None)
    assert [index for index in range(doc.child_count) if new.child(index) is not doc.child(index)] == [1]


def test_neighbours_that_get_the_same_address_become_one_text():
    doc = rewrite_urls(loads("[a](/a)[b](/b)", "md", schema=tiptap_schema()), lambda found: "/same")
    assert doc == loads("[ab](/same)", "md", schema=tiptap_schema())


def test_a_rejected_suggestion_does_not_bring_an_old_address_back():
    editor = Editor(loads("![](/old.png)", "md"))
    editor.set_content(rewrite_urls(editor.doc, lambda found: "/proposed.png"), suggest=True)
    editor = Editor(rewrite_urls(editor.doc, moved))
    editor.run(commands.reject_suggestions)
    assert listed(editor.doc) == [("/new/old.png", "image", "")]


def test_a_result_that_is_no_address_is_refused():
    with pytest.raises(ArgumentError, match="for '/a', rewrite must return str or None, not True"):
        rewrite_urls(loads("[a](/a)", "md"), lambda found: True)


@pytest.mark.parametrize("name", SCHEMAS)
def test_a_rewrite_changes_the_listed_addresses_and_can_be_taken_back(name):
    @settings(max_examples=25)
    @given(documents(SCHEMAS[name]))
    def check(doc):
        new = rewrite_urls(doc, moved)
        new.check()
        assert [each.url for each in find_urls(new)] == [moved(each) for each in find_urls(doc)]
        assert rewrite_urls(new, lambda found: found.url.removeprefix("/new")) == doc

    check()
