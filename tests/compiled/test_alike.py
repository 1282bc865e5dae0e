"""What a program can do with the engine's values does not depend on the build. These tests run on both."""

import ast
import copy
import inspect
import os
import pickle
import subprocess
import sys
import weakref
from abc import ABC
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

import attrs
import pytest

import prosetree
from prosetree.compiled import COMPILED
from prosetree.schema import Fragment, Node, Slice
from prosetree.transform import ReplaceStep, StepMap, StepResult, Transform

SCHEMA = prosetree.basic_schema()
EM = SCHEMA.mark("em")
DOC = SCHEMA.node("doc", None, [SCHEMA.node("paragraph", None, SCHEMA.text("a😀", [EM]))] * 40)
STEP = ReplaceStep(1, 2, DOC.slice(1, 4))
VALUES = [DOC, DOC.content, DOC.slice(2, 7), DOC.resolve(2), DOC.type, EM, EM.type, SCHEMA]
RECORDS = [STEP, STEP.get_map(), STEP.apply(DOC), STEP.get_map().map_result(2)]
SOURCES = [each.with_suffix(".py") for each in Path(prosetree.__file__).parent.rglob("*.pxd")]

needs_both = pytest.mark.skipif(not COMPILED, reason="needs the compiled build")
each_value = pytest.mark.parametrize("value", VALUES + RECORDS, ids=lambda value: type(value).__name__)


def in_pure_build(code, given=b""):
    env = os.environ | {"PROSETREE_BUILD": "pure"}
    command = [sys.executable, "-c", f"from tests.compiled.test_alike import *; assert not COMPILED; {code}"]
    return subprocess.check_output(command, input=given, env=env, cwd=Path(__file__).parents[2])


def manual():
    """Return what `help` has on each value's class and on its public members."""
    pages = {}
    for value in [*VALUES, *RECORDS, DOC.type.content_match]:
        cls = type(value)
        pages[cls.__module__, cls.__qualname__] = inspect.getdoc(cls), str(inspect.signature(cls))
        for name in dir(value):
            if not name.startswith("_") and inspect.isroutine(member := getattr(value, name)):
                pages[cls.__name__, name] = inspect.getdoc(member), str(inspect.signature(member))
            elif not name.startswith("_") and inspect.isdatadescriptor(member := getattr(cls, name, None)):
                pages[cls.__name__, name] = inspect.getdoc(member)
    return {key: page for key, page in pages.items() if page}


@needs_both
def test_pickles_and_the_manual_are_the_same_in_both_builds():
    ours = [pickle.dumps(VALUES + RECORDS, protocol) for protocol in range(pickle.HIGHEST_PROTOCOL + 1)]
    answer = in_pure_build(
        "values = [pickle.loads(each) for each in pickle.load(sys.stdin.buffer)];"
        "pickle.dump((values, [each == VALUES + RECORDS for each in values], manual()), sys.stdout.buffer)",
        pickle.dumps(ours),
    )
    values, equal_there, manual_there = pickle.loads(answer)
    assert equal_there == [True] * len(ours)
    assert values == [VALUES + RECORDS] * len(ours)
    assert manual() == manual_there


@each_value
def test_a_copy_is_equal_and_hashes_alike(value):
    for duplicate in copy.copy(value), copy.deepcopy(value):
        assert (duplicate, hash(duplicate)) == (value, hash(value))
        assert duplicate is value or value in RECORDS


@each_value
def test_weak_references_and_new_attributes_are_as_in_the_first_release(value):
    name = type(value).__name__
    if name in ("Node", "Fragment", "Slice", "ResolvedPos"):
        with pytest.raises(TypeError, match="weak reference"):
            weakref.ref(value)
    else:
        assert weakref.ref(value)() is value
    if name in ("NodeType", "MarkType", "Schema"):
        with mock.patch.object(value, "note", 1, create=True):
            assert value.note == 1
    else:
        with pytest.raises(AttributeError):
            value.note = 1


@pytest.mark.parametrize(("value", "name"), [(DOC, "content"), (DOC.content, "size"), (EM, "attrs"), (STEP, "to")])
def test_a_value_cannot_be_changed(value, name):
    with pytest.raises(AttributeError):
        setattr(value, name, 1)


def test_a_class_can_be_patched():
    with mock.patch.object(Node, "word_count", property(lambda node: len(node.text_content.split())), create=True):
        assert DOC.word_count == 1
    with mock.patch.object(Node, "replace", return_value=DOC) as replace:
        assert STEP.apply(DOC).doc is DOC
    replace.assert_called_once_with(1, 2, STEP.slice)


def test_a_subclass_works_where_its_base_does():
    class Pasted(Slice):
        def __init__(self, content, source):
            super().__init__(content)
            self.source = source

    class Children(Fragment, ABC):
        pass

    class Heading(Node):
        def to_json(self):
            return super().to_json() | {"own": True}

    @attrs.frozen
    class Signed(ReplaceStep):
        author: str = ""

    piece = Pasted(Children([SCHEMA.text("x"), SCHEMA.text("y")]), "mail")
    step = Signed(1, 1, piece, author="me")
    assert Transform(DOC).step(step).doc.first_child.text_content == "xya😀"
    assert piece.content.append(piece.content).cut(1) == Fragment([SCHEMA.text("yxy")])
    assert (step.author, weakref.ref(piece)().source) == ("me", "mail")
    assert list(inspect.signature(Pasted).parameters) == ["content", "source"]
    node = Heading(SCHEMA.nodes["paragraph"], DOC.attrs, Fragment.empty, (), 2, None)
    assert Fragment([node]).to_json() == [{"type": "paragraph", "own": True}]


def test_steps_and_their_results_are_attrs_classes():
    assert attrs.evolve(STEP, to=3) == ReplaceStep(from_=1, to=3, slice=STEP.slice)
    assert attrs.asdict(StepResult(None, "no")) == {"doc": None, "failed": "no"}
    assert attrs.evolve(StepMap.empty, ranges=[1, 2, 3]).ranges == (1, 2, 3)


def test_threads_edit_one_document_each_in_its_own_way():
    def edit(letter):
        doc = DOC
        for _ in range(200):
            doc = doc.replace(1, 1, Slice(Fragment.from_(SCHEMA.text(letter))))
            doc.check()
        return doc.first_child.text_content

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(edit, "wxyz")) == [letter * 200 + "a😀" for letter in "wxyz"]


def test_no_static_method_of_a_compiled_module_has_a_second_decorator():
    """Cython would make it an ordinary method, which gets the instance as its first argument."""
    assert len(SOURCES) > 10
    texts = {source.name: source.read_text(encoding="utf-8") for source in SOURCES}
    assert [
        (name, node.name)
        for name, text in texts.items()
        if "@staticmethod" in text
        for node in ast.walk(ast.parse(text))
        if isinstance(node, ast.FunctionDef) and "staticmethod" in map(ast.unparse, node.decorator_list[:-1])
    ] == []
