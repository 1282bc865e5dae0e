"""The boundary around a profile's functions: what they raise becomes a warning, and what they allow is checked."""

from collections.abc import Callable
from typing import Any, TypeAlias

from prosetree.conversions.report import Reporter
from prosetree.conversions.safety import is_safe_url
from prosetree.errors import LimitError, brief

LinkValidator: TypeAlias = Callable[[str], str | None]


class Guard:
    """Reports warnings, and tells an exception that must end the conversion from one that costs a single element."""

    def __init__(self, report: Reporter) -> None:
        self.warning_count = 0
        self._report = report
        self._from_caller: Exception | None = None

    def report(self, code: str, message: str, **place: Any) -> None:
        """Give a warning. What `on_warning` raises is remembered, so that `explain` lets it end the conversion."""
        self.warning_count += 1
        try:
            self._report(code, message, **place)
        except Exception as error:
            self._from_caller = error
            raise

    def explain(self, error: Exception) -> str:
        """Return words for what a profile's function raised. A limit, or what `on_warning` raised, goes on up."""
        if error is self._from_caller or isinstance(error, LimitError):
            raise error
        return f"{type(error).__name__}: {error}"

    def checked_link(self, href: str, validator: LinkValidator, warn: Callable[[str, str], None]) -> str | None:
        """Return the URL to link to, or warn and return `None`. No validator can let a script through."""
        try:
            checked = validator(href)
        except Exception as error:
            warn(
                "invalid-link", f"the link to {brief(href)} was left out, as its validator raised {self.explain(error)}"
            )
            return None
        if not isinstance(checked, str) or not checked.strip():
            warn("invalid-link", f"the link to {brief(href)} is not valid, so only its text was kept")
        elif not is_safe_url(checked):
            warn("unsafe-url", f"the link to {brief(checked)} could run a script, so only its text was kept")
        else:
            return checked
        return None
