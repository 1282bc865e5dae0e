"""Exports of a document with open suggestions."""

import pytest

import prosetree
from prosetree import FormatError, conversions, dumps
from prosetree.conversions.blocknote import to_blocknote
from prosetree.conversions.html import to_editor_html, to_html
from prosetree.conversions.markdown import to_markdown
from prosetree.conversions.outline import to_outline
from prosetree.conversions.paste import copy_range
from tests.commands.suggestions.cases import SCHEMAS, accepted, markdown, rejected, rewrites, suggest

OLD = "Pay gone1 now\n\n- one\n- gone2\n\n![gone3](a.png)\n\n```\nx = gone4\n```\n\n| a |\n|-|\n| 1 |\n| gone5 |\n\nEnd"
NEW = "Pay new1 now\n\n- one\n\n```\nx = new2\n```\n\n| a |\n|-|\n| 1 |\n\nEnd"
FORMATS = ["html", "editor-html", "markdown", "text", "blocks", "outline", "blocknote"]


def ignore(warning):
    pass


@pytest.fixture(params=SCHEMAS)
def doc(request):
    return suggest(markdown(OLD, request.param), markdown(NEW, request.param))[0]


@pytest.mark.parametrize("format", FORMATS)
def test_by_default_they_are_accepted_with_a_warning(doc, format):
    warnings = []
    assert "gone" not in dumps(doc, format, on_warning=warnings.append)
    assert [each.code for each in warnings].count("open-suggestions") == 1


@pytest.mark.parametrize("format", [*FORMATS, "prosemirror"])
def test_the_option_accepts_or_rejects(doc, format):
    for view, decided in (("accepted", accepted(doc)), ("rejected", rejected(doc))):
        warnings = []
        written = dumps(doc, format, suggestions=view, on_warning=warnings.append)
        assert ("gone5" in written, "new1" in written) == (view == "rejected", view == "accepted")
        assert "open-suggestions" not in [each.code for each in warnings]
        if format in ("html", "markdown", "text", "prosemirror"):
            assert written == dumps(decided, format, on_warning=ignore)


@pytest.mark.parametrize(
    "write", [to_html, to_editor_html, to_markdown, to_blocknote, to_outline, conversions.to_blocks]
)
def test_the_formats_own_functions_leave_deleted_text_out(doc, write):
    written = str(write(doc, on_warning=ignore))
    assert "new1" in written
    assert "gone" not in written


def test_so_do_the_clipboard_and_a_schema_without_the_marks(doc):
    for start in range(0, doc.content.size, 3):
        copied = (
            copy_range(doc, start, doc.content.size - start // 3, on_warning=ignore)
            if start < doc.content.size * 0.7
            else None
        )
        assert copied is None or "gone" not in copied.text + copied.html + str(copied.slice.to_json())
    assert "gone" not in prosetree.change_schema(doc, prosetree.tiptap_schema(), on_warning=ignore).text_content


@pytest.mark.parametrize("format", FORMATS)
def test_shown_every_deleted_word_is_marked(doc, format):
    written = dumps(doc, format, suggestions="shown", on_warning=ignore)
    assert all(f"gone{number}" in written for number in range(1, 6))
    if format in ("html", "markdown", "text", "editor-html"):
        opening, closing = ("[-", "-]") if "[-" in written else ("<del", "</del>")
        outside = [part.partition(closing)[2] if index else part for index, part in enumerate(written.split(opening))]
        assert "gone" not in "".join(outside)
    if format in ("blocks", "blocknote"):
        assert written.count('"del":true') >= 5


def test_shown_as_ins_and_del():
    doc = suggest(markdown("Pay Ann <now"), markdown("Pay Bob <now"))[0]
    assert dumps(doc, "html", suggestions="shown") == "<p>Pay <del>Ann</del><ins>Bob</ins> &lt;now</p>"
    assert dumps(doc, "text", suggestions="shown") == "Pay [-Ann-]{+Bob+} <now"
    assert prosetree.loads(dumps(doc, "prosemirror"), "prosemirror") == doc
    with pytest.raises(FormatError, match='"accepted", "rejected" or "shown"'):
        dumps(doc, "html", suggestions="yes")


@pytest.mark.parametrize("name", SCHEMAS)
def test_any_suggestions_can_be_shown(name):
    for old, new, _ in rewrites(name, 3):
        for how in (True, "text"):
            doc = suggest(old, new, how)[0]
            for format in FORMATS:
                assert (
                    "\u200b" not in dumps(doc, format, suggestions="shown", on_warning=ignore)
                    or format == "editor-html"
                )
