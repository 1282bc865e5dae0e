import json

import pytest

from prosetree.testing import tags
from prosetree.transform import Step, Transform


@pytest.fixture
def expect():
    """Check a change: its result, that its steps survive JSON and undo it, and where the marked positions go."""

    def check(before, change, after):
        before.check()
        tr = Transform(before)
        change(tr, *tags(before).values())
        assert tr.doc == after
        replayed, undone = Transform(before), Transform(tr.doc)
        for step in tr.steps:
            replayed.step(Step.from_json(before.type.schema, json.loads(json.dumps(step.to_json()))))
        for step, doc in zip(reversed(tr.steps), reversed(tr.docs), strict=True):
            undone.step(step.invert(doc))
        assert (replayed.doc, undone.doc) == (after, before)
        assert {name: tr.mapping.map(tags(before)[name]) for name in tags(after)} == tags(after)
        return tr

    return check
