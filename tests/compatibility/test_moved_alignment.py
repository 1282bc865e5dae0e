"""The alignment of sequences was released inside `transform.diff`."""

from importlib import import_module

from prosetree import alignment


def test_its_released_path_still_works():
    assert import_module("prosetree.transform.diff.alignment").align is alignment.align
