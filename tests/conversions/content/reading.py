"""Short ways to read and write, for the tests of each kind of content."""

import prosetree
from prosetree.conversions import from_blocks, to_blocks
from prosetree.testing import without_ids


def refuse(warning):
    raise warning


def normal(blocks):
    return to_blocks(without_ids(from_blocks(blocks)))


def read(text, format="markdown", **options):
    """Return the blocks of an input that gives no warning."""
    return to_blocks(without_ids(prosetree.loads(text, format, on_warning=refuse, **options)))


def written(blocks, format="markdown", **options):
    """Return the output for some blocks, and the codes of its warnings."""
    warnings = []
    text = prosetree.dumps(from_blocks(blocks), format, on_warning=warnings.append, **options)
    return text.removesuffix("\n"), [warning.code for warning in warnings]


def converted(text, source="markdown", target="markdown", schema=None):
    """Return an input in another format, and the codes of all the warnings on the way."""
    warnings = []
    doc = prosetree.loads(text, source, schema=schema, on_warning=warnings.append)
    return prosetree.dumps(doc, target, on_warning=warnings.append).removesuffix("\n"), [w.code for w in warnings]


def assert_spelling(markdown, blocks):
    """Check that this Markdown is these blocks, in both directions, and that they also come back from HTML."""
    assert read(markdown) == normal(blocks)
    assert written(blocks) == (markdown, [])
    assert read(written(blocks, "html")[0], "html") == normal(blocks)
