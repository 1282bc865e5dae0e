import json
from pathlib import Path

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

import prosetree
from prosetree import Block, Cell, ContentError, Inline, Table, Text
from prosetree.commands.rewrite import set_content
from prosetree.conversions import from_blocks, to_blocks
from prosetree.conversions.blocks.model import walk
from prosetree.testing import strategies, without_ids
from prosetree.transform import Transform

RED = {"textColor": "red"}


def ignore(warning):
    pass


def rewritten(doc, edit, format="markdown", keep=True, **options):
    exported = prosetree.dumps(doc, format, on_warning=ignore, **options)
    base, new = (prosetree.loads(text, format, on_warning=ignore) for text in (exported, edit(exported)))
    tr = Transform(doc)
    set_content(tr, new, base=base if keep else None)
    return tr


def summary(doc):
    return [(block.id, block.text) for block, _ in walk(to_blocks(doc))]


def paragraph(block_id, content, **fields):
    return Block("paragraph", content, id=block_id, **fields)


PLAN = from_blocks(
    [
        Block("heading", "Plan", props={"level": 1}, id="h"),
        paragraph("a", "First we mix the flour", props={"listType": "Unordered"}),
        paragraph("b", "Then we bake", props={"listType": "Unordered"}),
        paragraph("c", "Serve warm"),
    ]
)


@pytest.mark.parametrize("keep", [False, True])
def test_a_rewrite_applies_only_the_edits(keep):
    assert rewritten(PLAN, str, keep=keep).steps == []
    [step] = rewritten(PLAN, lambda text: text.replace("flour", "dough"), keep=keep).steps
    assert step.slice.content.child(0).text == "dough"


@pytest.mark.parametrize("keep", [False, True])
def test_edited_and_moved_blocks_keep_their_ids(keep):
    tr = rewritten(
        PLAN, lambda _: "Serve warm\n\n# Plan\n\n- Buy eggs\n- First we sift the flour\n  - Then we bake", keep=keep
    )
    new_id = summary(tr.doc)[2][0]
    assert new_id not in "habc"
    assert summary(tr.doc) == [
        ("c", "Serve warm"),
        ("h", "Plan"),
        (new_id, "Buy eggs"),
        ("a", "First we sift the flour"),
        ("b", "Then we bake"),
    ]


def test_a_base_keeps_what_the_format_could_not_carry():
    child = paragraph("child", "under it")
    content = [Text("Pay "), Text("ten euros", RED), Text(" to "), Inline("variable", {"name": "user"})]
    doc = from_blocks(
        [
            paragraph("a", content, props={"owner": "ops"}, children=[child]),
            Block("divider", id="d"),
            paragraph("z", "end"),
        ]
    )
    tr = rewritten(doc, lambda text: text.replace("ten", "twelve").replace("under it", "under that"), "text")
    content[1] = Text("twelve euros", RED)
    assert to_blocks(tr.doc) == [
        paragraph("a", content, props={"owner": "ops"}, children=[attrs.evolve(child, content="under that")]),
        *to_blocks(doc)[1:],
    ]


def test_without_a_base_the_new_document_is_taken_as_it_is():
    doc = from_blocks([paragraph("a", [Text("red", RED)], props={"owner": "ops"})])
    assert to_blocks(rewritten(doc, str, "text", keep=False).doc) == [paragraph("a", "red")]


def test_a_base_keeps_cell_props_through_an_edit_of_the_table():
    def table(*rows):
        return Block("table", Table([[Cell("item", header=True)], *rows]), props={"columnWidths": [100]}, id="t")

    doc = from_blocks([table([Cell("green tea", props={"shade": 1})])])
    tr = rewritten(doc, lambda text: text.replace("green", "black").rstrip() + "\n| milk |\n", html=False)
    assert to_blocks(tr.doc) == [table([Cell("black tea", props={"shade": 1})], ["milk"])]


def test_a_base_keeps_edits_made_since_the_export():
    base, edited = (prosetree.loads(text, "text") for text in ("one two three\nend", "one two 3\nend"))
    tr = Transform(from_blocks([paragraph("a", "1 two three"), paragraph("new", "added"), paragraph("z", "end")]))
    set_content(tr, edited, base=base)
    assert summary(tr.doc) == [("a", "1 two 3"), ("new", "added"), ("z", "end")]


def test_what_the_rewrite_deletes_goes_with_its_stand_in():
    doc = from_blocks([paragraph("a", ["Dear ", Inline("variable", {"name": "user"})])])
    assert summary(rewritten(doc, lambda _: "Dear all", "text").doc) == [("a", "Dear all")]


def test_a_document_of_the_first_block_schema_takes_a_rewrite_that_was_read_under_todays():
    samples = Path(__file__).parents[2] / "samples/v1"
    schema = prosetree.Schema(json.loads((samples / "schema.json").read_text(encoding="utf-8")))
    assert schema is not prosetree.block_schema()
    doc = from_blocks([paragraph("a", [Text("Pay Ann", RED)])], schema=schema)
    tr = rewritten(doc, lambda text: text.replace("Ann", "Bob") + "\n$$\nx^2\n$$\n", html=False)
    assert tr.doc.type.schema is schema
    first, formula = to_blocks(tr.doc)
    assert (first, formula.text) == (paragraph("a", [Text("Pay Bob", RED)]), "x^2")


@pytest.mark.parametrize("schema", [prosetree.blocknote_schema(), prosetree.tiptap_schema(unique_ids=["paragraph"])])
@pytest.mark.parametrize("with_base", [False, True])
def test_ids_are_kept_under_other_schemas(schema, with_base):
    doc = from_blocks([paragraph("a", "We ship on Monday"), paragraph("b", "The end")], schema=schema)
    base, new = (
        prosetree.loads(text, "text", schema=schema)
        for text in ("We ship on Monday\nThe end", "The end\nWe ship on Friday")
    )
    tr = Transform(doc)
    set_content(tr, new, base=base if with_base else None)
    assert summary(tr.doc) == [("b", "The end"), ("a", "We ship on Friday")]


def test_another_schema_is_refused():
    other = prosetree.loads("a", "text", schema=prosetree.block_schema(marks={"spoiler": {}}))
    with pytest.raises(ContentError, match="same schema"):
        set_content(Transform(PLAN), other)


@given(strategies.block_documents(), strategies.block_documents())
def test_a_document_that_shares_ids_is_reached_exactly(old, new):
    tr = Transform(old)
    assert set_content(tr, new) == (old != new)
    assert tr.doc == new


@given(strategies.block_documents(), strategies.block_documents())
def test_a_document_with_other_ids_is_reached_but_for_them(old, new):
    new = from_blocks(to_blocks(without_ids(new)))
    tr = Transform(old)
    set_content(tr, new)
    assert without_ids(tr.doc) == without_ids(new)
    assert len({block_id for block_id, _ in summary(tr.doc)}) == len(summary(new))


@pytest.mark.parametrize("format", ["text", "markdown"])
@given(doc=strategies.block_documents())
def test_against_a_base_no_edit_is_no_step(format, doc):
    assert rewritten(doc, str, format).steps == []


@pytest.mark.parametrize("format", ["text", "markdown"])
@given(doc=strategies.block_documents(), other=strategies.block_documents())
def test_against_a_base_any_rewrite_gives_a_valid_document_with_its_new_words(format, doc, other):
    text = prosetree.dumps(other, format, on_warning=ignore).replace("one", "uno")
    tr = rewritten(doc, lambda _: text, format)
    tr.doc.check()
    assert tr.doc.text_content.count("uno") == text.count("uno")


def lines_of(text):
    return prosetree.loads(text.replace("|", "\n"), "text")


@pytest.mark.parametrize(
    ("base", "current", "edited", "merged"),
    [
        # The rewrite splits or joins blocks that someone else has edited.
        (
            "We ship. Tests are green.",
            "We ship. Tests are red.",
            "We ship.|Tests are green.",
            "We ship.|Tests are red.",
        ),
        ("We ship. All green.", "We ship. All green now.", "We ship.|All green.", "We ship.|All green now."),
        ("We ship.|All is green.", "We ship.|All is red.", "We ship. All is green.", "We ship. All is red."),
        # Someone else splits, joins or moves blocks that the rewrite edits.
        ("aa bb cc dd ee", "aa bb|cc dd ee", "aa bb cc dd EE", "aa bb|cc dd EE"),
        ("aa bb|cc dd", "aa bbcc dd", "aa bb|cc EE", "aa bbcc EE"),
        ("ship on Friday|b b|c c", "b b|c c|ship on Friday", "ship on Monday|b b|c c", "b b|c c|ship on Monday"),
        ("ship on Friday|b b|c c", "b b|c c|ship on Friday", "b b|c c", "b b|c c"),
        ("a a|b b|c c|d d", "b b|c c|a a|d d", "a a|d d|b b|c c", "d d|b b|c c|a a"),
        ("one two three four", "one|two three four", "one two three|four", "one|two three|four"),
        ("aa bb|cc dd", "aa bb|new words|cc dd", "aa bb cc dd", "aa bb cc dd|new words"),
        ("aa bb cc dd", "aa bb new cc dd", "aa bb|cc dd", "aa bb|new cc dd"),
        ("a a|ship on Friday|b b", "a a|we ship on Friday|b b", "a a|b b|ship on Monday", "a a|b b|we ship on Monday"),
        ("a a|old words|z z", "a a|my old words|z z", "a a|z z", "a a|my old words|z z"),
        # A block that both have changed beyond recognition is kept twice, rather than lost.
        ("a a|old words|z z", "a a|mine|also mine|z z", "a a|old text|z z", "a a|mine|also mine|old text|z z"),
        ("a a|old words|z z", "a a|all mine|z z", "a a|old text|z z", "a a|all mine|old text|z z"),
    ],
)
def test_a_base_merges_across_the_boundaries_of_blocks(base, current, edited, merged):
    tr = Transform(lines_of(current))
    set_content(tr, lines_of(edited), base=lines_of(base))
    assert "|".join(block.text for block in to_blocks(tr.doc)) == merged


def test_both_halves_of_a_split_keep_their_lost_styles():
    doc = from_blocks([paragraph("a", ["We ship. Tests are ", Text("green", RED)], props={"owner": "ops"})])
    first, second = to_blocks(rewritten(doc, lambda text: text.replace(" Tests", "\n\n# Tests"), html=False).doc)
    assert first == paragraph("a", "We ship.", props={"owner": "ops"})
    assert (second.type, second.content) == ("heading", (Text("Tests are "), Text("green", RED)))


@pytest.mark.parametrize(
    ("type", "before", "after"),
    [
        ("code-block", "x = 1\ny = 2", "x = 1\ny = 3"),
        ("code-block", "if a {\n\n    b\n}\n", "if a {\n\n    new line\n    b\n}\n"),
        ("code-block", "x = 1\ny = 2", "x = 1\npass"),
        ("paragraph", "a b\nc d", "a b\nc E"),
        ("table", Table([["a", "b"], ["c c", "d"]]), Table([["a", "b"], ["c c", "E"]])),
        ("table", Table([["a a", "b"]]), Table([["a a", "E"]])),
        ("table", Table([["a", "b"], ["c", "d"]]), Table([["a", "b"], ["new", "row"], ["c", "d"]])),
    ],
)
def test_a_block_that_plain_text_writes_as_lines_takes_their_edits(type, before, after):
    old, new = (
        from_blocks([paragraph("a", "top"), Block(type, each, id="b"), paragraph("c", "end")])
        for each in (before, after)
    )
    assert rewritten(old, lambda _: prosetree.dumps(new, "text", on_warning=ignore), "text").doc == new


@given(st.data())
def test_edits_to_different_words_and_boundaries_all_arrive(data):
    """Words are unique, and the two sides change places that are not side by side."""
    tokens = [part for index in range(30) for part in (f"w{index}", "|" if index % 6 == 5 else " ")][:-1]
    places = data.draw(st.lists(st.sampled_from(range(0, len(tokens), 5)), max_size=5, unique=True))
    versions = [list(tokens) for _ in range(3)]
    for place in places:
        side = data.draw(st.sampled_from([0, 1]))
        versions[side][place] = versions[2][place] = {" ": "|", "|": " "}.get(tokens[place], f"new{place}")
    current, edited, merged = ("".join(version) for version in versions)
    tr = Transform(lines_of(current))
    set_content(tr, lines_of(edited), base=lines_of("".join(tokens)))
    assert "|".join(block.text for block in to_blocks(tr.doc)) == merged


@given(strategies.block_documents(), strategies.block_documents())
def test_against_a_base_that_lost_nothing_the_rewrite_is_reached(doc, other):
    base, edited = (from_blocks(to_blocks(without_ids(each))) for each in (doc, other))
    tr = Transform(doc)
    set_content(tr, edited, base=base)
    assert without_ids(tr.doc) == without_ids(edited)


def merged_markdown(base, current, edited):
    tr = Transform(prosetree.loads(current, "markdown"))
    set_content(tr, prosetree.loads(edited, "markdown"), base=prosetree.loads(base, "markdown"))
    return tr.doc


def grid(text):
    rows = ["|" + row.replace(",", "|") + "|" for row in text.split(";")]
    return "\n".join([rows[0], "|-" * (rows[0].count("|") - 1) + "|", *rows[1:]])


FRUIT = "Name,Qty;apple,1;pear,2"


@pytest.mark.parametrize(
    ("current", "edited", "merged"),
    [
        ("Name,Qty;apple,1;pear,200", "Qty,Name;1,apple;2,pear", "Qty,Name;1,apple;200,pear"),
        (f"{FRUIT};fig,44", "Name,Price,Qty;apple,$5,1;pear,$6,2", "Name,Price,Qty;apple,$5,1;pear,$6,2;fig,,44"),
        ("Name,Price,Qty;apple,$5,1;pear,$6,2", f"{FRUIT};fig,44", "Name,Price,Qty;apple,$5,1;pear,$6,2;fig,,44"),
        ("Name,Qty;green apple,1;pear,2", "Name;apple;pear", "Name;green apple;pear"),
        ("Name,Qty;apple,1;pear,2 crates", "Name;apple;pear", "Name,Qty;apple,1;pear,2 crates"),
    ],
)
def test_a_cell_stays_in_its_row_and_column(current, edited, merged):
    doc = merged_markdown(grid(FRUIT), grid(current), grid(edited))
    assert without_ids(doc) == without_ids(prosetree.loads(grid(merged), "markdown"))


def test_a_new_column_resets_the_widths():
    rows = [[Cell("a", header=True), Cell("b", header=True)]]
    doc = from_blocks([Block("table", Table(rows), props={"columnWidths": [70, 30]})])
    [table] = to_blocks(rewritten(doc, lambda _: grid("a,b,c"), html=False).doc)
    assert (table.text, table.props) == ("a\tb\tc", {})


@pytest.mark.parametrize(
    ("base", "edited"), [(grid(FRUIT), "- apple 1\n- pear 2"), ("- apple 1\n- pear 2", grid(FRUIT))]
)
def test_words_added_to_what_becomes_a_table_or_a_list_stay(base, edited):
    doc = merged_markdown(base, base.replace("2", "2 crates"), edited)
    assert without_ids(doc) == without_ids(prosetree.loads(edited.replace("2", "2 crates"), "markdown"))


@pytest.mark.parametrize("both", ["buy oat milk\n\nend", "buy milk\n\n# New\n\nblocks\n\nend", "get milk\n\nend now"])
def test_a_change_that_both_made_is_made_once(both):
    assert without_ids(merged_markdown("buy milk\n\nend", both, both)) == without_ids(prosetree.loads(both, "markdown"))


def test_words_of_the_two_sides_do_not_run_together():
    doc = merged_markdown("We ship now if the tests pass", "We ship now if the new tests pass", "We ship now")
    assert doc.text_content.split() == ["We", "ship", "now", "new"]
