"""Choosing which cases of a costly test run by default."""

import pytest


def slow_except(cases, *quick):
    """Return the cases for `parametrize`, with the `slow` marker on all but the `quick` ones. CI runs them all."""
    assert all(case in cases for case in quick)
    return [pytest.param(case, marks=() if case in quick else pytest.mark.slow) for case in cases]
