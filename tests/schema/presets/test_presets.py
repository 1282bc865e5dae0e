import json
import pickle
import subprocess
from pathlib import Path

import pytest

from prosetree import Schema, SchemaError
from prosetree.schema.presets.basic import basic_schema
from prosetree.schema.presets.blocknote import blocknote_schema
from prosetree.schema.presets.meanings import meanings_of
from prosetree.schema.presets.tiptap import tiptap_schema

OPTIONS = ["fontFamily", "fontSize", "backgroundColor", "lineHeight", "youtube", "emoji"]
PRESETS = {
    "tiptap": tiptap_schema(),
    "tiptap with options": tiptap_schema(include=OPTIONS, unique_ids=["heading"]),
    "basic": basic_schema(),
    "basic with options": basic_schema(lists=True, tables=True),
    "blocknote": blocknote_schema(),
}


def behaviour(schema):
    """Return all about a schema that decides what a step does to a document."""

    def defaults(kind):
        return {name: each.default if each.has_default else "required" for name, each in kind.attrs.items()}

    nodes = {
        name: (
            kind.spec.get("content") or "",
            set(kind.groups),
            kind.is_inline,
            kind.is_atom,
            [mark for mark in schema.marks if kind.allows_mark_type(schema.marks[mark])],
            [bool(kind.spec.get(flag)) for flag in ("code", "defining", "isolating", "linebreakReplacement")],
            kind.spec.get("selectable", True),
            defaults(kind),
            str(kind.create_and_fill()) if kind.default_attrs is not None and not kind.is_text else None,
        )
        for name, kind in schema.nodes.items()
    }
    marks = [
        (name, {other.name for other in kind.excluded}, kind.spec.get("inclusive", True), defaults(kind))
        for name, kind in schema.marks.items()
    ]
    return nodes, marks


@pytest.mark.node
def test_the_presets_are_the_real_editors_schemas():
    real = json.loads(subprocess.check_output(["node", Path(__file__).with_name("real_specs.mjs")]))
    assert real.keys() == PRESETS.keys()
    for name, preset in PRESETS.items():
        assert behaviour(preset) == behaviour(Schema(real[name])), name
        assert meanings_of(Schema(real[name])).family == name.split()[0]


@pytest.mark.parametrize("schema", PRESETS.values(), ids=PRESETS)
def test_a_preset_is_plain_json(schema):
    assert Schema(json.loads(json.dumps(schema.to_json()))) is schema
    assert pickle.loads(pickle.dumps(schema)) is schema


def test_version_2_lacks_what_came_later():
    old = tiptap_schema(version=2)
    assert tiptap_schema().nodes.keys() - old.nodes.keys() == {"blockMath", "inlineMath"}
    assert list(old.nodes["image"].attrs) == ["src", "alt", "title"]
    assert list(old.nodes["tableCell"].attrs) == ["colspan", "rowspan", "colwidth"]
    assert list(old.marks["link"].attrs) == ["href", "target", "rel", "class"]


@pytest.mark.parametrize("preset", [tiptap_schema, basic_schema, blocknote_schema])
def test_types_are_added_replaced_and_removed(preset):
    schema = preset(
        nodes={"image": None, "tag": {"group": "inline", "inline": True}}, marks={"code": {}, "spoiler": {}}
    )
    assert preset().nodes.keys() ^ schema.nodes.keys() == {"image", "tag"}
    assert preset().marks.keys() ^ schema.marks.keys() == {"spoiler"}
    assert schema.marks["code"].spec == {}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"include": ["youtub"]}, "did you mean 'youtube'"),
        ({"include": True}, "include must be a list of names"),
        ({"unique_ids": ["headin"]}, "did you mean 'heading'"),
        ({"version": 1}, "must be 2 or 3"),
        ({"nodes": ["image"]}, "nodes must be a dict"),
        ({"marks": {"blod": None}}, "cannot remove 'blod'"),
    ],
)
def test_a_wrong_option_is_named(options, message):
    with pytest.raises(SchemaError, match=message):
        tiptap_schema(**options)
