"""Where pickles made by version 0.1 look for the block classes. They are defined in `blocks/model.py`."""

from prosetree.conversions.blocks.model import Block, Cell, Inline, Link, Table, Text  # noqa: F401
