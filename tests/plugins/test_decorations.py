import pytest

from prosetree import Editor, PluginError
from prosetree.plugins import placeholder
from prosetree.testing import BlockBuilders, tags

b = BlockBuilders()
DOC = b.doc(
    b.block("<empty>", id="empty"),
    b.block(
        b.heading("<outer>Outer"),
        b.block("<start>te<middle>xt<end>", id="text"),
        b.block(b.heading("<inner>"), b.block("<deep>deep", id="deep"), id="inner"),
        id="outer",
    ),
    b.block(b.p(), b.ul(b.block("item<item>", id="item")), id="carrier"),
    b.block(b.divider(), id="divider"),
)


def selecting(*names, **options):
    editor = Editor(DOC, **options)
    editor.select(*map(tags(DOC).get, names))
    return editor


def blocks_with(class_name, editor):
    return [DOC.node_at(each.from_).attrs["id"] for each in editor.decorations() if each.attrs["class"] == class_name]


def hints(editor):
    return [each.attrs["data-placeholder"] for each in editor.decorations() if each.attrs["class"] == "is-empty"]


def test_only_the_empty_block_at_the_caret_has_a_placeholder():
    places = [["empty"], ["inner"], ["start"], ["empty", "start"]]
    assert [hints(selecting(*names)) for names in places] == [["Enter text"], ["Heading"], [], []]
    own = [placeholder({"heading": "Title"})]
    assert [hints(selecting(name, plugins=own)) for name in ("empty", "inner")] == [[], ["Title"]]
    with pytest.raises(PluginError, match="expected a dict"):
        placeholder("Title")


@pytest.mark.parametrize(
    ("names", "ids"),
    [(["start"], []), (["start", "end"], []), (["middle", "item"], ["inner", "deep", "item"])],
)
def test_blocks_whose_text_is_wholly_in_a_selection_across_blocks_are_selected(names, ids):
    assert blocks_with("selected-block", selecting(*names)) == ids


def test_a_block_selection():
    editor = Editor(DOC)
    editor.select_blocks("divider", "item")
    assert blocks_with("selected-block", editor) == ["item", "divider"]


@pytest.mark.parametrize(
    ("name", "ids"), [("empty", []), ("outer", ["outer"]), ("middle", ["outer"]), ("deep", ["inner"]), ("item", [])]
)
def test_the_section_is_that_of_the_innermost_heading(name, ids):
    assert blocks_with("selection-in-section", selecting(name)) == ids


def test_editor_html_shows_them_and_reads_back_without_them():
    editor = selecting("inner")
    html = editor.dumps("editor-html", decorations=editor.decorations())
    assert 'data-placeholder="Heading"' in html
    assert html.count("selection-in-section") == 1
    assert editor.loads(html, "editor-html") == DOC
