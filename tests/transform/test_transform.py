import pytest

from prosetree.errors import PositionError, TransformError
from prosetree.schema import Fragment, Slice
from prosetree.testing import Builders, tags
from prosetree.transform import (
    NodeTypeWithAttrs,
    ReplaceStep,
    Transform,
    can_join,
    can_split,
    drop_point,
    find_wrapping,
    insert_point,
    join_point,
    lift_target,
)
from tests.oracle import SCHEMAS

schema, odd = SCHEMAS["tiptap"], SCHEMAS["odd"]
b, o = Builders(schema), Builders(odd)
doc, p, h, quote, ul, li = b.doc, b.paragraph, b.heading, b.blockquote, b.bulletList, b.listItem
pre, br, hr = b.codeBlock, b.hardBreak(), b.horizontalRule()
types, bold = schema.nodes, schema.mark("bold")


def copied(source):
    return source.slice(*tags(source).values(), include_parents=True)


def blocks_at(node, pos):
    return node.resolve(pos).block_range()


def test_delete_joins_across_depths(expect):
    expect(doc(p("a<a>b"), quote(p("c<b>d"))), Transform.delete, doc(p("a<a>d")))


def test_delete_refills_what_may_not_be_empty(expect):
    expect(doc(ul(li("<a>", p("a"), "<b>"))), Transform.delete, doc(ul(li(p()))))


def test_delete_range_takes_the_covered_nodes(expect):
    expect(doc(p("a"), ul("<a>", li(p("b")), "<b>")), Transform.delete_range, doc(p("a")))
    expect(doc(h("<a>a"), p("<b>b")), Transform.delete_range, doc(p("<b>b")))


def test_insert_splits_and_wraps(expect):
    expect(doc(p("a<a>b")), lambda tr, pos: tr.insert(pos, hr), doc(p("a"), hr, p("<a>b")))
    expect(doc(hr, "<a>"), lambda tr, pos: tr.insert(pos, li(p("x"))), doc(hr, ul(li(p("x")))))


def test_replace_drops_marks_that_the_target_forbids(expect):
    piece = copied(doc(p(b.bold("<a>x<b>"))))
    expect(doc(pre("a<a>b")), lambda tr, pos: tr.replace(pos, pos, piece), doc(pre("ax<a>b")))


def test_replace_range_keeps_defining_nodes_of_the_slice(expect):
    piece = copied(doc(h("<a>x<b>")))
    expect(doc(p("<a>a<b>")), lambda tr, *ends: tr.replace_range(*ends, piece), doc(h("x")))
    expect(doc(p("<a>a<b>")), lambda tr, *ends: tr.replace(*ends, piece), doc(p("x")))


def test_replace_range_with_puts_a_block_beside_a_textblock(expect):
    expect(doc(p("a<a>")), lambda tr, pos: tr.replace_range_with(pos, pos, hr), doc(p("a<a>"), hr))


def test_a_node_that_fits_nowhere_gives_up_its_content(expect):
    piece = Slice(Fragment.from_([o.term(), o.definition(o.paragraph("x"))]), 1, 1)
    after = o.doc(o.verse("a"), o.paragraph("xb"))
    expect(o.doc(o.verse("a<a>b")), lambda tr, pos: tr.replace(pos, pos, piece), after)


def test_split_and_join(expect):
    after = [None, NodeTypeWithAttrs(types["paragraph"])]
    expect(doc(quote(h("a<a>b"))), lambda tr, pos: tr.split(pos, 2, after), doc(quote(h("a")), quote(p("<a>b"))))
    expect(doc(quote(p("a")), "<a>", quote(p("b"))), lambda tr, pos: tr.join(pos, 2), doc(quote(p("a<a>b"))))


def test_join_converts_line_breaks(expect):
    expect(doc(pre("a"), "<a>", p(b.bold("b"), br, "c")), Transform.join, doc(pre("ab\nc")))
    expect(doc(p("a"), "<a>", pre("b\nc")), Transform.join, doc(p("ab", br, "c")))


def test_lift_splits_the_parent(expect):
    def lift(tr, pos):
        tr.lift(blocks_at(tr.doc, pos), lift_target(blocks_at(tr.doc, pos)))

    expect(doc(quote(p("a"), p("<a>b"), p("c"))), lift, doc(quote(p("a")), p("<a>b"), quote(p("c"))))


def test_wrap_adds_the_nodes_between(expect):
    def wrap(tr, pos):
        tr.wrap(blocks_at(tr.doc, pos), find_wrapping(blocks_at(tr.doc, pos), types["orderedList"], {"start": 3}))

    expect(doc(p("<a>a")), wrap, doc(b.orderedList(li(p("<a>a")), start=3)))


def test_set_block_type_converts_content(expect):
    def retype(name):
        return lambda tr, *ends: tr.set_block_type(*ends, types[name])

    expect(doc(p("<a>😀", br, b.bold("b")), h("c<b>")), retype("codeBlock"), doc(pre("😀\nb"), pre("c<b>")))
    expect(doc(pre("<a>😀\nb<b>")), retype("paragraph"), doc(p("😀", br, "b<b>")))
    expect(doc(ul(li(p("<a>a"), p("b<b>")))), retype("heading"), doc(ul(li(p("a"), h("b")))))


def test_set_block_type_takes_a_function_for_attributes(expect):
    def demote(tr, *ends):
        tr.set_block_type(*ends, types["heading"], lambda old: {"level": old.attrs["level"] + 1})

    expect(doc(h("<a>a"), hr, h("b<b>", level=2)), demote, doc(h("a", level=2), hr, h("b", level=3)))


def test_clear_incompatible_removes_replaces_and_fills(expect):
    before, after = o.paragraph(o.strong("a\r\nb"), o.icon()), o.paragraph("a b")
    expect(o.doc("<a>", before), lambda tr, pos: tr.clear_incompatible(pos, odd.nodes["title"]), o.doc(after))
    filled = o.doc(o.paragraph(o.icon()))
    expect(o.doc("<a>", o.paragraph()), lambda tr, pos: tr.clear_incompatible(pos, odd.nodes["captioned"]), filled)


def test_very_many_line_breaks_are_converted_in_one_step(expect):
    lines = [f"é😀{number}" for number in range(600)]
    listing, broken = pre("\n".join(lines)), p(*[part for line in lines for part in (br, line)][1:])
    to_text = expect(doc(listing), lambda tr: tr.set_block_type(1, 1, types["paragraph"]), doc(broken))
    to_code = expect(doc(broken), lambda tr: tr.set_block_type(1, 1, types["codeBlock"]), doc(listing))
    spaced = expect(doc(listing), lambda tr: tr.clear_incompatible(0, types["heading"]), doc(pre(" ".join(lines))))
    assert [len(tr.steps) for tr in (to_text, to_code, spaced)] == [2, 2, 1]


def test_very_many_marks_in_one_textblock_change_in_one_step(expect):
    striped = doc(p("<a>", *["a", b.bold("b")] * 501), p(b.bold("c<b>"), "d"))
    plain = expect(striped, Transform.remove_mark, doc(p("ab" * 501), p("cd")))
    all_bold = expect(
        striped, lambda tr, *ends: tr.add_mark(*ends, bold), doc(p(b.bold("ab" * 501)), p(b.bold("c"), "d"))
    )
    assert (len(plain.steps), len(all_bold.steps)) == (1, 1)


def test_marks(expect):
    before, after = doc(p("a<a>b"), pre("c"), p("d<b>")), doc(p("a", b.bold("b")), pre("c"), p(b.bold("d")))
    expect(before, lambda tr, *ends: tr.add_mark(*ends, bold), after)
    links = doc(p(b.link("<a>a", href="1"), b.link(b.bold("b<b>"), href="2")))
    expect(links, lambda tr, *ends: tr.remove_mark(*ends, schema.marks["link"]), doc(p("a", b.bold("b"))))
    expect(links, Transform.remove_mark, doc(p("ab")))


def test_node_marks_and_attributes(expect):
    noted = o.doc(o.note(o.note(o.rule(), id=1), id=2))
    expect(noted, lambda tr: tr.remove_node_mark(0, odd.marks["note"]), o.doc(o.rule()))
    expect(o.doc(o.rule()), lambda tr: tr.add_node_mark(0, odd.mark("em")), o.doc(o.em(o.rule())))
    expect(o.doc(o.rule()), lambda tr: tr.set_doc_attribute("meta", [1]), o.doc(o.rule(), meta=[1]))
    expect(doc(h("<a>a")), lambda tr, _: tr.set_node_attribute(0, "level", 2), doc(h("<a>a", level=2)))
    expect(doc(p("<a>a")), lambda tr, _: tr.set_node_markup(0, types["heading"]), doc(h("<a>a")))


def test_what_a_transform_knows():
    before = doc(p("abcdef"))
    tr = Transform(before)
    assert (tr.doc_changed, tr.before, tr.changed_range()) == (False, before, None)
    assert tr.add_mark(1, 7, bold).changed_range() is None
    assert tr.insert(5, schema.text("xy")).delete(2, 3).changed_range() == {"from": 2, "to": 6}
    assert tr.maybe_step(ReplaceStep(0, 1, Slice.empty)).failed
    assert (tr.doc_changed, tr.before, len(tr.steps), len(tr.docs)) == (True, before, 3, 3)


def test_structure_queries():
    node = doc(quote(p("a<a>b")), "<b>", quote(p("<c>c")), b.table(b.tableRow(b.tableCell(p("<d>d")))))
    in_text, between, at_start, in_cell = tags(node).values()
    assert [can_split(node, in_text, depth) for depth in (1, 2, 3)] == [True, True, False]
    assert not can_split(node, in_cell, 2)
    assert (can_join(node, between), can_join(node, in_text)) == (True, False)
    assert (join_point(node, at_start), join_point(node, in_text, 1), join_point(node, in_text)) == (
        between,
        between,
        None,
    )
    assert [insert_point(node, pos, types["horizontalRule"]) for pos in (at_start, in_text)] == [at_start - 1, None]
    assert drop_point(node, at_start + 1, Slice(Fragment.from_(hr))) == at_start + 2
    assert lift_target(blocks_at(node, in_cell)) is None
    assert find_wrapping(blocks_at(node, in_text), types["heading"]) is None


WITH_POSITION = {
    "replace": lambda tr, pos: tr.replace(pos),
    "insert": lambda tr, pos: tr.insert(pos, hr),
    "delete": lambda tr, pos: tr.delete(0, pos),
    "delete_range": lambda tr, pos: tr.delete_range(0, pos),
    "replace_range": lambda tr, pos: tr.replace_range(0, pos, Slice(Fragment.from_(hr))),
    "replace_range_with": lambda tr, pos: tr.replace_range_with(pos, pos, hr),
    "split": lambda tr, pos: tr.split(pos),
    "split depth": lambda tr, pos: tr.split(1, pos),
    "join": lambda tr, pos: tr.join(pos),
    "join depth": lambda tr, pos: tr.join(3, pos),
    "lift": lambda tr, pos: tr.lift(blocks_at(tr.doc, 1), pos),
    "set_block_type": lambda tr, pos: tr.set_block_type(pos, None, types["heading"]),
    "clear_incompatible": lambda tr, pos: tr.clear_incompatible(pos, types["heading"]),
    "set_node_markup": lambda tr, pos: tr.set_node_markup(pos),
    "set_node_attribute": lambda tr, pos: tr.set_node_attribute(pos, "level", 1),
    "add_mark": lambda tr, pos: tr.add_mark(0, pos, bold),
    "remove_mark": lambda tr, pos: tr.remove_mark(0, pos),
    "add_node_mark": lambda tr, pos: tr.add_node_mark(pos, bold),
    "remove_node_mark": lambda tr, pos: tr.remove_node_mark(pos, bold),
}


@pytest.mark.parametrize("pos", [-1, 99, 1.5, True, "1"])
@pytest.mark.parametrize("method", WITH_POSITION)
def test_a_bad_position_raises(method, pos):
    with pytest.raises(PositionError):
        WITH_POSITION[method](Transform(doc(p("a"), p("b"))), pos)


@pytest.mark.parametrize("method", ["delete", "delete_range", "remove_mark"])
def test_a_backward_range_raises(method):
    with pytest.raises(PositionError, match="ends before it starts"):
        getattr(Transform(doc(p("ab"))), method)(2, 1)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda tr: tr.set_block_type(1, 1, types["blockquote"]), "needs a type of textblock"),
        (lambda tr: tr.set_node_markup(0, types["bulletList"]), "cannot hold the content"),
        (lambda tr: tr.set_node_markup(1), "other than text"),
        (lambda tr: tr.wrap(blocks_at(tr.doc, 1), [NodeTypeWithAttrs(types["table"])] * 2), "cannot hold just"),
        (lambda tr: tr.insert(0, quote(ul())), "bulletList cannot be empty"),
        (lambda tr: tr.replace(1, 1, Slice(Fragment.from_(hr), 1, 0)), "at most"),
        (lambda tr: tr.replace_range(1, 1, Slice(Fragment.from_(p("xyz")), 0, 2)), "at most"),
        (lambda tr: tr.join(4), "would overwrite"),
        (lambda tr: tr.join(12), "cannot be joined"),
    ],
)
def test_a_refused_change_raises_and_leaves_the_transform_as_it_was(change, reason):
    tr = Transform(doc(p("ab"), hr, p(), quote(p("c")), ul(li(p()))))
    with pytest.raises(TransformError, match=reason):
        change(tr)
    assert not tr.doc_changed


def test_a_method_that_fails_halfway_adds_no_step():
    tr = Transform(o.doc(o.captioned(o.icon()), o.verse("a", o.lineBreak(), "b")))
    with pytest.raises(TransformError, match="cannot be joined"):
        tr.join(3)
    assert not tr.doc_changed
