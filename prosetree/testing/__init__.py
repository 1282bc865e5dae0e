"""For tests of code that uses prosetree: document builders with marked positions.

Hypothesis strategies are in `prosetree.testing.strategies`, which needs the `testing` extra. They are built from
`random_nodes` (any schema), `attribute_values` and `random_blocks`; start with `dice`, which says why they are cheap.
"""

from prosetree.testing.builders import BlockBuilders, Builders, tags, without_ids

__all__ = ["BlockBuilders", "Builders", "tags", "without_ids"]
