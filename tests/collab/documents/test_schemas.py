import copy

import pytest

from prosetree import Schema, SchemaError, TransformError, block_schema, loads
from prosetree.collab.documents.schemas import check_fit
from prosetree.transform import Transform
from tests.collab.harness import typing

SPEC = {
    "nodes": {
        "doc": {"content": "line+"},
        "line": {"content": "text*", "attrs": {"indent": {"default": 0, "validate": "number"}}},
        "text": {},
    },
    "marks": {"em": {}, "strong": {}},
}
LINES = Schema(SPEC)
DOC = LINES.node("doc", None, [LINES.node("line", None, [LINES.text("hi")])])


def changed(section="nodes", **specs):
    spec = copy.deepcopy(SPEC)
    spec[section] = {name: each for name, each in (spec[section] | specs).items() if each is not None}
    return Schema(spec)


def line(**fields):
    return changed(line={**SPEC["nodes"]["line"], **fields})


WIDER = changed(doc={"content": "(line | rule)+"}, rule={})


def test_documents_of_different_schemas_share_a_database(authority, reopen):
    authority.create("lines", DOC)
    authority.submit("lines", 0, [typing("oh ", 1)], "me")
    fresh = reopen()
    assert fresh.load("lines").doc == Transform(DOC).insert(1, LINES.text("oh ")).doc
    assert fresh.load("a").doc.type.schema is block_schema()


def test_a_schema_that_does_not_fit_is_refused(authority, reopen):
    other = reopen(LINES)
    with pytest.raises(SchemaError, match=r'document "a": .* does not fit the stored one: it lacks the node type'):
        other.load("a")
    with pytest.raises(SchemaError, match="does not fit"):
        other.submit("a", 0, [typing("x")], "me")
    with pytest.raises(SchemaError, match="another schema"):
        other.create("b", authority.load("a").doc)


def test_a_wider_schema_becomes_the_stored_one_with_its_first_write(reopen):
    old, unspecified, new = reopen(LINES), reopen(), reopen(WIDER)
    old.create("a", DOC)
    assert new.load("a").doc.type.schema is WIDER
    base = unspecified.load("a")
    assert old.load("a").doc == base.doc == DOC

    new.submit("a", 0, [{"stepType": "replace", "from": 0, "to": 0, "slice": {"content": [{"type": "rule"}]}}], "me")
    assert unspecified.load("a") == new.load("a") == reopen().load("a")
    assert unspecified.load("a", 0).doc.to_json() == DOC.to_json()
    with pytest.raises(SchemaError, match="lacks the node type rule"):
        old.submit("a", 0, [typing("x", 1)], "me")
    with pytest.raises(SchemaError, match="load it again"):
        unspecified.edit(base, Transform(DOC).delete(1, 2).steps)


def test_functions_in_a_schema_apply_where_the_schema_is_known(reopen):
    def even(value):
        if value % 2:
            raise ValueError("expected an even number")

    schema = line(attrs={"indent": {"default": 0, "validate": even}})
    creator = reopen()
    creator.create("a", schema.node_from_json(DOC.to_json()))
    for authority in creator, reopen(schema):
        with pytest.raises(TransformError, match="an even number"):
            authority.submit("a", 0, [{"stepType": "attr", "pos": 0, "attr": "indent", "value": 1}], "me")
    assert reopen().load("a").doc.to_json() == DOC.to_json()


@pytest.mark.parametrize(
    "schema",
    [
        WIDER,
        changed(doc={"content": "line*"}),
        changed("marks", link={"attrs": {"href": {}}}),
        line(attrs={"indent": {"default": 0, "validate": "number|null"}, "color": {"default": None}}),
    ],
)
def test_what_only_adds_fits(schema):
    check_fit(schema, LINES)
    with pytest.raises(SchemaError):
        check_fit(LINES, schema)


@pytest.mark.parametrize(
    ("schema", "fault"),
    [
        (changed("marks", em=None), "lacks the mark type em"),
        (Schema({**SPEC, "marks": {"strong": {}, "em": {}}}), "not in the order em, strong"),
        (Schema({**SPEC, "topNode": "line"}), "top node is not doc"),
        (changed(doc={"content": "line{1,3}"}), "doc does not allow all of the content"),
        (changed(doc={"content": "line line+"}), "doc does not allow all of the content"),
        (changed("marks", em={"excludes": "_"}), "em differs in whether it excludes strong"),
        (line(marks="em"), "allows the mark strong"),
        (line(atom=True), "line.is_atom"),
        (line(attrs={}), "lacks the attribute indent"),
        (line(attrs={"indent": {"default": 1}}), "default of line's attribute indent is not 0"),
        (line(attrs={"indent": {"default": 0, "validate": "string"}}), "other rules"),
        (line(attrs={"indent": {"default": 0, "constraint": {"oneOf": [0]}}}), "other rules"),
        (changed("marks", em={"attrs": {"level": {}}}), "new attribute level has no default"),
    ],
)
def test_what_would_change_stored_content_does_not_fit(schema, fault):
    with pytest.raises(SchemaError, match=fault):
        check_fit(schema, LINES)


def test_the_block_schema_can_be_extended():
    check_fit(block_schema(blocks={"callout": {"content": "inline*"}}, marks={"comment": {}}), block_schema())


def test_a_users_type_takes_the_place_of_a_built_in_one_that_a_document_does_not_use(authority, reopen):
    authority.create("alert", loads("> [!WARNING]\n> Mind the gap", "markdown"))
    own = reopen(block_schema(blocks={"callout": {"content": "inline*"}}))
    assert own.submit("a", 0, [typing("x")], "me") == 1
    with pytest.raises(SchemaError, match="uses the built-in callout"):
        own.load("alert")
