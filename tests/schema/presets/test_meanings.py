import pytest

from prosetree import SchemaError
from prosetree.schema.presets.basic import basic_schema
from prosetree.schema.presets.meanings import Meaning, meanings_of
from prosetree.schema.presets.tiptap import tiptap_schema

TITLE = {"group": "block", "content": "inline*", "attrs": {"depth": {"default": 1}}}


def meaning_of(name, spec):
    schema = basic_schema(nodes={name: spec})
    return meanings_of(schema).of(schema.nodes[name])


@pytest.mark.parametrize("schema", [tiptap_schema(include=["youtube", "emoji"]), basic_schema(lists=True, tables=True)])
def test_every_type_of_a_preset_has_a_meaning(schema):
    kinds = [*schema.nodes.values(), *schema.marks.values()]
    assert {kind.name for kind in kinds if not meanings_of(schema).of(kind)} == {"doc", "text"}


def test_types_and_attributes_are_found_by_their_usual_names():
    meanings = meanings_of(basic_schema(lists=True))
    assert meanings.mark("bold").name == "strong"
    assert meanings.of(meanings.node("orderedList")) == Meaning("orderedList", {"start": "order"})
    assert meanings.node("image", inline=False) is None
    assert meanings_of(tiptap_schema()).node("math", inline=True).name == "inlineMath"


def test_a_known_name_in_another_shape_is_the_applications_own():
    assert meaning_of("image", {"group": "block", "content": "block+"}) is None


def test_a_spec_can_say_or_deny_a_meaning():
    said = {"is": "heading", "attrs": {"level": "depth"}}
    assert meaning_of("title", {**TITLE, "meaning": said}) == Meaning("heading", {"level": "depth"})
    assert meaning_of("title", {**TITLE, "meaning": "paragraph"}) == Meaning("paragraph", {})
    assert meaning_of("heading", {**TITLE, "meaning": None}) is None


@pytest.mark.parametrize(
    ("said", "message"),
    [
        ("headng", "did you mean 'heading'"),
        ("divider", "a divider must be a block without content, and title is not"),
        ({"is": "heading", "attrs": {"levl": "depth"}}, "did you mean 'level'"),
        ({"is": "heading", "attrs": {"level": "dept"}}, "did you mean 'depth'"),
        ({"is": "heading", "attrs": ["level"]}, "attrs must be an object"),
    ],
)
def test_a_wrong_meaning_is_named(said, message):
    with pytest.raises(SchemaError, match=f"nodes.title.meaning.*{message}"):
        meaning_of("title", {**TITLE, "meaning": said})
