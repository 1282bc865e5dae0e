import pytest

import prosetree
from prosetree import FormatError, LimitError
from prosetree.testing import BlockBuilders, without_ids

b = BlockBuilders()
TEXT = "Café – “ok”\r\n\r\n  two\r\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_files_as_people_save_them_read_alike(encoding):
    warnings = []
    doc = prosetree.loads(TEXT.encode(encoding), "text", on_warning=warnings.append)
    assert without_ids(doc) == b.doc("Café – “ok”", b.p(), "  two")
    assert [warning.code for warning in warnings] == ["guessed-encoding"] * (encoding == "cp1252")


def test_another_code_page_can_be_named():
    assert prosetree.loads("Привет".encode("cp1251"), "text", encoding="cp1251").text_content == "Привет"


@pytest.mark.parametrize(
    ("data", "format", "options", "message"),
    [
        (b"PK\x03\x04...", "text", {}, "ZIP archive"),
        (b"\xff\xfea", "text", {}, "not valid utf-16"),
        (b"a", "text", {"encoding": "klingon"}, "unknown encoding"),
        ('{"type":\n"doc",}', "prosemirror", {}, "line 2, column"),
        ('[{"props": {"a": NaN}}]', "blocks", {}, "NaN"),
        ({"type": "doc"}, "markdown", {}, "expected text or bytes"),
        (5, "prosemirror", {}, "expected text, bytes or parsed JSON"),
        ("a", "docx", {}, "unknown format 'docx'; expected html"),
    ],
)
def test_unreadable_input_gets_a_message_that_names_the_cause(data, format, options, message):
    with pytest.raises(FormatError, match=message):
        prosetree.loads(data, format, **options)


def test_input_is_limited_by_its_bytes():
    with prosetree.use_limits(input_bytes=10), pytest.raises(LimitError, match="input_bytes"):
        prosetree.loads("é" * 6, "text")


def test_text_is_a_line_for_each_block_with_a_warning_for_each_kind_of_loss():
    table = b.table(b.tableRow(b.tableCell("x"), b.tableCell(b.bold("y"))))
    warnings = []
    doc = b.doc(b.ul("a", "b"), b.divider(), table, b.p("c", b.hardBreak(), b.variable(name="d")))
    assert prosetree.dumps(doc, "text", on_warning=warnings.append) == "a\nb\nx\ty\nc\nd"
    assert [warning.message.removeprefix("plain text does not keep ") for warning in warnings] == [
        "lists and quotes",
        "the block type divider",
        "the block type table",
        "styles",
        "line breaks apart from the ends of paragraphs",
        "the inline type variable",
    ]


def test_one_loss_does_not_hide_another():
    warnings = []
    doc = b.doc(b.ul(b.p(b.link(b.bold("a"), b.variable(name="b"), href="/"), textAlignment="center")))
    prosetree.dumps(doc, "text", on_warning=warnings.append)
    assert {warning.message.removeprefix("plain text does not keep ") for warning in warnings} == {
        "lists and quotes",
        "props",
        "links",
        "styles",
        "the inline type variable",
    }


def test_a_line_break_reads_back_as_a_new_paragraph_and_so_gives_a_warning():
    warnings = []
    assert prosetree.dumps(prosetree.loads("a<br>b", "html"), "text", on_warning=warnings.append) == "a\nb"
    assert ["line breaks" in warning.message for warning in warnings] == [True]
