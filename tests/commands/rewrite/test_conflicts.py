import json
import pickle

import pytest

import prosetree
from prosetree import Block, Conflict, Editor, Inline, ProsetreeError, Schema, Text
from prosetree.commands.rewrite.content import rewritten
from prosetree.conversions import from_blocks, to_blocks
from tests.commands.rewrite.random_edits import SCHEMAS, ignore


@pytest.fixture(params=["blocks", "tiptap", "blocknote", "basic"])
def schema(request):
    return SCHEMAS[request.param]


def markdown(text, schema=SCHEMAS["blocks"]):
    return prosetree.loads(text.replace("¶", "\n\n"), "markdown", schema=schema, on_warning=ignore)


def merged(schema, base, current, new, answer=None):
    """Return the merged Markdown, and the kinds of the conflicts."""
    conflicts = []
    doc = rewritten(
        markdown(current, schema),
        markdown(new, schema),
        base=markdown(base, schema),
        on_conflict=lambda conflict: conflicts.append(conflict) or answer,
    )
    json.dumps([conflict.to_json() for conflict in conflicts])
    return written(doc), [conflict.kind for conflict in conflicts]


def written(doc):
    return prosetree.dumps(doc, "markdown", on_warning=ignore)


def same(schema, text):
    return written(markdown(text, schema))


@pytest.mark.parametrize(
    ("base", "current", "new", "result"),
    [
        ("Pay Ann now", "Pay only Ann", "Pay Ann", "Pay only Ann"),
        ("Pay Ann now", "Pay Ann", "Pay only Ann", "Pay only Ann"),
        ("Pay Ann now.", "Pay Bob now.", "Pay Ann later.", "Pay Bob later."),
        ("Pay Ann", "Pay Ann, please", "Pay Ann today", "Pay Ann, please today"),
        ("buy milk", "buy oat milk", "buy fresh oat milk", "buy fresh oat milk"),
        ("我们周一发布", "我们周一正式发布", "我们周五发布", "我们周五正式发布"),
        ("Pay Ann now", "Pay **Ann** now", "Pay *Ann* now", "Pay ***Ann*** now"),
        ("Pay Ann now", "# Pay Ann now", "Pay Ann today", "# Pay Ann today"),
        ("one¶two", "one more¶two", "> one\n>\n> two", "> one more\n>\n> two"),
        ("one¶two", "- one\n- two", "- one\n- two too", "- one\n- two too"),
        ("- one\n- two", "- one\n- two\n  - under", "- one\n  - two", "- one\n  - two\n    - under"),
        ("a b¶c d¶e f", "a b¶c d e f", "a b¶e f", "a b¶e f"),
        (
            "```\nif a:\n  b\n```",
            "```\nif a:\n  ours\n  b\n```",
            "```\nif a:\n  theirs\n  b\n```",
            "```\nif a:\n  ours\n  theirs\n  b\n```",
        ),
        ("a b¶c d e f", "a b¶c d¶e f", "a b", "a b"),
        (
            "We ship on Monday. All is well.¶End.",
            "We ship early on Monday. All is well.¶End.",
            "All is well.¶End. We ship on Monday.",
            "All is well.¶End. We ship early on Monday.",
        ),
    ],
)
def test_changes_that_fit_together_are_no_conflict(schema, base, current, new, result):
    assert merged(schema, base, current, new) == (same(schema, result), [])


@pytest.mark.parametrize("name", ["blocks", "tiptap", "basic"])
@pytest.mark.parametrize(
    ("base", "current", "new", "result"),
    [
        ("one¶two", "one¶new line¶two", "- one\n- two", "- one\n- new line\n- two"),
        ("- one\n- two", "- one\n- two\n- three", "1. one\n2. two", "1. one\n2. two\n3. three"),
        ("- one\n- two", "- one\n- two\n- three", "- one\n- two¶end", "- one\n- two\n- three¶end"),
        ("- one\n- two", "- one\n- two¶end", "- one\n- two\n- three", "- one\n- two\n- three¶end"),
        ("- one\n- two", "- zero\n- one\n- two", "top¶- one\n- two", "top¶- zero\n- one\n- two"),
    ],
)
def test_a_list_stays_whole_where_a_node_holds_it(name, base, current, new, result):
    assert merged(SCHEMAS[name], base, current, new) == (same(SCHEMAS[name], result), [])


@pytest.mark.parametrize(
    ("kind", "base", "current", "new", "kept"),
    [
        ("text", "Pay Ann now", "Pay Bob now", "Pay Eve now", "new"),
        ("text", "Pay Ann now", "Pay Bob now", "Pay now", "new"),
        ("text", "Due 2026-12-01", "Due 2027-12-01", "Due 2026-12-24", "new"),
        ("deletion", "top¶old words¶end", "top¶my old words¶end", "top¶end", "current"),
        ("deletion", "top¶old words¶end", "top¶end", "top¶my old words¶end", "new"),
        ("deletion", "top¶#### Plan", "top¶### Plan", "top", "new"),
        ("move", "x¶aa aa¶bb bb¶cc cc", "aa aa¶x¶bb bb¶cc cc", "aa aa¶bb bb¶cc cc¶x", "new"),
        ("attrs", "Plan", "# Plan", "### Plan", "new"),
        ("marks", "[a b](/x)", "[a b](/y)", "[a b](/z)", "new"),
        (
            "deletion",
            "|a|b|\n|-|-|\n|c|d|\n|e|f|",
            "|a|b|\n|-|-|\n|c|d too|\n|e|f|",
            "|a|b|\n|-|-|\n|e|f|",
            "current",
        ),
        ("deletion", "|a|b|\n|-|-|\n|c|d|", "|a|b|\n|-|-|\n|c|d too|", "|a|\n|-|\n|c|", "current"),
    ],
)
def test_a_conflict_is_reported_once_and_either_side_can_win(schema, kind, base, current, new, kept):
    sides = {"current": same(schema, current), "new": same(schema, new)}
    for answer in None, "current", "new":
        assert merged(schema, base, current, new, answer) == (sides[answer or kept], [kind])


@pytest.mark.parametrize("name", ["blocks", "tiptap", "basic"])
def test_marks_that_a_new_type_cannot_hold_are_a_conflict(name):
    schema, versions = SCHEMAS[name], ["a b", "a **b**", "```\na b\n```"]
    assert merged(schema, *versions) == (same(schema, versions[2]), ["structure"])
    assert merged(schema, *versions, "current") == (same(schema, versions[1]), ["structure"])


def test_a_line_that_both_wrote_anew_is_there_twice():
    versions = "top¶old words¶end", "top¶all mine¶end", "top¶just theirs¶end"
    schema = SCHEMAS["blocks"]
    assert merged(schema, *versions) == (same(schema, "top¶all mine¶just theirs¶end"), ["text"])
    assert merged(schema, *versions, "current") == (same(schema, versions[1]), ["text"])


@pytest.fixture
def editor():
    return Editor(from_blocks([Block("paragraph", "😀", id="top"), Block("paragraph", "😀 Pay Bob now", id="pay")]))


def rewrite(editor, **options):
    return editor.set_content(markdown("😀¶😀 Pay Eve Adams now"), base=markdown("😀¶😀 Pay Ann now"), **options)


def test_a_conflict_has_its_place_and_the_three_versions(editor):
    conflicts, [bob] = [], editor.find("Bob")
    rewrite(editor, on_conflict=conflicts.append)
    [conflict] = conflicts
    place = {"kind": "text", "from": bob.from_, "to": bob.to, "blockId": "pay"}
    assert conflict.to_json() == place | {"base": "Ann", "current": "Bob", "new": "Eve Adams", "kept": "new"}
    assert pickle.loads(pickle.dumps(conflict)).to_json() == conflict.to_json()


def test_without_a_callback_a_conflict_is_logged(editor, caplog):
    rewrite(editor)
    [message] = caplog.messages
    assert "block pay: both sides changed the same words (base 'Ann', current 'Bob', new 'Eve Adams')" in message


def test_raising_leaves_the_document_as_it_was(editor):
    def refuse(conflict):
        raise conflict

    doc = editor.doc
    with pytest.raises(Conflict, match="Bob"):
        rewrite(editor, on_conflict=refuse)
    assert editor.doc is doc
    assert not editor.undo()


@pytest.mark.parametrize(("callback", "message"), [("new", "must be a function"), (lambda _: "mine", "must return")])
def test_a_wrong_callback_is_named(editor, callback, message):
    with pytest.raises(ProsetreeError, match=message):
        rewrite(editor, on_conflict=callback)


def through_text(doc, old, new):
    exported, conflicts = prosetree.dumps(doc, "text", on_warning=ignore), []
    assert old in exported
    base, edited = (
        prosetree.loads(each, "text", schema=doc.type.schema) for each in (exported, exported.replace(old, new))
    )
    return rewritten(doc, edited, base=base, on_conflict=conflicts.append), conflicts


def test_what_a_format_lost_is_no_conflict():
    schema = SCHEMAS["tiptap"]
    mention = schema.node("mention", {"id": "7", "label": "Ann"})
    doc = schema.node("doc", None, [schema.node("paragraph", {"textAlign": "center"}, [schema.text("Pay "), mention])])
    result, conflicts = through_text(doc, "@Ann", "them")
    assert (str(result), result.child(0).attrs["textAlign"], conflicts) == ('doc(paragraph("Pay them"))', "center", [])


def test_a_node_that_someone_put_in_place_of_its_name_is_a_conflict():
    current, base, new = (
        from_blocks([Block("paragraph", content, id="a")])
        for content in (["Pay ", Inline("variable", {"name": "Ann"})], "Pay Ann", "Pay them")
    )
    conflicts = []
    assert rewritten(current, new, base=base, on_conflict=conflicts.append) == new
    assert [conflict.kind for conflict in conflicts] == ["text"]


def test_a_list_in_a_cell_survives_a_format_that_flattens_it():
    schema = SCHEMAS["tiptap"]
    html = "<table><tr><td><p>Buy</p><ul><li>oat milk</li><li>rye bread</li></ul></td><td>soon</td></tr></table>"
    doc, expected = (prosetree.loads(each, "html", schema=schema) for each in (html, html.replace("bread", "flour")))
    assert through_text(doc, "bread", "flour") == (expected, [])


def test_a_moved_word_and_a_changed_link_keep_what_the_format_lost():
    doc = from_blocks([Block("paragraph", ["one two ", Text("three", {"textColor": "red"})])])
    result, _ = through_text(doc, "one two three", "three one two")
    assert to_blocks(result)[0].content == (Text("three", {"textColor": "red"}), Text(" one two"))

    schema = SCHEMAS["tiptap"]
    here = schema.text("here", [schema.mark("link", {"href": "/old", "target": "_self"})])
    doc = schema.node("doc", None, schema.node("paragraph", None, here))
    result = rewritten(doc, markdown("[here](/new)", schema), base=markdown("[here](/old)", schema))
    [link] = result.child(0).child(0).marks
    assert (link.attrs["href"], link.attrs["target"]) == ("/new", "_self")


@pytest.mark.parametrize(
    "nodes",
    [
        {"doc": {"content": "text*"}},
        {"doc": {"content": "line*"}, "line": {"content": "text*"}},
        {"doc": {"content": "line{1,2}"}, "line": {"content": "text*"}},
    ],
)
def test_an_unusual_schema_loses_no_word(nodes):
    schema = Schema({"nodes": {**nodes, "text": {}}})

    def doc(*lines):
        if "line" not in nodes:
            return schema.node("doc", None, schema.text(" ".join(lines)))
        return schema.node("doc", None, [schema.node("line", None, schema.text(line)) for line in lines])

    result = rewritten(doc("ours", "shared"), doc("shared", "theirs"), base=doc("shared"))
    result.check()
    assert result.text_between(0, result.content.size, " ").split() == ["ours", "shared", "theirs"]


def test_an_empty_document_merges():
    schema = Schema({"nodes": {"doc": {"content": "line*"}, "line": {"content": "text*"}, "text": {}}})
    empty, one, two = (
        schema.node("doc", None, [schema.node("line", None, schema.text(word)) for word in words])
        for words in ([], ["one"], ["two"])
    )
    assert rewritten(one, two, base=empty).text_content == "onetwo"
    assert rewritten(empty, empty, base=one) == rewritten(one, empty, base=one) == empty
    assert rewritten(empty, two, base=empty) == two


def test_blocks_that_outlive_a_wholly_new_document_stay_blocks(schema):
    result = merged(schema, "We ship Friday.¶Between¶The end", "We ship Monday.¶Between¶The end now", "Unrelated")
    assert result == (same(schema, "Unrelated¶We ship Monday.¶The end now"), ["deletion", "deletion"])
