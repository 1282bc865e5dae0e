import json
import pickle

import pytest

from prosetree import ContentError, Schema, SchemaError
from prosetree.schema import Fragment

LEAVES = {"a": {"group": "g"}, "b": {"group": "g"}, "c": {}, "need": {"attrs": {"x": {}}}, "text": {}}


def schema_of(expression, **more):
    return Schema({"nodes": {"doc": {"content": expression}, **LEAVES, **more}})


def nodes(schema, names):
    return Fragment([schema.node(name) for name in names])


@pytest.mark.parametrize(
    ("expression", "good", "bad"),
    [
        ("a b", ["ab"], ["a", "ba", "abb"]),
        ("a | b c", ["a", "bc"], ["ac", "b"]),
        ("g+ c?", ["a", "bab", "ac"], ["", "c", "acc"]),
        ("(a b)*", ["", "abab"], ["aba"]),
        ("a{2}", ["aa"], ["a", "aaa"]),
        ("a{2,}", ["aa", "aaaa"], ["a"]),
        ("a{1, 3} b", ["ab", "aaab"], ["b", "aaaab"]),
        ("a* | b", ["", "aa", "b"], ["ab"]),
        ("a{0,} | b", ["", "aa", "b", "ab"], ["ba"]),  # as in the browser
    ],
)
def test_content_expressions(expression, good, bad):
    schema = schema_of(expression)
    assert [names for names in good + bad if schema.top_node_type.valid_content(nodes(schema, names))] == good


def test_filling_adds_what_is_missing_at_both_ends():
    schema = schema_of("a b{2} (need | c)")
    assert schema.top_node_type.create_and_fill(None, nodes(schema, "b")).content == nodes(schema, "abbc")
    assert schema.top_node_type.create_and_fill(None, nodes(schema, "ca")) is None


def test_wrapping_finds_the_fewest_wrappers():
    schema = schema_of("list+", list={"content": "item+"}, item={"content": "a+"})
    match = schema.top_node_type.content_match
    assert [kind.name for kind in match.find_wrapping(schema.nodes["a"])] == ["list", "item"]
    assert match.find_wrapping(schema.nodes["list"]) == []
    assert match.find_wrapping(schema.nodes["c"]) is None


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("nope", "no node type or group 'nope'"),
        ("(a", "expected '\\)', found the end"),
        ("a)", "expected the end"),
        ("a{x}", "expected a number"),
        ("a text", "mixes inline and block"),
        ("need+", "requires need"),
        ("a{999999}", "more than 5,000 states"),
        ("(a | b)* a (a | b){20}", "more than 5,000 states"),
        ("(" * 5_000, "nests more than"),
    ],
)
def test_a_bad_expression_is_refused(expression, message):
    with pytest.raises(SchemaError, match=f"^nodes.doc: .*{message}"):
        schema_of(expression)


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ([], 'with "nodes"'),
        ({"nodes": {"text": {}}}, "needs a node type 'doc'"),
        ({"nodes": {"doc": {}}}, "needs a node type 'text'"),
        ({"nodes": {"doc": 1}}, "nodes.doc: expected an object"),
        ({"nodes": {"doc": {"content": 1}}}, "nodes.doc.content: expected a string"),
        ({"nodes": {"doc": {"marks": "em"}, "text": {}}}, "no mark type or group 'em'"),
        ({"nodes": {"doc": {"attrs": {"a": {"validate": "int"}}}, "text": {}}}, "nodes.doc.attrs.a: .*'int'"),
        ({"nodes": {"doc": {}, "text": {}}, "marks": {"doc": {}}}, "both a node and a mark"),
        ({"nodes": {"doc": {"linebreakReplacement": True}, "text": {}}}, "an inline leaf"),
    ],
)
def test_a_bad_spec_is_refused(spec, message):
    with pytest.raises(SchemaError, match=message):
        Schema(spec)


def test_a_type_that_requires_itself_gives_an_error_not_a_crash():
    with pytest.raises(SchemaError, match="requires itself"):
        schema_of("loop", loop={"content": "loop"}).top_node_type.create_and_fill()


def test_marks_exclude_each_other():
    marks = {"em": {}, "note": {"attrs": {"id": {}}, "excludes": ""}, "code": {"excludes": "_"}}
    schema = Schema({"nodes": {"doc": {"content": "text*"}, "text": {}}, "marks": marks})
    em, code, one, two = schema.mark("em"), schema.mark("code"), *[schema.mark("note", {"id": n}) for n in (1, 2)]
    assert em.add_to_set(two.add_to_set([one])) == (em, one, two)
    assert code.add_to_set([em, one]) == (code,)
    assert em.add_to_set([code]) == (code,)


def test_attributes_get_defaults_and_are_validated():
    def even(value):
        if value % 2:
            raise ValueError("expected an even number")

    attrs = {"n": {"default": 0, "validate": even}, "s": {"validate": "string|null"}}
    kind = schema_of("a", box={"attrs": attrs}).nodes["box"]
    assert kind.create({"s": None, "other": 1}).attrs == {"n": 0, "s": None}
    for given, message in [({}, "needs the attribute 's'"), ({"s": 1}, "string or null"), ({"s": "", "n": 1}, "even")]:
        with pytest.raises(ContentError, match=message):
            kind.create(given)
    with pytest.raises(ContentError, match="not a JSON value"):
        kind.create({"s": object()})
    assert kind.schema.to_json()["nodes"]["box"]["attrs"]["n"] == {"default": 0}


def test_equal_specs_give_one_schema():
    schema = schema_of("g+")
    assert Schema(json.loads(json.dumps(schema.to_json()))) is schema is pickle.loads(pickle.dumps(schema))
    assert schema_of("g*") is not schema


def test_a_spec_stringified_in_the_browser_loads():
    spec = {"nodes": {"content": ["doc", {"content": "text*"}, "text", {}]}, "marks": {"content": ["em", {}]}}
    assert (list(Schema(spec).nodes), list(Schema(spec).marks)) == (["doc", "text"], ["em"])
