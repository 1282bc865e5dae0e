"""For tests of code that uses prosetree: document builders with marked positions.

Hypothesis strategies are in `prosetree.testing.strategies`, which needs the `testing` extra.
"""

from prosetree.testing.builders import BlockBuilders, Builders, tags, without_ids

__all__ = ["BlockBuilders", "Builders", "tags", "without_ids"]
