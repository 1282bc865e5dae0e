"""What earlier releases pickled loads whole, and works as it did. The files in `pickles` are never changed."""

import gc
import gzip
import json
import pickle
from types import FunctionType, ModuleType

import attrs
import pytest

from tests.compatibility.record_pickles import PICKLES, USES

NAMES = sorted(f"{path.parent.name}/{path.name.split('.')[0]}" for path in PICKLES.glob("*/*.pickle.gz"))
each_pickle = pytest.mark.parametrize("name", NAMES)


def stored(name, kind):
    return gzip.decompress((PICKLES / f"{name}.{kind}.gz").read_bytes())


def objects_in(value):
    found, pending = {}, [value]
    while pending:
        each = pending.pop()
        if id(each) not in found and not isinstance(each, type | FunctionType | ModuleType):
            found[id(each)] = each
            pending += gc.get_referents(each)
    return found.values()


def test_the_first_release_has_a_pickle_of_every_kind():
    assert {f"v1/{name}" for name in USES} <= set(NAMES)


@each_pickle
def test_a_stored_pickle_works_as_it_did(name):
    answer = USES[name.split("/")[1]](pickle.loads(stored(name, "pickle")))
    assert json.loads(json.dumps(answer)) == json.loads(stored(name, "json"))


@each_pickle
def test_a_stored_pickle_leaves_no_field_unset(name):
    """A field that is added to an attrs class is missing from old pickles, unless `__setstate__` supplies it."""
    instances = [each for each in objects_in(pickle.loads(stored(name, "pickle"))) if attrs.has(type(each))]
    fields = [(each, field.name) for each in instances for field in attrs.fields(type(each))]
    assert {f"{type(each).__name__}.{field}" for each, field in fields if not hasattr(each, field)} == set()
