"""No input crashes the interpreter, and both builds answer a bad one alike."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from prosetree import LimitError, ReplaceError, basic_schema
from prosetree.compiled import COMPILED
from prosetree.schema import Fragment, Slice
from prosetree.transform import Mapping, StepMap

SCHEMA = basic_schema()


def lines_of(module, *arguments, build="compiled" if COMPILED else "pure"):
    command = [sys.executable, "-m", f"tests.compiled.{module}", *arguments]
    env = os.environ | {"PROSETREE_BUILD": build}
    run = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[2], env=env, check=False)
    assert (run.returncode, run.stderr) == (0, ""), run.stdout[-300:]
    return run.stdout.splitlines()


@pytest.mark.parametrize("names", ["Fragment Slice", pytest.param("", marks=pytest.mark.slow, id="all")])
def test_a_bad_argument_has_one_outcome_in_both_builds(names):
    outcomes = lines_of("sweep", *names.split())
    assert len(outcomes) > 1_000
    assert [line for line in outcomes if line.endswith(("OverflowError", "SystemError", "MemoryError"))] == []
    if COMPILED:
        assert set(outcomes) ^ set(lines_of("sweep", *names.split(), build="pure")) == set()


@pytest.mark.slow
def test_a_tree_far_past_the_limits_does_not_crash_a_small_stack():
    # Python 3.13 itself needs more to free anything so deep, even a tuple in tuples.
    ends = lines_of("too_deep", "2048" if sys.version_info[:2] == (3, 13) else "256")
    assert {"==: done", "check: LimitError", "typing: done", "freed"} <= set(ends)


def test_a_size_cannot_wrap_around():
    content = Fragment.from_(SCHEMA.node("paragraph"))
    for _ in range(52):
        content = content.append(content)
    assert content.size == 2**53
    with pytest.raises(LimitError, match="positions"):
        content.append(content)


def test_a_mapping_that_reaches_past_its_maps_is_shown_at_once():
    assert repr(Mapping([StepMap([1, 1, 2])], to=2**64)) == "Mapping([StepMap([1, 1, 2])])"


def test_a_failed_replace_names_the_positions_that_were_given():
    quote = SCHEMA.node("blockquote", None, SCHEMA.node("paragraph", None, SCHEMA.text("ab")))
    with pytest.raises(ReplaceError, match="cannot replace 1 to 3: the slice's open ends do not match"):
        SCHEMA.node("doc", None, quote).replace(1, 3, Slice.empty)


def test_text_of_a_subclass_of_str_is_kept_as_plain_text():
    class Escaping(str):
        def __add__(self, other):
            return Escaping(str(self) + other.replace("<", "&lt;"))

    joined = Fragment.from_(SCHEMA.text(Escaping("a"))).append(Fragment.from_(SCHEMA.text("<")))
    assert joined.first_child.text == "a<"
