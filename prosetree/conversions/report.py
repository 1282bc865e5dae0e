"""Telling the caller what a conversion dropped or changed."""

import logging
from collections.abc import Callable
from typing import TypeAlias

from prosetree.errors import ProsetreeError, brief
from prosetree.schema import Node

_log = logging.getLogger("prosetree")


class ConversionWarning(ProsetreeError):
    """Something that a conversion dropped or changed. Raise it from `on_warning` to make the conversion strict.

    `code` names the kind, for programs. The place is whichever of these apply: `block_id`; `path`, into JSON input;
    `start` and `end`, which index the text that was read.
    """

    def __init__(
        self,
        code: str,
        message: str,
        block_id: str | None = None,
        path: str = "",
        start: int | None = None,
        end: int | None = None,
    ) -> None:
        super().__init__(code, message, block_id, path, start, end)
        self.code = code
        self.message = message
        self.block_id = block_id
        self.path = path
        self.start = start
        self.end = end

    def __str__(self) -> str:
        places = [self.path] if self.path else []
        if self.start is not None:
            places.append(f"offset {self.start}")
        if self.block_id is not None:
            places.append(f"block {self.block_id}")
        where = f"{', '.join(places)}: " if places else ""
        return f"{where}{self.message} [{self.code}]"


OnWarning: TypeAlias = Callable[[ConversionWarning], object]
Warn: TypeAlias = Callable[[str, str], None]
"""Gives a warning, from its code and its message, at the place that is being read or written."""


class Reporter:
    """Hands one conversion's warnings to `on_warning`. Without one, the first warning of each kind is logged."""

    def __init__(self, on_warning: OnWarning | None) -> None:
        if on_warning is not None and not callable(on_warning):
            raise ProsetreeError(f"on_warning must be a function that takes a warning, not {brief(on_warning)}")
        self.deliver: OnWarning = self._log_first if on_warning is None else on_warning
        """The callback to pass on to a conversion that this one calls."""
        self._logged: set[str] = set()

    def __call__(
        self,
        code: str,
        message: str,
        *,
        block_id: str | None = None,
        path: str = "",
        start: int | None = None,
        end: int | None = None,
    ) -> None:
        self.deliver(ConversionWarning(code, message, block_id, path, start, end))

    def front_matter_dropped(self, doc: Node) -> None:
        """Warn if `doc` has front matter; for the writers of formats that have no place for it."""
        if doc.attrs.get("frontMatter") is not None:
            self("dropped-front-matter", "this format has no place for the document's front matter")

    def _log_first(self, warning: ConversionWarning) -> None:
        if warning.code not in self._logged:
            self._logged.add(warning.code)
            _log.warning("prosetree: %s", warning)
