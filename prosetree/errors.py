"""Every exception that prosetree raises on purpose."""

import reprlib
from typing import Self


class ProsetreeError(Exception):
    """The base of all of prosetree's errors. The message names the cause and the place."""

    path: str = ""
    """Where in a JSON value or a document the cause lies, such as `content[0].attrs.level`; may be empty."""

    def within(self, place: str) -> Self:
        """Put `place` in front of `path`, and return this error."""
        joint = "." if self.path and not self.path.startswith("[") else ""
        self.path = place + joint + self.path
        return self

    def __str__(self) -> str:
        path = self.path if len(self.path) <= 160 else f"{self.path[:76]} ... {self.path[-76:]}"
        return f"{path}: {super().__str__()}" if path else super().__str__()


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


class PluginError(ProsetreeError):
    """A plugin is missing, is there twice, refuses an edit that must be made, or appends transactions without end."""


class LimitError(ProsetreeError):
    """Input is past one of the limits; `use_limits` adjusts them."""


class ArgumentError(ProsetreeError, TypeError, AttributeError):
    """An argument is of the wrong type. It is also each of the two errors that Python itself would raise for that."""


_BRIEF_LENGTH = 100


def brief(value: object) -> str:
    """Return a `repr` of `value` that is short enough for an error message."""
    try:
        text = reprlib.repr(value)  # which bounds each level, and so still gives thousands of characters for a document
    except ValueError:  # Python refuses to print an integer of thousands of digits
        return "a value with a huge number"
    return text if len(text) <= _BRIEF_LENGTH else f"{text[: _BRIEF_LENGTH - 4]}...{text[-1]}"
