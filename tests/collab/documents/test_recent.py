"""Which changes stay in memory."""

import pytest

from prosetree.collab.documents.recent import RecentChanges
from prosetree.collab.records import StoredStep


def trimmed(count, size, readers):
    recent = RecentChanges(0)
    recent.add([StoredStep(version, 7, None, "x" * size, None, None) for version in range(1, count + 1)])
    recent.trim(readers)
    assert recent.bytes == size * len(recent)
    return recent


@pytest.mark.parametrize(
    ("count", "size", "readers", "kept"),
    [
        (3_000, 10, [], 512),
        (3_000, 10, [3_000, 2_900], 512),
        (3_000, 10, [3_000, 1_000], 2_000),
        (30_000, 10, [5, 29_000], 1_000),  # One that is far behind holds nothing back.
        (100, 100_000, [], 5),
        (100, 100_000, [0], 50),
    ],
)
def test_changes_that_a_connection_awaits_are_kept_within_bounds(count, size, readers, kept):
    recent = trimmed(count, size, readers)
    assert len(recent.since(count - kept)) == len(recent) == kept
