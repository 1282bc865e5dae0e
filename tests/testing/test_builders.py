import pytest

from prosetree import SchemaError
from prosetree.testing import BlockBuilders, tags, without_ids

b = BlockBuilders()


def test_tags_give_positions_at_any_depth():
    doc = b.doc("<a>😀<b>", b.ul(b.p("x", b.bold("y<c>z"))))
    assert tags(doc) == {"a": 3, "b": 5, "c": 15}
    assert doc.text_between(3, 15) == "😀xy"


def test_lists_get_carriers_and_levels():
    doc = b.doc(b.ul(b.block("a", b.ol("b"))))
    doc.check()
    outer = doc.child(0).child(0).child(1)
    assert [group.attrs["listLevel"] for group in (outer, outer.child(0).child(1))] == ["1", "2"]


def test_a_misspelt_name_is_an_error():
    with pytest.raises(AttributeError, match="paragraf"):
        b.paragraf()
    with pytest.raises(SchemaError, match="levle"):
        b.heading(levle=1)


def test_without_ids_removes_only_ids():
    assert without_ids(b.doc(b.block("a", id="x", indent=1))) == b.doc(b.block("a", indent=1))
