"""Every exception that prosetree raises on purpose."""

import reprlib


class ProsetreeError(Exception):
    """The base of all of prosetree's errors. The message names the cause and the place."""


class SchemaError(ProsetreeError, ValueError):
    """A schema's spec is wrong, or a name is not in the schema."""


class ContentError(ProsetreeError, ValueError):
    """A node, mark, attribute or block breaks the schema's rules."""


class FormatError(ProsetreeError, ValueError):
    """Input is not in the format that it should be in: broken JSON, a missing field, an unknown encoding."""


class PositionError(ProsetreeError, ValueError, IndexError):
    """A position, index or depth is no whole number, or lies outside its node."""


class ReplaceError(ProsetreeError, ValueError):
    """A slice does not fit the place that it should go."""


class TransformError(ProsetreeError, ValueError):
    """A step or a transform method does not apply to the document."""


class UnknownBlockError(ProsetreeError, LookupError):
    """No block has the given id."""


class LimitError(ProsetreeError):
    """Input is past one of the limits; `use_limits` adjusts them."""


def brief(value: object) -> str:
    """Return a `repr` of `value` that is short enough for an error message."""
    return reprlib.repr(value)
